//! The tables `[materials.NAME]`.

use super::table::{ANY, NOT_NEGATIVE, POSITIVE, SHARE, Table, Update};
use crate::Result;
use crate::import::images::{Request, role};
use crate::import::{Loader, Report};
use crate::scene::{Alpha, Channel, Field, Filter, Map, Material, Reflection, SETTINGS, Setting, Slot, Wrap};
use clap::ValueEnum;
use glam::{Affine2, Vec2, Vec3};

const PLAIN_KEYS: &[&str] = &[
    "reflection",
    "diffuse",
    "ambient",
    "specular",
    "shininess",
    "emission",
    "reflectivity",
    "opacity",
    "two_sided",
    "metallic",
    "roughness",
    "transmission",
    "ior",
    "subsurface",
    "subsurface_radius",
];
const OTHER_KEYS: &[&str] = &[
    "preset",
    "normal_scale",
    "clearcoat_normal_scale",
    "bump_scale",
    "displacement_scale",
    "cutoff",
    "wrap",
    "filter",
    "uv_scale",
    "uv_offset",
];

/// Those that an override may have.
pub fn value_keys() -> Vec<&'static str> {
    PLAIN_KEYS.iter().copied().chain(SETTINGS.iter().map(|setting| setting.key)).collect()
}

/// `None` is displacement.
fn slots() -> impl Iterator<Item = Option<Slot>> {
    Slot::value_variants().iter().copied().map(Some).chain([None])
}

pub fn keys() -> Vec<String> {
    value_keys().iter().chain(OTHER_KEYS).map(|&key| key.into()).chain(slots().map(map_key)).collect()
}

fn map_key(slot: Option<Slot>) -> String {
    format!("{}_map", role(slot))
}

pub struct Declared {
    pub material: Material,
    /// It changes the mesh, so the renderer never sees it.
    pub displacement: Option<Map>,
}

pub fn read(loader: &mut Loader, root: Table) -> Result<Vec<Declared>> {
    let tables = root.named_tables("materials")?;
    let keys = keys();
    let keys: Vec<_> = keys.iter().map(String::as_str).collect();
    let (mut declared, mut uses, mut requests) = (Vec::new(), Vec::new(), Vec::new());
    for (owner, &(name, table)) in tables.iter().enumerate() {
        let mut material = Material { name: name.into(), ..starting_point(table.only(&keys)?)? };
        read_values(table, &mut material, &mut loader.report)?;
        for slot in slots() {
            let key = map_key(slot);
            if let Some(image) = table.text(&key)? {
                requests.push(Request {
                    name: image.into(),
                    embedded: None,
                    file: root.source.path,
                    line: Some(table.line(&key)),
                    material: name.into(),
                    slot,
                    is_alpha_stated: false,
                });
                uses.push((owner, slot));
            }
        }
        declared.push(Declared { material, displacement: None });
    }
    let looks = tables.iter().map(|(_, table)| MapLook::read(*table)).collect::<Result<Vec<_>>>()?;
    for ((owner, slot), texture) in uses.into_iter().zip(loader.textures(&requests, root.source.path)) {
        let map = texture.map(|texture| looks[owner].apply(slot, Map::new(texture)));
        match slot {
            Some(slot) => declared[owner].material.maps.extend(map.map(|map| (slot, map))),
            None => declared[owner].displacement = map,
        }
    }
    for (Declared { material, .. }, (_, table)) in declared.iter_mut().zip(tables) {
        material.infer_alpha();
        material.alpha = table.number("cutoff", SHARE)?.map_or(material.alpha, Alpha::Cutout);
    }
    Ok(declared)
}

/// Only GGX has a use for these keys, so they choose it.
fn reflection(table: Table) -> Result<Option<Reflection>> {
    let of_layers = SETTINGS.iter().filter(|setting| !setting.layer.is_of_glass()).map(|setting| setting.key);
    let mut keys = ["metallic", "roughness"].into_iter().chain(of_layers);
    let is_physical = keys.any(|key| table.has(key) || table.has(&format!("{key}_map")));
    Ok(table.choice("reflection")?.or(is_physical.then_some(Reflection::Ggx)))
}

/// The preset or the defaults. A map multiplies its factor, which so starts at 1.
fn starting_point(table: Table) -> Result<Material> {
    let mut material = match table.text("preset")? {
        None => Material::default(),
        Some(name) => Material::preset(name).ok_or_else(|| {
            table.error("preset", format!("`preset` must be one of {}, not {name}", Material::PRESETS.join(", ")))
        })?,
    };
    if material.metallic == 1.0 && reflection(table)? == Some(Reflection::Ggx) {
        // GGX makes a metal's reflections itself, from its colour.
        (material.diffuse, material.reflectivity) = (material.specular / 2.0, Vec3::ZERO);
    }
    let plain = [
        ("specular", Field::Color(&mut material.specular)),
        ("emission", Field::Color(&mut material.emission)),
        ("roughness", Field::Number(&mut material.roughness)),
        ("metallic", Field::Number(&mut material.metallic)),
        ("transmission", Field::Number(&mut material.transmission)),
    ];
    let has_map = |key: &str| table.has(&format!("{key}_map"));
    plain.into_iter().filter(|(key, _)| has_map(key)).for_each(|(_, field)| set_to_one(field));
    if has_map("glossiness") {
        become_glossy(&mut material);
    }
    // The film's map runs between two thicknesses.
    for setting in SETTINGS.iter().filter(|it| has_map(it.key) && it.key != "iridescence_thickness") {
        set_to_one((setting.field)(&mut material.layers));
    }
    Ok(material)
}

/// The specular colour turns from a factor into the reflectance itself. Left at 1, it would make a mirror.
fn become_glossy(material: &mut Material) {
    const OF_PLASTIC: f32 = 0.04;
    material.layers.specular_color *= OF_PLASTIC;
}

fn set_to_one(field: Field) {
    match field {
        Field::Number(value) => *value = 1.0,
        Field::Optional(value) => *value = Some(1.0),
        Field::Color(value) => *value = Vec3::ONE,
    }
}

fn read_setting(table: Table, Setting { key, range, field, .. }: &Setting, material: &mut Material) -> Result<()> {
    match field(&mut material.layers) {
        Field::Number(value) => table.number(key, range.clone()).update(value)?,
        Field::Optional(value) => *value = table.number(key, range.clone())?.or(*value),
        Field::Color(value) => {
            table.color(key).update(value)?;
            if value.max_element() > *range.end() {
                return Err(table.error(key, format!("`{key}` must be from 0 to {}", range.end())));
            }
        }
    }
    Ok(())
}

pub fn read_values(table: Table, material: &mut Material, report: &mut Report) -> Result<()> {
    material.ambient = table.color("ambient")?.or(material.ambient);
    reflection(table).update(&mut material.reflection)?;
    table.color("diffuse").update(&mut material.diffuse)?;
    table.color("specular").update(&mut material.specular)?;
    table.number("shininess", NOT_NEGATIVE).update(&mut material.shininess)?;
    table.color("emission").update(&mut material.emission)?;
    table.color("reflectivity").update(&mut material.reflectivity)?;
    table.number("opacity", SHARE).update(&mut material.opacity)?;
    table.flag("two_sided").update(&mut material.two_sided)?;
    table.number("metallic", SHARE).update(&mut material.metallic)?;
    table.number("roughness", SHARE).update(&mut material.roughness)?;
    table.number("transmission", SHARE).update(&mut material.transmission)?;
    table.number("ior", 1.0..=Material::GREATEST_IOR).update(&mut material.ior)?;
    table.number("subsurface", SHARE).update(&mut material.subsurface)?;
    table.color("subsurface_radius").update(&mut material.subsurface_radius)?;
    if table.has("glossiness") && material.layers.glossiness.is_none() && !table.has("specular_color_map") {
        become_glossy(material);
    }
    SETTINGS.iter().try_for_each(|setting| read_setting(table, setting, material))?;
    if table.has("diffuse") && material.diffuse.max_element() > 10.0 {
        report.warn(
            table.at("diffuse"),
            "`diffuse` is far above 1",
            "colours go from 0 to 1, or are written \"#rrggbb\"",
        );
    }
    if material.reflectivity.max_element() > 1.0 {
        return Err(table.error("reflectivity", "`reflectivity` must be from 0 to 1"));
    }
    Ok(())
}

/// What all of a material's maps share, and the strengths of those that have one.
struct MapLook {
    wrap: Wrap,
    filter: Filter,
    transform: Affine2,
    normal_scale: f32,
    clearcoat_normal_scale: f32,
    bump_scale: f32,
    displacement_scale: f32,
}

impl MapLook {
    fn read(table: Table) -> Result<Self> {
        let (scale, offset) =
            (table.pair("uv_scale")?.unwrap_or(Vec2::ONE), table.pair("uv_offset")?.unwrap_or_default());
        Ok(Self {
            wrap: table.choice("wrap")?.unwrap_or(Wrap::Repeat),
            filter: table.choice("filter")?.unwrap_or(Filter::Anisotropic),
            transform: Affine2::from_scale_angle_translation(scale, 0.0, offset),
            normal_scale: table.number("normal_scale", POSITIVE)?.unwrap_or(1.0),
            clearcoat_normal_scale: table.number("clearcoat_normal_scale", POSITIVE)?.unwrap_or(1.0),
            bump_scale: table.number("bump_scale", ANY)?.unwrap_or(0.02),
            displacement_scale: table.number("displacement_scale", -1e9..=1e9)?.unwrap_or(0.1),
        })
    }

    fn apply(&self, slot: Option<Slot>, map: Map) -> Map {
        Map {
            wrap: [self.wrap; 2],
            filter: self.filter,
            transform: self.transform,
            channel: if slot == Some(Slot::Opacity) && map.texture.has_transparency() {
                Channel::Alpha
            } else {
                Channel::Red
            },
            strength: match slot {
                Some(Slot::Normal) => self.normal_scale,
                Some(Slot::ClearcoatNormal) => self.clearcoat_normal_scale,
                Some(Slot::Bump) => self.bump_scale,
                None => self.displacement_scale,
                Some(_) => 1.0,
            },
            ..map
        }
    }
}
