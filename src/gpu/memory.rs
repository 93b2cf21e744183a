//! Device memory, from gpu-allocator.

use super::allocator::allocation_error;
use super::{Checked, Gpu};
use crate::error::printable;
use crate::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use std::rc::Rc;
use std::sync::PoisonError;

/// An allocation. Where the host can see it, gpu-allocator keeps it mapped and has chosen coherent memory.
pub(super) struct Memory {
    pub allocation: Allocation,
    gpu: Rc<Gpu>,
}

impl Memory {
    /// `linear` is true for a buffer and false for an image, which may not share a page with one.
    pub fn new(
        gpu: &Rc<Gpu>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        gpu.faults.inject("out-of-memory", vk::Result::ERROR_OUT_OF_DEVICE_MEMORY).checked("allocate")?;
        check_size(gpu, name, requirements.size)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let description = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let mut allocated = allocate(gpu, &description);
        if matches!(allocated, Err(Error::OutOfMemory)) {
            // What has been dropped is freed only once the device has finished with it.
            gpu.wait_idle()?;
            allocated = allocate(gpu, &description);
        }
        if matches!(allocated, Err(Error::OutOfMemory)) && location == MemoryLocation::GpuOnly {
            // The host's memory is slower, but far better than no picture. Not every image can lie there.
            let in_host_memory = AllocationCreateDesc { location: MemoryLocation::GpuToCpu, ..description };
            allocated = allocate(gpu, &in_host_memory).or(allocated);
        }
        let allocation = allocated?;
        #[cfg(target_os = "linux")]
        if gpu.capabilities.is_cpu {
            ask_for_huge_pages(&allocation);
        }
        gpu.live_objects.set(gpu.live_objects.get() + 1);
        Ok(Self { allocation, gpu: gpu.clone() })
    }
}

/// Vulkan promises only 1 GiB in one piece.
pub(super) fn check_size(gpu: &Gpu, name: &str, bytes: u64) -> Result<()> {
    let most = gpu.capabilities.max_allocation_bytes;
    if bytes > most {
        log::warn!("{}", printable(&crate::limits::exceeded(&format!("bytes in the {name}"), bytes, most)));
        return Err(Error::OutOfMemory);
    }
    Ok(())
}

fn allocate(gpu: &Gpu, description: &AllocationCreateDesc) -> Result<Allocation> {
    let mut allocator = gpu.allocator.lock().unwrap_or_else(PoisonError::into_inner);
    let is_past =
        |mebibytes| allocator.generate_report().total_allocated_bytes + description.requirements.size > mebibytes << 20;
    let is_heap_full = description.location == MemoryLocation::GpuOnly && gpu.faults.has("full-device-heap");
    if is_heap_full || gpu.faults.limit("memory").is_some_and(is_past) {
        return Err(Error::OutOfMemory);
    }
    allocator.allocate(description).map_err(allocation_error)
}

/// A CPU driver's memory is the process's own, and first touching it page by page takes a tenth of a short run.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(allocation: &Allocation) {
    const HUGE_PAGE: usize = 2 << 20;
    let Some(start) = allocation.mapped_ptr().map(std::ptr::NonNull::as_ptr) else { return };
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let length = (allocation.size() as usize).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies within the mapping, and this advice never changes what it holds. A refusal is harmless.
    unsafe { libc::madvise(start.wrapping_byte_add(skipped), length, libc::MADV_HUGEPAGE) };
}

impl Drop for Memory {
    fn drop(&mut self) {
        let allocation = std::mem::take(&mut self.allocation);
        let allocator = self.gpu.allocator.clone();
        self.gpu.retire(move |_| {
            if let Err(error) = allocator.lock().unwrap_or_else(PoisonError::into_inner).free(allocation) {
                log::warn!("cannot free device memory: {error}");
            }
        });
    }
}
