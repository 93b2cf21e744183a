//! Buffers.

use super::memory::Memory;
use super::owned::Owned;
use super::{Checked, Gpu};
use crate::{Error, Result, limits};
use ash::vk;
use gpu_allocator::MemoryLocation;
use std::rc::Rc;

pub struct Buffer {
    pub(super) handle: Owned<vk::Buffer>,
    memory: Memory,
    pub(super) size: usize,
}

impl Buffer {
    pub(super) fn new(
        gpu: &Rc<Gpu>,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<Self> {
        super::memory::check_size(gpu, name, size as u64)?;
        // Vulkan has no empty buffers.
        let info = vk::BufferCreateInfo::default().size(size.max(4) as u64).usage(usage);
        // SAFETY: the size and the usage are not zero.
        let handle = Owned::new(gpu, name, unsafe { gpu.device.create_buffer(&info, None) })?;
        // SAFETY: the buffer is alive.
        let requirements = unsafe { gpu.device.get_buffer_memory_requirements(handle.raw) };
        let memory = Memory::new(gpu, name, requirements, location, true)?;
        // SAFETY: the allocation meets the buffer's requirements, and is dropped after it.
        unsafe { gpu.device.bind_buffer_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset()) }
            .checked("bind a buffer's memory")?;
        Ok(Self { handle, memory, size })
    }

    /// A buffer in memory that the host can write, holding `bytes`.
    pub fn with_contents(gpu: &Rc<Gpu>, name: &str, usage: vk::BufferUsageFlags, bytes: &[u8]) -> Result<Self> {
        let mut buffer = Self::new(gpu, name, bytes.len(), usage, MemoryLocation::CpuToGpu)?;
        buffer.mapped().copy_from_slice(bytes);
        Ok(buffer)
    }

    /// For compute shaders to fill. It can also state the size of a dispatch, and be cleared and read back.
    pub fn storage(gpu: &Rc<Gpu>, name: &str, size: usize) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let usage = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_DST | Usage::TRANSFER_SRC;
        Self::new(gpu, name, size, usage, MemoryLocation::GpuOnly)
    }

    pub(super) fn mapped(&mut self) -> &mut [u8] {
        &mut self.memory.allocation.mapped_slice_mut().expect("the buffer is visible to the host")[..self.size]
    }
}

/// A buffer that shaders read as a row of texels. lavapipe fetches those for all its lanes at once, but reads a storage
/// buffer one lane at a time. Without `Capabilities::has_long_texel_buffers`, they must read `buffer` as one of those.
pub struct TexelBuffer {
    pub(super) view: Owned<vk::BufferView>,
    pub buffer: Buffer,
}

impl TexelBuffer {
    /// Of `count` texels of four 32-bit words, for compute shaders to fill.
    pub fn storage(gpu: &Rc<Gpu>, name: &str, count: usize) -> Result<Self> {
        let usage = vk::BufferUsageFlags::STORAGE_TEXEL_BUFFER | vk::BufferUsageFlags::STORAGE_BUFFER;
        Self::viewing(Buffer::new(gpu, name, 16 * count, usage, MemoryLocation::GpuOnly)?, name, Self::WORDS)
    }

    pub const WORDS: vk::Format = vk::Format::R32G32B32A32_UINT;

    pub(super) fn viewing(buffer: Buffer, name: &str, format: vk::Format) -> Result<Self> {
        let gpu = &buffer.handle.gpu;
        let device = &gpu.capabilities;
        let most_viewed = device.max_buffer_texels as usize * super::texel_bytes(format);
        let most = if device.has_long_texel_buffers() { most_viewed } else { device.max_storage_bytes as usize };
        if buffer.size > most {
            return Err(Error::Device(limits::exceeded(&format!("bytes in the {name}"), buffer.size, most)));
        }
        let range = buffer.size.min(most_viewed) as u64;
        let info = vk::BufferViewCreateInfo::default().buffer(buffer.handle.raw).format(format).range(range);
        // SAFETY: the buffer was made for texels, and is dropped after its view, which is no longer than allowed.
        let view = Owned::new(gpu, name, unsafe { gpu.device.create_buffer_view(&info, None) })?;
        Ok(Self { view, buffer })
    }
}

/// A buffer that the host rewrites for a frame, and that grows as needed. Keep one for each frame in flight.
pub struct StreamBuffer {
    name: &'static str,
    usage: vk::BufferUsageFlags,
    buffer: Buffer,
}

impl StreamBuffer {
    pub fn new(gpu: &Rc<Gpu>, name: &'static str, usage: vk::BufferUsageFlags) -> Result<Self> {
        Ok(Self { name, usage, buffer: Buffer::with_contents(gpu, name, usage, &[])? })
    }

    /// The frame that last read this buffer must have finished.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.buffer.size {
            let size = bytes.len().next_power_of_two();
            self.buffer = Buffer::new(&self.buffer.handle.gpu, self.name, size, self.usage, MemoryLocation::CpuToGpu)?;
        }
        self.buffer.mapped()[..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    pub fn buffer(&self) -> &Buffer {
        &self.buffer
    }
}
