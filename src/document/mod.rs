//! An input as a scene: a model in the studio, or what a scene file describes.

mod review;
#[cfg(test)]
mod tests;

use crate::geometry::Bounds;
use crate::import::{self, Kind, LoadOptions, Loader, Report, kind_of};
use crate::scene::{Choices, Instance, Model, Object, Scene, Section, Sky, atlas, studio};
use crate::scene_file::{self, SceneFile, demos};
use crate::{Error, Result, limits};
use glam::{DAffine3, DVec3};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SCENE_FORMAT: &str = "scene";

/// A scene, with what is known of where it came from.
#[derive(Clone)]
pub struct Document {
    pub input: PathBuf,
    pub format: &'static str,
    pub scene: Scene,
    pub report: Report,
    /// The least and the greatest corner, in the file's own coordinates and its own pose.
    pub file_bounds: [DVec3; 2],
    /// Whether a moment was asked for, so that a clip is not to start by itself.
    pub is_paused: bool,
    /// Whether this is a bare model, in the studio.
    pub is_studio: bool,
    recipe: scene_file::Recipe,
}

/// What to choose of a document, all at once, since each change poses it anew.
#[derive(Default, PartialEq)]
pub struct Arrangement {
    pub choices: Choices,
    pub seconds: Option<f32>,
    pub section: Option<Section>,
    /// Takes the first, if nothing moves.
    pub needs_clip: bool,
}

/// Loads a model, a scene file or `demo:NAME`.
pub fn load(input: &Path, options: LoadOptions) -> Result<Document> {
    let mut loader = Loader::new(input, options);
    let document = match demos::name_in(input) {
        Some(name) => from_scene_file(input, scene_file::read(&mut loader, input, demos::find(name)?.text)?),
        None => parse(input, loader.read(input)?, &mut loader)?,
    };
    finish(document, loader)
}

/// Reads no file.
pub fn load_bytes(name: &Path, bytes: Vec<u8>, options: LoadOptions) -> Result<Document> {
    let mut loader = Loader::without_files(options);
    finish(parse(name, bytes, &mut loader)?, loader)
}

pub fn from_model(name: &Path, model: Model) -> Result<Document> {
    let mut loader = Loader::without_files(LoadOptions { up: Some(model.up), ..LoadOptions::default() });
    let model = loader.complete(name, model)?;
    finish(in_studio(name, "meshes", model, &mut loader), loader)
}

fn parse(input: &Path, bytes: Vec<u8>, loader: &mut Loader) -> Result<Document> {
    match kind_of(input, &bytes)? {
        Kind::Scene => {
            let text = loader.decode(input, &bytes);
            Ok(from_scene_file(input, scene_file::read(loader, input, &text)?))
        }
        kind => {
            let (format, model) = loader.parse_model(input, kind, bytes)?;
            Ok(in_studio(input, format, model, loader))
        }
    }
}

fn finish(mut document: Document, Loader { mut report, .. }: Loader) -> Result<Document> {
    let Document { scene, input, .. } = &mut document;
    check_limits(scene).map_err(|cause| Error::input(input, cause))?;
    atlas::mark_used_texels(scene);
    review::note_surprises(scene, input, &mut report);
    review::note_idle_choices(scene, input, &mut report);
    scene.settle();
    Ok(Document { report, ..document })
}

/// Loads a built-in sky, a folder of six faces or a panorama; `none` is no sky. Also returns the files read.
pub fn load_sky(name: &str) -> Result<(Option<Arc<Sky>>, Vec<PathBuf>)> {
    let mut loader = Loader::new(name.as_ref(), LoadOptions::default());
    Ok((loader.sky(name, Path::new(""), (name.as_ref(), None))?, loader.report.files))
}

fn check_limits(scene: &Scene) -> Result<(), String> {
    let pieces = scene.instances.iter().flat_map(Instance::pieces);
    let triangles: u64 = pieces.map(|piece| piece.mesh.triangle_count() as u64).sum();
    if triangles > limits::DRAWN_TRIANGLES {
        return Err(limits::exceeded("triangles, with every instance,", triangles, limits::DRAWN_TRIANGLES));
    }
    if !scene.objects.iter().all(Object::is_within_limits) {
        let bounds: Bounds = scene.objects.iter().map(Object::bounds).collect();
        let farthest = format!("{:e}", bounds.min.abs().max(bounds.max.abs()).max_element());
        return Err(limits::exceeded("as a coordinate", farthest, format_args!("{:e}", limits::COORDINATE)));
    }
    Ok(())
}

fn in_studio(input: &Path, format: &'static str, model: Model, loader: &mut Loader) -> Document {
    let (up, mut scene) = (model.up, Scene { materials: model.materials.clone(), ..Scene::default() });
    let instance = Instance::new(model);
    let extent = instance.extent(DAffine3::IDENTITY);
    if loader.options.up.is_none() {
        import::note_survey(extent.substance(), up, (input, None), &mut loader.report);
    }
    scene.assemble(vec![instance]);
    studio::surround(&mut scene);
    Document {
        input: input.into(),
        format,
        recipe: scene_file::Recipe::for_model(input, up, &scene.materials),
        scene,
        report: Report::default(),
        file_bounds: extent.whole,
        is_paused: false,
        is_studio: true,
    }
}

impl Document {
    /// As `Scene::choose`. A bare model's own lights take the place of the studio's.
    pub fn choose(&mut self, choices: &Choices) -> Result<()> {
        self.scene.choose(choices).map_err(|refusal| Error::input(&self.input, refusal.cause))?;
        if choices.lights {
            self.use_lights(true);
        }
        review::note_idle_choices(&self.scene, &self.input, &mut self.report);
        Ok(())
    }

    pub fn arrange(&mut self, arrangement: &Arrangement) -> Result<()> {
        if *arrangement == Arrangement::default() {
            return Ok(());
        }
        let Arrangement { choices, seconds, section, needs_clip } = arrangement;
        self.choose(choices)?;
        if *needs_clip || seconds.is_some() {
            self.scene.choose_first_clips();
        }
        self.is_paused &= choices.animation.is_none();
        if let Some(seconds) = *seconds {
            // It asks for one picture, whatever rate the scene file has.
            (self.scene.settings.time, self.scene.settings.fps, self.is_paused) = (seconds, None, true);
        }
        self.scene.section = section.or(self.scene.section);
        self.scene.settle();
        Ok(())
    }

    /// A scene file has none, since it may scale its models.
    pub fn metres_per_unit(&self) -> Option<f64> {
        self.scene.instances.first().filter(|_| self.format != SCENE_FORMAT)?.model.metres_per_unit
    }

    pub fn use_lights(&mut self, is_on: bool) {
        self.scene.instances.iter_mut().for_each(|instance| instance.uses_lights = is_on);
        let has_lights = self.scene.instances.iter().any(|instance| !instance.model.lights.is_empty());
        match (self.is_studio && has_lights, is_on) {
            (true, true) => studio::darken(&mut self.scene),
            (true, false) => studio::surround(&mut self.scene),
            (false, _) => {}
        }
        self.scene.pose();
    }

    /// The file's name, or `demo:NAME`.
    pub fn title(&self) -> String {
        crate::error::printable(&self.input.file_name().unwrap_or(self.input.as_os_str()).to_string_lossy())
    }

    pub fn why_blank(&self) -> Option<&'static str> {
        review::why_blank(&self.scene)
    }

    pub fn set_sky(&mut self, sky: Option<Arc<Sky>>) {
        match self.is_studio {
            true => studio::change_sky(&mut self.scene, sky),
            false => (self.scene.environment.sky, self.scene.environment.show_sky) = (sky, true),
        }
    }

    /// A scene file, to be saved in `folder`, that draws the scene as it is now.
    pub fn to_scene_file(&self, folder: &Path) -> String {
        self.recipe.write(&self.scene, folder)
    }
}

/// Found without building a mesh or decoding an image. It may name a few more than a load would read. Of a faulty
/// input it names what it can.
pub fn files_read_by(input: &Path, options: LoadOptions) -> Vec<PathBuf> {
    let mut loader = Loader::new(input, options);
    if let Ok(bytes) = loader.read(input) {
        match kind_of(input, &bytes) {
            Ok(Kind::Model(format)) => (format.note_references)(&mut loader, input, &bytes),
            Ok(Kind::Scene) => scene_file::note_references(&mut loader, input, &bytes),
            // What lies in an archive names nothing outside it.
            Ok(Kind::Archive) | Err(_) => {}
        }
    }
    loader.report.files
}

fn from_scene_file(input: &Path, SceneFile { scene, recipe, file_bounds, states_time }: SceneFile) -> Document {
    Document {
        input: input.into(),
        format: SCENE_FORMAT,
        scene,
        report: Report::default(),
        file_bounds,
        is_paused: states_time,
        is_studio: false,
        recipe,
    }
}
