//! One palette for all of a GIF's frames, so that no colour flickers.
//!
//! Quantizers that go by the number of pixels drop a glint of a few. Here a colour that is far from all others earns a
//! place however rare it is.

use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The number after the last colour's. GIF has this one clear colour, and no partial alpha.
pub const CLEAR: u8 = 255;
/// Up to each count, the area that a colour covers weighs by this power: first come backdrops, and then what is common.
/// The rest go by distance alone.
const STAGES: [(usize, f32); 2] = [(64, 1.5), (208, 0.4)];
const SETTLING_ROUNDS: usize = 3;
/// A pixel is never dithered with a colour further than this from its own, nor so many times as far as the nearest.
const WIDEST_DITHER: f32 = 28.0;
const WIDEST_RATIO: f32 = 3.0;
/// How much a dither's grain counts, beside an error in its mean.
const GRAIN_WEIGHT: f32 = 0.15;
const MIX_STEPS: u8 = 16;
const REMEMBERED_BITS: u32 = 18;

fn opaque_color(&[r, g, b, alpha]: &[u8; 4]) -> Option<[u8; 3]> {
    (alpha >= 128).then_some([r, g, b])
}

/// The sum and the number of the pixels in each small cube of colours.
#[derive(Default)]
pub struct Census {
    cubes: FxHashMap<[u8; 3], (DVec3, f64)>,
    has_clear: bool,
}

impl Census {
    pub fn add(&mut self, codes: &[u8]) {
        for run in codes.as_chunks().0.chunk_by(|a, b| a == b) {
            let Some(color) = opaque_color(&run[0]) else {
                self.has_clear = true;
                continue;
            };
            let (sum, count) = self.cubes.entry(color.map(|code| code / 4)).or_default();
            *sum += DVec3::from(color.map(f64::from)) * run.len() as f64;
            *count += run.len() as f64;
        }
    }
}

pub struct Palette {
    colors: Vec<Vec3>,
    pub has_clear: bool,
    /// By a hash of a colour: that colour, and its `mix`.
    remembered: Vec<AtomicU64>,
}

impl Palette {
    pub fn new(census: Census) -> Self {
        let mean = |&(sum, count): &(DVec3, f64)| ((sum / count).as_vec3(), count as f32);
        let mut used: Vec<_> = census.cubes.values().map(mean).collect();
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut colors = vec![used.first().map_or(Vec3::ZERO, |&(color, _)| color)];
        STAGES.into_iter().for_each(|(count, exponent)| add_farthest(&mut colors, &used, count, exponent));
        (0..SETTLING_ROUNDS).for_each(|_| settle(&mut colors, &used));
        add_farthest(&mut colors, &used, CLEAR.into(), 0.0);
        let remembered = (0..1 << REMEMBERED_BITS).map(|_| AtomicU64::new(u64::MAX)).collect();
        Self { colors: colors.into_iter().map(Vec3::round).collect(), has_clear: census.has_clear, remembered }
    }

    /// Red, green and blue of all 256.
    pub fn table(&self) -> Vec<u8> {
        let all = self.colors.iter().chain(std::iter::repeat(&Vec3::ZERO)).take(256);
        all.flat_map(|color| color.as_u8vec3().to_array()).collect()
    }

    /// The dither is ordered, so a pixel that keeps its colour keeps its number.
    pub fn numbers(&self, codes: &[u8], width: usize) -> Vec<u8> {
        let number = |(place, pixel): (usize, &[u8; 4])| {
            let Some([nearest, other, steps]) = opaque_color(pixel).map(|it| self.remembered_mix(it)) else {
                return CLEAR;
            };
            if bayer(place % width, place / width) < steps { other } else { nearest }
        };
        codes.as_chunks().0.par_iter().with_min_len(1 << 14).enumerate().map(number).collect()
    }

    fn remembered_mix(&self, [r, g, b]: [u8; 3]) -> [u8; 3] {
        let hash = u32::from_le_bytes([r, g, b, 0]).wrapping_mul(0x9e37_79b9);
        let slot = &self.remembered[(hash >> (32 - REMEMBERED_BITS)) as usize];
        match slot.load(Relaxed).to_le_bytes() {
            [0, red, green, blue, nearest, other, steps, _] if [red, green, blue] == [r, g, b] => {
                [nearest, other, steps]
            }
            _ => {
                let mix @ [nearest, other, steps] = self.mix([r, g, b].map(f32::from).into());
                slot.store(u64::from_le_bytes([0, r, g, b, nearest, other, steps, 0]), Relaxed);
                mix
            }
        }
    }

    /// The nearest colour, another, and how many of `MIX_STEPS` pixels take the other.
    fn mix(&self, color: Vec3) -> [u8; 3] {
        let first = nearest(&self.colors, color);
        let error = color - self.colors[first];
        let widest = WIDEST_DITHER.min(WIDEST_RATIO * error.length());
        let mut best = (error.length_squared(), [first as u8, first as u8, 0]);
        for (number, &other) in self.colors.iter().enumerate() {
            let way = other - self.colors[first];
            if error.dot(way) <= 0.0 || other.distance_squared(color) > widest * widest {
                continue;
            }
            let share = error.dot(way) / way.length_squared();
            let cost =
                error.distance_squared(way * share) + GRAIN_WEIGHT * share * (1.0 - share) * way.length_squared();
            if cost < best.0 {
                best = (cost, [first as u8, number as u8, (share * f32::from(MIX_STEPS)).round() as u8]);
            }
        }
        best.1
    }
}

/// Each of 4 × 4 pixels has its own number below 16, and near numbers lie far apart.
fn bayer(x: usize, y: usize) -> u8 {
    let of_four = |x: usize, y: usize| 2 * ((x ^ y) & 1) + (y & 1);
    (4 * of_four(x, y) + of_four(x / 2, y / 2)) as u8
}

fn nearest(colors: &[Vec3], color: Vec3) -> usize {
    let distances = colors.iter().map(|it| it.distance_squared(color)).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(number, _)| number)
}

/// Adds, one after the other, the used colour that is served worst.
fn add_farthest(colors: &mut Vec<Vec3>, used: &[(Vec3, f32)], count: usize, area_exponent: f32) {
    let weights: Vec<_> = used.iter().map(|(_, area)| area.powf(area_exponent)).collect();
    let mut errors: Vec<_> = used.iter().map(|&(it, _)| it.distance_squared(colors[nearest(colors, it)])).collect();
    while colors.len() < count {
        let losses = errors.iter().zip(&weights).map(|(error, weight)| error * weight).enumerate();
        let Some((worst, _)) = losses.filter(|&(_, loss)| loss > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return;
        };
        colors.push(used[worst].0);
        errors.iter_mut().zip(used).for_each(|(error, (it, _))| *error = error.min(it.distance_squared(used[worst].0)));
    }
}

/// Moves each colour to the mean of those that it serves (Lloyd 1982).
fn settle(colors: &mut [Vec3], used: &[(Vec3, f32)]) {
    let mut sums = vec![(DVec3::ZERO, 0.0); colors.len()];
    for &(color, area) in used {
        let (sum, total) = &mut sums[nearest(colors, color)];
        (*sum, *total) = (*sum + color.as_dvec3() * f64::from(area), *total + f64::from(area));
    }
    for (color, (sum, total)) in colors.iter_mut().zip(sums).filter(|(_, (_, total))| *total > 0.0) {
        *color = (sum / total).as_vec3();
    }
}
