//! Loading an input, and letting the flags override it.

use super::filming::Filming;
use super::flags::{Flags, InputFlags};
use crate::document::{self, Document};
use crate::import::LoadOptions;
use crate::scene::{Camera, Choices, Film, Pick, Sky, sharpness};
use crate::{Error, Result, limits};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Opener {
    flags: Flags,
    /// What `--sky` names, with its files. It is loaded once for all inputs.
    sky: Option<(Option<Arc<Sky>>, Vec<PathBuf>)>,
}

impl Opener {
    pub fn new(flags: &Flags) -> Result<Self> {
        Ok(Self { flags: flags.clone(), sky: flags.look.sky.as_deref().map(document::load_sky).transpose()? })
    }

    pub fn open(&self, input: &Path) -> Result<Document> {
        self.open_with(input, None)
    }

    /// Without loading the input.
    pub fn files_read_by(&self, input: &Path) -> Vec<PathBuf> {
        let sky_files = self.sky.iter().flat_map(|(_, files)| files).cloned();
        document::files_read_by(input, self.flags.input.load_options()).into_iter().chain(sky_files).collect()
    }

    /// For pictures from the flags' camera alone, which need little of a huge texture. Also returns any film to be made.
    pub fn open_to_picture(&self, input: &Path, filming: Filming) -> Result<(Document, Option<Film>)> {
        let size = self.flags.camera.size();
        let (mut side, aspect) = (sharpness::likely_side(size), size.x as f32 / size.y as f32);
        loop {
            let mut document = self.open_with(input, Some(side))?;
            let film = filming.film_of(&mut document, aspect)?;
            let scene = &document.scene;
            if !sharpness::is_in_question(scene) {
                return Ok((document, film));
            }
            let cameras = film.as_ref().map_or_else(|| Some(vec![scene.camera_for(aspect)]), Film::cameras);
            // What moves may come as near as it likes.
            let needed = cameras.map_or(f32::INFINITY, |cameras| sharpness::needed_side(scene, &cameras, size));
            if needed == 0.0 || side >= limits::IMAGE_SIDE {
                return Ok((document, film));
            }
            side = (needed.min(limits::IMAGE_SIDE as f32) as u32).next_power_of_two().max(2 * side);
            log::debug!("reading {} again, with up to {side} texels a side", document.title());
        }
    }

    fn open_with(&self, input: &Path, texture_side: Option<u32>) -> Result<Document> {
        let mut document = document::load(input, LoadOptions { texture_side, ..self.flags.input.load_options() })?;
        let camera = self.flags.camera.use_camera.clone().map(Pick::Text);
        self.flags.pose.apply(
            &mut document,
            Choices { camera, lights: self.flags.look.use_lights, ..Choices::default() },
            self.flags.fps.is_some(),
        )?;
        if let Some((sky, files)) = &self.sky {
            document.set_sky(sky.clone());
            document.report.files.extend_from_slice(files);
        }
        let (scene, look) = (&mut document.scene, &self.flags.look);
        scene.settings = self.flags.settings_over(scene.settings);
        scene.environment.ground &= !look.no_ground;
        if let Some(shading) = look.shading {
            scene.set_shading(shading);
        }
        if let Some(reflection) = look.reflection {
            scene.set_reflection(reflection);
        }
        self.place_camera(&mut document)?;
        // Here, and not on the thread that draws.
        document.scene.objects.iter().for_each(|object| _ = object.outside());
        log::debug!("opened {}", document.title());
        Ok(document)
    }

    fn place_camera(&self, document: &mut Document) -> Result<()> {
        let (flags, scene) = (&self.flags.camera, &mut document.scene);
        let before = scene.camera;
        scene.camera = Camera {
            fov_degrees: flags.fov.unwrap_or(before.fov_degrees),
            ..flags.side.map_or(before, |side| before.seen_from(side))
        };
        if flags.position.or(flags.target).is_some() {
            let framed = scene.camera_for(flags.size().x as f32 / flags.size().y as f32);
            let middle = if before.is_framing { scene.bounds().or_unit().center() } else { framed.target };
            let [position, target] =
                [flags.position, flags.target].map(|point| point.map(|point| (point - scene.origin).as_vec3()));
            scene.camera =
                Camera { position: position.unwrap_or(framed.position), target: target.unwrap_or(middle), ..framed };
            if (scene.camera.position - scene.camera.target).try_normalize().is_none() {
                return Err(Error::input(
                    &document.input,
                    "the camera is at its target, so it looks nowhere; change --camera-position or --camera-target",
                ));
            }
        }
        if flags.ortho {
            scene.camera = scene.camera.with_ortho(true);
        }
        if scene.camera != before {
            scene.release_camera();
        }
        if document.is_studio {
            // Whichever side is pictured is the one that is lit.
            let turn = scene.camera.bearing() - Camera::default().bearing();
            scene.turn_lights(turn, glam::Vec3::ZERO);
        }
        Ok(())
    }
}

impl InputFlags {
    /// Prints the document's warnings. Under `--strict` they are a failure.
    pub fn report_warnings(self, document: &Document) -> Result<()> {
        document.report.warnings.iter().for_each(|warning| log::warn!("{warning}"));
        if let Some(why) = document.why_blank() {
            log::warn!("{}: {why}", document.title());
        }
        self.check_warnings(document)
    }

    pub fn check_warnings(self, document: &Document) -> Result<()> {
        match document.report.warnings.len() {
            count @ 1.. if self.strict => {
                Err(Error::input(&document.input, format!("it has {count} warning(s), and --strict allows none")))
            }
            _ => Ok(()),
        }
    }
}
