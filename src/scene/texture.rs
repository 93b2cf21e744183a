//! Images, as materials use them.

use super::{Alpha, Channel};
use glam::Vec3;
use image::{DynamicImage, GenericImageView};

pub struct Texture {
    pub name: String,
    pub image: DynamicImage,
}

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
            let is_grey = r.abs_diff(g) < 8 && g.abs_diff(b) < 8;
            *(if !is_grey && vector.z > 0.0 && (vector.length() - 1.0).abs() < 0.35 {
                &mut normals
            } else {
                &mut others
            }) += 1;
        }
        normals > others
    }

    /// Whether some texel is not fully opaque.
    pub fn has_transparency(&self) -> bool {
        self.alpha_use(Channel::Alpha) != Alpha::Opaque
    }

    /// A mask with only soft edges is a cut-out; one with real areas of partial opacity is blended.
    pub fn alpha_use(&self, channel: Channel) -> Alpha {
        if channel == Channel::Alpha && !self.image.color().has_alpha() {
            return Alpha::Opaque;
        }
        let (mut clear, mut partial, mut solid) = (0u64, 0u64, 0u64);
        let mut count = |value| match value {
            0..=15 => clear += 1,
            16..=239 => partial += 1,
            _ => solid += 1,
        };
        match self.image.as_rgba8() {
            Some(image) => image.pixels().for_each(|texel| count(texel[channel as usize])),
            None => self.image.pixels().for_each(|(_, _, texel)| count(texel[channel as usize])),
        }
        match () {
            _ if clear + partial == 0 => Alpha::Opaque,
            _ if 4 * partial > clear.min(solid) => Alpha::Blend,
            _ => Alpha::Cutout(0.5),
        }
    }
}

pub fn linear_from_srgb(code: f32) -> f32 {
    if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}
