//! One owner for each Vulkan object.

use super::{Checked, Gpu};
use crate::Result;
use ash::vk;
use std::rc::Rc;

pub(super) trait Object: vk::Handle + Copy + 'static {
    /// # Safety
    /// The object belongs to `device`, and nothing uses it any more.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($kind:ident => $destroy:ident,)*) => {$(
        impl Object for vk::$kind {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller promises it.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineCache => destroy_pipeline_cache,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

/// A named object. Dropping it destroys it, once the submissions that might use it have finished.
pub(super) struct Owned<T: Object> {
    pub raw: T,
    pub gpu: Rc<Gpu>,
}

impl<T: Object> Owned<T> {
    /// Takes the result of the call that made the object.
    pub fn new(gpu: &Rc<Gpu>, name: &str, made: ash::prelude::VkResult<T>) -> Result<Self> {
        let raw = made.checked(&format!("make the {name}"))?;
        gpu.name(raw, name);
        gpu.live_objects.set(gpu.live_objects.get() + 1);
        Ok(Self { raw, gpu: gpu.clone() })
    }
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        let raw = self.raw;
        // SAFETY: we were its only owner, and `retire` waits for the device to finish with it.
        self.gpu.retire(move |device| unsafe { raw.destroy(device) });
    }
}
