//! What a mesh and its material have at a point of a triangle, for the pointer and the host's rays.

use super::{Alpha, Material, Object};
use glam::Vec3;

/// A vertex attribute at a point of a triangle.
pub fn mixed<T: Copy + std::ops::Mul<f32, Output = T> + std::iter::Sum>(
    values: &[T],
    corners: &[u32],
    weights: Vec3,
) -> T {
    corners.iter().zip(weights.to_array()).filter_map(|(&at, weight)| Some(*values.get(at as usize)? * weight)).sum()
}

/// Whether the material has no hole at a point of a triangle, and is at least this opaque.
pub fn is_there(object: &Object, material: &Material, corners: &[u32], weights: Vec3, faintest: f32) -> bool {
    let projected = object.projection.map(|projection| {
        projection.coordinates(mixed(object.positions(), corners, weights), mixed(object.normals(), corners, weights))
    });
    let texels = material.masks().map(|(map, channel)| {
        map.texel(projected.unwrap_or_else(|| mixed(map.uvs_of(&object.mesh), corners, weights)))[channel as usize]
    });
    match material.alpha {
        Alpha::Opaque => material.opacity >= faintest,
        Alpha::Cutout(cutoff) => material.opacity * texels.product::<f32>() >= cutoff,
        Alpha::Blend => material.opacity * texels.product::<f32>() >= faintest,
    }
}
