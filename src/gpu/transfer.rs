//! Staged uploads, and reading pictures back.

use super::{Buffer, Commands, Image, TexelBuffer, Use, texel_bytes};
use crate::Result;
use ash::vk;
use gpu_allocator::MemoryLocation;

/// Large data goes up in pieces of this size, so that staging never doubles its memory.
const STAGING_BYTES: usize = 8 << 20;

impl Commands {
    fn stage(&mut self, bytes: &[u8]) -> Result<Buffer> {
        if self.staged + bytes.len() > STAGING_BYTES {
            self.send_staged()?;
        }
        self.staged += bytes.len();
        Buffer::with_contents(&self.gpu, "staging buffer", vk::BufferUsageFlags::TRANSFER_SRC, bytes)
    }

    /// Waits only for the last such submission, so the device works on this one while the host prepares the next.
    fn send_staged(&mut self) -> Result<()> {
        let sent = self.submit_so_far()?;
        self.gpu.wait(std::mem::replace(&mut self.last_staged, sent))
    }

    /// A vertex or index buffer in the device's own memory.
    pub fn upload_geometry(&mut self, name: &str, bytes: &[u8]) -> Result<Buffer> {
        let usage = vk::BufferUsageFlags::VERTEX_BUFFER | vk::BufferUsageFlags::INDEX_BUFFER;
        self.upload_buffer(name, usage, Use::Geometry, bytes)
    }

    /// There must be at least one texel.
    pub fn upload_texels(&mut self, name: &str, format: vk::Format, bytes: &[u8]) -> Result<TexelBuffer> {
        let usage = vk::BufferUsageFlags::UNIFORM_TEXEL_BUFFER | vk::BufferUsageFlags::STORAGE_BUFFER;
        let buffer = self.upload_buffer(name, usage, Use::Sampled, bytes)?;
        TexelBuffer::viewing(buffer, name, format)
    }

    fn upload_buffer(&mut self, name: &str, usage: vk::BufferUsageFlags, next: Use, bytes: &[u8]) -> Result<Buffer> {
        let usage = usage | vk::BufferUsageFlags::TRANSFER_DST;
        let buffer = Buffer::new(&self.gpu, name, bytes.len(), usage, MemoryLocation::GpuOnly)?;
        for (index, piece) in bytes.chunks(STAGING_BYTES).enumerate() {
            let staging = self.stage(piece)?;
            let region =
                vk::BufferCopy { src_offset: 0, dst_offset: (index * STAGING_BYTES) as u64, size: piece.len() as u64 };
            // SAFETY: we are recording, and the region lies within both buffers.
            unsafe { self.gpu.device.cmd_copy_buffer(self.raw, staging.handle.raw, buffer.handle.raw, &[region]) };
        }
        self.memory_barrier(Use::CopyTarget, next);
        Ok(buffer)
    }

    /// Fills the first level, and the others by blits.
    pub fn upload_image(&mut self, image: &Image, bytes: &[u8]) -> Result<()> {
        self.upload_level(image, 0, bytes)?;
        self.make_mip_chain(image)?;
        if self.staged >= STAGING_BYTES / 4 { self.send_staged() } else { Ok(()) }
    }

    /// Fills a level from tightly packed rows, layer after layer.
    pub fn upload_level(&mut self, image: &Image, level: u32, bytes: &[u8]) -> Result<()> {
        let (description, size) = (image.description, image.description.level_size(level));
        let row_bytes = size.x as usize * texel_bytes(description.format);
        let layer_bytes = row_bytes * size.y as usize;
        assert_eq!(bytes.len(), layer_bytes * description.layers() as usize);
        let rows_at_once = (STAGING_BYTES / row_bytes).max(1);
        self.transition(image, Use::CopyTarget);
        for (layer, texels) in (0..).zip(bytes.chunks(layer_bytes)) {
            for (index, piece) in texels.chunks(rows_at_once * row_bytes).enumerate() {
                let staging = self.stage(piece)?;
                let region = vk::BufferImageCopy::default()
                    .image_subresource(color_level(level).base_array_layer(layer))
                    .image_offset(vk::Offset3D { x: 0, y: (index * rows_at_once) as i32, z: 0 })
                    .image_extent(vk::Extent3D { width: size.x, height: (piece.len() / row_bytes) as u32, depth: 1 });
                let layout = Use::CopyTarget.layout();
                // SAFETY: we are recording, and by the assertion the region lies within the buffer and the image.
                unsafe {
                    self.gpu.device.cmd_copy_buffer_to_image(self.raw, staging.handle.raw, image.raw, layout, &[region])
                };
            }
        }
        Ok(())
    }

    /// Submits the commands, waits, and returns what a storage buffer starts with.
    pub fn read_back_start<T: bytemuck::Pod>(self, source: &Buffer) -> Result<T> {
        let (size, usage) = (size_of::<T>(), vk::BufferUsageFlags::TRANSFER_DST);
        let mut buffer = Buffer::new(&self.gpu, "read-back buffer", size, usage, MemoryLocation::GpuToCpu)?;
        self.memory_barrier(Use::Storage, Use::CopySource);
        let region = vk::BufferCopy::default().size(size as u64);
        assert!(size <= source.size);
        // SAFETY: we are recording, and the region lies within both buffers.
        unsafe { self.gpu.device.cmd_copy_buffer(self.raw, source.handle.raw, buffer.handle.raw, &[region]) };
        self.memory_barrier(Use::CopySource, Use::Storage);
        self.submit_for_host()?;
        Ok(bytemuck::pod_read_unaligned(buffer.mapped()))
    }

    fn submit_for_host(self) -> Result<()> {
        self.memory_barrier(Use::CopyTarget, Use::HostRead);
        let gpu = self.gpu.clone();
        gpu.wait(self.submit()?)
    }

    /// Submits the commands, waits, and returns the first level of each image as tightly packed rows.
    pub fn read_back<T: bytemuck::Pod>(self, images: &[&Image]) -> Result<Vec<Vec<T>>> {
        self.read_back_with(images, |all| all.iter().map(|bytes| bytemuck::pod_collect_to_vec(bytes)).collect())
    }

    /// The same, for a caller that has no use for a plain copy.
    pub fn read_back_with<T>(self, images: &[&Image], read: impl FnOnce(&[&[u8]]) -> T) -> Result<T> {
        let mut buffers = Vec::new();
        for image in images {
            let size = image.description.size;
            let bytes = size.x as usize * size.y as usize * texel_bytes(image.description.format);
            let buffer = Buffer::new(
                &self.gpu,
                "read-back buffer",
                bytes,
                vk::BufferUsageFlags::TRANSFER_DST,
                MemoryLocation::GpuToCpu,
            )?;
            self.transition(image, Use::CopySource);
            let region = vk::BufferImageCopy::default()
                .image_subresource(color_level(0))
                .image_extent(super::extent(size).into());
            // SAFETY: we are recording, and the buffer was made to fit.
            unsafe {
                self.gpu.device.cmd_copy_image_to_buffer(
                    self.raw,
                    image.raw,
                    Use::CopySource.layout(),
                    buffer.handle.raw,
                    &[region],
                )
            };
            buffers.push(buffer);
        }
        self.submit_for_host()?;
        Ok(read(&buffers.iter_mut().map(|buffer| &*buffer.mapped()).collect::<Vec<_>>()))
    }
}

pub(super) fn color_level(level: u32) -> vk::ImageSubresourceLayers {
    vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).mip_level(level).layer_count(1)
}
