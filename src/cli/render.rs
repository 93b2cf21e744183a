//! `shadelight render`: its arguments, and the pictures of one input.

use super::flags::Flags;
use super::outputs::{Motion, Pattern, Protected};
use super::terminal;
use crate::document::Document;
use crate::export::{self, Format};
use crate::gpu::Capture;
use crate::render::{Output, Renderer, Sample, Shot};
use crate::scene::Film;
use crate::scene_file::demos;
use crate::{Picture, Result};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Models, scene files, demo:NAME, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// A .png, .jpg or .exr picture, or a .gif, .png, .mp4 or .webm film; for several inputs, a folder or a pattern with {name}
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// One full turn in N frames: to a film, or to a pattern with {frame}
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    pub turntable: Option<u32>,
    /// Pass over inputs whose output exists, to resume a batch
    #[arg(long)]
    pub skip_existing: bool,
    /// Print a line of JSON for each input
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub flags: Flags,
}

/// Draws documents and writes their files.
pub struct Painter<'a> {
    pub arguments: &'a Arguments,
    pub pattern: &'a Pattern,
    pub protected: Protected,
    /// Taken by the first picture.
    pub capture: Option<&'a Path>,
}

impl Arguments {
    pub fn motion(&self) -> Motion {
        let is_scene =
            |input: &PathBuf| demos::name_in(input).is_some() || input.extension().is_some_and(|it| it == "toml");
        if self.turntable.is_some() || self.flags.fps.is_some() {
            Motion::Asked
        } else if self.flags.pose.animation.is_some() || self.inputs.iter().any(is_scene) {
            Motion::Possible
        } else {
            Motion::Absent
        }
    }
}

impl Painter<'_> {
    pub fn paint(
        &mut self,
        renderer: &mut Renderer,
        document: &Document,
        film: Option<&Film>,
        paths: &[PathBuf],
    ) -> Result<()> {
        paths.iter().try_for_each(|path| self.protected.check(path))?;
        let (size, settings) = (self.arguments.flags.camera.size(), document.scene.settings);
        let (frame_count, samples) = (film.map_or(1, |film| film.timing.frame_count), settings.sample_count());
        let bar = terminal::progress(
            u64::from(frame_count) * u64::from(samples),
            if samples > 1 { "samples" } else { "frames" },
        );
        let output = if self.pattern.picture == Some(Format::Exr) { Output::Linear } else { Output::Display };
        let mut capture = self.capture.take();
        let mut draw = |frame: u32| -> Result<Picture> {
            let posed = film.map(|film| film.frame(frame));
            let shot = Shot { output, ..Shot::new(posed.as_ref().unwrap_or(&document.scene), size) };
            if let Some(path) = capture.take() {
                self.protected.check(path)?;
                write_capture(renderer, &shot, path)?;
            }
            renderer.picture(&shot, || Ok(bar.inc(1))).inspect(|_| log::debug!("drew {}", document.title()))
        };
        match film.zip(self.pattern.film) {
            Some((film, format)) => {
                export::write_film(&paths[0], format, film.timing, (size, settings.transparent), draw)?
            }
            None => (0..).zip(paths).try_for_each(|(frame, path)| draw(frame)?.save(path))?,
        }
        self.protected.add(paths);
        Ok(())
    }
}

/// Captures a frame as the viewer would draw it after a light has moved: every pass, and no upload. If the
/// scene is traced, that is one whole sample, with its denoising.
pub fn write_capture(renderer: &mut Renderer, shot: &Shot, path: &Path) -> Result<()> {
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
