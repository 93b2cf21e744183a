//! Turns a texture into an image on the device, in the format that its use needs.

use crate::Result;
use crate::gpu::{Capabilities, Commands, Image, ImageDescription, Use};
use crate::scene::{Slot, Texture};
use ash::vk::Format;
use half::f16;
use image::DynamicImage;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content {
    /// Decoded from sRGB.
    Color,
    Data,
    /// 16 bits, because slopes come from small differences.
    Height,
}

impl Content {
    pub fn of(slot: Slot) -> Self {
        match slot {
            Slot::Diffuse | Slot::Specular | Slot::Emission | Slot::Ramp => Self::Color,
            Slot::Opacity | Slot::Normal | Slot::Roughness | Slot::Metallic | Slot::Occlusion => Self::Data,
            Slot::Bump => Self::Height,
        }
    }
}

pub fn upload(commands: &mut Commands, texture: &Texture, content: Content) -> Result<Image> {
    let gpu = commands.gpu.clone();
    let (most, source) = (gpu.capabilities.max_texture_side, &texture.image);
    let mut fitted = Cow::Borrowed(source);
    if source.width().max(source.height()) > most {
        log::info!("{} is scaled down to the device's {most} texels", crate::error::printable(&texture.name));
        fitted = Cow::Owned(source.resize_exact(
            source.width().min(most),
            source.height().min(most),
            image::imageops::Triangle,
        ));
    }
    let (format, bytes) = texels(&fitted, content, &gpu.capabilities);
    let size = glam::UVec2::new(fitted.width(), fitted.height());
    let description =
        ImageDescription::new(size, format, &[Use::CopyTarget, Use::CopySource, Use::Sampled]).with_mip_chain();
    let image = Image::new(&gpu, &texture.name, description)?;
    commands.upload_image(&image, &bytes)?;
    Ok(image)
}

fn texels(image: &DynamicImage, content: Content, device: &Capabilities) -> (Format, Vec<u8>) {
    let halves = |values: &[f32]| {
        values.iter().flat_map(|value| f16::from_f32(value.clamp(0.0, 65000.0)).to_ne_bytes()).collect()
    };
    let is_float = matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_));
    match content {
        Content::Height if device.height_format == Format::R16_UNORM => {
            (Format::R16_UNORM, bytemuck::cast_slice(&image.to_luma16()).to_vec())
        }
        Content::Height => (Format::R16_SFLOAT, halves(&image.to_luma32f())),
        _ if is_float => (Format::R16G16B16A16_SFLOAT, halves(&image.to_rgba32f())),
        Content::Data => (Format::R8G8B8A8_UNORM, image.to_rgba8().into_raw()),
        Content::Color => {
            let mut texels = image.to_rgba8().into_raw();
            if image.color().has_alpha() {
                bleed_into_clear_texels(texels.as_chunks_mut().0, image.width() as usize);
            }
            (Format::R8G8B8A8_SRGB, texels)
        }
    }
}

/// Editors leave clear texels black, which filtering would mix into a dark fringe. Black ones take a
/// visible neighbour's colour instead; any other colour is the author's, and stays.
fn bleed_into_clear_texels(texels: &mut [[u8; 4]], width: usize) {
    const REACH: usize = 8;
    let is_blank = |texel: [u8; 4]| texel == [0; 4];
    let mut blanks: Vec<usize> = (0..texels.len()).filter(|&index| is_blank(texels[index])).collect();
    for _ in 0..REACH {
        let fill = |&index: &usize| {
            let neighbours = [index.wrapping_sub(1), index + 1, index.wrapping_sub(width), index + width];
            neighbours
                .into_iter()
                .filter_map(|other| texels.get(other).copied())
                .find(|&other| !is_blank(other))
                .map(|[r, g, b, _]| (index, [r, g, b, 0]))
        };
        let filled: Vec<_> = blanks.iter().filter_map(fill).collect();
        filled.into_iter().for_each(|(index, texel)| texels[index] = texel);
        blanks.retain(|&index| is_blank(texels[index]));
    }
}
