//! The library's renderer.

use super::checks::wrong;
use super::options::RenderOptions;
use super::scene::Scene;
use crate::export::{Frame, Pass};
use crate::gpu::{Gpu, GpuOptions, ValidationLog};
use crate::render::{self, GBuffer};
use crate::{Error, Picture, Result};
use glam::UVec2;

/// A Vulkan device with its pipelines. Keep one for many pictures; it stays on the thread that made it.
pub struct Renderer {
    pub(crate) inner: render::Renderer,
    options: GpuOptions,
}

/// Which device to open, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// An index or part of a name, as `shadelight devices` lists them. `None` takes the best.
    pub device: Option<String>,
    /// Runs under the Vulkan validation layer. Any message from it makes a call fail.
    pub validate: bool,
}

/// How far a frame has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// From 0 to `total`.
    pub done: u32,
    /// A step for each sample of the colour, and one for all other passes.
    pub total: u32,
}

impl Progress {
    pub(crate) fn steps(passes: &[Pass], samples: u32) -> u32 {
        u32::from(passes.contains(&Pass::Color)) * samples + u32::from(needs_gbuffer(passes))
    }
}

impl DeviceOptions {
    pub(crate) fn for_gpu(&self) -> GpuOptions {
        let validation = self.validate.then(ValidationLog::default);
        GpuOptions { device: self.device.clone(), validation, ..GpuOptions::default() }
    }
}

impl Renderer {
    /// Opens the best device: a real GPU, or else a CPU driver.
    pub fn new() -> Result<Self> {
        Self::with_options(&DeviceOptions::default())
    }

    /// As [`new`](Self::new), with options.
    pub fn with_options(options: &DeviceOptions) -> Result<Self> {
        Self::open(&options.for_gpu())
    }

    pub(crate) fn open(options: &GpuOptions) -> Result<Self> {
        Ok(Self { inner: render::Renderer::new(Gpu::new(options, None)?)?, options: options.clone() })
    }

    /// Draws `scene` and waits for the picture.
    pub fn render(&mut self, scene: &Scene, options: &RenderOptions) -> Result<Picture> {
        Ok(self.render_passes(scene, options, &[Pass::Color])?.color.expect("it was asked for"))
    }

    /// Draws these passes of one view. All but the colour are drawn together, so four cost little more than one.
    pub fn render_passes(&mut self, scene: &Scene, options: &RenderOptions, passes: &[Pass]) -> Result<Frame> {
        self.render_with_progress(scene, options, passes, &mut |_| true)
    }

    /// The same, and calls `may_go_on` at the start and after each step. If that returns false, the call ends with
    /// [`Error::Cancelled`], and the renderer can be used again.
    pub fn render_with_progress(
        &mut self,
        scene: &Scene,
        options: &RenderOptions,
        passes: &[Pass],
        may_go_on: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<Frame> {
        options.check()?;
        if passes.is_empty() {
            return Err(wrong("no pass is asked for"));
        }
        let mut drawn = scene.document.scene.clone();
        let shot = options.shot_of(&mut drawn, scene.world_from_scene.scale);
        let total = Progress::steps(passes, shot.scene.settings.sample_count());
        let mut steps = (0..=total).map(|done| Progress { done, total });
        let mut step = || if steps.next().is_none_or(&mut *may_go_on) { Ok(()) } else { Err(Error::Cancelled) };
        step()?;
        let mut frame = Frame { width: options.width, height: options.height, ..Frame::default() };
        if passes.contains(&Pass::Color) {
            frame.color = Some(self.inner.picture(&shot, &mut step)?);
        }
        if needs_gbuffer(passes) {
            add_passes(&mut frame, self.inner.gbuffer(&shot)?, passes, scene.world_from_scene.scale);
            step()?;
        }
        self.options.check_validation().map(|()| frame)
    }
}

fn needs_gbuffer(passes: &[Pass]) -> bool {
    passes.iter().any(|&pass| pass != Pass::Color)
}

fn add_passes(frame: &mut Frame, gbuffer: GBuffer, passes: &[Pass], scale: f64) {
    let GBuffer { normals_and_depths, albedo, part_numbers } = gbuffer;
    let (has, pixels) = (|pass| passes.contains(&pass), || normals_and_depths.iter());
    frame.depth = has(Pass::Depth).then(|| pixels().map(|&[.., depth]| (f64::from(depth) * scale) as f32).collect());
    frame.normals = has(Pass::Normals).then(|| pixels().map(|&[x, y, z, _]| [x, y, z]).collect());
    frame.albedo = has(Pass::Albedo).then(|| Picture::display(UVec2::new(frame.width, frame.height), albedo));
    frame.mask = has(Pass::Mask).then_some(part_numbers);
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Renderer({})", self.inner.gpu.capabilities.name)
    }
}
