//! What an MTL material was meant to look like. Exporters fill in values that nobody chose, and these
//! rules see through them.

use super::entry::Entry;
use super::illumination;
use super::map_statement::MapStatement;
use crate::import::images::Request;
use crate::import::looks::BUMP_HEIGHT;
use crate::import::{Loader, Report};
use crate::scene::{Channel, Map, Material, Reflection, Slot, Texture, Wrap};
use glam::{Affine2, DVec3, Vec3};
use std::path::Path;
use std::sync::Arc;

pub fn convert(loader: &mut Loader, model: &Path, entries: &[&Entry], model_size: f32) -> Vec<Material> {
    let requests = entries.iter().flat_map(|entry| {
        entry.maps.iter().map(|map| Request {
            name: map.name.clone(),
            embedded: None,
            file: &entry.file,
            line: Some(map.line),
            material: entry.name.clone(),
            slot: Some(map.slot),
            is_alpha_stated: false,
        })
    });
    let mut textures = loader.textures(&requests.collect::<Vec<_>>(), model).into_iter();
    let all_are_hidden = entries.iter().all(|entry| entry.values.dissolve.is_some_and(|opacity| opacity <= 0.0));
    let convert_one = |entry: &&Entry| {
        let mut material = Material { name: entry.name.clone(), ..Material::default() };
        for (statement, texture) in entry.maps.iter().zip(&mut textures) {
            material.maps.extend(texture.map(|texture| map(statement, texture, model_size)));
        }
        // Exporters repeat the colour map as `map_d` to say that its alpha counts, which it does anyway.
        let texture = |slot| material.maps.get(&slot).map(|map| &map.texture);
        if texture(Slot::Opacity) == texture(Slot::Diffuse) {
            material.maps.remove(&Slot::Opacity);
        }
        set_colors(&mut material, entry, &mut loader.report);
        material.opacity = opacity(entry, all_are_hidden, &mut loader.report);
        illumination::apply(&mut material, entry);
        material.infer_alpha();
        material
    };
    entries.iter().map(convert_one).collect()
}

fn map(statement: &MapStatement, texture: Arc<Texture>, model_size: f32) -> (Slot, Map) {
    let (slot, strength) = match statement.slot {
        Slot::Bump if texture.looks_like_normals() => (Slot::Normal, statement.bump_multiplier),
        Slot::Bump => (Slot::Bump, statement.bump_multiplier * BUMP_HEIGHT * model_size),
        other => (other, 1.0),
    };
    let map = Map {
        wrap: [if statement.clamps { Wrap::Clamp } else { Wrap::Repeat }; 2],
        transform: Affine2::from_scale_angle_translation(statement.scale, 0.0, statement.offset),
        channel: if slot == Slot::Opacity && texture.has_transparency() { Channel::Alpha } else { Channel::Red },
        strength,
        ..Map::new(texture)
    };
    (slot, map)
}

/// tobj leaves the statements that it does not know as text.
fn extra(entry: &Entry, keyword: &str) -> Option<f32> {
    entry.values.unknown_param.get(keyword)?.parse::<f32>().ok().map(|value| value.clamp(0.0, 1.0))
}

fn set_colors(material: &mut Material, entry: &Entry, report: &mut Report) {
    let (values, at) = (&entry.values, (entry.file.as_path(), Some(entry.line)));
    let has_map = |slot| material.maps.contains_key(&slot);
    let color = |stated: Option<[f64; 3]>| stated.map(|color| DVec3::from(color).as_vec3().max(Vec3::ZERO));
    let mut reflectance = |stated| {
        color(stated).map(|color| match color.max_element() {
            2.0.. => {
                report.warn(at, "a colour is far above 1", "read as 0 to 255");
                color / 255.0
            }
            _ => color,
        })
    };
    let (diffuse, ambient, specular) =
        (reflectance(values.diffuse), reflectance(values.ambient), reflectance(values.specular));

    let is_grey = |color: Vec3| color.max_element() - color.min_element() < 0.01;
    material.diffuse = match diffuse {
        Some(color) if has_map(Slot::Diffuse) && is_grey(color) && color != Vec3::ONE => {
            report.repaired(at, "a black or grey Kd beside map_Kd is filler", "the map stands alone");
            Vec3::ONE
        }
        // Nor was it meant to be seen when the map is missing.
        Some(Vec3::ZERO) if entry.maps.iter().any(|map| map.slot == Slot::Diffuse) => Material::neutral(false).diffuse,
        Some(color) => color,
        None if has_map(Slot::Diffuse) => Vec3::ONE,
        None => Material::neutral(false).diffuse,
    };
    material.ambient = ambient.filter(|&color| color != Vec3::ZERO && color != Vec3::ONE);
    // A map under an absent or black factor was meant to be seen.
    let factor = |stated: Option<Vec3>, slot| {
        stated.filter(|&color| color != Vec3::ZERO).unwrap_or(Vec3::splat(has_map(slot).into()))
    };
    material.emission = factor(color(values.emissive), Slot::Emission);
    let shininess = values.shininess.map_or(material.shininess, |value| value as f32);
    if shininess >= 1.0 && values.illumination_model.is_none_or(|model| model >= 2) {
        (material.specular, material.shininess) = (factor(specular, Slot::Specular), shininess);
    }
    material.ior = values.optical_density.map(|ior| ior as f32).filter(|&ior| ior > 1.0).unwrap_or(material.ior);

    let share =
        |keyword, slot| extra(entry, keyword).filter(|&it| it > 0.0 || !has_map(slot)).or(has_map(slot).then_some(1.0));
    let (roughness, metallic) = (share("Pr", Slot::Roughness), share("Pm", Slot::Metallic));
    material.roughness = roughness.unwrap_or(Material::roughness_for(material.shininess));
    material.metallic = metallic.unwrap_or(0.0);
    if roughness.is_some() || metallic.is_some() {
        material.reflection = Reflection::Ggx;
    }
}

fn opacity(entry: &Entry, all_are_hidden: bool, report: &mut Report) -> f32 {
    let mut opaque = |kind| {
        report.warn((&entry.file, Some(entry.line)), kind, "drawn opaque");
        1.0
    };
    match (entry.values.dissolve, extra(entry, "Tr")) {
        (Some(_), _) if all_are_hidden => opaque("d 0 on every material would hide the model"),
        (Some(opacity), _) => (opacity as f32).clamp(0.0, 1.0),
        (None, Some(1.0)) => opaque("Tr 1 would hide the material"),
        (None, transparency) => 1.0 - transparency.unwrap_or(0.0),
    }
}
