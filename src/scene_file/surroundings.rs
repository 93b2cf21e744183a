//! The tables `[camera]`, `[render]`, `[environment]` and `[[lights]]`.

use super::choices;
use super::table::{ANY, NOT_NEGATIVE, POSITIVE, Table, Update};
use crate::import::Loader;
use crate::scene::{Camera, Environment, Light, LightKind, Settings};
use crate::{Result, limits};
use glam::{DVec3, Vec3};
use std::path::Path;

/// The most that a file may state. Flags take any number, and leave it to the device to lower.
pub const MOST_ANISOTROPY: u32 = 16;
pub const MOST_SHADOW_SIZE: u32 = limits::OUTPUT_SIDE;

pub const CAMERA_KEYS: &[&str] = &["position", "target", "up", "fov", "ortho_height", "near"];
pub const RENDER_KEYS: &[&str] = &[
    "shading",
    "view",
    "tone_map",
    "exposure",
    "gamma",
    "msaa",
    "anisotropy",
    "shadow_size",
    "samples",
    "trace",
    "bounces",
    "denoise",
    "filter",
    "shadows",
    "cascades",
    "transparent",
    "edges",
    "grid",
    "time",
    "fps",
    "section",
    "near",
];
pub const ENVIRONMENT_KEYS: &[&str] =
    &["sky", "show_sky", "sky_light", "background", "backdrop", "ambient", "ground", "extra_light"];
pub const LIGHT_KEYS: &[&str] = &[
    "type",
    "position",
    "direction",
    "color",
    "specular",
    "ambient",
    "intensity",
    "attenuation",
    "range",
    "inner_angle",
    "outer_angle",
    "size",
    "shadows",
    "shadow_bias",
];

/// The camera and the lights are read last, since they need the origin. A misspelt key need not wait for the meshes.
pub fn check_keys(root: Table) -> Result<()> {
    root.table("camera")?.only(CAMERA_KEYS)?;
    root.list("lights")?.into_iter().try_for_each(|table| table.only(LIGHT_KEYS).map(drop))
}

pub fn camera(table: Table, origin: DVec3) -> Result<Camera> {
    let mut camera = Camera { ortho_height: table.number("ortho_height", POSITIVE)?, ..Camera::default() };
    table.direction("up").update(&mut camera.up)?;
    if let Some(position) = table.point("position")? {
        camera = Camera { position: (position - origin).as_vec3(), fov_degrees: 40.0, is_framing: false, ..camera };
        camera.target = (table.point("target")?.unwrap_or_default() - origin).as_vec3();
    } else if let Some(key) = ["target", "ortho_height"].into_iter().find(|key| table.has(key)) {
        return Err(table.error(key, format!("a camera with `{key}` needs a `position`")));
    }
    table.number("fov", Camera::FOV).update(&mut camera.fov_degrees)?;
    match (camera.position - camera.target).try_normalize() {
        None => Err(table.error("position", "the camera's `position` is its `target`, so it looks nowhere")),
        Some(back) if table.has("up") && back.cross(camera.up).length() < 1e-6 => {
            Err(table.error("up", "the camera's `up` lies along its line of sight"))
        }
        Some(_) => Ok(camera),
    }
}

pub fn settings(root: Table) -> Result<Settings> {
    let table = root.table("render")?.only(&[RENDER_KEYS, choices::KEYS].concat())?;
    let mut settings = Settings {
        near: table.number("near", Settings::NEAR)?.or(root.table("camera")?.number("near", Settings::NEAR)?),
        msaa: table.whole("msaa", 1..=64)?,
        anisotropy: table.whole("anisotropy", 1..=MOST_ANISOTROPY)?,
        shadow_size: table.whole("shadow_size", 16..=MOST_SHADOW_SIZE)?,
        samples: table.whole("samples", 1..=limits::SAMPLES)?,
        fps: table.number("fps", Settings::FPS)?,
        filter: table.choice("filter")?,
        ..Settings::default()
    };
    table.choice("shading").update(&mut settings.shading)?;
    table.choice("view").update(&mut settings.view)?;
    table.choice("tone_map").update(&mut settings.tone_map)?;
    table.number("exposure", Settings::EXPOSURE).update(&mut settings.exposure_stops)?;
    table.number("gamma", POSITIVE).update(&mut settings.gamma)?;
    table.flag("shadows").update(&mut settings.shadows)?;
    table.flag("cascades").update(&mut settings.cascades)?;
    table.flag("trace").update(&mut settings.trace)?;
    table.whole("bounces", 0..=limits::BOUNCES).update(&mut settings.bounces)?;
    table.flag("denoise").update(&mut settings.denoise)?;
    table.flag("transparent").update(&mut settings.transparent)?;
    table.flag("edges").update(&mut settings.edges)?;
    table.flag("grid").update(&mut settings.grid)?;
    table.number("time", ANY).update(&mut settings.time)?;
    Ok(settings)
}

pub fn environment(loader: &mut Loader, table: Table, folder: &Path) -> Result<Environment> {
    let table = table.only(ENVIRONMENT_KEYS)?;
    let mut environment = Environment::default();
    table.flag("show_sky").update(&mut environment.show_sky)?;
    table.number("sky_light", NOT_NEGATIVE).update(&mut environment.sky_light)?;
    table.color("background").update(&mut environment.background)?;
    table.flag("backdrop").update(&mut environment.backdrop)?;
    table.color("ambient").update(&mut environment.ambient)?;
    table.flag("ground").update(&mut environment.ground)?;
    table.choice("extra_light").update(&mut environment.extra_light)?;
    let sky = table.text("sky")?.unwrap_or("none");
    environment.sky = loader.sky(sky, folder, table.at("sky")).map_err(|error| table.error("sky", error))?;
    Ok(environment)
}

pub fn lights(root: Table, origin: DVec3) -> Result<Vec<Light>> {
    let tables = root.list("lights")?;
    match tables.get(limits::LIGHTS) {
        Some(extra) => Err(extra.error("", limits::exceeded("lights", tables.len(), limits::LIGHTS))),
        None => tables.into_iter().map(|table| light(table, origin)).collect(),
    }
}

fn light(table: Table, origin: DVec3) -> Result<Light> {
    let kind = table
        .choice("type")?
        .ok_or_else(|| table.error("", "a light needs a `type`: \"directional\", \"point\" or \"spot\""))?;
    let needed: &[&str] = match kind {
        LightKind::Directional => &["direction"],
        LightKind::Point => &["position"],
        LightKind::Spot => &["position", "direction"],
    };
    let name = crate::names::name_of(&kind);
    if let Some(key) = needed.iter().find(|key| !table.has(key)) {
        return Err(table.error("type", format!("a {name} light needs a `{key}`")));
    }
    let position = (table.point("position")?.unwrap_or(origin) - origin).as_vec3();
    let mut light = Light { kind, position, range: table.number("range", POSITIVE)?, ..Light::default() };
    table.direction("direction").update(&mut light.direction)?;
    table.color("color").update(&mut light.color)?;
    light.specular = table.color("specular")?.unwrap_or(light.color);
    table.color("ambient").update(&mut light.ambient)?;
    table.number("intensity", NOT_NEGATIVE).update(&mut light.intensity)?;
    table.color("attenuation").update(&mut light.attenuation)?;
    table.number("outer_angle", 0.01..=180.0).update(&mut light.outer_degrees)?;
    light.inner_degrees =
        table.number("inner_angle", 0.0..=light.outer_degrees)?.unwrap_or(light.outer_degrees * 20.0 / 35.0);
    table
        .number("size", if kind == LightKind::Directional { 0.0..=60.0 } else { NOT_NEGATIVE })
        .update(&mut light.size)?;
    table.flag("shadows").update(&mut light.shadows)?;
    table.number("shadow_bias", 0.0..=1000.0).update(&mut light.shadow_bias)?;
    if light.attenuation == Vec3::ZERO {
        return Err(
            table.error("attenuation", "`attenuation` divides the light, so it cannot be all 0; [1, 0, 0] is none")
        );
    }
    Ok(light)
}
