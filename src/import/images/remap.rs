//! Working into an image's texels what a material does to them and our maps cannot.

use crate::scene::{Texture, linear_from_srgb, srgb_from_linear};
use glam::{Vec3, Vec4};

/// In the order in which they apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Remap {
    /// Whether the stored colours are sRGB codes. `None` takes them to be as their slot needs them.
    pub is_srgb: Option<bool>,
    pub scale: Vec4,
    pub bias: Vec4,
    /// A linear colour that shows through the image's alpha, which then becomes 1.
    pub backdrop: Option<Vec3>,
}

impl Remap {
    pub const NONE: Self = Self { is_srgb: None, scale: Vec4::ONE, bias: Vec4::ZERO, backdrop: None };
    /// Of the colours, and not of alpha.
    pub const INVERT: Self =
        Self { scale: Vec4::new(-1.0, -1.0, -1.0, 1.0), bias: Vec4::new(1.0, 1.0, 1.0, 0.0), ..Self::NONE };

    pub fn changes(&self, texture: &Texture, is_color: bool) -> bool {
        (self.scale, self.bias) != (Vec4::ONE, Vec4::ZERO)
            || (self.is_srgb == Some(!is_color) && !texture.is_float())
            || (self.backdrop.is_some() && texture.has_transparency())
    }

    /// The copy has 8 bits a channel.
    pub fn apply(&self, texture: &Texture, is_color: bool) -> Texture {
        let is_srgb = self.is_srgb.unwrap_or(is_color) && !texture.is_float();
        let code_for = |channel: usize, code: usize| {
            let stored = code as f32 / 255.0;
            let value = if is_srgb && channel < 3 { linear_from_srgb(stored) } else { stored };
            let value = (value * self.scale[channel] + self.bias[channel]).clamp(0.0, 1.0);
            (255.0 * if is_color && channel < 3 { srgb_from_linear(value) } else { value }).round() as u8
        };
        let tables: [[u8; 256]; 4] = std::array::from_fn(|channel| std::array::from_fn(|code| code_for(channel, code)));
        let backdrop = self.backdrop.map(|color| color.map(srgb_from_linear) * 255.0);
        let mut image = texture.image.to_rgba8();
        for texel in image.pixels_mut() {
            texel.0 = std::array::from_fn(|channel| tables[channel][usize::from(texel[channel])]);
            if let Some(backdrop) = backdrop {
                let [r, g, b, alpha] = texel.0.map(f32::from);
                texel.0 = backdrop
                    .lerp(Vec3::new(r, g, b), alpha / 255.0)
                    .extend(255.0)
                    .round()
                    .to_array()
                    .map(|it| it as u8);
            }
        }
        let mut copy = Texture::new(&texture.name, image.into());
        (copy.full_size, copy.tiles) = (texture.full_size, texture.tiles.clone());
        copy
    }
}
