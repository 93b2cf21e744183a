//! The device, with all that is made once for it.

use super::adapter::{self, Adapter};
use super::allocator::new_allocator;
use super::instance::{Instance, ValidationLog};
use super::logical::LogicalDevice;
use super::queue::Queue;
use super::{Capabilities, Faults};
use crate::Result;
use ash::{ext, vk};
use gpu_allocator::vulkan::Allocator;
use std::cell::Cell;
use std::ffi::CString;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use winit::window::Window;

#[derive(Clone, Default)]
pub struct GpuOptions {
    /// An index, or part of a name.
    pub device: Option<String>,
    /// Turns the validation layer on, and receives its messages.
    pub validation: Option<ValidationLog>,
    /// Loads RenderDoc.
    pub capture: bool,
    pub faults: Faults,
    /// For a device that has been lost before: its submissions are far shorter.
    pub is_cautious: bool,
}

impl GpuOptions {
    /// Fails with what the validation layer has said since the last check.
    pub fn check_validation(&self) -> Result<()> {
        self.validation.as_ref().map_or(Ok(()), ValidationLog::check)
    }
}

/// A device with its one queue. Everything made from it keeps it alive.
pub struct Gpu {
    pub capabilities: Capabilities,
    pub(super) queue: Queue,
    pub(super) adapter: Adapter,
    pub(super) properties: vk::PhysicalDeviceProperties,
    pub(super) debug_utils: Option<ext::debug_utils::Device>,
    pub(super) faults: Faults,
    pub(super) live_objects: Cell<usize>,
    // Fields drop in order: memory, then the device, then the instance.
    pub(super) allocator: Arc<Mutex<Allocator>>,
    pub(super) device: LogicalDevice,
    pub(super) instance: Rc<Instance>,
}

impl Gpu {
    /// Opens the best device that works: a real GPU before a CPU driver, and one that can present to `window`.
    pub fn new(options: &GpuOptions, window: Option<&Window>) -> Result<Rc<Self>> {
        let instance = Rc::new(Instance::new(options.validation.as_ref(), options.capture, window)?);
        // SAFETY: the surface is destroyed just below, while the window is still borrowed.
        let surface = window.map(|window| unsafe { instance.create_surface(window) }).transpose()?;
        let adapters = adapter::find(&instance, surface);
        if let Some(surface) = surface {
            // SAFETY: no swapchain was made from it.
            unsafe { instance.surfaces().destroy_surface(surface, None) };
        }
        let mut candidates = adapter::candidates(&adapters?, options.device.as_deref())?.into_iter().peekable();
        loop {
            let adapter = candidates.next().expect("the last candidate returns");
            match Self::open(&instance, adapter.clone(), options, window.is_some()) {
                Err(error) if candidates.peek().is_some() => log::warn!("passing over {}: {error}", adapter.name),
                result => return result.map(Rc::new).inspect(|_| log::debug!("opened {}", adapter.name)),
            }
        }
    }

    fn open(instance: &Rc<Instance>, adapter: Adapter, options: &GpuOptions, presents: bool) -> Result<Self> {
        let faults = options.faults.clone();
        // SAFETY: the adapter was listed by this instance.
        let (mut properties, mut offered) = unsafe {
            (
                instance.raw.get_physical_device_properties(adapter.raw),
                instance.raw.get_physical_device_features(adapter.raw),
            )
        };
        faults.mask_device(&mut properties, &mut offered);
        let timestamp_bits = if faults.has("no-timestamps") { 0 } else { adapter.timestamp_bits };
        let mut capabilities = Capabilities::new(&properties, &offered, timestamp_bits, |format| {
            // SAFETY: as above.
            let found = unsafe { instance.raw.get_physical_device_format_properties(adapter.raw, format) };
            faults.mask_format(format, found.optimal_tiling_features)
        });

        // lavapipe gives more than it promises.
        if !capabilities.is_cpu {
            capabilities.max_allocation_bytes = largest_allocation(instance, &adapter);
        }
        if let Some(fatal_work) = faults.limit("watchdog") {
            capabilities.work_limit = fatal_work / 4;
        }
        if options.is_cautious && capabilities.work_limit < u64::MAX {
            capabilities.work_limit /= 8;
        }

        let device = LogicalDevice::new(instance, &adapter, &offered, presents)?;
        let allocator = Arc::new(Mutex::new(new_allocator(&instance.raw, &device, adapter.raw)?));
        let gpu = Self {
            capabilities,
            queue: Queue::new(&device, adapter.queue_family)?,
            adapter,
            properties,
            debug_utils: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &device)),
            faults,
            live_objects: Cell::new(0),
            allocator,
            device,
            instance: instance.clone(),
        };
        gpu.name(gpu.queue.raw, "graphics queue");
        gpu.name(gpu.queue.timeline, "finished submissions");
        Ok(gpu)
    }

    /// Names an object for RenderDoc and for validation messages.
    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        if let Some(debug_utils) = &self.debug_utils {
            let name = label(name);
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
            // SAFETY: the handle is a live object of this device. A name that fails to stick is harmless.
            let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        }
    }

    /// How many objects and allocations are not yet destroyed.
    #[cfg(test)]
    pub fn live_objects(&self) -> usize {
        self.live_objects.get()
    }
}

fn largest_allocation(instance: &Instance, adapter: &Adapter) -> u64 {
    let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
    let mut buffers = vk::PhysicalDeviceMaintenance4Properties::default().max_buffer_size(u64::MAX);
    let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut memory);
    if adapter.api_version >= vk::API_VERSION_1_3 {
        properties = properties.push_next(&mut buffers);
    }
    // SAFETY: the adapter was listed by this instance, and has the version of each struct in the chain.
    unsafe { instance.raw.get_physical_device_properties2(adapter.raw, &mut properties) };
    memory.max_memory_allocation_size.min(buffers.max_buffer_size)
}

/// Names come from files, and may come back in a validation message.
pub(super) fn label(name: &str) -> CString {
    CString::new(crate::error::printable(name)).unwrap_or_default()
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.shut_down_queue();
    }
}
