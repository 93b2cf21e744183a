//! The passes of one view.

use super::Picture;

/// One kind of picture of a view.
///
/// All but the colour show what the centre of each pixel meets, and are never averaged. That is the nearest surface,
/// glass included, which is not cut out there and has an opacity of at least one half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Pass {
    /// The lit picture.
    #[value(alias = "colour")]
    Color,
    /// The distance along the view's axis.
    Depth,
    /// The shading normal, in the world's axes.
    #[value(alias = "normal")]
    Normals,
    /// The surface's colour, with no light.
    Albedo,
    /// The number of the part.
    Mask,
}

impl Pass {
    /// Each of them.
    pub const ALL: &[Self] = &[Self::Color, Self::Depth, Self::Normals, Self::Albedo, Self::Mask];
}

/// The passes that were asked for, each in rows from the top down. The others are `None`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Frame {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// As `Renderer::render` gives it.
    pub color: Option<Picture>,
    /// Along the view's axis, in the world's units. It is 0 where there is nothing.
    pub depth: Option<Vec<f32>>,
    /// Unit vectors on the side that is seen, after normal and bump maps. They are 0 where there is nothing.
    pub normals: Option<Vec<[f32; 3]>>,
    /// The base colour, in sRGB with straight alpha.
    pub albedo: Option<Picture>,
    /// A part's [`number`](crate::Part::number), or 0 where there is nothing.
    pub mask: Option<Vec<u32>>,
}

impl Frame {
    /// Whether no pass shows anything.
    pub(crate) fn is_blank(&self) -> bool {
        let codes = [&self.color, &self.albedo].into_iter().flatten().filter_map(Picture::as_rgba8);
        codes.flat_map(|codes| codes.as_chunks().0).all(|&[.., alpha]: &[u8; 4]| alpha == 0)
            && self.depth.iter().flatten().all(|&depth| depth == 0.0)
            && self.normals.iter().flatten().all(|&normal| normal == [0.0; 3])
            && self.mask.iter().flatten().all(|&number| number == 0)
    }
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Frame({}x{})", self.width, self.height)
    }
}
