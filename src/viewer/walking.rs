//! The first-person camera. It passes through walls, and nothing pulls it down.

use super::navigation;
use super::player::Stopwatch;
use crate::geometry::ray::Ray;
use crate::scene::{Camera, Scene};
use glam::{Vec2, Vec3};
use std::f32::consts::PI;

/// A narrower view shows too little of a room.
const LEAST_FOV_DEGREES: f32 = 60.0;
/// Of the room around the camera, in a second.
const PACE: f32 = 0.45;
const FEELERS: u16 = 48;
const GOLDEN_ANGLE: f32 = PI * 0.763_932;

pub struct Walk {
    /// Of the keys that are held.
    pub way: Vec3,
    pub speed: f32,
    /// It runs while any is.
    pub watch: Stopwatch,
}

/// The camera comes nearer as its view widens, so that what it looks at keeps its size.
pub fn begin(camera: Camera, scene: &Scene) -> Camera {
    let fov_degrees = camera.fov_degrees.max(LEAST_FOV_DEGREES);
    let is_among_things = camera.ortho_height.is_none() && scene.bounds().distance_to(camera.position) == 0.0;
    match is_among_things {
        true => Camera { fov_degrees, ..camera },
        false => Camera { fov_degrees, ..camera.with_ortho(true) }.with_ortho(false),
    }
}

/// Turns the head the way of the drag, which is in heights of the picture and with y down.
pub fn look(camera: Camera, drag: Vec2, vertical: Vec3) -> Camera {
    let turned = navigation::orbit(camera, 0.45 * drag, vertical);
    Camera { position: camera.position, target: camera.position + (turned.target - turned.position), ..turned }
}

/// `way` is to the right, up and ahead. Among the scene's things the camera keeps its height, and outside them it flies
/// to where it looks. Its target stays about as far as they are, for when it orbits again.
pub fn advance(camera: Camera, way: Vec3, seconds: f32, scene: &Scene, vertical: Vec3) -> Camera {
    let (axes, bounds) = (camera.world_from_view(), scene.bounds().or_unit());
    let outside = bounds.distance_to(camera.position);
    let ahead = if outside > 0.0 { -axes.z_axis } else { vertical.cross(axes.x_axis).normalize_or_zero() };
    let least = 5e-4 * bounds.radius() + 1e-4 * camera.position.length();
    let room = room_around(scene, camera.position).unwrap_or(0.2 * bounds.radius()).max(outside).max(least);
    let position = camera.position + (axes.x_axis * way.x + vertical * way.y + ahead * way.z) * PACE * room * seconds;
    Camera { position, target: position - axes.z_axis * room, ..camera }
}

/// How far the further things are. The nearest would bring the camera to a halt before a wall.
fn room_around(scene: &Scene, position: Vec3) -> Option<f32> {
    let feel = |index: u16| {
        let height = 1.0 - (2.0 * f32::from(index) + 1.0) / f32::from(FEELERS);
        let around = Vec2::from_angle(GOLDEN_ANGLE * f32::from(index)) * (1.0 - height * height).sqrt();
        Some(scene.first_seen(Ray::new(position, Vec3::new(around.x, height, around.y)))?.distance)
    };
    let mut distances: Vec<_> = (0..FEELERS).filter_map(feel).collect();
    distances.sort_by(f32::total_cmp);
    distances.get(3 * distances.len() / 4).copied()
}
