//! A mesh with a material, in its place.

use super::{Projection, Shading};
use crate::geometry::{Bounds, Mesh, Substance};
use glam::{Affine3A, Vec3};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub mesh: Arc<Mesh>,
    pub material: usize,
    pub substance: Substance,
    /// From the mesh to the world, at time 0.
    pub placement: Affine3A,
    pub spin: Option<Spin>,
    /// `None` follows the scene.
    pub shading: Option<Shading>,
    pub projection: Option<Projection>,
    pub casts_shadow: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spin {
    pub pivot: Vec3,
    pub axis: Vec3,
    pub degrees_per_second: f32,
}

impl Object {
    pub fn new(mesh: Arc<Mesh>, material: usize, placement: Affine3A) -> Self {
        Self {
            mesh,
            material,
            substance: Substance::Whole,
            placement,
            spin: None,
            shading: None,
            projection: None,
            casts_shadow: true,
        }
    }

    pub fn world_from_object(&self, seconds: f32) -> Affine3A {
        let Some(Spin { pivot, axis, degrees_per_second }) = self.spin else { return self.placement };
        let degrees = f64::from(degrees_per_second) * f64::from(seconds) % 360.0;
        let turn = Affine3A::from_axis_angle(axis, degrees.to_radians() as f32);
        Affine3A::from_translation(pivot) * turn * Affine3A::from_translation(-pivot) * self.placement
    }

    pub fn bounds_at(&self, seconds: f32) -> Bounds {
        self.mesh.bounds.transformed(self.world_from_object(seconds))
    }
}
