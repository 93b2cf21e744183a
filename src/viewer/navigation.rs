//! Moving the camera and the key light. Drags are in heights of the picture, with y down.

use crate::geometry::Bounds;
use crate::scene::{Camera, Light};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, PI};

const RADIANS_PER_HEIGHT: f32 = 1.2 * PI;

/// The axis to orbit about: y, unless the camera was set up for another.
pub fn vertical(camera: &Camera) -> Vec3 {
    let axes = camera.world_from_view();
    if axes.x_axis.y.abs() < 1e-3 && axes.y_axis.y > -1e-3 { Vec3::Y } else { camera.up }
}

/// A turntable that stops at the poles, so that the picture never flips.
pub fn orbit(camera: Camera, drag: Vec2, vertical: Vec3) -> Camera {
    let axes = camera.world_from_view();
    let elevation = axes.z_axis.dot(vertical).atan2(axes.y_axis.dot(vertical));
    let rise = (elevation + RADIANS_PER_HEIGHT * drag.y).clamp(-FRAC_PI_2, FRAC_PI_2) - elevation;
    // Levelled anew each time, or rounding would add up to a roll.
    let right = axes.x_axis.reject_from(vertical).normalize_or(axes.x_axis);
    let level = Camera { up: axes.z_axis.cross(right), ..camera };
    level.turned(
        Quat::from_axis_angle(vertical, -RADIANS_PER_HEIGHT * drag.x) * Quat::from_axis_angle(right, -rise),
        camera.target,
    )
}

/// The point at the target's depth that is seen this far from the picture's centre.
pub fn point_at(camera: &Camera, offset: Vec2) -> Vec3 {
    camera.target + camera.world_from_view() * Vec3::new(offset.x, -offset.y, 0.0) * camera.view_height()
}

/// What is at the target's depth follows the pointer.
pub fn pan(camera: Camera, drag: Vec2) -> Camera {
    centered_on(camera, point_at(&camera, -drag))
}

/// Scales the view about `toward`, which so stays under the pointer.
pub fn zoom(camera: Camera, steps: f32, toward: Vec3, scene: Bounds) -> Camera {
    // Nearer than this, 32-bit coordinates could no longer tell the camera from its target, or from the surface.
    let nearest = 1e-4 * (scene.radius().min(10.0 * camera.distance()) + camera.target.length());
    let gap = camera.position.distance(toward).max(f32::MIN_POSITIVE);
    let gap = if camera.ortho_height.is_some() { camera.distance() } else { gap.min(camera.distance()) };
    let limits = [nearest / gap, 1e3 * scene.radius() / camera.distance()];
    let factor = 0.85f32.powf(steps).clamp(limits[0].min(1.0), limits[1].max(1.0));
    let [position, target] = [camera.position, camera.target].map(|point| toward + (point - toward) * factor);
    Camera { position, target, ortho_height: camera.ortho_height.map(|height| height * factor), ..camera }
}

fn centered_on(camera: Camera, target: Vec3) -> Camera {
    Camera { position: camera.position + (target - camera.target), target, ..camera }
}

/// Slides the camera sideways until `pivot` is its target.
pub fn pivot_on(camera: Camera, pivot: Vec3) -> Camera {
    let back = camera.world_from_view().z_axis;
    let depth = (camera.position - pivot).dot(back);
    let is_usable = camera.ortho_height.is_none() && depth > 1e-4 * pivot.length();
    if is_usable {
        Camera { position: pivot + back * depth, target: pivot, ..camera }
    } else {
        centered_on(camera, pivot)
    }
}

/// The light goes the way of the pointer, around the camera's target.
pub fn swing(light: &mut Light, drag: Vec2, camera: &Camera, vertical: Vec3) {
    let turn = Quat::from_axis_angle(vertical, PI * drag.x)
        * Quat::from_axis_angle(camera.world_from_view().x_axis, PI * drag.y);
    light.turn(turn, camera.target);
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn the_camera_never_flips_rolls_or_meets_its_target(
            exponent in -6..9,
            moves in prop::collection::vec((-2f32..2.0, -2f32..2.0, -30f32..30.0), 1..200),
        ) {
            let bounds = Bounds { min: Vec3::ZERO, max: Vec3::splat(10f32.powi(exponent)) };
            let mut camera = Camera::default().framing_corners(&bounds.corners(), 1.0);
            for (x, y, steps) in moves {
                camera = zoom(orbit(camera, Vec2::new(x, y), Vec3::Y), steps, camera.target, bounds);
                let axes = camera.world_from_view();
                prop_assert!(camera.distance() > 0.0 && axes.y_axis.y > -0.01 && axes.x_axis.y.abs() < 0.01, "{camera:?}");
            }
        }
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer() {
        let bounds = Bounds { min: Vec3::NEG_ONE, max: Vec3::ONE };
        for is_ortho in [false, true] {
            let camera = Camera::default().framing_corners(&bounds.corners(), 1.0).with_ortho(is_ortho);
            let (pointer, toward) = (Vec2::new(0.3, -0.2), point_at(&camera, Vec2::new(0.3, -0.2)));
            let nearer = zoom(camera, 2.0, toward, bounds);
            assert!(point_at(&nearer, pointer).abs_diff_eq(toward, 1e-5));
            assert!((nearer.view_height() / camera.view_height() - 0.85 * 0.85).abs() < 1e-5);
        }
    }
}
