//! Loading an input, and letting the flags override it.

use super::flags::{Flags, InputFlags};
use crate::api::{Scene, Sky};
use crate::document::{self, Arrangement, Document};
use crate::import::LoadOptions;
use crate::scene::{Choices, sharpness};
use crate::{Error, Result, limits};
use glam::UVec2;
use std::path::{Path, PathBuf};

pub struct Opener {
    flags: Flags,
    /// It is loaded once for all inputs.
    sky: Option<Sky>,
}

impl Opener {
    pub fn new(flags: &Flags) -> Result<Self> {
        Ok(Self { flags: flags.clone(), sky: flags.look.sky.as_deref().map(Sky::load).transpose()? })
    }

    pub fn open(&self, input: &Path) -> Result<Document> {
        let mut scene = self.load(input, None)?;
        self.flags.camera.place(&mut scene, self.flags.camera.size())?;
        Ok(scene.document)
    }

    /// Without loading the input.
    pub fn files_read_by(&self, input: &Path) -> Vec<PathBuf> {
        let sky_files = self.sky.iter().flat_map(|sky| &sky.files).cloned();
        document::files_read_by(input, self.flags.input.load_options()).into_iter().chain(sky_files).collect()
    }

    /// For pictures of about this size from known cameras, which need little of a huge texture. `plan` chooses the
    /// cameras, and `needed_side` answers for them as `sharpness::needed_side` does.
    pub fn open_to_picture<Plan>(
        &self,
        input: &Path,
        size: UVec2,
        plan: impl Fn(&mut Scene) -> Result<Plan>,
        needed_side: impl Fn(&Scene, &Plan) -> f32,
    ) -> Result<(Scene, Plan)> {
        let mut side = sharpness::likely_side(size);
        loop {
            let mut scene = self.load(input, Some(side))?;
            let plan = plan(&mut scene)?;
            let is_in_question = sharpness::is_in_question(&scene.document.scene);
            let needed = if is_in_question { needed_side(&scene, &plan) } else { 0.0 };
            if needed == 0.0 || side >= limits::IMAGE_SIDE {
                return Ok((scene, plan));
            }
            side = (needed.min(limits::IMAGE_SIDE as f32) as u32).next_power_of_two().max(2 * side);
            log::debug!("reading {} again, with up to {side} texels a side", scene.document.title());
        }
    }

    /// With all but the flags that place the camera.
    fn load(&self, input: &Path, texture_side: Option<u32>) -> Result<Scene> {
        let Flags { camera, look, pose, fps, .. } = &self.flags;
        let options = LoadOptions { texture_side, ..self.flags.input.load_options() };
        let (mut scene, posed) = (Scene::of(document::load(input, options)?), pose.arrangement());
        let camera = camera.use_camera.as_deref().map(Into::into);
        let choices = Choices { camera, lights: look.use_lights, ..posed.choices };
        scene.document.arrange(&Arrangement { choices, needs_clip: fps.is_some(), ..posed })?;
        if let Some(sky) = &self.sky {
            scene.set_sky(sky);
            scene.document.report.files.extend_from_slice(&sky.files);
        }
        let drawn = &mut scene.document.scene;
        self.flags.render_options().apply(drawn);
        drawn.settings.fps = fps.or(drawn.settings.fps);
        // Here, and not on the thread that draws.
        drawn.objects.iter().for_each(|object| _ = object.outside());
        log::debug!("opened {}", scene.document.title());
        Ok(scene)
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
