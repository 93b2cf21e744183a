//! The size, the look and the quality of a picture.

use super::checks::within;
use crate::render::{Output, Shot};
use crate::scene::{Filter, Reflection, Scene, Settings, Shading, ToneMap, View};
use crate::{Result, limits};

/// How to draw a picture. Each `None` follows the scene, and for a quality that it leaves open, the device.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// In pixels; 1280 by default.
    pub width: u32,
    /// In pixels; 720 by default.
    pub height: u32,
    /// Nothing is seen that is nearer than this along the view's axis, in the world's units. It still casts its shadow.
    pub near: Option<f32>,
    /// How many frames to average toward the exact picture.
    pub samples: Option<u32>,
    /// Traces light that bounces, whatever the scene says.
    pub trace: bool,
    /// The most surfaces at which a traced path may scatter, up to 255.
    pub bounces: Option<u32>,
    /// Whether a traced picture is denoised.
    pub denoise: Option<bool>,
    /// Leaves out the sky or backdrop, whatever the scene says.
    pub transparent: bool,
    /// Keeps linear radiance, before exposure and tone map, as an EXR file holds it.
    pub linear: bool,
    /// Where light is evaluated, for every object.
    pub shading: Option<Shading>,
    /// The reflection model of every material.
    pub reflection: Option<Reflection>,
    /// The filter of every texture.
    pub filter: Option<Filter>,
    /// Shows one ingredient of the picture in its place.
    pub view: Option<View>,
    /// How light becomes a display's colours.
    pub tone_map: Option<ToneMap>,
    /// In stops, each of which doubles the light.
    pub exposure: Option<f32>,
    /// Whether there are shadows.
    pub shadows: Option<bool>,
    /// Whether an unseen ground catches them. It is in no pass but the colour.
    pub ground: Option<bool>,
    /// Whether the edges of triangles are drawn.
    pub edges: Option<bool>,
    /// Whether a grid with axes is drawn.
    pub grid: Option<bool>,
    /// Samples for each pixel at the edges of triangles. This and the next two are lowered to what the device has.
    pub msaa: Option<u32>,
    /// Keeps textures sharp at a grazing angle; 1 is off.
    pub anisotropy: Option<u32>,
    /// The side of a shadow map, in texels.
    pub shadow_size: Option<u32>,
    /// Whether a directional light gets finer shadow maps for what is near the camera.
    pub cascades: Option<bool>,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            width: 1280,
            height: 720,
            near: None,
            samples: None,
            trace: false,
            bounces: None,
            denoise: None,
            transparent: false,
            linear: false,
            shading: None,
            reflection: None,
            filter: None,
            view: None,
            tone_map: None,
            exposure: None,
            shadows: None,
            ground: None,
            edges: None,
            grid: None,
            msaa: None,
            anisotropy: None,
            shadow_size: None,
            cascades: None,
        }
    }
}

impl RenderOptions {
    /// The renderer checks the size.
    pub(super) fn check(&self) -> Result<()> {
        within("near", self.near, Settings::NEAR)?;
        within("samples", self.samples, 1..=limits::SAMPLES)?;
        within("bounces", self.bounces, 0..=limits::BOUNCES)?;
        within("exposure", self.exposure, Settings::EXPOSURE)?;
        within("msaa", self.msaa, 1..=64)?;
        within("anisotropy", self.anisotropy, 1..=u32::MAX)?;
        within("shadow_size", self.shadow_size, 16..=u32::MAX)
    }

    /// Applies them to the scene too, whose unit is `scale` units of the world.
    pub(crate) fn shot_of<'a>(&self, scene: &'a mut Scene, scale: f64) -> Shot<'a> {
        Self { near: self.near.map(|near| (f64::from(near) / scale) as f32), ..*self }.apply(scene);
        let output = if self.linear { Output::Linear } else { Output::Display };
        Shot { output, ..Shot::new(scene, [self.width, self.height].into()) }
    }

    pub(crate) fn apply(&self, scene: &mut Scene) {
        let old = scene.settings;
        scene.settings = Settings {
            near: self.near.or(old.near),
            filter: self.filter.or(old.filter),
            view: self.view.unwrap_or(old.view),
            tone_map: self.tone_map.unwrap_or(old.tone_map),
            exposure_stops: self.exposure.unwrap_or(old.exposure_stops),
            shadows: self.shadows.unwrap_or(old.shadows),
            transparent: self.transparent || old.transparent,
            edges: self.edges.unwrap_or(old.edges),
            grid: self.grid.unwrap_or(old.grid),
            samples: self.samples.or(old.samples),
            trace: self.trace || old.trace,
            bounces: self.bounces.unwrap_or(old.bounces),
            denoise: self.denoise.unwrap_or(old.denoise),
            msaa: self.msaa.or(old.msaa),
            anisotropy: self.anisotropy.or(old.anisotropy),
            shadow_size: self.shadow_size.or(old.shadow_size),
            cascades: self.cascades.unwrap_or(old.cascades),
            ..old
        };
        scene.environment.ground = self.ground.unwrap_or(scene.environment.ground);
        if let Some(shading) = self.shading {
            scene.set_shading(shading);
        }
        if let Some(reflection) = self.reflection {
            scene.set_reflection(reflection);
        }
    }
}
