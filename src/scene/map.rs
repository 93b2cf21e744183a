//! A material's use of a texture.

use super::{Channel, Texture};
use crate::geometry::Mesh;
use glam::{Affine2, Vec2, Vec4};
use image::GenericImageView;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Wrap {
    Repeat,
    Clamp,
    Mirror,
}

impl Wrap {
    /// Brings the number of a texel into a row of this size.
    pub fn apply(self, texel: f32, size: u32) -> u32 {
        let (texel, size) = (texel as i64, i64::from(size));
        (match self {
            Self::Repeat => texel.rem_euclid(size),
            Self::Clamp => texel.clamp(0, size - 1),
            Self::Mirror => texel.rem_euclid(2 * size).min(2 * size - 1 - texel.rem_euclid(2 * size)),
        }) as u32
    }
}

/// How a texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Filter {
    /// The nearest texel.
    Nearest,
    /// Between four texels.
    Bilinear,
    /// Also between mip levels.
    Trilinear,
    /// Also sharp at a grazing angle.
    Anisotropic,
}

impl Filter {
    pub(crate) fn uses_mips(self) -> bool {
        matches!(self, Self::Trilinear | Self::Anisotropic)
    }
}

/// What a map stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum Slot {
    Diffuse,
    Specular,
    Emission,
    Opacity,
    Normal,
    Bump,
    Roughness,
    Metallic,
    Occlusion,
    Ramp,
    Shininess,
    Transmission,
    Thickness,
    SpecularFactor,
    SpecularColor,
    Glossiness,
    Clearcoat,
    ClearcoatRoughness,
    ClearcoatNormal,
    SheenColor,
    SheenRoughness,
    Anisotropy,
    Iridescence,
    IridescenceThickness,
    DiffuseTransmission,
    DiffuseTransmissionColor,
}

impl Slot {
    /// Whether its whole numbers are sRGB codes.
    pub fn is_color(self) -> bool {
        use Slot::*;
        matches!(self, Diffuse | Specular | Emission | Ramp | SpecularColor | SheenColor | DiffuseTransmissionColor)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    pub texture: Arc<Texture>,
    pub wrap: [Wrap; 2],
    pub filter: Filter,
    /// glTF chooses these apart from each other, and from the use of mip levels.
    pub magnifies_nearest: bool,
    pub minifies_nearest: bool,
    /// Applies to the mesh's coordinates, whose (0, 0) is the image's bottom left.
    pub transform: Affine2,
    pub uses_second_uv: bool,
    pub channel: Channel,
    /// The height of white in a bump map; a factor for a normal or occlusion map.
    pub strength: f32,
}

impl Map {
    pub fn new(texture: Arc<Texture>) -> Self {
        Self {
            texture,
            wrap: [Wrap::Repeat; 2],
            filter: Filter::Anisotropic,
            magnifies_nearest: false,
            minifies_nearest: false,
            transform: Affine2::IDENTITY,
            uses_second_uv: false,
            channel: Channel::Red,
            strength: 1.0,
        }
    }

    /// From the mesh's coordinates to the image's.
    pub fn uv_transform(&self) -> Affine2 {
        Affine2::from_scale(self.texture.grid().as_vec2().recip()) * self.transform
    }

    /// The codes of the nearest texel to a mesh's coordinates, from 0 to 1.
    pub fn texel(&self, uv: Vec2) -> Vec4 {
        let (uv, size) = (self.uv_transform().transform_point2(uv), self.texture.size());
        let at = (Vec2::new(uv.x, 1.0 - uv.y) * size.as_vec2()).floor();
        let codes = self.texture.image.get_pixel(self.wrap[0].apply(at.x, size.x), self.wrap[1].apply(at.y, size.y));
        Vec4::from(codes.0.map(f32::from)) / 255.0
    }

    /// The coordinates through which a mesh reads the map. They may be empty.
    pub fn uvs_of<'a>(&self, mesh: &'a Mesh) -> &'a [Vec2] {
        if self.uses_second_uv && !mesh.second_uvs.is_empty() { &mesh.second_uvs } else { &mesh.uvs }
    }
}
