//! The controls for each light.

use super::rows::Rows;
use crate::names::name_of;
use crate::scene::{Light, LightKind, Scene};

pub fn show(rows: &mut Rows, scene: &mut Scene, selected: &mut usize) {
    rows.color("Ambient light", &mut scene.environment.ambient);
    let name = |index: usize, light: &Light| format!("{}: {}", index + 1, name_of(&light.kind));
    *selected = (*selected).min(scene.lights.len().saturating_sub(1));
    let Some(current) = scene.lights.get(*selected).map(|light| name(*selected, light)) else { return };
    *selected = rows
        .menu("Light", &current, scene.lights.iter().enumerate().map(|(index, light)| (index, name(index, light))))
        .unwrap_or(*selected);

    let (light, reach) = (&mut scene.lights[*selected], scene.camera.distance());
    let color = light.color;
    rows.color("Colour", &mut light.color);
    if light.specular == color {
        light.specular = light.color;
    }
    rows.color("Specular", &mut light.specular);
    rows.slider(
        "Intensity",
        &mut light.intensity,
        0.0..=if light.kind == LightKind::Directional { 5.0 } else { 1000.0 },
    );
    if light.kind != LightKind::Directional {
        rows.vector("Position", &mut light.position, 0.005 * reach);
    }
    if light.kind != LightKind::Point {
        let mut direction = light.direction;
        rows.vector("Direction", &mut direction, 0.01);
        if direction != light.direction {
            light.direction = direction.normalize_or(light.direction);
        }
    }
    if light.kind == LightKind::Spot {
        rows.slider("Outer angle", &mut light.outer_degrees, 1.0..=90.0);
        light.inner_degrees = light.inner_degrees.min(light.outer_degrees);
        rows.slider("Inner angle", &mut light.inner_degrees, 0.0..=light.outer_degrees);
    }
    rows.slider("Size", &mut light.size, 0.0..=if light.kind == LightKind::Directional { 20.0 } else { 0.2 * reach });
    rows.flag("Shadows", &mut light.shadows);
    rows.slider("Shadow bias", &mut light.shadow_bias, 0.0..=100.0);
}
