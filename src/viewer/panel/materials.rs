//! The controls for each material.

use super::rows::Rows;
use crate::error::printable;
use crate::scene::{Material, Reflection, Scene};

pub fn show(rows: &mut Rows, scene: &mut Scene, selected: &mut usize) {
    let name = |index: usize, material: &Material| format!("{}: {}", index + 1, printable(&material.name));
    *selected = (*selected).min(scene.materials.len().saturating_sub(1));
    let Some(current) = scene.materials.get(*selected).map(|material| name(*selected, material)) else { return };
    *selected = rows
        .menu("Material", &current, scene.materials.iter().enumerate().map(|(index, it)| (index, name(index, it))))
        .unwrap_or(*selected);

    let material = &mut scene.materials[*selected];
    rows.choice("Reflection", &mut material.reflection);
    rows.color("Diffuse", &mut material.diffuse);
    match material.reflection {
        Reflection::Lambert | Reflection::Unlit => {}
        Reflection::Ggx => {
            rows.slider("Metallic", &mut material.metallic, 0.0..=1.0);
            rows.slider("Roughness", &mut material.roughness, 0.0..=1.0);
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
    rows.slider("Subsurface", &mut material.subsurface, 0.0..=1.0);
    rows.flag("Two-sided", &mut material.two_sided);
}
