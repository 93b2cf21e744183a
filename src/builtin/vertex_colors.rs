//! Colouring the vertices of a generated mesh.

use crate::geometry::Mesh;
use glam::Vec3;

pub fn packed(color: Vec3) -> [u16; 4] {
    color.extend(1.0).to_array().map(|value| (value * 65535.0) as u16)
}

/// Gives each vertex the colour of its place.
pub fn painted(mesh: Mesh, color: impl Fn(Vec3) -> Vec3) -> Mesh {
    Mesh { colors: mesh.positions.iter().map(|&point| packed(color(point))).collect(), ..mesh }
}
