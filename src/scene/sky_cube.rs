//! A cube of radiance.

use crate::geometry::cube::{face_axes, face_point, face_toward};
use glam::Vec3;
use half::f16;
use rayon::prelude::*;

pub struct SkyCube {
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
}

impl SkyCube {
    /// `radiance` is given unit directions.
    pub fn from_fn(size: u32, radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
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
        Self { size, texels, scale, mean, contrast: peak / mean.max(1e-12) }
    }

    pub fn texel(&self, face: usize, column: u32, row: u32) -> Vec3 {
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
        Self { size, texels, ..*self }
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
        Self { texels: self.texels.par_iter().map(cap).collect(), ..*self }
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
