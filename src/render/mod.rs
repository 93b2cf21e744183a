//! From a scene to a picture. `frame.rs` lists the passes, and `raster/`, `trace/` and `post/` have a file for each.

mod area;
mod bindings;
mod cascades;
mod casters;
mod context;
mod cpu_shortcuts;
mod draw_list;
mod extra_lights;
mod frame;
mod frame_data;
mod lamp;
mod lighting;
mod lines;
mod material_data;
mod materials;
mod meshes;
mod padding;
mod placed;
mod plan;
mod post;
mod quality;
mod raster;
mod samplers;
mod sequence;
mod shadow_fit;
mod shared;
mod shot;
mod sieve;
mod stills;
mod stride;
mod survey;
#[cfg(test)]
mod tests;
mod textures;
mod tiles;
mod trace;
mod viewpoint;

pub use post::window::Target as WindowTarget;
pub use quality::Quality;
pub use raster::gbuffer::GBuffer;
pub use raster::probe::Probe;
pub use shot::{Output, Sample, SampleRows, Shot};
pub use stride::Stride;

use crate::gpu::{Commands, Gpu, Image, Pipelines, Submission};
use crate::scene::{Scene, Share};
use crate::{Error, Picture, Result, limits};
use bindings::Layouts;
use context::Tools;
use frame::FrameState;
use glam::UVec2;
use samplers::{Filtering, SharedSamplers};
use std::rc::Rc;

use trace::Patience;

pub struct Renderer {
    pub gpu: Rc<Gpu>,
    /// Dropped when a frame fails, since its images may then be in any state.
    state: Option<FrameState>,
    tools: Tools,
}

impl Renderer {
    pub fn new(gpu: Rc<Gpu>) -> Result<Self> {
        Ok(Self { state: None, tools: Tools { pipelines: Pipelines::new(&gpu)?, layouts: Layouts::new(&gpu)? }, gpu })
    }

    fn with_state<T>(&mut self, work: impl FnOnce(&mut FrameState, &Tools) -> Result<T>) -> Result<T> {
        let mut state = self.state.take().map_or_else(|| FrameState::new(&self.gpu, &self.tools), Ok)?;
        let result = work(&mut state, &self.tools)?;
        self.state = Some(state);
        Ok(result)
    }

    fn check_size(&self, shot: &Shot) -> Result<()> {
        let most = self.gpu.capabilities.max_target_side.min(limits::OUTPUT_SIDE);
        limits::check_picture_size(shot.size.x, shot.size.y, most).map_err(Error::InvalidOption)
    }

    /// Submits one frame, and returns without waiting for it.
    pub fn draw(&mut self, shot: &Shot) -> Result<Submission> {
        self.check_size(shot)?;
        self.with_state(
            |state, tools| if shot.is_traced() { state.trace(tools, shot) } else { state.draw(tools, shot) },
        )
    }

    /// Gets ready to draw samples of `shot`. Tracing needs a tree, for which this waits.
    pub fn sample_rows(&mut self, shot: &Shot) -> Result<SampleRows> {
        Ok(self.prepare(shot, Patience::Waits)?.expect("it has waited"))
    }

    /// The same, but it gives `None` while another thread builds the tree.
    pub fn try_sample_rows(&mut self, shot: &Shot) -> Result<Option<SampleRows>> {
        self.prepare(shot, Patience::None)
    }

    fn prepare(&mut self, shot: &Shot, patience: Patience) -> Result<Option<SampleRows>> {
        self.check_size(shot)?;
        if !shot.scene.settings.is_traced() {
            return Ok(Some(SampleRows { unshown: shot.size.y, shown: shot.size.y }));
        }
        // A refusal leaves the last picture as it is.
        self.with_state(|state, tools| Ok(state.tracer(tools).and_then(|tracer| tracer.prepare(shot, patience))))?
    }

    /// The rays traced since the last first sample. Waits for them.
    pub fn ray_count(&mut self) -> Result<u64> {
        self.with_state(|state, tools| state.tracer(tools)?.ray_count())
    }

    fn finished_image(&self) -> Result<&Image> {
        self.state
            .as_ref()
            .and_then(FrameState::picture)
            .ok_or_else(|| Error::Device("nothing has been drawn yet".into()))
    }

    /// The size of the last picture, if there is one.
    pub fn picture_size(&self) -> Option<UVec2> {
        self.finished_image().ok().map(|image| image.description.size)
    }

    pub fn read_picture(&mut self) -> Result<Picture> {
        let image = self.finished_image()?;
        let (size, commands) = (image.description.size, Commands::begin(&self.gpu)?);
        let picture = match image.description.format == Output::Linear.format() {
            true => commands.read_back(&[image]).map(|mut images| Picture::linear(size, images.remove(0))),
            false => commands.read_back(&[image]).map(|mut images| Picture::display(size, images.remove(0))),
        };
        picture.inspect_err(|_| self.state = None)
    }

    /// What is at a pixel of `shot`.
    pub fn probe(&mut self, shot: &Shot, pixel: UVec2) -> Result<Option<Probe>> {
        self.with_state(|state, tools| state.probe(tools, &Shot { is_exact: true, ..shot.clone() }, pixel))
    }

    /// From now on `show` draws a line around these, as `shot` sees them.
    pub fn outline(&mut self, shot: &Shot, shares: &[Share]) -> Result<()> {
        self.with_state(|state, tools| state.outline(tools, shot, shares))
    }

    /// Shows the last picture, if there is one, in a part of the window, and lets `draw_over` add to it.
    pub fn show(
        &mut self,
        commands: &mut Commands,
        window: WindowTarget,
        draw_over: impl FnOnce(&mut crate::gpu::Rendering) -> Result<()>,
    ) -> Result<()> {
        let picture = self.state.as_ref().and_then(FrameState::picture);
        let selection = self.state.as_ref().and_then(FrameState::selection);
        post::window::record(commands, &self.tools, [picture, selection], window, draw_over)
            .inspect_err(|_| self.state = None)
    }

    /// The device's milliseconds for each pass of the last frame. Waits for that frame.
    pub fn pass_times(&self) -> Result<Vec<(&'static str, f64)>> {
        self.pass_times_of(self.state.as_ref().map(FrameState::last_submission).unwrap_or_default())
    }

    /// The same for one of the frames in flight. There are none for an older one.
    pub fn pass_times_of(&self, frame: Submission) -> Result<Vec<(&'static str, f64)>> {
        self.state.as_ref().map_or(Ok(Vec::new()), |state| state.pass_times(frame))
    }

    /// Makes the next frame draw its shadow maps, even if the last ones would do.
    pub fn forget_shadows(&mut self) {
        if let Some(state) = &mut self.state {
            state.forget_shadows();
        }
    }

    /// What the device cannot do of what `scene` asks.
    pub fn shortfalls(&self, scene: &Scene) -> Vec<String> {
        let Quality { mut shortfalls, anisotropy, .. } = Quality::choose(scene, &self.gpu.capabilities);
        let filtering = Filtering { forced: scene.settings.filter, anisotropy };
        if let Some(material) = scene.materials.iter().find(|it| !SharedSamplers::of(it, filtering).is_exact) {
            let (name, most) = (crate::error::printable(&material.name), shared::MAP_SAMPLERS);
            shortfalls.push(format!("the maps of `{name}` have over {most} different samplers, so some use another's"));
        }
        shortfalls
    }
}
