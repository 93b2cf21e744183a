//! `KHR_lights_punctual`.

use super::json::{Raw, index, list, numbers};
use super::nodes::Tree;
use crate::import::checked::{Checked, Notes, item};
use crate::scene::{Light, LightKind};
use glam::{DVec3, Vec3};
use std::f64::consts::{FRAC_PI_4, PI};

const NAME: &str = "KHR_lights_punctual";

/// Each with its node.
pub fn read(raw: &Raw, tree: &Tree, notes: &mut Notes) -> Vec<(usize, Light)> {
    let of_node = |(node, &source): (usize, &usize)| {
        let number = index(&raw.nodes[source]["extensions"][NAME]["light"])?;
        Some((node, notes.unless_faulty("skipped a light", light(raw, number))?))
    };
    tree.sources.iter().enumerate().filter_map(of_node).collect()
}

fn light(raw: &Raw, number: usize) -> Checked<Light> {
    let stated = item(list(&raw.extensions[NAME]["lights"]), number, "light")?;
    let kind = match stated["type"].as_str() {
        Some("directional") => LightKind::Directional,
        Some("point") => LightKind::Point,
        Some("spot") => LightKind::Spot,
        _ => return Err(format!("light {number} is of an unknown type")),
    };
    let color =
        numbers(&stated["color"]).map_or(Vec3::ONE, |it| DVec3::from(it).as_vec3().clamp(Vec3::ZERO, Vec3::ONE));
    let degrees = |key, default| stated["spot"][key].as_f64().unwrap_or(default).to_degrees() as f32;
    let outer_degrees = degrees("outerConeAngle", FRAC_PI_4).clamp(0.01, 90.0);
    Ok(Light {
        kind,
        color,
        specular: color,
        // In candela or lux. A strength of ours has Lambert's 1 / π in it.
        intensity: (stated["intensity"].as_f64().unwrap_or(1.0) / PI).clamp(0.0, 1e15) as f32,
        range: stated["range"].as_f64().map(|range| range as f32).filter(|range| range.is_normal() && *range > 0.0),
        inner_degrees: degrees("innerConeAngle", 0.0).clamp(0.0, outer_degrees),
        outer_degrees,
        ..Light::default()
    })
}
