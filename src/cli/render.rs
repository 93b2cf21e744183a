//! `shadelight render`: its arguments, and the pictures of one input.

use super::flags::Flags;
use super::outputs::Protected;
use super::terminal;
use crate::document::Document;
use crate::export::{self, Animation, Format};
use crate::gpu::Capture;
use crate::render::{Output, Renderer, Shot};
use crate::scene::Turntable;
use crate::{Error, Picture, Result};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Models, scene files, demo:NAME, or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// A .png, .jpg or .exr file; for several inputs, a folder or a pattern with {name}
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// One full turn in N frames: to a .gif, or to a pattern with {frame}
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
    pub format: Format,
    pub protected: Protected,
    /// Taken by the first picture.
    pub capture: Option<&'a Path>,
}

impl Painter<'_> {
    pub fn paint(&mut self, renderer: &mut Renderer, document: &Document, paths: &[PathBuf]) -> Result<()> {
        self.protected.add_files_of(document);
        paths.iter().try_for_each(|path| self.protected.check(path))?;
        let (size, frame_count) = (self.arguments.flags.camera.size, self.arguments.turntable.unwrap_or(1));
        let turntable = self
            .arguments
            .turntable
            .map(|_| Turntable::new(&document.scene, size.x as f32 / size.y as f32, document.is_studio));
        let samples = document.scene.settings.samples.unwrap_or(1);
        let bar = terminal::progress(
            u64::from(frame_count) * u64::from(samples),
            if samples > 1 { "samples" } else { "frames" },
        );
        let (format, mut capture) = (self.format, self.capture.take());
        let mut draw = |frame: u32| -> Result<Picture> {
            let turned = turntable.as_ref().map(|turntable| turntable.at(frame as f32 / frame_count as f32));
            let output = if format == Format::Exr { Output::Linear } else { Output::Display };
            let shot = Shot { output, ..Shot::new(turned.as_ref().unwrap_or(&document.scene), size) };
            if let Some(path) = capture.take() {
                self.protected.check(path)?;
                write_capture(renderer, &shot, path)?;
            }
            renderer.picture(&shot, || bar.inc(1)).inspect(|_| log::debug!("drew {}", document.title()))
        };
        match paths {
            [path] if format == Format::Gif => {
                let (mut bytes, failed) = (Vec::new(), |error| Error::output(path, error));
                let mut animation = Animation::new(&mut bytes, frame_count).map_err(failed)?;
                (0..frame_count).try_for_each(|frame| animation.add(&draw(frame)?).map_err(failed))?;
                drop(animation);
                export::write_whole(path, &bytes)?;
            }
            _ => (0..).zip(paths).try_for_each(|(frame, path)| draw(frame)?.save(path))?,
        }
        self.protected.add(paths);
        Ok(())
    }
}

/// Captures a frame as the viewer would draw it after a light has moved: every pass, and no upload.
pub fn write_capture(renderer: &mut Renderer, shot: &Shot, path: &Path) -> Result<()> {
    let warm_up = renderer.draw(shot)?;
    renderer.gpu.wait(warm_up)?;
    renderer.forget_shadows();
    let capture = Capture::begin()?;
    let frame = renderer.draw(shot)?;
    renderer.gpu.wait(frame)?;
    export::write_whole(path, &capture.end()?)
}
