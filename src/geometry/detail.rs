//! Coarser versions of a mesh, for where the difference cannot be seen.

use super::witness::Witness;
use glam::Vec3;
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Detail {
    /// Finest first. All use the mesh's own vertices, in an order that suits the vertex cache.
    pub levels: Vec<Level>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub indices: Range<u32>,
    /// How far it strays from the mesh, in the mesh's units, by meshopt's quadric estimate.
    pub error: f32,
    /// Only a mesh that can deform has any.
    pub witnesses: Vec<Witness>,
}

impl Level {
    /// The error once the vertices are at `positions`, in their units.
    pub fn error_in(&self, positions: &[Vec3], stretch: f32) -> f32 {
        self.witnesses.iter().map(|it| it.error_in(positions, stretch, self.error)).fold(stretch * self.error, f32::max)
    }
}

impl Detail {
    pub fn triangles(&self, level: usize) -> &[[u32; 3]] {
        let Range { start, end } = self.levels[level].indices;
        self.indices[start as usize..end as usize].as_chunks().0
    }
}
