//! Writing a scene back as a scene file. Objects and maps come from the file that it was read from, and
//! all that the viewer can change comes from the scene.

use super::surroundings::{MOST_ANISOTROPY, MOST_SHADOW_SIZE};
use super::{VERSION, choices};
use crate::builtin;
use crate::names::{decimal, name_of};
use crate::scene::{Light, LightKind, Material, SETTINGS, Scene, Up};
use glam::{DVec3, Vec3};
use std::path::{Path, PathBuf};
use toml::{Table, Value};

#[derive(Clone)]
pub enum Owner {
    Declared,
    /// The model's own, in these `[[objects]]`.
    Model(Vec<usize>),
}

#[derive(Clone)]
pub struct Recipe {
    pub(super) text: String,
    /// That the text's paths start from.
    pub(super) folder: PathBuf,
    /// For each of the scene's materials.
    pub(super) owners: Vec<Owner>,
    pub(super) loaded: Vec<Material>,
    pub(super) up: Option<Up>,
}

fn number(value: f32) -> Value {
    decimal(value).into()
}

fn point(value: Vec3, origin: DVec3) -> Value {
    (DVec3::from(value.to_array().map(decimal)) + origin).to_array().to_vec().into()
}

fn triple(value: Vec3) -> Value {
    value.to_array().map(number).to_vec().into()
}

fn choice(value: &impl clap::ValueEnum) -> Value {
    name_of(value).into()
}

fn names(names: &[String]) -> Option<Value> {
    (!names.is_empty()).then(|| names.to_vec().into())
}

fn table<const N: usize>(entries: [(&str, Option<Value>); N]) -> Table {
    entries.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
}

fn child<'a>(parent: &'a mut Table, key: &str) -> &'a mut Table {
    parent
        .entry(key)
        .or_insert_with(|| Table::new().into())
        .as_table_mut()
        .expect("the file was checked when it was read")
}

impl Recipe {
    pub fn for_model(path: &Path, up: Up, materials: &[Material]) -> Self {
        let object = table([("mesh", Some(path.to_string_lossy().as_ref().into())), ("up", Some(choice(&up)))]);
        let text = table([("objects", Some(vec![object].into()))]).to_string();
        Self {
            text,
            folder: PathBuf::new(),
            owners: vec![Owner::Model(vec![0]); materials.len()],
            loaded: materials.into(),
            up: None,
        }
    }

    pub fn write(&self, scene: &Scene, folder: &Path) -> String {
        let origin = scene.origin;
        let mut old: Table = self.text.parse().unwrap_or_default();
        let mut declared = std::mem::take(child(&mut old, "materials"));
        let mut objects: Vec<Table> = old.remove("objects").and_then(|list| list.try_into().ok()).unwrap_or_default();
        for entries in declared.iter_mut().filter_map(|(_, value)| value.as_table_mut()).chain(&mut objects) {
            for (_, path) in entries.iter_mut().filter(|(key, _)| *key == "mesh" || key.ends_with("_map")) {
                *path = self.moved(path.as_str().unwrap_or_default(), folder);
            }
        }
        for (object, instance) in objects.iter_mut().zip(&scene.instances) {
            object.retain(|key, _| key != "shading" && !choices::KEYS.contains(&key));
            object.extend(table([
                ("shading", instance.shading.as_ref().map(choice)),
                ("animation", instance.clip_name().map(Value::from)),
                ("use_camera", instance.camera_name().map(Value::from)),
                ("variant", instance.variant_name().map(Value::from)),
                ("use_lights", instance.uses_lights.then_some(true.into())),
                ("hide", names(&instance.parts.hide)),
                ("only", names(&instance.parts.only)),
            ]));
            object.extend(table([("up", self.up.filter(|_| object.contains_key("mesh")).map(|up| choice(&up)))]));
        }
        for ((material, loaded), owner) in
            scene.materials.iter().zip(&self.loaded).zip(&self.owners).filter(|((now, then), _)| now != then)
        {
            let values = material_values(material).into_iter().chain(changed_layers(material, loaded));
            match owner {
                Owner::Declared => child(&mut declared, &material.name).extend(values),
                Owner::Model(users) => {
                    let values: Table = values.collect();
                    for &user in users {
                        child(child(&mut objects[user], "overrides"), &material.name).extend(values.clone());
                    }
                }
            }
        }

        let sections = [
            ("camera", camera(scene, origin).into()),
            ("render", settings(scene).into()),
            ("environment", self.environment(scene, folder).into()),
            ("lights", scene.lights.iter().map(|it| light(it, origin)).collect::<Vec<_>>().into()),
            ("materials", declared.into()),
            ("objects", objects.into()),
        ];
        let is_empty = |value: &Value| {
            value.as_array().is_some_and(Vec::is_empty) || value.as_table().is_some_and(Table::is_empty)
        };
        let written = sections
            .into_iter()
            .filter(|(_, value)| !is_empty(value))
            .map(|(key, value)| format!("\n{}", table([(key, Some(value))])));
        format!("version = {VERSION}\n{}", written.collect::<String>())
    }

    /// A path as seen from `folder`: relative if it lies within, and else absolute.
    fn moved(&self, path: &str, folder: &Path) -> Value {
        if path.starts_with(builtin::PREFIX) {
            return path.into();
        }
        let absolute = |path: PathBuf| std::path::absolute(Path::new(".").join(&path)).unwrap_or(path);
        let whole = absolute(self.folder.join(path));
        whole.strip_prefix(absolute(folder.into())).unwrap_or(&whole).to_string_lossy().as_ref().into()
    }

    fn environment(&self, scene: &Scene, folder: &Path) -> Table {
        let environment = &scene.environment;
        let sky = |source: &str| {
            if builtin::SKY_NAMES.contains(&source) { source.into() } else { self.moved(source, folder) }
        };
        table([
            ("sky", environment.sky.as_ref().map(|it| sky(&it.source))),
            ("show_sky", Some(environment.show_sky.into())),
            ("sky_light", Some(number(environment.sky_light))),
            ("background", Some(triple(environment.background))),
            ("backdrop", Some(environment.backdrop.into())),
            ("ambient", Some(triple(environment.ambient))),
            ("ground", Some(environment.ground.into())),
            ("extra_light", Some(choice(&environment.extra_light))),
        ])
    }
}

fn camera(scene: &Scene, origin: DVec3) -> Table {
    let camera = scene.camera_for(16.0 / 9.0);
    table([
        ("position", Some(point(camera.position, origin))),
        ("target", Some(point(camera.target, origin))),
        ("up", Some(triple(camera.world_from_view().y_axis))),
        ("fov", Some(number(camera.fov_degrees))),
        ("ortho_height", camera.ortho_height.map(number)),
        ("near", scene.settings.near.map(number)),
    ])
}

fn settings(scene: &Scene) -> Table {
    let settings = &scene.settings;
    table([
        ("shading", Some(choice(&settings.shading))),
        ("view", Some(choice(&settings.view))),
        ("tone_map", Some(choice(&settings.tone_map))),
        ("exposure", Some(number(settings.exposure_stops))),
        ("gamma", Some(number(settings.gamma))),
        ("msaa", settings.msaa.map(Value::from)),
        ("anisotropy", settings.anisotropy.map(|it| it.min(MOST_ANISOTROPY).into())),
        ("shadow_size", settings.shadow_size.map(|it| it.min(MOST_SHADOW_SIZE).into())),
        ("samples", settings.samples.map(Value::from)),
        ("trace", Some(settings.trace.into())),
        ("bounces", Some(settings.bounces.into())),
        ("denoise", Some(settings.denoise.into())),
        ("filter", settings.filter.as_ref().map(choice)),
        ("shadows", Some(settings.shadows.into())),
        ("cascades", Some(settings.cascades.into())),
        ("transparent", Some(settings.transparent.into())),
        ("edges", Some(settings.edges.into())),
        ("grid", Some(settings.grid.into())),
        ("time", Some(number(settings.time))),
        ("fps", settings.fps.map(number)),
        ("hide", names(&scene.parts.hide)),
        ("only", names(&scene.parts.only)),
        ("section", scene.section.map(|section| section.to_string().into())),
    ])
}

fn light(light: &Light, origin: DVec3) -> Table {
    let (is_local, is_spot) = (light.kind != LightKind::Directional, light.kind == LightKind::Spot);
    table([
        ("type", Some(choice(&light.kind))),
        ("position", is_local.then(|| point(light.position, origin))),
        ("direction", (light.kind != LightKind::Point).then(|| triple(light.direction))),
        ("color", Some(triple(light.color))),
        ("specular", Some(triple(light.specular))),
        ("ambient", Some(triple(light.ambient))),
        ("intensity", Some(number(light.intensity))),
        ("attenuation", is_local.then(|| triple(light.attenuation))),
        ("range", light.range.map(number)),
        ("inner_angle", is_spot.then(|| number(light.inner_degrees))),
        ("outer_angle", is_spot.then(|| number(light.outer_degrees))),
        ("size", Some(number(light.size))),
        ("shadows", Some(light.shadows.into())),
        ("shadow_bias", Some(number(light.shadow_bias))),
    ])
}

fn material_values(material: &Material) -> Table {
    table([
        ("reflection", Some(choice(&material.reflection))),
        ("diffuse", Some(triple(material.diffuse))),
        ("ambient", material.ambient.map(triple)),
        ("specular", Some(triple(material.specular))),
        ("shininess", Some(number(material.shininess))),
        ("emission", Some(triple(material.emission))),
        ("reflectivity", Some(triple(material.reflectivity))),
        ("opacity", Some(number(material.opacity))),
        ("two_sided", Some(material.two_sided.into())),
        ("metallic", Some(number(material.metallic))),
        ("roughness", Some(number(material.roughness))),
        ("transmission", Some(number(material.transmission))),
        ("ior", Some(number(material.ior))),
        ("subsurface", Some(number(material.subsurface))),
        ("subsurface_radius", Some(triple(material.subsurface_radius))),
    ])
}

/// The others stand in the file already, or are defaults.
fn changed_layers(now: &Material, then: &Material) -> impl Iterator<Item = (String, Value)> {
    let changed = SETTINGS.iter().filter(|it| it.numbers(now.layers) != it.numbers(then.layers));
    changed.filter_map(|setting| match setting.numbers(now.layers)[..] {
        [one] => Some((setting.key.into(), number(one))),
        [r, g, b] => Some((setting.key.into(), triple(Vec3::new(r, g, b)))),
        _ => None,
    })
}
