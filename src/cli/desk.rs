//! Drawing one view for a subcommand, with its progress and any capture.

use super::outputs::Protected;
use crate::Result;
use crate::api::{RenderOptions, Renderer, Scene};
use crate::export::{self, Frame, Pass};
use crate::gpu::Capture;
use crate::render::{self, Sample, Shot};
use indicatif::ProgressBar;
use std::path::Path;

/// What one input is drawn with.
pub struct Desk<'a> {
    pub renderer: &'a mut Renderer,
    pub protected: &'a Protected,
    /// Taken by the first picture of the run.
    pub capture: Option<&'a Path>,
}

impl Desk<'_> {
    /// The bar moves by one for each step of the frame's `Progress`.
    pub fn draw(
        &mut self,
        scene: &Scene,
        options: &RenderOptions,
        passes: &[Pass],
        bar: &ProgressBar,
    ) -> Result<Frame> {
        if let Some(path) = self.capture.take() {
            self.protected.check(path)?;
            let mut drawn = scene.document.scene.clone();
            let shot = options.shot_of(&mut drawn, scene.world_from_scene.scale);
            write_capture(&mut self.renderer.inner, &shot, path)?;
        }
        let frame = self.renderer.render_with_progress(scene, options, passes, &mut |progress| {
            bar.inc((progress.done > 0).into());
            true
        });
        frame.inspect(|_| log::debug!("drew {}", scene.document.title()))
    }
}

/// Captures a frame as the viewer would draw it after a light has moved: every pass, and no upload. If the
/// scene is traced, that is one whole sample, with its denoising.
pub fn write_capture(renderer: &mut render::Renderer, shot: &Shot, path: &Path) -> Result<()> {
    let sample = Sample { index: 0, count: 1, rows: 0..renderer.sample_rows(shot)?.shown, is_shown: true };
    let shot = &Shot { sample: shot.scene.settings.is_traced().then_some(sample), ..shot.clone() };
    let warm_up = renderer.draw(shot)?;
    renderer.gpu.wait(warm_up)?;
    renderer.forget_shadows();
    let capture = Capture::begin()?;
    let frame = renderer.draw(shot)?;
    renderer.gpu.wait(frame)?;
    export::write_whole(path, &capture.end()?)
}
