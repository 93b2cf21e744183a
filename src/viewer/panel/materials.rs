//! The controls for each material.

use super::rows::Rows;
use super::text::shown;
use crate::scene::{Layers, Material, Reflection, Scene};

pub fn show(rows: &mut Rows, scene: &mut Scene, selected: &mut usize) {
    let name = |index: usize, material: &Material| format!("{}: {}", index + 1, shown(&material.name));
    *selected = (*selected).min(scene.materials.len().saturating_sub(1));
    let Some(current) = scene.materials.get(*selected).map(|material| name(*selected, material)) else { return };
    *selected = rows
        .menu("Material", &current, scene.materials.iter().enumerate().map(|(index, it)| (index, name(index, it))))
        .unwrap_or(*selected);

    let size = 2.0 * scene.bounds().or_unit().radius();
    let material = &mut scene.materials[*selected];
    rows.choice("Reflection", &mut material.reflection);
    rows.color("Diffuse", &mut material.diffuse);
    match material.reflection {
        Reflection::Lambert | Reflection::Unlit => {}
        Reflection::Ggx => {
            match &mut material.layers.glossiness {
                Some(glossiness) => rows.slider("Glossiness", glossiness, 0.0..=1.0),
                None => {
                    rows.slider("Metallic", &mut material.metallic, 0.0..=1.0);
                    rows.slider("Roughness", &mut material.roughness, 0.0..=1.0);
                }
            }
            layers(rows, &mut material.layers);
        }
        Reflection::Phong | Reflection::BlinnPhong | Reflection::Toon | Reflection::Gooch => {
            rows.color("Specular", &mut material.specular);
            rows.slider("Shininess", &mut material.shininess, 1.0..=1000.0);
        }
    }
    rows.color("Emission", &mut material.emission);
    rows.color("Reflectivity", &mut material.reflectivity);
    rows.slider("Opacity", &mut material.opacity, 0.0..=1.0);
    rows.slider("Transmission", &mut material.transmission, 0.0..=1.0);
    rows.slider("Index", &mut material.ior, 1.0..=2.5);
    if material.is_glass() {
        volume(rows, &mut material.layers, size);
    }
    rows.slider("Subsurface", &mut material.subsurface, 0.0..=1.0);
    rows.flag("Two-sided", &mut material.two_sided);
}

/// A layer's other rows show once it is on.
fn layers(rows: &mut Rows, layers: &mut Layers) {
    rows.slider("Specular", &mut layers.specular_factor, 0.0..=1.0);
    rows.color("  Its colour", &mut layers.specular_color);
    rows.slider("Clear coat", &mut layers.clearcoat, 0.0..=1.0);
    if layers.clearcoat > 0.0 {
        rows.slider("  Roughness", &mut layers.clearcoat_roughness, 0.0..=1.0);
    }
    rows.color("Sheen", &mut layers.sheen_color);
    if layers.sheen_color != glam::Vec3::ZERO {
        rows.slider("  Roughness", &mut layers.sheen_roughness, 0.0..=1.0);
    }
    rows.slider("Anisotropy", &mut layers.anisotropy, 0.0..=1.0);
    if layers.anisotropy > 0.0 {
        rows.slider("  Rotation", &mut layers.anisotropy_rotation, -90.0..=90.0);
    }
    rows.slider("Iridescence", &mut layers.iridescence, 0.0..=1.0);
    if layers.iridescence > 0.0 {
        rows.slider("  Film's index", &mut layers.iridescence_ior, 1.0..=2.5);
        rows.slider("  Nanometres", &mut layers.iridescence_thickness, 50.0..=1200.0);
    }
    rows.slider("Translucency", &mut layers.diffuse_transmission, 0.0..=1.0);
    if layers.diffuse_transmission > 0.0 {
        rows.color("  Its colour", &mut layers.diffuse_transmission_color);
    }
}

fn volume(rows: &mut Rows, layers: &mut Layers, scene_size: f32) {
    match &mut layers.thickness {
        Some(thickness) => rows.slider("  Thickness", thickness, 0.0..=scene_size),
        None => {
            let mut is_stated = false;
            rows.flag("  Set thickness", &mut is_stated);
            layers.thickness = is_stated.then_some(0.0);
        }
    }
    if layers.thickness != Some(0.0) {
        rows.color("  Tint", &mut layers.attenuation_color);
        rows.slider("  Its distance", &mut layers.attenuation_distance, 1e-3 * scene_size..=scene_size);
        rows.slider("  Dispersion", &mut layers.dispersion, 0.0..=5.0);
    }
}
