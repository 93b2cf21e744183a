//! Cameras and lights. Both face −z, as ours do.

use super::document::{Ref, name, number, numbers};
use crate::import::looks::{radiance, within};
use crate::names::name_or;
use crate::scene::{Lens, Light, LightKind};
use glam::{DVec3, Vec3};

/// It may give its height, or its width and its aspect.
pub fn lens(camera: Ref, place: usize, node: usize) -> Option<Lens> {
    let optics = camera.at("optics/technique_common")?.children.first()?;
    let value = |name| number(optics.at(name));
    let aspect = value("aspect_ratio").unwrap_or(1.0);
    let name = name_or(name(camera), "camera", place);
    if optics.name == "orthographic" {
        return Lens::new(name, place, node, 0.0, Some(2.0 * value("ymag").or(value("xmag").map(|it| it / aspect))?));
    }
    let from_width =
        value("xfov").map(|degrees| 2.0 * ((0.5 * degrees.to_radians()).tan() / aspect).atan().to_degrees());
    Lens::new(name, place, node, value("yfov").or(from_width)?, None)
}

/// `None` for an ambient one.
pub fn light(light: Ref) -> Option<Light> {
    let stated = light.at("technique_common")?.children.first()?;
    let kind = match stated.name.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => LightKind::Spot,
        _ => return None,
    };
    let value = |name, default| number(stated.at(name)).unwrap_or(default) as f32;
    let strength = radiance(DVec3::from(*numbers(stated.at("color")?).first_chunk()?).as_vec3());
    let color = strength / strength.max_element().max(f32::MIN_POSITIVE);
    let attenuation = [("constant_attenuation", 1.0), ("linear_attenuation", 0.0), ("quadratic_attenuation", 0.0)];
    let attenuation = radiance(attenuation.map(|(name, default)| value(name, default)).into());
    let outer_degrees = within(0.5 * value("falloff_angle", 180.0), 0.01, 90.0);
    Some(Light {
        kind,
        color,
        specular: color,
        intensity: strength.max_element(),
        attenuation: if attenuation == Vec3::ZERO { Vec3::X } else { attenuation },
        inner_degrees: 0.8 * outer_degrees,
        outer_degrees,
        ..Light::default()
    })
}
