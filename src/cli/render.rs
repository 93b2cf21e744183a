//! `shadelight render`: its arguments, and the pictures of one input.

use super::batch::{BatchFlags, Work};
use super::desk::Desk;
use super::filming::Filming;
use super::flags::{Flags, MOTION_HEADING};
use super::opener::Opener;
use super::outcome::{Outcome, Stop};
use super::outputs::{Motion, Pattern};
use super::terminal;
use crate::api::{RenderOptions, Scene};
use crate::export::{self, Format, Pass};
use crate::scene::{Film, sharpness};
use crate::scene_file::demos;
use crate::{Picture, Result, import};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A .png, .jpg or .exr picture, or a .gif, .png, .mp4 or .webm film; for several inputs, a folder or a pattern with {name}; - is one PNG on standard output
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags,
    /// One full turn in N frames: to a film, or to a pattern with {frame}
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000))]
    #[arg(help_heading = MOTION_HEADING)]
    turntable: Option<u32>,
    #[command(flatten)]
    batch: BatchFlags,
}

struct Pictures<'a> {
    arguments: &'a Arguments,
    pattern: Pattern,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let listed = arguments.batch.listed()?;
    let motion = arguments.motion(arguments.batch.inputs.iter().chain(&listed));
    let pattern = Pattern::new(&arguments.output, arguments.batch.has_many(), motion)?;
    if pattern.is_piped && arguments.batch.rules_out_a_pipe() {
        return Err(Stop::Usage(
            "-o -: standard output takes one picture and nothing else; leave out --json and --shard".into(),
        ));
    }
    arguments.batch.run(&Pictures { arguments, pattern }, &arguments.flags, &listed, &[])
}

impl Arguments {
    fn motion<'a>(&self, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Motion {
        let is_scene =
            |input: &PathBuf| demos::name_in(input).is_some() || input.extension().is_some_and(|it| it == "toml");
        if self.turntable.is_some() || self.flags.fps.is_some() {
            Motion::Asked
        } else if self.flags.pose.animation.is_some() || inputs.any(is_scene) {
            Motion::Possible
        } else {
            Motion::Absent
        }
    }
}

impl Work for Pictures<'_> {
    type Plan = Option<Film>;

    fn outputs(&self, name: &OsStr, plan: Option<&Option<Film>>) -> Option<Vec<PathBuf>> {
        let frame_count = match plan {
            Some(film) => film.as_ref().map_or(1, |film| film.timing.frame_count),
            None if self.pattern.is_numbered => self.arguments.turntable?,
            None => 1,
        };
        Some(self.pattern.paths(name, frame_count))
    }

    fn places(&self, name: &OsStr) -> Vec<PathBuf> {
        self.outputs(name, None).unwrap_or_else(|| vec![import::folder_of(&self.pattern.paths(name, 1)[0]).into()])
    }

    fn open(&self, opener: &Opener, input: &Path) -> Result<(Scene, Option<Film>)> {
        let camera = &self.arguments.flags.camera;
        let (size, filming) =
            (camera.size(), Filming { holds: self.pattern.holds(), turntable: self.arguments.turntable });
        let aspect = size.x as f32 / size.y as f32;
        let plan = |scene: &mut Scene| {
            camera.place(scene, size)?;
            filming.film_of(&mut scene.document, aspect)
        };
        opener.open_to_picture(input, size, plan, |scene, film| {
            let scene = &scene.document.scene;
            let cameras = film.as_ref().map_or_else(|| Some(vec![scene.camera_for(aspect)]), Film::cameras);
            // What moves may come as near as it likes.
            cameras.map_or(f32::INFINITY, |cameras| sharpness::needed_side(scene, &cameras, size))
        })
    }

    fn draw(&self, mut desk: Desk, mut scene: Scene, film: &Option<Film>, paths: &[PathBuf]) -> Result<()> {
        let (flags, settings) = (&self.arguments.flags, scene.document.scene.settings);
        let options = RenderOptions { linear: self.pattern.picture == Some(Format::Exr), ..flags.render_options() };
        let (frame_count, samples) = (film.as_ref().map_or(1, |it| it.timing.frame_count), settings.sample_count());
        let unit = if samples > 1 { "samples" } else { "frames" };
        let bar = terminal::progress(u64::from(frame_count) * u64::from(samples), unit);
        let mut draw = |frame: u32| -> Result<Picture> {
            if let Some(film) = film {
                scene.document.scene = film.frame(frame);
            }
            Ok(desk.draw(&scene, &options, &[Pass::Color], &bar)?.color.expect("it was asked for"))
        };
        match film.as_ref().zip(self.pattern.film) {
            Some((film, format)) => {
                export::write_film(&paths[0], format, film.timing, (flags.camera.size(), settings.transparent), draw)
            }
            None if self.pattern.is_piped => terminal::pipe(&draw(0)?),
            None => (0..).zip(paths).try_for_each(|(frame, path)| draw(frame)?.save(path)),
        }
    }
}
