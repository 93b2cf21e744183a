//! Mip chains, by blits, and copies between images.

use super::transfer::color_level;
use super::{Commands, Image, ImageDescription, Use};
use crate::Result;
use ash::vk;
use glam::UVec2;

impl Commands {
    /// Blits each level to the next, and leaves the image ready to sample. The blit decodes and encodes
    /// an sRGB format, so colours average in linear light.
    pub fn make_mip_chain(&self, image: &Image) -> Result<()> {
        let description = image.description;
        assert!(description.levels == 1 || description.layers() == 1);
        let finish_level = |level| {
            let range = description.whole().base_mip_level(level).level_count(1);
            self.image_barrier(image, range, Use::CopyTarget, Use::CopySource);
        };
        if description.levels > 1 {
            // In every run lavapipe compiles one blit from level 0 and another from the rest, at 45 ms each.
            let uses = &[Use::CopyTarget, Use::CopySource];
            let half = ImageDescription::new(description.level_size(1), description.format, uses);
            let relay = self.gpu.capabilities.is_cpu.then(|| Image::new(&self.gpu, "mip relay", half)).transpose()?;

            self.transition(image, Use::CopyTarget);
            finish_level(0);
            for level in 1..description.levels {
                let source = match &relay {
                    Some(relay) if level > 1 => {
                        self.copy_level(image, level - 1, relay);
                        self.transition(relay, Use::CopySource);
                        (relay, 0)
                    }
                    _ => (image, level - 1),
                };
                self.blit(source, description.level_size(level - 1), image, level);
                finish_level(level);
            }
            image.last_use.set(Use::CopySource);
        }
        self.transition(image, Use::Sampled);
        Ok(())
    }

    /// Gives `target` the first level of `source`, and makes its others from that.
    pub fn copy_for_sampling(&self, source: &Image, target: &Image) -> Result<()> {
        self.transition(source, Use::CopySource);
        self.copy_level(source, 0, target);
        self.make_mip_chain(target)
    }

    fn blit(&self, (source, source_level): (&Image, u32), source_size: UVec2, target: &Image, level: u32) {
        let corners =
            |size: UVec2| [vk::Offset3D::default(), vk::Offset3D { x: size.x as i32, y: size.y as i32, z: 1 }];
        let region = vk::ImageBlit::default()
            .src_subresource(color_level(source_level))
            .src_offsets(corners(source_size))
            .dst_subresource(color_level(level))
            .dst_offsets(corners(target.description.level_size(level)));
        let (from, to) = (Use::CopySource.layout(), Use::CopyTarget.layout());
        // SAFETY: we are recording, both levels exist, and we only use formats that allow linear blits.
        unsafe {
            self.gpu.device.cmd_blit_image(self.raw, source.raw, from, target.raw, to, &[region], vk::Filter::LINEAR)
        };
    }

    /// Copies a finished level into the corner of the first level of `target`.
    fn copy_level(&self, image: &Image, level: u32, target: &Image) {
        assert!(image.description.level_size(level).cmple(target.description.size).all());
        let region = vk::ImageCopy::default()
            .src_subresource(color_level(level))
            .dst_subresource(color_level(0))
            .extent(super::extent(image.description.level_size(level)).into());
        let (from, to) = (Use::CopySource.layout(), Use::CopyTarget.layout());
        self.transition(target, Use::CopyTarget);
        // SAFETY: we are recording, and the target is large enough.
        unsafe { self.gpu.device.cmd_copy_image(self.raw, image.raw, from, target.raw, to, &[region]) };
    }
}
