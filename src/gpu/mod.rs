//! Vulkan, behind a safe and still explicit interface. It knows nothing of scenes.
//!
//! Two rules make it safe. Every object has one owner, and dropping it destroys it only once the
//! submissions that might use it have finished (`owned.rs`, `submitting.rs`). And one command buffer is
//! recorded at a time, so each image knows its last use and a barrier needs only the next (`barrier.rs`).
#![allow(unsafe_code)]

mod adapter;
mod allocator;
mod bands;
mod barrier;
mod buffer;
mod capabilities;
#[cfg_attr(target_vendor = "apple", path = "no_capture.rs")]
mod capture;
mod commands;
mod compute;
mod descriptors;
mod device;
mod draw_state;
mod faults;
mod image;
mod instance;
mod loader;
mod logical;
mod memory;
#[cfg(target_os = "macos")]
mod metal;
mod mip_chain;
mod owned;
mod panel;
mod pipeline;
mod pipeline_cache;
mod queue;
mod recent;
mod rendering;
mod resets;
mod sampler;
mod submitting;
mod swapchain;
#[cfg(test)]
mod tests;
mod timer;
mod transfer;
mod uses;
mod work;

pub use adapter::list_devices;
pub use buffer::{Buffer, StreamBuffer, TexelBuffer};
pub use capabilities::Capabilities;
pub use capture::Capture;
pub use commands::Commands;
pub use compute::{Kernel, Workgroups};
pub use descriptors::{Binding, Descriptor, DescriptorPools, SetLayout};
pub use device::{Gpu, GpuOptions};
pub use faults::Faults;
pub use image::{Image, ImageDescription, Shape};
pub use instance::ValidationLog;
pub use panel::PanelPainter;
pub use pipeline::{DepthMode, PipelineDescription, PipelineLayout, Pipelines, Shader, VertexStream};
pub use queue::Submission;
pub use rendering::{Attachment, Rendering, Start};
pub use resets::Resets;
pub use sampler::{Sampler, SamplerDescription};
pub use swapchain::Swapchain;
#[cfg(test)]
pub use tests::with_gpu;
pub use timer::PassTimer;
pub use uses::Use;

use crate::Error;
use ash::vk;

/// The CPU records one frame while the device draws the one before.
pub const FRAMES_IN_FLIGHT: usize = 2;

/// Turns a driver's result code into our error. Not a `From`, which would put ash in the public API.
trait Checked<T> {
    fn checked(self, doing: &str) -> crate::Result<T>;
}

impl<T> Checked<T> for ash::prelude::VkResult<T> {
    fn checked(self, doing: &str) -> crate::Result<T> {
        self.map_err(|code| error_of(code, doing))
    }
}

fn error_of(code: vk::Result, doing: &str) -> Error {
    match code {
        vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => Error::OutOfMemory,
        vk::Result::ERROR_DEVICE_LOST => Error::DeviceLost,
        _ => Error::Device(format!("Vulkan could not {doing}: {code:?}")),
    }
}

fn extent(size: glam::UVec2) -> vk::Extent2D {
    vk::Extent2D { width: size.x, height: size.y }
}

fn texel_bytes(format: vk::Format) -> usize {
    match format {
        vk::Format::R16_UNORM | vk::Format::R16_SFLOAT => 2,
        vk::Format::R8G8B8A8_UNORM | vk::Format::R8G8B8A8_SRGB => 4,
        vk::Format::R16G16B16A16_SFLOAT | vk::Format::R32G32_UINT => 8,
        vk::Format::R32G32B32A32_SFLOAT | vk::Format::R32G32B32A32_UINT => 16,
        other => unreachable!("{other:?} is never copied"),
    }
}
