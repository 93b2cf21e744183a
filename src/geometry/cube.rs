//! The faces of a cube map.

use glam::{Mat3, Vec3};

/// Vulkan's table of cube faces. The columns are the directions of growing s, growing t and the centre.
pub fn face_axes(face: usize) -> Mat3 {
    let side = if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    match face / 2 {
        0 => Mat3::from_cols(Vec3::NEG_Z * side, Vec3::NEG_Y, Vec3::X * side),
        1 => Mat3::from_cols(Vec3::X, Vec3::Z * side, Vec3::Y * side),
        _ => Mat3::from_cols(Vec3::X * side, Vec3::NEG_Y, Vec3::Z * side),
    }
}

pub fn face_toward(direction: Vec3) -> usize {
    let axis = direction.abs().max_position();
    2 * axis + usize::from(direction[axis] < 0.0)
}

/// The point on the cube of side 2 for a texel position.
pub fn face_point(face: usize, column: f32, row: f32, size: u32) -> Vec3 {
    face_axes(face) * Vec3::new(2.0 * column / size as f32 - 1.0, 2.0 * row / size as f32 - 1.0, 1.0)
}

/// The column and row of a cell along a Hilbert curve over a face, whose side is a power of two.
pub fn hilbert_point(index: u32, side: u32) -> (u32, u32) {
    (0..side.ilog2()).fold((0, 0), |(x, y), level| {
        let half = 1 << level;
        match index >> (2 * level) & 3 {
            0 => (y, x),
            1 => (x, y + half),
            2 => (x + half, y + half),
            _ => (2 * half - 1 - y, half - 1 - x),
        }
    })
}
