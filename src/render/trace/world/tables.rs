//! The buffer that holds all of a traced scene but its tree and its maps.

use crate::render::shared::transform_rows;
use glam::{Affine3A, Vec3, Vec4};

/// Four words, which shaders read as numbers or as floats.
pub type Texel = [u32; 4];

pub fn floats(values: Vec4) -> Texel {
    values.to_array().map(f32::to_bits)
}

pub fn with_word(values: Vec3, word: u32) -> Texel {
    [values.x.to_bits(), values.y.to_bits(), values.z.to_bits(), word]
}

pub fn rows(transform: Affine3A) -> [Texel; 3] {
    transform_rows(transform).map(floats)
}

/// Place 0 holds nothing, so it can stand for a table that is absent.
pub struct Tables(pub Vec<Texel>);

impl Tables {
    /// Returns the place of the first.
    pub fn add(&mut self, texels: impl IntoIterator<Item = Texel>) -> u32 {
        let place = self.end();
        self.0.extend(texels);
        place
    }

    pub fn end(&self) -> u32 {
        self.0.len() as u32
    }

    /// Adds a table for `chances.glsl`. Returns its place, and the exact chance that each entry got for its weight.
    pub fn add_chances(&mut self, weights: &[f32]) -> (u32, Vec<f32>) {
        const WHOLE: f64 = u32::MAX as f64;
        let total: f64 = weights.iter().copied().map(f64::from).sum();
        let (mut sums, mut sum) = (vec![0], 0.0);
        for &weight in weights {
            sum += f64::from(weight);
            sums.push((sum / total * WHOLE).round() as u32);
        }
        let levels = (1..).find(|&levels| 4usize.pow(levels) >= weights.len()).unwrap_or(1);
        let place = self.add([[levels, 0, 0, 0]]);
        for level in (0..levels).rev() {
            let each = 4usize.pow(level);
            let count = weights.len().div_ceil(4 * each);
            let sum_before = |branch: usize| sums.get(branch * each).copied().unwrap_or(u32::MAX);
            let node =
                |node| [sum_before(4 * node + 1), sum_before(4 * node + 2), sum_before(4 * node + 3), count as u32];
            self.add((0..count).map(node));
        }
        (place, sums.windows(2).map(|pair| (f64::from(pair[1] - pair[0]) / WHOLE) as f32).collect())
    }
}
