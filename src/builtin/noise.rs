//! Repeatable noise.

use glam::{IVec3, Vec2, Vec3};
use std::f32::consts::TAU;

/// From 0 to 1, for a cell of the grid.
pub fn hash(cell: IVec3) -> f32 {
    let [x, y, z] = cell.as_uvec3().to_array();
    let mut bits = x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77) ^ z.wrapping_mul(0xc2b2_ae3d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ bits >> 12).wrapping_mul(0x297a_2d39);
    (bits >> 8) as f32 / (1 << 24) as f32
}

fn value(point: Vec3) -> f32 {
    let cell = (point + 4096.0).as_ivec3() - 4096;
    let t = point - cell.as_vec3();
    let t = t * t * (3.0 - 2.0 * t);
    let mix = |a: f32, b: f32, t: f32| a + (b - a) * t;
    let row = |y, z| mix(hash(cell + IVec3::new(0, y, z)), hash(cell + IVec3::new(1, y, z)), t.x);
    mix(mix(row(0, 0), row(1, 0), t.y), mix(row(0, 1), row(1, 1), t.y), t.z)
}

/// Octaves of value noise, around ½. Each is turned, which hides the grid.
pub fn fractal(mut point: Vec3, octaves: u32) -> f32 {
    const TURN: glam::Mat3 = glam::Mat3::from_cols_array(&[0.0, 0.8, 0.6, -0.8, 0.36, -0.48, -0.6, -0.48, 0.64]);
    let (mut sum, mut weight) = (0.5, 0.5);
    for _ in 0..octaves {
        point = TURN * point;
        sum += weight * (value(point) - 0.5);
        (point, weight) = (point * 2.03 + 7.1, weight * 0.5);
    }
    sum
}

/// Noise that repeats at 1 in both directions, by lying on a torus.
pub fn tiling(uv: Vec2, frequency: f32, octaves: u32) -> f32 {
    let (around, tube) = (Vec2::from_angle(TAU * uv.x), Vec2::from_angle(TAU * uv.y));
    fractal((around * (1.3 + 0.6 * tube.x)).extend(1.4 * tube.y) * frequency / TAU, octaves)
}
