//! Turns a texture into an image on the device, in the form that its use needs.
//!
//! Blits make the mip levels. Where averaging the image itself would be wrong, they start from a mended copy of it.

use super::padding::{Texel, pad};
use crate::Result;
use crate::gpu::{Commands, Image, ImageDescription, Use};
use crate::scene::{Alpha, Channel, Material, Slot, Texture};
use ash::vk::Format;
use glam::{UVec2, Vec4};
use half::f16;
use image::imageops::{self, FilterType};
use image::{DynamicImage, GenericImageView};
use rayon::prelude::*;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Content {
    /// Decoded from sRGB.
    Color,
    Data,
    /// 16 bits, because slopes come from small differences.
    Height,
}

/// All that decides an image's texels. Materials that agree on it share the image.
#[derive(Clone, Copy)]
pub struct Usage<'a> {
    texture: &'a Texture,
    content: Content,
    /// The channel that holds opacity, if one does.
    opacity: Option<Channel>,
    /// Another image that says where this one shows.
    mask: Option<(&'a Texture, Channel)>,
    /// For a cut-out, the bits of the least opacity that shows.
    cutoff: Option<u32>,
}

impl<'a> Usage<'a> {
    pub fn of(material: &'a Material, slot: Slot) -> Self {
        let map = &material.maps[&slot];
        let content = match slot {
            _ if slot.is_color() => Content::Color,
            Slot::Bump => Content::Height,
            _ => Content::Data,
        };
        let opacity = match slot {
            Slot::Diffuse if material.alpha != Alpha::Opaque && map.texture.image.color().has_alpha() => {
                Some(Channel::Alpha)
            }
            Slot::Opacity => Some(map.channel),
            _ => None,
        };
        let lies_alike = |mask: &&crate::scene::Map| mask.uv_transform() == map.uv_transform();
        let mask = material.maps.get(&Slot::Opacity).filter(|_| slot == Slot::Diffuse).filter(lies_alike);
        let cutoff = match material.alpha {
            Alpha::Cutout(cutoff) if opacity.is_some() || mask.is_some() => Some((cutoff / material.opacity).to_bits()),
            _ => None,
        };
        Self { texture: &map.texture, content, opacity, mask: mask.map(|mask| (&*mask.texture, mask.channel)), cutoff }
    }

    /// The same with no borrow. Whoever keeps it must keep the textures alive.
    pub fn key(self) -> Key {
        let mask = self.mask.map(|(mask, channel)| (std::ptr::from_ref(mask), channel));
        Key(self.texture, self.content, self.opacity, mask, self.cutoff)
    }

    pub fn upload(self, commands: &mut Commands) -> Result<Image> {
        let (texture, device) = (self.texture, &commands.gpu.capabilities);
        let size = texture.size().min(UVec2::splat(device.max_texture_side));
        let mut source = Cow::Borrowed(&texture.image);
        if self.content == Content::Height {
            let heights = image::ImageBuffer::from_raw(source.width(), source.height(), texture.heights());
            source = Cow::Owned(DynamicImage::ImageLuma16(heights.expect("one for each texel")));
        }
        if size != texture.size() {
            log::info!("{} is scaled down to the device's limit", crate::error::printable(&texture.name));
            source = Cow::Owned(source.resize_exact(size.x, size.y, FilterType::Triangle));
        }
        match (self.content, device.height_format) {
            (Content::Height, format) => {
                let mut heights = source.into_owned().into_luma16().into_raw();
                self.replace_filler(&mut heights, size);
                if format == Format::R16_SFLOAT {
                    heights.iter_mut().for_each(|height| *height = f16::from_f32(height.unpack().x).to_bits());
                }
                self.send(commands, format, size, &heights, None)
            }
            _ if texture.is_float() => {
                let texels = source.to_rgba32f().pixels().map(|texel| <[f16; 4]>::pack(texel.0.into())).collect();
                self.mend_and_send(commands, Format::R16G16B16A16_SFLOAT, size, texels)
            }
            (Content::Color, _) => self.mend_and_send(commands, Format::R8G8B8A8_SRGB, size, four_bytes(&source)),
            (Content::Data, _) => self.mend_and_send(commands, Format::R8G8B8A8_UNORM, size, four_bytes(&source)),
        }
    }

    fn mend_and_send<T: Texel>(
        self,
        commands: &mut Commands,
        format: Format,
        size: UVec2,
        mut texels: Vec<T>,
    ) -> Result<Image> {
        let is_color = self.content == Content::Color;
        if is_color && self.opacity.is_none() && self.texture.image.color().has_alpha() {
            change_each(&mut texels, |texel| texel.with_w(1.0));
        }
        if is_color && self.opacity.is_some() && self.texture.is_premultiplied {
            change_each(&mut texels, |texel| if texel.w > 0.0 { (texel / texel.w).with_w(texel.w) } else { texel });
        }
        self.replace_filler(&mut texels, size);

        let mut chain_source = if is_color { self.without_hidden_colors(&mut texels, size) } else { None };
        // The mean of opacities says little of how many pass the cutoff, so the levels hold that share. See `cutout.glsl`.
        // A shrunk image holds it already.
        if let (Some(channel), Some(cutoff)) = (self.opacity, self.cutoff.map(f32::from_bits))
            && !self.texture.is_shrunk()
        {
            change_each(chain_source.get_or_insert_with(|| texels.clone()), |mut texel| {
                texel[channel as usize] = (texel[channel as usize] >= cutoff).into();
                texel
            });
        }
        self.send(commands, format, size, &texels, chain_source.as_deref())
    }

    fn replace_filler<T: Texel>(self, texels: &mut [T], size: UVec2) {
        match self.texture.used.get().map(|used| &used.mask) {
            Some(used) if size == self.texture.size() => pad(texels, used, size),
            Some(used) => pad(texels, &imageops::resize(used, size.x, size.y, FilterType::Nearest), size),
            None => {}
        }
    }

    /// A copy in which texels that never show have their neighbours' colours, if there are such texels. In `texels`
    /// itself only clear black is replaced, which editors leave and which would make a dark fringe.
    fn without_hidden_colors<T: Texel>(self, texels: &mut [T], size: UVec2) -> Option<Vec<T>> {
        if self.opacity.is_none() && self.mask.is_none() {
            return None;
        }
        let least = self.cutoff.filter(|_| !self.texture.is_shrunk()).map_or(0.5 / 255.0, f32::from_bits);
        let shows = |(index, texel): (usize, &T)| {
            let masked = self.mask.map_or(1.0, |(mask, channel)| {
                let at = UVec2::new(index as u32 % size.x, index as u32 / size.x) * mask.size() / size;
                f32::from(mask.image.get_pixel(at.x, at.y)[channel as usize]) / 255.0
            });
            u8::from(texel.unpack().w * masked >= least)
        };
        let is_shown: Vec<u8> = texels.par_iter().enumerate().map(shows).collect();
        let mut padded = is_shown.contains(&0).then(|| texels.to_vec())?;
        pad(&mut padded, &is_shown, size);
        padded.par_iter_mut().zip(texels).for_each(|(padded, own)| {
            *padded = T::pack(padded.unpack().with_w(own.unpack().w));
            if own.unpack() == Vec4::ZERO {
                *own = *padded;
            }
        });
        Some(padded)
    }

    fn send<T: Texel>(
        self,
        commands: &mut Commands,
        format: Format,
        size: UVec2,
        texels: &[T],
        chain_source: Option<&[T]>,
    ) -> Result<Image> {
        let description =
            ImageDescription::new(size, format, &[Use::CopyTarget, Use::CopySource, Use::Sampled]).with_mip_chain();
        let image = Image::new(&commands.gpu, &self.texture.name, description)?;
        commands.upload_image(&image, bytemuck::cast_slice(chain_source.unwrap_or(texels)))?;
        if chain_source.is_some() {
            commands.upload_level(&image, 0, bytemuck::cast_slice(texels))?;
            commands.transition(&image, Use::Sampled);
        }
        Ok(image)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(*const Texture, Content, Option<Channel>, Option<(*const Texture, Channel)>, Option<u32>);

fn change_each<T: Texel>(texels: &mut [T], change: impl Fn(Vec4) -> Vec4 + Sync) {
    texels.par_iter_mut().for_each(|texel| *texel = T::pack(change(texel.unpack())));
}

fn four_bytes(image: &DynamicImage) -> Vec<[u8; 4]> {
    match image {
        DynamicImage::ImageRgb8(image) => image.as_chunks().0.par_iter().map(|&[r, g, b]| [r, g, b, 255]).collect(),
        _ => bytemuck::try_cast_vec(image.to_rgba8().into_raw())
            .unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec()),
    }
}
