//! Opening the logical device: its features, extensions and functions.

use super::Checked;
use super::adapter::{Adapter, EXTENSIONS_FOR_1_2};
use super::instance::Instance;
use crate::Result;
use ash::{khr, vk};
use std::ffi::{CStr, CString};

pub(super) struct LogicalDevice(ash::Device);

impl LogicalDevice {
    pub fn new(
        instance: &Instance,
        adapter: &Adapter,
        offered: &vk::PhysicalDeviceFeatures,
        presents: bool,
    ) -> Result<Self> {
        let features = vk::PhysicalDeviceFeatures {
            sampler_anisotropy: offered.sampler_anisotropy,
            large_points: offered.large_points,
            full_draw_index_uint32: offered.full_draw_index_uint32,
            ..Default::default()
        };
        // Every device with the version, or with the extension, has these.
        let mut timelines = vk::PhysicalDeviceTimelineSemaphoreFeatures::default().timeline_semaphore(true);
        let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let mut barriers = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
        let mut culling = vk::PhysicalDeviceExtendedDynamicStateFeaturesEXT::default().extended_dynamic_state(true);

        let is_1_2 = adapter.api_version < vk::API_VERSION_1_3;
        let mut extensions: Vec<_> = EXTENSIONS_FOR_1_2.iter().filter(|_| is_1_2).map(|name| name.as_ptr()).collect();
        extensions.extend(presents.then_some(khr::swapchain::NAME.as_ptr()));
        extensions.extend(adapter.is_portability_subset.then_some(khr::portability_subset::NAME.as_ptr()));
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut timelines)
            .push_next(&mut rendering)
            .push_next(&mut barriers);
        let info = if is_1_2 { info.push_next(&mut culling) } else { info };
        // SAFETY: only offered features and extensions are asked for.
        let device = unsafe { instance.raw.create_device(adapter.raw, &info, None) }.checked("open the device")?;
        Ok(Self(if is_1_2 { with_extension_functions(instance, &device) } else { device }))
    }
}

/// Puts each extension's functions in the places of their Vulkan 1.3 twins, so that no other code need know.
fn with_extension_functions(instance: &Instance, device: &ash::Device) -> ash::Device {
    let twin = |name: &CStr| {
        let find = |suffix: &[u8]| {
            let name = CString::new([name.to_bytes(), suffix].concat()).ok()?;
            // SAFETY: the device is alive, and any name may be asked for.
            unsafe { instance.raw.get_device_proc_addr(device.handle(), name.as_ptr()) }
        };
        find(b"KHR").or_else(|| find(b"EXT")).map_or(std::ptr::null(), |function| function as *const _)
    };
    let (first, second, third) = (device.fp_v1_0().clone(), device.fp_v1_1().clone(), device.fp_v1_2().clone());
    ash::Device::from_parts_1_3(device.handle(), first, second, third, ash::DeviceFnV1_3::load(twin))
}

impl std::ops::Deref for LogicalDevice {
    type Target = ash::Device;

    fn deref(&self) -> &ash::Device {
        &self.0
    }
}

impl Drop for LogicalDevice {
    fn drop(&mut self) {
        // SAFETY: `Gpu::drop` has waited for the queue and destroyed all that was made from the device.
        unsafe { self.0.destroy_device(None) }
    }
}
