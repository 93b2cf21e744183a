//! Buffers.

use super::memory::Memory;
use super::owned::Owned;
use super::{Checked, Gpu};
use crate::Result;
use ash::vk;
use gpu_allocator::MemoryLocation;
use std::rc::Rc;

pub struct Buffer {
    pub(super) handle: Owned<vk::Buffer>,
    memory: Memory,
    size: usize,
}

impl Buffer {
    pub(super) fn new(
        gpu: &Rc<Gpu>,
        name: &str,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<Self> {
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

    pub(super) fn mapped(&mut self) -> &mut [u8] {
        &mut self.memory.allocation.mapped_slice_mut().expect("the buffer is visible to the host")[..self.size]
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
