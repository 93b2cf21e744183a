//! The tables `[materials.NAME]`.

use super::table::{ANY, NOT_NEGATIVE, POSITIVE, SHARE, Table, Update};
use crate::Result;
use crate::import::images::{Request, role};
use crate::import::{Loader, Report};
use crate::scene::{Alpha, Channel, Filter, Map, Material, Reflection, Slot, Wrap};
use clap::ValueEnum;
use glam::{Affine2, Vec2, Vec3};

pub const VALUE_KEYS: &[&str] = &[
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
pub const MAP_KEYS: &[&str] = &[
    "preset",
    "diffuse_map",
    "specular_map",
    "shininess_map",
    "emission_map",
    "opacity_map",
    "normal_map",
    "bump_map",
    "roughness_map",
    "metallic_map",
    "occlusion_map",
    "ramp_map",
    "displacement_map",
    "normal_scale",
    "bump_scale",
    "displacement_scale",
    "cutoff",
    "wrap",
    "filter",
    "uv_scale",
    "uv_offset",
];

pub struct Declared {
    pub material: Material,
    /// It changes the mesh, so the renderer never sees it.
    pub displacement: Option<Map>,
}

pub fn read(loader: &mut Loader, root: Table) -> Result<Vec<Declared>> {
    let tables = root.named_tables("materials")?;
    let (mut declared, mut uses, mut requests) = (Vec::new(), Vec::new(), Vec::new());
    for (owner, &(name, table)) in tables.iter().enumerate() {
        let mut material =
            Material { name: name.into(), ..starting_point(table.only(&[VALUE_KEYS, MAP_KEYS].concat())?)? };
        read_values(table, &mut material, &mut loader.report)?;
        for slot in Slot::value_variants().iter().copied().map(Some).chain([None]) {
            let key = format!("{}_map", role(slot));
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
    let is_physical = ["metallic", "roughness", "metallic_map", "roughness_map"].iter().any(|key| table.has(key));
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
    for (key, color) in [("specular_map", &mut material.specular), ("emission_map", &mut material.emission)] {
        *color = if table.has(key) { Vec3::ONE } else { *color };
    }
    for (key, share) in [("roughness_map", &mut material.roughness), ("metallic_map", &mut material.metallic)] {
        *share = if table.has(key) { 1.0 } else { *share };
    }
    Ok(material)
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
                Some(Slot::Bump) => self.bump_scale,
                None => self.displacement_scale,
                Some(_) => 1.0,
            },
            ..map
        }
    }
}
