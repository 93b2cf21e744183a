//! Choosing sky directions by brightness.

use super::sky::{Sky, face_point};
use glam::Vec3;
use rayon::prelude::*;

/// A direction drawn from the sky.
#[derive(Clone, Copy)]
pub struct SkySample {
    pub direction: Vec3,
    pub radiance: Vec3,
    /// One over the probability density.
    pub solid_angle: f32,
}

/// The sky as cells along a Hilbert curve, so that numbers spread evenly over 0…1 give directions spread
/// evenly over its light.
pub struct SkySampler {
    cells: Vec<SkySample>,
    /// The probability of each cell and of all before it.
    cumulative: Vec<f64>,
}

impl SkySampler {
    pub(super) fn new(sky: &Sky) -> Self {
        let side = sky.size.min(128);
        let mut cells: Vec<_> = (0..6 * side * side).into_par_iter().map(|index| cell(sky, side, index)).collect();
        let brightness = |cell: &SkySample| f64::from(cell.radiance.element_sum());
        let mean = cells.iter().map(brightness).sum::<f64>() / cells.len() as f64;
        // Dark directions keep a chance, because they also tell what a glossy surface cannot see.
        let density = |cell: &SkySample| brightness(cell) + 0.1 * mean + 1e-12;
        let total: f64 = cells.iter().map(|cell| density(cell) * f64::from(cell.solid_angle)).sum();
        let mut sum = 0.0;
        let accumulate = |cell: &mut SkySample| {
            sum += density(cell) * f64::from(cell.solid_angle) / total;
            cell.solid_angle = (total / density(cell)) as f32;
            sum
        };
        Self { cumulative: cells.iter_mut().map(accumulate).collect(), cells }
    }

    pub fn sample(&self, number: f64) -> SkySample {
        self.cells[self.cumulative.partition_point(|&sum| sum < number).min(self.cells.len() - 1)]
    }
}

/// A cell's mean radiance, with its own solid angle.
fn cell(sky: &Sky, side: u32, index: u32) -> SkySample {
    let face = (index / (side * side)) as usize;
    let (column, row) = hilbert_point(index % (side * side), side);
    let point = face_point(face, column as f32 + 0.5, row as f32 + 0.5, side);
    SkySample {
        direction: point.normalize(),
        radiance: sky.cell_mean(face, column, row, side),
        solid_angle: 4.0 / (side * side) as f32 / point.length().powi(3),
    }
}

fn hilbert_point(index: u32, side: u32) -> (u32, u32) {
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
