//! Choosing sky directions by brightness.

use super::sky_cube::SkyCube;
use crate::geometry::cube::{face_point, hilbert_point};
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

impl SkySample {
    fn brightness(&self) -> f64 {
        self.radiance.max_element().into()
    }
}

/// What outshines the sky's mean this many times over is glare.
const GLARE_CONTRAST: f32 = 20.0;
/// With less of the sky's light than this, glare is not worth directions of its own.
const LEAST_GLARE_SHARE: f32 = 0.01;

/// The sky as the sum of a gentle part and, if it has a sun or lamps, their glare.
pub struct SkySampler {
    pub gentle: Cells,
    pub glare: Option<Glare>,
}

pub struct Glare {
    pub cells: Cells,
    /// The sky without it.
    pub rest: Box<SkyCube>,
    /// Of all the sky's light.
    pub share: f32,
    /// Of an evenly bright patch that would be as hard to hit.
    pub solid_angle: f32,
    /// Whether it is all within a few degrees, so that any one direction stands for it well.
    pub is_lone_sun: bool,
}

impl SkySampler {
    pub(super) fn new(sky: &SkyCube) -> Self {
        let glare = Glare::of(sky);
        let gentle = glare.as_ref().map_or(sky, |glare| &glare.rest);
        let side = sky.size.min(128);
        let cells: Vec<_> = (0..6 * side * side).into_par_iter().map(|index| cell(gentle, side, index)).collect();
        // Dark directions keep a chance, because they also tell what a glossy surface cannot see.
        let floor = 0.1 * cells.iter().map(SkySample::brightness).sum::<f64>() / cells.len() as f64 + 1e-12;
        Self { gentle: Cells::new(cells, floor), glare }
    }
}

impl Glare {
    fn of(sky: &SkyCube) -> Option<Self> {
        if sky.contrast <= GLARE_CONTRAST {
            return None;
        }
        let rest = sky.capped(GLARE_CONTRAST * sky.mean);
        let excess = |index| {
            let whole = cell(sky, sky.size, index);
            let is_capped = whole.radiance.max_element() > GLARE_CONTRAST * sky.mean;
            is_capped.then(|| SkySample { radiance: whole.radiance - cell(&rest, sky.size, index).radiance, ..whole })
        };
        let texels = (0..6 * sky.size * sky.size).into_par_iter().filter_map(excess);
        let cells: Vec<_> = texels.filter(|cell| cell.brightness() > 0.0).collect();
        let integral =
            |power| cells.iter().map(|it| it.brightness().powi(power) * f64::from(it.solid_angle)).sum::<f64>();
        let share = integral(1) as f32 / (4.0 * std::f32::consts::PI * sky.mean);
        let solid_angle = (integral(1).powi(2) / integral(2)) as f32;
        let heading: Vec3 = cells.iter().map(|it| it.direction * it.brightness() as f32 * it.solid_angle).sum();
        let is_lone_sun = heading.length() > 0.995 * integral(1) as f32;
        (share > LEAST_GLARE_SHARE).then(|| Self {
            cells: Cells::new(cells, 0.0),
            rest: rest.into(),
            share,
            solid_angle,
            is_lone_sun,
        })
    }
}

/// Cells along a Hilbert curve, so that numbers spread evenly over 0…1 give directions spread evenly over their light.
pub struct Cells {
    cells: Vec<SkySample>,
    /// The probability of each cell and of all before it.
    cumulative: Vec<f64>,
}

impl Cells {
    /// Each is as likely as its brightness plus `floor`.
    fn new(mut cells: Vec<SkySample>, floor: f64) -> Self {
        let density = |cell: &SkySample| cell.brightness() + floor;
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
fn cell(sky: &SkyCube, side: u32, index: u32) -> SkySample {
    let face = (index / (side * side)) as usize;
    let (column, row) = hilbert_point(index % (side * side), side);
    let point = face_point(face, column as f32 + 0.5, row as f32 + 0.5, side);
    SkySample {
        direction: point.normalize(),
        radiance: sky.cell_mean(face, column, row, side),
        solid_angle: 4.0 / (side * side) as f32 / point.length().powi(3),
    }
}
