//! Cameras and lights. Both face −z, as ours do.

use super::prim::Prim;
use crate::import::looks::{share, within};
use crate::scene::{Lens, Light, LightKind};
use glam::{DVec3, Vec3};
use std::f64::consts::PI;

/// Its lengths are in tenths of the stage's unit.
pub fn lens(prim: &Prim, number: usize, node: usize) -> Option<Lens> {
    let (height, focal_length) =
        (prim.number("verticalAperture").unwrap_or(15.2908), prim.number("focalLength").unwrap_or(50.0));
    let ortho_height = prim.text("projection").filter(|it| it == "orthographic").map(|_| 0.1 * height);
    Lens::new(prim.name(), number, node, 2.0 * (0.5 * height / focal_length).atan().to_degrees(), ortho_height)
}

/// A light with an area becomes a point, or a spot, that is as bright from afar. `None` for a dome.
pub fn light(prim: &Prim) -> Option<Light> {
    // Old files have no prefix.
    let numbers = |name: &str| {
        Some(prim.numbers(&format!("inputs:{name}"))).filter(|it| !it.is_empty()).unwrap_or_else(|| prim.numbers(name))
    };
    let number = |name, default| numbers(name).first().copied().unwrap_or(default);
    let (kind, area) = match prim.kind.as_str() {
        "DistantLight" => (LightKind::Directional, 1.0),
        "SphereLight" => (LightKind::Point, PI * number("radius", 0.5).powi(2)),
        "CylinderLight" => (LightKind::Point, 2.0 * number("radius", 0.5) * number("length", 1.0)),
        "DiskLight" => (LightKind::Spot, PI * number("radius", 0.5).powi(2)),
        "RectLight" => (LightKind::Spot, number("width", 1.0) * number("height", 1.0)),
        _ => return None,
    };
    let strength = number("intensity", 1.0)
        * number("exposure", 0.0).exp2()
        * if number("normalize", 0.0) == 1.0 { 1.0 } else { area };
    let color = numbers("color").first_chunk().map_or(Vec3::ONE, |&it| DVec3::from(it).as_vec3().map(share));
    let cone = numbers("shaping:cone:angle")
        .first()
        .map(|&it| it as f32)
        .filter(|&it| it < 90.0 && kind != LightKind::Directional);
    let outer_degrees = within(cone.unwrap_or(90.0), 0.01, 90.0);
    Some(Light {
        kind: if cone.is_some() { LightKind::Spot } else { kind },
        color,
        specular: color,
        intensity: within((strength / PI) as f32, 0.0, 1e15),
        inner_degrees: cone.map_or(0.0, |_| outer_degrees * (1.0 - share(number("shaping:cone:softness", 0.0) as f32))),
        outer_degrees,
        ..Light::default()
    })
}
