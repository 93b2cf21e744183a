//! The studio's light indoors: a lamp beside the camera, or plain light from its side where no lamp can serve.

use super::survey::{Spot, Survey};
use crate::geometry::ramp;
use crate::scene::{Camera, Light, LightKind, Scene};
use glam::Vec3;

/// In the camera's axes: above it and to its left, so that things show their shape and their shadows.
const ASIDE: Vec3 = Vec3::new(-0.7, 0.7, 0.14);
const PLAIN_LIGHT_FROM: Vec3 = Vec3::new(-0.4, 0.55, 0.73);
/// The lamp walks away from the camera. Both lengths are in distances to what is seen.
const STEPS: u32 = 6;
const LONGEST_STEP: f32 = 0.06;
const WANTED_CLEARANCE: f32 = 0.3;
/// The shares of the dark that the lamp must reach to count, and to serve alone.
const HIDDEN_TO_FREE: [f32; 2] = [0.55, 0.85];
/// A lamp that only grazes the walls is made no stronger than for this cosine, or what faces it would glare.
const LEAST_ARRIVING: f32 = 0.35;

/// Under them, a white wall in the dark shows `on_walls` on average. There must be some dark.
pub fn lights(scene: &Scene, camera: &Camera, survey: &Survey, on_walls: f32) -> impl Iterator<Item = Light> + use<> {
    let axes = camera.world_from_view();
    let front = camera.position - axes.z_axis * scene.settings.near.unwrap_or(0.0);
    let reach = survey.mean_in_the_dark(|spot| spot.position.distance(front).max(1e-18).ln()).exp();
    let (position, clearance) = free_place(scene, front, axes * ASIDE, reach);
    let lamp = Light {
        kind: LightKind::Point,
        position,
        // Far gentler than a real lamp's.
        attenuation: Vec3::new(1.0, 0.0, (2.0 * reach).powi(-2)),
        range: Some(40.0 * reach),
        size: 0.12 * clearance,
        ..Light::default()
    };
    // A near plane may show many rooms at once, or lie in a wall.
    let lamp_share = ramp(HIDDEN_TO_FREE, survey.mean_in_the_dark(|spot| spot.is_lit_by(scene, &lamp).into()));
    let plain =
        Light { direction: -(axes * PLAIN_LIGHT_FROM).normalize(), shadows: false, size: 6.0, ..Light::default() };
    let lights = [(lamp, lamp_share), (plain, 1.0 - lamp_share)].map(|(light, share)| {
        let arriving = survey.mean_in_the_dark(|spot| arriving_at(spot, &light));
        Light { intensity: share * on_walls / arriving.max(LEAST_ARRIVING), ..light }
    });
    lights.into_iter().filter(|light| light.intensity > 0.0)
}

fn arriving_at(spot: &Spot, light: &Light) -> f32 {
    let (way, distance) = spot.way_to(light);
    let falloff = if distance.is_finite() { 1.0 + light.attenuation.z * distance * distance } else { 1.0 };
    spot.normal.dot(way).max(0.0) / falloff
}

/// Goes aside, and away from what is near. Each step stays in the ball that holds no surface, so the place is in the
/// camera's own room, and moves with no jump as the camera does. Also returns that ball's radius.
fn free_place(scene: &Scene, start: Vec3, aside: Vec3, reach: f32) -> (Vec3, f32) {
    let clearance_at = |point| scene.clearance_at(point, WANTED_CLEARANCE * reach);
    let mut place = start;
    for _ in 0..STEPS {
        let free = 0.7 * clearance_at(place);
        let rise = |axis: Vec3| clearance_at(place + axis * free) - clearance_at(place - axis * free);
        let away = Vec3::from(Vec3::AXES.map(rise)) / free.max(1e-18);
        place += (aside + away).clamp_length_max(1.0) * free.min(LONGEST_STEP * reach);
    }
    (place, clearance_at(place))
}
