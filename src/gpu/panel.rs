//! Draws egui's triangles, with egui-ash-renderer.

use super::owned::Owned;
use super::{FRAMES_IN_FLIGHT, Gpu, Rendering, Swapchain};
use crate::{Error, Result};
use ash::vk;
use egui_ash_renderer::allocator::GpuAllocator;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode, Renderer, RendererError};
use std::rc::Rc;

pub struct PanelPainter {
    // Dropped first, while `upload_pool` keeps the device alive.
    renderer: Renderer<GpuAllocator>,
    upload_pool: Owned<vk::CommandPool>,
}

impl PanelPainter {
    pub fn new(gpu: &Rc<Gpu>, swapchain: &Swapchain) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.adapter.queue_family);
        // SAFETY: the family is that of our queue.
        let upload_pool = Owned::new(gpu, "panel uploads", unsafe { gpu.device.create_command_pool(&info, None) })?;
        let mode = RenderMode::DynamicRendering(DynamicRendering {
            color_attachment_format: swapchain.format.format,
            depth_attachment_format: None,
            stencil_attachment_format: None,
        });
        let options =
            Options { in_flight_frames: FRAMES_IN_FLIGHT, srgb_framebuffer: swapchain.is_srgb(), ..Default::default() };
        let renderer = Renderer::with_gpu_allocator(gpu.allocator.clone(), gpu.device.clone(), mode, options)
            .map_err(panel_error)?;
        Ok(Self { renderer, upload_pool })
    }

    /// Applies, and empties, the changes to egui's textures. They are rare: a new glyph or scale.
    pub fn update_textures(&mut self, changes: &mut egui::TexturesDelta) -> Result<()> {
        let (set, free) = (std::mem::take(&mut changes.set), std::mem::take(&mut changes.free));
        let gpu = &self.upload_pool.gpu;
        if !set.is_empty() || !free.is_empty() {
            // The crate rewrites and destroys textures at once, whether or not a frame is reading them.
            gpu.wait_idle()?;
        }
        for (id, deltas) in set {
            for delta in deltas {
                self.renderer.set_texture(gpu.queue.raw, self.upload_pool.raw, id, &delta).map_err(panel_error)?;
            }
        }
        free.into_iter().try_for_each(|id| self.renderer.free_texture(id)).map_err(panel_error)
    }

    /// Leaves its own pipeline, viewport and scissor bound, so it comes last in a rendering.
    pub fn paint(
        &mut self,
        rendering: &mut Rendering,
        pixels_per_point: f32,
        shapes: &[egui::ClippedPrimitive],
    ) -> Result<()> {
        self.renderer
            .cmd_draw(rendering.commands.raw, super::extent(rendering.size), pixels_per_point, shapes)
            .map_err(panel_error)
    }
}

impl Drop for PanelPainter {
    fn drop(&mut self) {
        // The crate destroys its objects at once. This fails only on a lost device, where that is safe.
        let _ = self.upload_pool.gpu.wait_idle();
    }
}

fn panel_error(error: RendererError) -> Error {
    match error {
        RendererError::Vulkan(vk::Result::ERROR_DEVICE_LOST) => Error::DeviceLost,
        other => Error::Device(format!("cannot draw the panel: {other}")),
    }
}
