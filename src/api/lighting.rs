//! Lights and skies.

use super::checks::{self, AMOUNT, within, wrong};
use super::scene::Scene;
use crate::geometry::precision::Similarity;
use crate::scene::{self, Choices, ExtraLight, LightKind};
use crate::{Result, document, limits};
use glam::Vec3;
use std::path::PathBuf;
use std::sync::Arc;

/// A lamp or a sun, as a scene file's `[[lights]]` gives one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    kind: LightKind,
    position: [f64; 3],
    direction: [f64; 3],
    /// Linear; white by default.
    pub color: [f32; 3],
    /// At 1, the default, a white surface that faces the light is white. A lamp gives that one unit away, and falls
    /// off with the square of the distance.
    pub intensity: f32,
    /// Softens its shadows: a lamp's radius, or a sun's in degrees. It is 0 by default.
    pub size: f32,
    /// Whether it casts shadows, as it does by default.
    pub shadows: bool,
    /// For a spot: the angles from its axis at which it starts to fade, and at which it ends. They are 20 and 35 by
    /// default.
    pub cone_degrees: [f32; 2],
}

impl Light {
    /// A sun, whose light travels this way.
    pub fn directional(direction: [f64; 3]) -> Self {
        Self { kind: LightKind::Directional, ..Self::spot([0.0; 3], direction) }
    }

    /// A lamp that shines every way.
    pub fn point(position: [f64; 3]) -> Self {
        Self { kind: LightKind::Point, ..Self::spot(position, [0.0, -1.0, 0.0]) }
    }

    /// A lamp that shines in a cone.
    pub fn spot(position: [f64; 3], direction: [f64; 3]) -> Self {
        let scene::Light { color, intensity, size, shadows, inner_degrees, outer_degrees, .. } = Default::default();
        let cone_degrees = [inner_degrees, outer_degrees];
        Self { kind: LightKind::Spot, position, direction, color: color.into(), intensity, size, shadows, cone_degrees }
    }

    fn in_scene(&self, world_from_scene: Similarity) -> Result<scene::Light> {
        let (is_sun, [inner_degrees, outer_degrees]) = (self.kind == LightKind::Directional, self.cone_degrees);
        within("a light's colour and intensity", self.color.into_iter().chain([self.intensity]), AMOUNT)?;
        within("a light's size", [self.size], if is_sun { 0.0..=60.0 } else { AMOUNT })?;
        within("a spot's outer angle", [outer_degrees], 0.01..=180.0)?;
        within("a spot's inner angle", [inner_degrees], 0.0..=outer_degrees)?;
        let scale = if is_sun { 1.0 } else { world_from_scene.scale as f32 };
        Ok(scene::Light {
            kind: self.kind,
            position: world_from_scene.undo(checks::point("a light's position", self.position)?),
            direction: checks::direction("a light's direction", self.direction)?,
            color: self.color.into(),
            specular: self.color.into(),
            intensity: self.intensity / (scale * scale),
            size: self.size / scale,
            shadows: self.shadows,
            inner_degrees,
            outer_degrees,
            ..Default::default()
        })
    }
}

/// What surrounds a scene and lights it. One can serve many scenes.
#[derive(Clone)]
pub struct Sky {
    sky: Option<Arc<scene::Sky>>,
    pub(crate) files: Vec<PathBuf>,
}

impl Sky {
    /// Takes `day`, `sunset`, `terrace`, `night`, `studio`, `none`, or the path of a panorama or of a folder of six faces.
    pub fn load(name: &str) -> Result<Self> {
        document::load_sky(name).map(|(sky, files)| Self { sky, files })
    }
}

impl std::fmt::Debug for Sky {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Sky({})", self.sky.as_ref().map_or("none", |sky| &sky.source))
    }
}

impl Scene {
    /// Shows this sky, and lights with it. Of the studio's lights, only the one that casts the shadow stays.
    pub fn set_sky(&mut self, sky: &Sky) {
        self.document.set_sky(sky.sky.clone());
    }

    /// Replaces all lights: the studio's, a scene file's and a model's own. The sky stays, and so does its light.
    pub fn set_lights(&mut self, lights: &[Light]) -> Result<()> {
        if lights.len() > limits::LIGHTS {
            return Err(wrong(limits::exceeded("lights", lights.len(), limits::LIGHTS)));
        }
        let lights = lights.iter().map(|light| light.in_scene(self.world_from_scene));
        self.document.scene.lights = lights.collect::<Result<_>>()?;
        if self.document.is_studio {
            self.document.is_studio = false;
            self.document.scene.environment.ambient = Vec3::ZERO;
        }
        self.document.scene.environment.extra_light = ExtraLight::None;
        self.document.use_lights(false);
        Ok(())
    }

    /// Turns on the lights that the model's file has, if any. They take the place of the studio's lights and sky, but
    /// add to a scene file's or to those of [`set_lights`](Self::set_lights).
    pub fn use_model_lights(&mut self) -> Result<()> {
        self.choose(Choices { lights: true, ..Choices::default() })
    }
}
