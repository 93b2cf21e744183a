//! `illum` 3 and up: mirrors and glass. Several exporters write these models for surfaces that are neither.

use super::entry::{Entry, Exporter};
use crate::scene::{Material, Reflection, Slot};
use glam::Vec3;

/// A diffuse colour below this was meant to leave the surface to its reflection or its transparency.
const DARK: f32 = 0.1;

/// After the colours and the opacity are set.
pub fn apply(material: &mut Material, entry: &Entry) {
    let model = entry.values.illumination_model.unwrap_or(2);
    if entry.exporter == Exporter::Blender {
        return apply_as_blender_means(material, entry, model);
    }
    let may_be_glass = matches!(model, 4 | 6 | 7 | 9);
    // `d` says the same thing, and more exporters agree on it.
    if may_be_glass && material.opacity < 1.0 {
        return;
    }
    let is_dark = material.diffuse.max_element() < DARK && !material.maps.contains_key(&Slot::Diffuse);
    let is_mirror = matches!(model, 3 | 5 | 8) || (may_be_glass && is_dark && entry.exporter != Exporter::Cinema4d);
    if may_be_glass && let Some(filter) = transmitted(entry, model, is_dark) {
        let (through, back) = (filter.max_element(), material.diffuse.max_element());
        material.transmission = through / (through + back);
        material.diffuse = (material.diffuse + filter).min(Vec3::ONE);
        material.ior = if bends(entry, model) { material.ior } else { 1.0 };
    } else if is_mirror && material.reflection != Reflection::Ggx {
        material.reflectivity = shares(entry.values.specular.unwrap_or_default());
    }
}

/// It writes 3 and 6 for any metal, with how metallic in `Ka`.
fn apply_as_blender_means(material: &mut Material, entry: &Entry, model: u8) {
    let metallic = entry.values.ambient.unwrap_or_default()[0] as f32;
    if matches!(model, 3 | 6) && material.reflection != Reflection::Ggx && (0.0..=1.0).contains(&metallic) {
        (material.reflection, material.metallic, material.ambient) = (Reflection::Ggx, metallic, None);
        material.roughness = 1.0 - (entry.values.shininess.unwrap_or(250.0) as f32 / 1000.0).clamp(0.0, 1.0).sqrt();
    }
}

fn shares(color: [f64; 3]) -> Vec3 {
    glam::DVec3::from(color).as_vec3().clamp(Vec3::ZERO, Vec3::ONE)
}

/// `Tf`, unless it is filler. Maya writes `illum 4` with a white `Tf` and `Ni 1` for all that is opaque.
fn transmitted(entry: &Entry, model: u8, is_dark: bool) -> Option<Vec3> {
    let values = crate::import::text::numbers(entry.values.unknown_param.get("Tf")?)?;
    let filter = shares(*values.first_chunk()?);
    let is_filler = filter == Vec3::ONE && (!bends(entry, model) || (matches!(model, 4 | 9) && !is_dark));
    (filter != Vec3::ZERO && !is_filler).then_some(filter)
}

fn bends(entry: &Entry, model: u8) -> bool {
    entry.values.optical_density.map_or(matches!(model, 6 | 7), |ior| ior > 1.0)
}
