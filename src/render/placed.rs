//! An object with the boxes around it, which a frame asks for many times.

use crate::geometry::{Bounds, Substance};
use crate::scene::{Object, Scene};
use glam::{Vec3, Vec4};

#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub object: &'a Object,
    /// Around its substance, in the mesh's coordinates and in the world's.
    pub own_bounds: Bounds,
    pub bounds: Bounds,
    /// Around all of it, strays included.
    pub reach: Bounds,
}

impl<'a> Placed<'a> {
    pub fn new(object: &'a Object, substance: &Substance) -> Self {
        let own_bounds = substance.bounds(object.own_bounds());
        let bounds = own_bounds.transformed(object.world_from_object);
        let reach = if *substance == Substance::Whole { bounds } else { object.bounds() };
        Self { object, own_bounds, bounds, reach }
    }

    /// All that shows.
    pub fn all(scene: &'a Scene) -> Vec<Self> {
        scene.substance().into_iter().map(|(object, substance)| Self::new(object, substance)).collect()
    }

    /// The plane in which a flat mesh lies.
    pub fn plane(&self) -> Option<Vec4> {
        let size = self.own_bounds.size();
        let axis = size.min_position();
        let edge = |step| Vec3::from(self.object.world_from_object.matrix3.col((axis + step) % 3)).normalize_or_zero();
        let normal = edge(1).cross(edge(2)).try_normalize().filter(|_| size[axis] <= 1e-6 * size.max_element())?;
        Some(normal.extend(-normal.dot(self.bounds.center())))
    }
}
