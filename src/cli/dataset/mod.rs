//! `shadelight dataset`: for each input, the passes of many views and their cameras.

mod arguments;
mod planning;

pub use arguments::Arguments;

use super::batch::Work;
use super::desk::Desk;
use super::opener::Opener;
use super::outcome::{Outcome, Stop};
use super::outputs::PIPE;
use super::terminal;
use crate::Result;
use crate::api::{Progress, RenderOptions, Scene};
use crate::error::Place;
use crate::export::Listing;
use crate::import::cameras::{self, View};
use crate::scene::sharpness;
use glam::UVec2;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

struct Datasets<'a> {
    arguments: &'a Arguments,
    given: Option<Vec<View>>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let output = &arguments.output;
    if (output.exists() && !output.is_dir())
        || output.as_os_str() == PIPE
        || output.to_string_lossy().contains("{name}")
    {
        return Err(Stop::Usage(format!(
            "-o {}: give a folder, in which each model gets its own",
            Place(output, None)
        )));
    }
    let read = arguments.cameras.as_deref().map(|path| cameras::read(path, arguments.size())).transpose()?;
    let (mut given, files) = read.unzip();
    if let (Some(views), Some(size)) = (&mut given, arguments.flags.camera.stated_size) {
        for view in views {
            view.camera = view.camera.resized(size);
        }
    }
    let Arguments { batch, flags, .. } = arguments;
    batch.run(&Datasets { arguments, given }, flags, &batch.listed()?, &files.unwrap_or_default())
}

impl Datasets<'_> {
    /// As wide and as high as any view.
    fn size(&self) -> UVec2 {
        let sizes = self.given.iter().flatten().map(|view| UVec2::from(view.camera.size));
        sizes.reduce(UVec2::max).unwrap_or(self.arguments.size())
    }

    fn needed_side(&self, scene: &Scene, listing: &Listing) -> f32 {
        let drawn = &scene.document.scene;
        if sharpness::has_shrunk_holes(drawn) || listing.entries[0].seconds.is_some() {
            return f32::INFINITY;
        }
        let cameras: Vec<_> = listing.entries.iter().map(|entry| scene.camera_in_scene(&entry.view.camera)).collect();
        sharpness::needed_side(drawn, &cameras, self.size())
    }
}

impl Work for Datasets<'_> {
    type Plan = Listing;

    fn outputs(&self, name: &OsStr, _: Option<&Listing>) -> Option<Vec<PathBuf>> {
        Some(vec![self.arguments.output.join(name).join("transforms.json")])
    }

    fn places(&self, name: &OsStr) -> Vec<PathBuf> {
        vec![self.arguments.output.join(name)]
    }

    fn open(&self, opener: &Opener, input: &Path) -> Result<(Scene, Listing)> {
        let plan = |scene: &mut Scene| planning::plan(scene, self.arguments, self.given.as_deref());
        opener.open_to_picture(input, self.size(), plan, |scene, listing| self.needed_side(scene, listing))
    }

    fn draw(&self, mut desk: Desk, mut scene: Scene, listing: &Listing, outputs: &[PathBuf]) -> Result<()> {
        listing.files(&outputs[0]).try_for_each(|path| desk.protected.check(&path))?;
        let steps = Progress::steps(&listing.passes, scene.document.scene.settings.sample_count());
        let bar = terminal::progress(listing.entries.len() as u64 * u64::from(steps), "steps");
        let look = RenderOptions { transparent: true, ground: Some(false), ..self.arguments.flags.render_options() };
        let mut is_blank = true;
        listing.write(&outputs[0], |entry| {
            if let Some(seconds) = entry.seconds {
                scene.document.scene.set_time(seconds);
            }
            scene.set_camera(&entry.view.camera)?;
            let [width, height] = entry.view.camera.size;
            let frame = desk.draw(&scene, &RenderOptions { width, height, ..look.clone() }, &listing.passes, &bar)?;
            is_blank = is_blank && frame.is_blank();
            Ok(frame)
        })?;
        if is_blank {
            log::warn!("{}: no view shows anything; the cameras may be in another world", scene.document.title());
        }
        Ok(())
    }
}
