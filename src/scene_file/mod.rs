//! The scene file. `docs/scene-file.md` is its reference.

mod choices;
pub mod demos;
mod materials;
mod objects;
mod save;
mod surroundings;
mod table;

pub use save::Recipe;

use crate::import::{Loader, text};
use crate::scene::Scene;
use crate::{Error, Result};
use std::path::Path;
use table::{Source, Table};

pub const VERSION: u32 = 1;

/// The keys of all the tables.
#[cfg(test)]
pub fn keys() -> Vec<String> {
    use surroundings::{CAMERA_KEYS, ENVIRONMENT_KEYS, LIGHT_KEYS, RENDER_KEYS};
    let others = [choices::KEYS, CAMERA_KEYS, RENDER_KEYS, ENVIRONMENT_KEYS, LIGHT_KEYS, objects::KEYS].concat();
    others.into_iter().map(String::from).chain(materials::keys()).collect()
}

/// Its choices are made, and wait for `Scene::settle`.
pub struct SceneFile {
    pub scene: Scene,
    pub recipe: Recipe,
    /// In the file's coordinates.
    pub file_bounds: [glam::DVec3; 2],
    pub states_time: bool,
}

pub fn read(loader: &mut Loader, path: &Path, text: &str) -> Result<SceneFile> {
    let text = tidied(text);
    let source = Source::new(path, &text);
    let entries = toml::de::DeTable::parse(&text).map_err(|error| {
        let line = error.span().map(|span| source.line_at(span.start));
        let advice = match line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default() {
            // Text from a web page has these, and they look like any space.
            line if line.contains('\u{a0}') => "; the line has a no-break space, so type a plain one",
            line if line.contains('\\') && ["escape", "unicode"].iter().any(|it| error.message().contains(it)) => {
                "; a backslash in double quotes is an escape, so write a path with / or in single quotes"
            }
            _ => "",
        };
        Error::input_at(path, line, format!("this is not valid TOML: {}{advice}", error.message()))
    })?;
    let root = Table::root(&source, entries.get_ref());
    // Before the keys, since a newer version has keys that we do not know.
    match root.whole("version", 1..=u32::MAX)? {
        Some(VERSION) => {}
        Some(newer) => {
            return Err(root.error(
                "version",
                format!("this is version {newer}, and this shadelight reads up to {VERSION}; upgrade shadelight"),
            ));
        }
        None => return Err(root.error("version", format!("a scene file must begin with `version = {VERSION}`"))),
    }
    let root = root.only(&["version", "camera", "render", "environment", "lights", "materials", "objects"])?;
    let folder = path.parent().unwrap_or(path);

    surroundings::check_keys(root)?;
    let mut scene = Scene {
        settings: surroundings::settings(root)?,
        environment: surroundings::environment(loader, root.table("environment")?, folder)?,
        ..Scene::default()
    };
    let declared = materials::read(loader, root)?;
    let (instances, owners) = objects::read(loader, root, folder, declared, &mut scene.materials)?;
    let file_bounds = scene.assemble(instances);
    scene.camera = surroundings::camera(root.table("camera")?, scene.origin)?;
    scene.lights = surroundings::lights(root, scene.origin)?;
    choices::make(root, &mut scene)?;

    Ok(SceneFile {
        file_bounds,
        states_time: root.table("render")?.has("time"),
        recipe: Recipe {
            text: text.clone(),
            folder: folder.into(),
            owners,
            loaded: scene.materials.clone(),
            up: loader.options.up,
        },
        scene,
    })
}

/// TOML itself knows neither a lone CR nor a no-break space.
fn tidied(text: &str) -> String {
    let lines = text::lines(text.trim_end_matches(text::is_blank));
    lines.flat_map(|(_, line)| [line.trim_matches(text::is_blank), "\n"]).collect()
}

pub fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let Ok(root) = tidied(&text::decode(bytes).0).parse::<toml::Table>() else { return };
    let (folder, at) = (path.parent().unwrap_or(path), (path, None));
    if let Some(sky) = root.get("environment").and_then(|it| it.get("sky")?.as_str()) {
        loader.note_sky(sky, folder, at);
    }
    let materials = root.get("materials").and_then(toml::Value::as_table).into_iter().flat_map(|it| it.values());
    let maps = materials.filter_map(toml::Value::as_table).flatten().filter(|(key, _)| key.ends_with("_map"));
    maps.filter_map(|(_, name)| name.as_str()).for_each(|name| loader.note_image(name, path, path));
    let objects = root.get("objects").and_then(toml::Value::as_array).into_iter().flatten();
    for name in objects.filter_map(|it| it.get("mesh")?.as_str()).collect::<std::collections::BTreeSet<_>>() {
        if let Some(model) = loader.find_as_written(name, &[folder], at) {
            loader.note_model(&model);
        }
    }
}
