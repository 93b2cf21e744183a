//! All that lives on the device. After a lost device it is simply made again.

use super::fonts::Fallbacks;
use super::state::Area;
use crate::Result;
use crate::gpu::{Capture, Gpu, GpuOptions, PanelPainter, Swapchain};
use crate::render::{Renderer, WindowTarget};
use std::sync::Arc;
use std::time::Duration;
use winit::window::Window;

/// One frame of the panel, ready to draw.
pub struct Overlay {
    shapes: Vec<egui::ClippedPrimitive>,
    pixels_per_point: f32,
    /// When egui wants to be run again.
    pub repaint_after: Duration,
}

pub struct Screen {
    pub renderer: Renderer,
    /// Here, because it sends its textures only once.
    pub egui: egui_winit::State,
    fonts: Fallbacks,
    painter: PanelPainter,
    swapchain: Swapchain,
    window: Arc<Window>,
}

impl Screen {
    pub fn new(options: &GpuOptions, window: &Arc<Window>) -> Result<Self> {
        let gpu = Gpu::new(options, Some(window))?;
        Capture::leave_keys_and_window_to_us();
        let swapchain = Swapchain::new(&gpu, window)?;
        let context = egui::Context::default();
        super::panel::set_style(&context);
        let (scale, most_texels) = (window.scale_factor() as f32, gpu.capabilities.max_texture_side.max(2048) as usize);
        Ok(Self {
            egui: egui_winit::State::new(context, egui::ViewportId::ROOT, window, Some(scale), None, Some(most_texels)),
            fonts: Fallbacks::default(),
            painter: PanelPainter::new(&gpu, &swapchain)?,
            renderer: Renderer::new(gpu)?,
            swapchain,
            window: window.clone(),
        })
    }

    pub fn lay_out(&mut self, build: impl FnMut(&mut egui::Ui)) -> Result<Overlay> {
        let context = self.egui.egui_ctx().clone();
        let mut output = context.run_ui(self.egui.take_egui_input(&self.window), build);
        self.painter.update_textures(&mut output.textures_delta)?;
        self.egui.handle_platform_output(&self.window, output.platform_output);
        let font_poll = self.fonts.complete(&context, &output.shapes).then_some(Duration::from_millis(50));
        let delays = output.viewport_output.values().map(|viewport| viewport.repaint_delay);
        Ok(Overlay {
            shapes: context.tessellate(output.shapes, output.pixels_per_point),
            pixels_per_point: output.pixels_per_point,
            repaint_after: delays.chain(font_poll).min().unwrap_or(Duration::MAX),
        })
    }

    /// Shows the last picture under the overlay. Returns whether the window took it.
    pub fn present(&mut self, area: Area, overlay: &Overlay) -> Result<bool> {
        let is_srgb = self.swapchain.is_srgb();
        let submission = self.swapchain.present(|commands, image| {
            let target = WindowTarget {
                image,
                is_srgb,
                corner: area.corner,
                size: area.size,
                outline_pixels: 2.0 * overlay.pixels_per_point,
            };
            self.renderer.show(commands, target, |rendering| {
                self.painter.paint(rendering, overlay.pixels_per_point, &overlay.shapes)
            })
        })?;
        Ok(submission.is_some())
    }

    /// Whether a window of egui's, such as an open menu, lies at this pixel or holds the pointer.
    pub fn is_covered_at(&self, pixel: glam::Vec2) -> bool {
        let context = self.egui.egui_ctx();
        let point = egui::pos2(pixel.x, pixel.y) / context.pixels_per_point();
        context.layer_id_at(point).is_some_and(|layer| layer.order != egui::Order::Background)
            || egui::Popup::is_any_open(context)
    }
}
