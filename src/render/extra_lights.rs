//! What the studio adds where its own lights do not reach: a light from below, and a lamp beside the camera.

use super::lamp;
use super::survey::Survey;
use crate::geometry::ramp;
use crate::scene::{Camera, ExtraLight, Light, LightKind, Scene};
use glam::{FloatExt, Vec3};

/// The sines of the camera's upward look at which the light from below starts, and is full.
const LEVEL_TO_UPWARD: [f32; 2] = [0.02, 0.5];
/// From close by, such as in a street, the same for the share of the picture that faces down.
const NO_UNDERSIDE_TO_SOME: [f32; 2] = [0.1, 0.4];
/// What is left of the key light then. Two equal lights would flatten the shape.
const KEY_FROM_BELOW: f32 = 0.4;
/// Indoors, this share of the sky's light passes the walls. It stands for light that bounces, and gives metal something
/// to reflect.
const SKY_INDOORS: f32 = 0.45;
/// What a white wall shows of the lamp on average, and of that share of the studio's sky.
const LAMP_ON_WALLS: f32 = 0.42;
const SKY_ON_WALLS: f32 = 0.13;

pub struct ExtraLights<'a> {
    pub scene: &'a Scene,
    pub camera: &'a Camera,
    pub survey: &'a Survey,
    pub is_traced: bool,
}

impl ExtraLights<'_> {
    /// Takes the scene's lights, of which the first is the key.
    pub fn add_to(&self, lights: &mut Vec<Light>) {
        if let Some(key) = lights.first_mut().filter(|key| key.kind == LightKind::Directional) {
            // The key's mirror image, but steeper, so that it adds little to the sides.
            let direction = (key.direction * Vec3::new(0.6, -1.0, 0.6)).normalize();
            let share = self.need_from_below() * ramp([0.0, 0.3], direction.y);
            let from_below = Light { direction, intensity: share * key.intensity, ambient: Vec3::ZERO, ..*key };
            if self.scene.environment.extra_light == ExtraLight::AsNeeded {
                key.intensity *= 1f32.lerp(KEY_FROM_BELOW, share);
            }
            lights.extend((share > 0.0).then_some(from_below));
        }
        if self.indoors() > 0.0 {
            let on_walls =
                if self.is_traced { (LAMP_ON_WALLS + SKY_ON_WALLS) / self.gain_by_bounces() } else { LAMP_ON_WALLS };
            lights.extend(lamp::lights(self.scene, self.camera, self.survey, self.indoors() * on_walls));
        }
    }

    /// From 0 to 1. With no shadows, walls shut nothing out but a traced sky.
    fn indoors(&self) -> f32 {
        let is_wanted = self.scene.environment.extra_light == ExtraLight::AsNeeded;
        if is_wanted && (self.scene.settings.shadows || self.is_traced) { self.survey.shut_in } else { 0.0 }
    }

    /// The share of the sky's light that a refined sample lets through all that casts shadows.
    pub fn sky_through_walls(&self) -> f32 {
        SKY_INDOORS * self.indoors()
    }

    /// One frame knows no shadow of the sky's, so it dims all of that light to about where refinement will take it.
    pub fn sky_in_one_frame(&self) -> f32 {
        1f32.lerp(SKY_INDOORS, self.indoors())
    }

    /// From 0 to 1.
    fn need_from_below(&self) -> f32 {
        match self.scene.environment.extra_light {
            ExtraLight::None => 0.0,
            ExtraLight::Below => 1.0,
            ExtraLight::AsNeeded => {
                let undersides = self.survey.share(|spot| (-spot.normal.y).max(0.0) * (1.0 - spot.darkness));
                let looks_up = ramp(LEVEL_TO_UPWARD, -self.camera.world_from_view().z_axis.y);
                looks_up * 1f32.lerp(ramp(NO_UNDERSIDE_TO_SOME, undersides), self.survey.closeness)
            }
        }
    }

    /// In a closed room each bounce adds the albedo's share of the one before.
    fn gain_by_bounces(&self) -> f32 {
        let albedo =
            self.survey.mean_in_the_dark(|spot| spot.albedo.max_element().midpoint(spot.albedo.element_sum() / 3.0));
        let kept = albedo.min(1.0) * self.survey.darkness * 0.95;
        (0..self.scene.settings.bounces.max(1)).map(|bounce| kept.powi(bounce as i32)).sum()
    }
}
