//! Low-discrepancy numbers for refinement. Each use has its own sequence, so that they do not correlate.

use glam::{DVec2, Vec2};

fn radical_inverse(mut index: u32, base: u32) -> f64 {
    let (mut value, mut digit_worth) = (0.0, 1.0);
    while index > 0 {
        digit_worth /= f64::from(base);
        value += f64::from(index % base) * digit_worth;
        index /= base;
    }
    value
}

/// Where in the pixel a sample looks, from −½ to ½ (Halton in bases 3 and 5, centred for any count).
pub fn pixel_offset(index: u32, count: u32) -> Vec2 {
    let point = |index| DVec2::new(radical_inverse(index, 3), radical_inverse(index, 5));
    let mean = if count <= 256 { (0..count).map(point).sum::<DVec2>() / f64::from(count) } else { DVec2::splat(0.5) };
    (point(index) - mean).as_vec2()
}

/// A point of the unit cube in seven dimensions.
pub fn halton_point(index: u32) -> [f32; 7] {
    [2, 3, 5, 7, 11, 13, 17].map(|base| radical_inverse(index, base) as f32)
}

/// A point of the unit square (Roberts' R2).
pub fn square_point(index: u32) -> Vec2 {
    const PLASTIC_NUMBER: f64 = 1.324_717_957_244_746;
    (0.5 + f64::from(index) / DVec2::new(PLASTIC_NUMBER, PLASTIC_NUMBER * PLASTIC_NUMBER)).fract().as_vec2()
}

/// A point of the unit disc, with equal areas equally likely.
pub fn disc_point(index: u32) -> Vec2 {
    let point = square_point(index);
    Vec2::from_angle(std::f32::consts::TAU * point.x) * point.y.sqrt()
}

/// The middle of one of `count` equal steps from 0 to 1, in an order whose every beginning is well spread.
pub fn stratum(index: u32, count: u32) -> f64 {
    // A stride near the golden section that shares no factor with the count visits each step once.
    let shares_no_factor = |&stride: &u32| {
        let (mut a, mut b) = (count, stride);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    let step = match count.is_power_of_two() {
        true => radical_inverse(index, 2) * f64::from(count),
        false => {
            let stride = ((0.618 * f64::from(count)) as u32..count).find(shares_no_factor).unwrap_or(1);
            f64::from(index) * f64::from(stride) % f64::from(count)
        }
    };
    (step + 0.5) / f64::from(count)
}
