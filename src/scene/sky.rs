//! The sky, as a cube of radiance.

use super::sky_sampler::SkySampler;
use glam::{Mat3, Vec3};
use half::f16;
use rayon::prelude::*;
use std::sync::OnceLock;

pub struct Sky {
    /// A built-in name or a path.
    pub source: String,
    /// Of a face; a power of two.
    pub size: u32,
    /// Six faces in Vulkan's order, each from its top row.
    pub texels: Vec<[f16; 4]>,
    /// Radiance is a texel times this, which keeps the brightest sun within a 16-bit float.
    pub scale: f32,
    /// Of the texels' brightest channels.
    pub mean: f32,
    /// The brightest texel over the mean.
    pub contrast: f32,
    sampler: OnceLock<SkySampler>,
}

impl Sky {
    /// `radiance` is given unit directions.
    pub fn from_fn(source: &str, size: u32, radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        let side = size as usize;
        let texel = |index: usize| {
            let light = radiance(
                face_point(
                    index / (side * side),
                    (index % side) as f32 + 0.5,
                    (index / side % side) as f32 + 0.5,
                    size,
                )
                .normalize(),
            );
            if light.is_nan() { Vec3::ZERO } else { light.clamp(Vec3::ZERO, Vec3::splat(1e9)) }
        };
        let lights: Vec<Vec3> = (0..6 * side * side).into_par_iter().map(texel).collect();
        let brightness = || lights.iter().map(|light| light.max_element());
        let (peak, mean) =
            (brightness().fold(0.0, f32::max), brightness().map(f64::from).sum::<f64>() as f32 / lights.len() as f32);
        let scale = (peak / 60_000.0).max(1.0);
        let texels =
            lights.par_iter().map(|light| (*light / scale).extend(1.0).to_array().map(f16::from_f32)).collect();
        Self {
            source: source.into(),
            size,
            texels,
            scale,
            mean,
            contrast: peak / mean.max(1e-12),
            sampler: OnceLock::new(),
        }
    }

    fn texel(&self, face: usize, column: u32, row: u32) -> Vec3 {
        let [r, g, b, _] =
            self.texels[(face * self.size as usize + row as usize) * self.size as usize + column as usize];
        Vec3::new(r.into(), g.into(), b.into()) * self.scale
    }

    /// The mean of the texels that one cell of a coarser face covers.
    pub fn cell_mean(&self, face: usize, column: u32, row: u32, cells_a_side: u32) -> Vec3 {
        let block = self.size / cells_a_side;
        let texels = (0..block * block).map(|i| self.texel(face, column * block + i % block, row * block + i / block));
        texels.sum::<Vec3>() / (block * block) as f32
    }

    pub fn shrunk(&self, size: u32) -> Self {
        let cell = |i: u32| self.cell_mean((i / (size * size)) as usize, i % size, i / size % size, size) / self.scale;
        let texels =
            (0..6 * size * size).into_par_iter().map(|i| cell(i).extend(1.0).to_array().map(f16::from_f32)).collect();
        Self { source: self.source.clone(), size, texels, sampler: OnceLock::new(), ..*self }
    }

    /// With each texel dimmed to at most this radiance.
    pub fn capped(&self, most: f32) -> Self {
        let cap = |texel: &[f16; 4]| {
            let light = Vec3::new(texel[0].into(), texel[1].into(), texel[2].into());
            match light.max_element() * self.scale / most {
                ..=1.0 => *texel,
                excess => (light / excess).extend(1.0).to_array().map(f16::from_f32),
            }
        };
        Self {
            source: self.source.clone(),
            texels: self.texels.par_iter().map(cap).collect(),
            sampler: OnceLock::new(),
            ..*self
        }
    }

    pub fn sampler(&self) -> &SkySampler {
        self.sampler.get_or_init(|| SkySampler::new(self))
    }

    /// 4 × 4 directions, spread over the texel whose centre is `direction`.
    pub fn points_in_texel(direction: Vec3, size: u32) -> impl Iterator<Item = Vec3> {
        let (face, at) = Self::face_coordinates(direction);
        let first = at * size as f32 - 0.375;
        (0..16u8).map(move |i| {
            face_point(face, first.x + f32::from(i % 4) / 4.0, first.y + f32::from(i / 4) / 4.0, size).normalize()
        })
    }

    /// The face that a direction meets, and where: (0, 0) is its top left and (1, 1) its bottom right.
    pub fn face_coordinates(direction: Vec3) -> (usize, glam::Vec2) {
        let face = face_toward(direction);
        let local = face_axes(face).transpose() * direction;
        (face, 0.5 + 0.5 * local.truncate() / local.z)
    }
}

/// Vulkan's table of cube faces. The columns are the directions of growing s, growing t and the centre.
pub fn face_axes(face: usize) -> Mat3 {
    let side = if face.is_multiple_of(2) { 1.0 } else { -1.0 };
    match face / 2 {
        0 => Mat3::from_cols(Vec3::NEG_Z * side, Vec3::NEG_Y, Vec3::X * side),
        1 => Mat3::from_cols(Vec3::X, Vec3::Z * side, Vec3::Y * side),
        _ => Mat3::from_cols(Vec3::X * side, Vec3::NEG_Y, Vec3::Z * side),
    }
}

pub(super) fn face_toward(direction: Vec3) -> usize {
    let axis = direction.abs().max_position();
    2 * axis + usize::from(direction[axis] < 0.0)
}

/// The point on the cube of side 2 for a texel position.
pub(super) fn face_point(face: usize, column: f32, row: f32, size: u32) -> Vec3 {
    face_axes(face) * Vec3::new(2.0 * column / size as f32 - 1.0, 2.0 * row / size as f32 - 1.0, 1.0)
}
