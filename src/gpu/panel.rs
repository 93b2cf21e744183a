//! Draws egui's triangles, with egui-ash-renderer.

use super::owned::Owned;
use super::{FRAMES_IN_FLIGHT, Gpu, Rendering, Swapchain};
use crate::{Error, Result};
use ash::vk;
use egui::epaint::{ImageData, ImageDelta, TextureId};
use egui_ash_renderer::allocator::GpuAllocator;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode, Renderer, RendererError};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

pub struct PanelPainter {
    // Dropped first, while `upload_pool` keeps the device alive.
    renderer: Renderer<GpuAllocator>,
    upload_pool: Owned<vk::CommandPool>,
    images: WholeImages,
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
        Ok(Self { renderer, upload_pool, images: WholeImages::default() })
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
            if let Some(whole) = self.images.change(id, deltas) {
                self.renderer.set_texture(gpu.queue.raw, self.upload_pool.raw, id, whole).map_err(panel_error)?;
            }
        }
        self.images.0.retain(|id, _| !free.contains(id));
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

/// The host's copy of each texture. To change a part of one, the crate moves all of it from the undefined layout, and a
/// driver may then discard the rest. So it is only ever given whole images.
#[derive(Default)]
pub(super) struct WholeImages(HashMap<TextureId, ImageDelta>);

impl WholeImages {
    pub fn change(&mut self, id: TextureId, deltas: impl IntoIterator<Item = ImageDelta>) -> Option<&ImageDelta> {
        for delta in deltas {
            let Some([x, y]) = delta.pos else {
                self.0.insert(id, delta);
                continue;
            };
            let (ImageData::Color(whole), ImageData::Color(patch)) = (&mut self.0.get_mut(&id)?.image, &delta.image);
            let (width, whole) = (whole.width(), Arc::make_mut(whole));
            for (row, pixels) in patch.pixels.chunks(patch.width().max(1)).enumerate() {
                whole.pixels[(y + row) * width + x..][..pixels.len()].copy_from_slice(pixels);
            }
        }
        self.0.get(&id)
    }
}

pub(super) fn panel_error(error: RendererError) -> Error {
    match error {
        RendererError::Vulkan(code) => super::error_of(code, "draw the panel"),
        RendererError::GpuAllocator(error) => super::allocator::allocation_error(error),
        other => Error::Device(format!("cannot draw the panel: {other}")),
    }
}
