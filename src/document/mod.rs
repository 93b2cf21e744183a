//! An input as a scene: a model in the studio, or what a scene file describes.

mod review;
#[cfg(test)]
mod tests;

use crate::geometry::Bounds;
use crate::import::{self, Kind, LoadOptions, Loader, Report, kind_of, model};
use crate::scene::{Object, Scene, Sky, atlas, studio};
use crate::scene_file::{self, SceneFile, demos};
use crate::{Error, Result, limits};
use glam::{DAffine3, DVec3};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A scene, with what is known of where it came from.
#[derive(Clone)]
pub struct Document {
    pub input: PathBuf,
    pub format: &'static str,
    pub scene: Scene,
    pub report: Report,
    /// The least and the greatest corner, in the file's own coordinates.
    pub file_bounds: [DVec3; 2],
    /// What was subtracted from a far-off scene's positions.
    pub origin: DVec3,
    /// Whether this is a bare model, in the studio.
    pub is_studio: bool,
    recipe: scene_file::Recipe,
}

/// Loads a model, a scene file or `demo:NAME`.
pub fn load(input: &Path, options: LoadOptions) -> Result<Document> {
    let mut loader = Loader::new(input, options);
    let mut document = match demos::name_in(input) {
        Some(name) => from_scene_file(input, scene_file::read(&mut loader, input, demos::find(name)?.text)?),
        None => {
            let bytes = loader.read(input)?;
            match kind_of(input, &bytes)? {
                Kind::Scene => {
                    let text = loader.decode(input, &bytes);
                    from_scene_file(input, scene_file::read(&mut loader, input, &text)?)
                }
                Kind::Model(format) => {
                    let model = loader.parse_model(input, format, bytes)?;
                    if options.up.is_none() {
                        import::note_survey(&model.parts, model.up, (input, None), &mut loader.report);
                    }
                    in_studio(input, model)
                }
            }
        }
    };
    let triangles = document.scene.triangle_count();
    if triangles > limits::DRAWN_TRIANGLES {
        return Err(Error::input(
            input,
            limits::exceeded("triangles, with every instance,", triangles, limits::DRAWN_TRIANGLES),
        ));
    }
    let reach = |object: &Object| {
        object.placement.is_finite()
            && object.bounds_at(0.0).corners().iter().all(|it| it.length() < limits::COORDINATE)
    };
    if !document.scene.objects.iter().all(reach) {
        let bounds: Bounds = document.scene.objects.iter().map(|object| object.bounds_at(0.0)).collect();
        let farthest = format!("{:e}", bounds.min.abs().max(bounds.max.abs()).max_element());
        return Err(Error::input(
            input,
            limits::exceeded("as a coordinate", farthest, format_args!("{:e}", limits::COORDINATE)),
        ));
    }
    atlas::mark_used_texels(&document.scene);
    review::note_surprises(&document.scene, input, &mut loader.report);
    document.report = loader.report;
    Ok(document)
}

/// Loads a built-in sky, a folder of six faces or a panorama; `none` is no sky. Also returns the files read.
pub fn load_sky(name: &str) -> Result<(Option<Arc<Sky>>, Vec<PathBuf>)> {
    let mut loader = Loader::new(name.as_ref(), LoadOptions::default());
    Ok((loader.sky(name, Path::new(""), (name.as_ref(), None))?, loader.report.files))
}

fn in_studio(input: &Path, model: model::Model) -> Document {
    let file_bounds = model::whole_bounds(&model.parts);
    let upright = DAffine3::from_quat(model.up.rotation());
    let (objects, origin) = model::into_objects(model.parts.iter().map(|part| part.moved(upright)).collect());
    let mut scene = Scene { objects, materials: model.materials, ..Scene::default() };
    studio::surround(&mut scene);
    let recipe = scene_file::Recipe::for_model(input, model.up, &scene.materials);
    Document {
        input: input.into(),
        format: model.format,
        scene,
        report: Report::default(),
        file_bounds,
        origin,
        is_studio: true,
        recipe,
    }
}

impl Document {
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
        self.recipe.write(&self.scene, self.origin, folder)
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
            Err(_) => {}
        }
    }
    loader.report.files
}

fn from_scene_file(input: &Path, SceneFile { scene, recipe, file_bounds, origin }: SceneFile) -> Document {
    Document {
        input: input.into(),
        format: "scene",
        scene,
        report: Report::default(),
        file_bounds,
        origin,
        is_studio: false,
        recipe,
    }
}
