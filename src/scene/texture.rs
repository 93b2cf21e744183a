//! Images, as materials use them.

use super::{Alpha, Channel};
use glam::{UVec2, Vec3};
use image::{ColorType, DynamicImage, GenericImageView};
use std::sync::{Arc, OnceLock};

pub struct Texture {
    pub name: String,
    pub image: DynamicImage,
    /// Of the file's image, of which `image` may be a shrunk copy.
    pub full_size: UVec2,
    pub tiles: Option<Tiles>,
    /// Whether the stored colours have been multiplied by alpha.
    pub is_premultiplied: bool,
    /// Set for an atlas with filler.
    pub used: OnceLock<Arc<UsedTexels>>,
    /// For each channel, how many texels have each 8-bit value.
    histograms: [OnceLock<Histogram>; 4],
    height_range: OnceLock<(f32, f32)>,
}

/// How an image is made of UDIM tiles, each of which covers a unit square of coordinates.
#[derive(Clone)]
pub struct Tiles {
    pub grid: UVec2,
    pub present: Vec<UVec2>,
}

impl Tiles {
    /// Of all tiles together. It is what desktop devices allow an image.
    pub const JOINED_SIDE: u32 = 16_384;
}

/// Of an atlas.
pub struct UsedTexels {
    /// 1 at each texel that a triangle uses, and 0 elsewhere.
    pub mask: image::GrayImage,
    /// In a shrunk image, the share of them that was given up because it may have been mixed with filler.
    pub lost_share: f32,
}

pub type Histogram = [u64; 256];

/// Textures are shared and never change, so one equals only itself.
impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} ({}x{})", self.name, self.image.width(), self.image.height())
    }
}

impl Texture {
    pub fn new(name: &str, image: DynamicImage) -> Self {
        Self {
            name: name.into(),
            full_size: image.dimensions().into(),
            tiles: None,
            image,
            is_premultiplied: false,
            used: OnceLock::new(),
            histograms: Default::default(),
            height_range: OnceLock::new(),
        }
    }

    /// A copy of a larger image, whose alpha is still judged by the texels of the original.
    pub fn standing_for(image: DynamicImage, full_size: UVec2, alpha_counts: Histogram) -> Self {
        let texture = Self { full_size, ..Self::new("", image) };
        texture.histograms[Channel::Alpha as usize].get_or_init(|| alpha_counts);
        texture
    }

    pub fn is_shrunk(&self) -> bool {
        self.size() != self.full_size
    }

    /// How many tiles lie across and up.
    pub fn grid(&self) -> UVec2 {
        self.tiles.as_ref().map_or(UVec2::ONE, |tiles| tiles.grid)
    }

    pub fn size(&self) -> UVec2 {
        self.image.dimensions().into()
    }

    pub fn is_float(&self) -> bool {
        matches!(self.image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
    }

    pub fn drop_alpha(&mut self) {
        self.image = match self.image.color() {
            _ if self.is_float() => self.image.to_rgb32f().into(),
            ColorType::La16 | ColorType::Rgba16 => self.image.to_rgb16().into(),
            _ => self.image.to_rgb8().into(),
        };
        self.histograms[Channel::Alpha as usize].take();
    }

    /// The height for which 0 stands in `heights`, and how much higher 65535 is. Floats may be anything.
    pub fn height_range(&self) -> (f32, f32) {
        *self.height_range.get_or_init(|| {
            let widen = |(low, high): (f32, f32), height: f32| (low.min(height), high.max(height));
            let (low, high) = self.float_heights().fold((f32::INFINITY, f32::NEG_INFINITY), widen);
            if low <= high { (low, high - low) } else { (0.0, 1.0) }
        })
    }

    pub fn heights(&self) -> Vec<u16> {
        if !self.is_float() {
            return self.image.to_luma16().into_raw();
        }
        let (low, span) = self.height_range();
        self.float_heights().map(|height| ((height - low) / span * 65535.0).round() as u16).collect()
    }

    fn float_heights(&self) -> impl Iterator<Item = f32> {
        let values = self.image.as_flat_samples_f32().map_or(&[][..], |flat| flat.samples);
        let luminance = |texel: &[f32]| Vec3::from_slice(texel).dot(Vec3::new(0.2126, 0.7152, 0.0722));
        // Terrain files mark what they lack with the least float.
        values
            .chunks(self.image.color().channel_count().into())
            .map(luminance)
            .map(|it| if it.abs() < 1e30 { it } else { 0.0 })
    }

    pub fn histogram(&self, channel: Channel) -> &Histogram {
        self.histograms[channel as usize].get_or_init(|| {
            let mut counts = [0; 256];
            if channel == Channel::Alpha && !self.image.color().has_alpha() {
                counts[255] = self.size().as_u64vec2().element_product();
                return counts;
            }
            let mut count = |value: u8| counts[usize::from(value)] += 1;
            match self.image.as_rgba8() {
                Some(image) => image.pixels().for_each(|texel| count(texel[channel as usize])),
                None => self.image.pixels().for_each(|(_, _, texel)| count(texel[channel as usize])),
            }
            counts
        })
    }

    /// From 0 to 1.
    pub fn greatest(&self, channel: Channel) -> f32 {
        self.histogram(channel).iter().rposition(|&count| count > 0).unwrap_or(0) as f32 / 255.0
    }

    /// Up to 256 × 256 texels from all over the image.
    fn survey(&self) -> impl Iterator<Item = [u8; 4]> {
        let spread = |side: u32| (0..side).step_by(side.div_ceil(256) as usize | 1);
        spread(self.image.height())
            .flat_map(move |y| spread(self.image.width()).map(move |x| self.image.get_pixel(x, y).0))
    }

    /// Whether the texels are unit vectors that point out of the surface. A height map is grey.
    pub fn looks_like_normals(&self) -> bool {
        let (mut normals, mut others) = (0, 0);
        // Baked maps leave unused areas black.
        for [r, g, b, _] in self.survey().filter(|texel| texel[..3] != [0, 0, 0]) {
            let vector = Vec3::new(r.into(), g.into(), b.into()) / 127.5 - 1.0;
            if !is_grey([r, g, b]) && vector.z > 0.0 && (vector.length() - 1.0).abs() < 0.35 {
                normals += 1;
            } else {
                others += 1;
            }
        }
        normals > others
    }

    pub fn looks_grey(&self) -> bool {
        self.survey().all(|[r, g, b, _]| is_grey([r, g, b]))
    }

    /// Whether some texel is not fully opaque.
    pub fn has_transparency(&self) -> bool {
        self.alpha_use(Channel::Alpha) != Alpha::Opaque
    }

    /// A mask with only soft edges is a cut-out; one with real areas of partial opacity is blended.
    pub fn alpha_use(&self, channel: Channel) -> Alpha {
        let [clear, partial, solid] =
            [0..16, 16..240, 240..256].map(|values| self.histogram(channel)[values].iter().sum::<u64>());
        if clear + partial == 0 {
            Alpha::Opaque
        } else if 4 * partial > clear.min(solid) {
            Alpha::Blend
        } else {
            Alpha::Cutout(0.5)
        }
    }
}

fn is_grey([r, g, b]: [u8; 3]) -> bool {
    r.abs_diff(g) < 8 && g.abs_diff(b) < 8
}

pub fn linear_from_srgb(code: f32) -> f32 {
    if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}
