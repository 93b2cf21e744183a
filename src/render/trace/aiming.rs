//! Where one camera's photons go, and how many there are.

use super::world::World;
use crate::render::Shot;
use crate::render::shared::PHOTON_BITS;
use glam::Vec4;
use std::f32::consts::PI;

pub const FEWEST_PHOTONS: u32 = 4096;

#[derive(Default)]
pub struct Aiming {
    /// Spheres in the tree's space.
    pub targets: Vec<Vec4>,
    /// A larger target gets no more photons than one of this radius.
    pub view_radius: f32,
    pub photon_count: u32,
}

impl Aiming {
    pub fn new(shot: &Shot, world: &World) -> Self {
        let (camera, size, unit) = (&shot.camera, shot.picture_size().as_vec2(), world.space.unit as f32);
        let view_radius = 0.75 * camera.view_height() / unit * size.length() / size.y;
        let mut targets = world.photon_targets.clone();
        // The part of a wide mirror that matters is in view.
        if targets.iter().any(|target| target.w > 2.0 * view_radius) {
            targets.push(world.space.inner(camera.target).extend(view_radius));
        }
        // About two photons for each pixel that the targets would cover.
        let eye = world.space.inner(camera.position);
        let pixels_of = |target: &Vec4| {
            let seen_height = 2.0 * camera.half_fov_tangent() * eye.distance(target.truncate());
            PI * (target.w * size.y / camera.ortho_height.map_or(seen_height, |height| height / unit)).powi(2)
        };
        let wanted = 2.0 * targets.iter().map(pixels_of).sum::<f32>();
        let most = (shot.picture_size().element_product() / 4).clamp(FEWEST_PHOTONS, 1 << PHOTON_BITS);
        Self { targets, view_radius, photon_count: (wanted as u32).clamp(FEWEST_PHOTONS, most).next_power_of_two() }
    }

    /// Over which a target's photons would lie, if they were as dense as on a small one.
    pub fn area_of(&self, target: Vec4) -> f32 {
        PI * target.w.min(self.view_radius).powi(2)
    }
}
