//! The colours of wood, stone and painted things, as functions of (u, v). All but the seascape repeat with no seam.

use super::noise::{hash, tiling};
use crate::geometry::smoothstep;
use glam::{IVec3, Vec2, Vec3};
use std::f32::consts::{PI, TAU};

/// Noise around ½ that repeats at 1, with so many cells each way in its first octave.
fn streaks(uv: Vec2, cells: [i32; 2], octaves: i32) -> f32 {
    let octave = |number: i32| {
        let counts = glam::IVec2::from(cells) << number;
        let place = uv * counts.as_vec2();
        let (cell, t) = (place.floor().as_ivec2(), (place - place.floor()).map(|t| smoothstep(0.0, 1.0, t)));
        let corner = |x, y| hash((cell + glam::IVec2::new(x, y)).rem_euclid(counts).extend(number));
        let row = |y| corner(0, y) * (1.0 - t.x) + corner(1, y) * t.x;
        (row(0) * (1.0 - t.y) + row(1) * t.y - 0.5) / (2 << number) as f32
    };
    0.5 + (0..octaves).map(octave).sum::<f32>()
}

/// Its grain runs along u.
pub fn wood(uv: Vec2) -> Vec3 {
    let year = (22.0 * uv.y + 9.0 * streaks(uv, [2, 5], 3)).rem_euclid(1.0);
    let late_wood = smoothstep(0.3, 0.85, year) * smoothstep(1.0, 0.85, year);
    let color = Vec3::new(0.56, 0.33, 0.15).lerp(Vec3::new(0.34, 0.16, 0.06), 0.6 * late_wood);
    color * (0.6 + 0.8 * streaks(uv, [6, 160], 2)) * (0.75 + 0.5 * streaks(uv, [1, 7], 2))
}

/// Eight boards that run along u, each with one joint.
pub fn planks(uv: Vec2) -> Vec3 {
    let board = (8.0 * uv.y).floor();
    let [joint, shade] = [0, 1].map(|which| hash(IVec3::new(board as i32, which, 5)));
    let to_side = (0.5 - ((8.0 * uv.y).fract() - 0.5).abs()) / 8.0;
    let to_end = 0.5 - ((uv.x + joint).fract() - 0.5).abs();
    let gap = smoothstep(0.0025, 0.0005, to_side.min(to_end));
    wood(Vec2::new(uv.x + joint, 2.0 * uv.y + shade)) * (0.75 + 0.45 * shade) * (1.0 - 0.8 * gap)
}

/// Eight squares each way, with a dark one at the bottom left.
pub fn chessboard(uv: Vec2) -> Vec3 {
    let square = (8.0 * uv).floor();
    let cut = 1.5 * uv + hash(square.extend(2.0).as_ivec3());
    match square.element_sum() % 2.0 == 0.0 {
        true => wood(cut) * Vec3::new(0.24, 0.17, 0.17),
        false => wood(Vec2::new(cut.y, cut.x)).lerp(Vec3::new(0.8, 0.64, 0.4), 0.65),
    }
}

pub fn marble(uv: Vec2) -> Vec3 {
    let vein = |phase: f32, width: f32| (-(PI * phase).sin().abs() / width).exp();
    let broad = vein(2.0 * uv.x + uv.y + 2.2 * streaks(uv, [3, 3], 6), 0.14);
    let fine = vein(uv.x - 3.0 * uv.y + 4.0 * streaks(uv + 0.37, [4, 4], 5), 0.07);
    let stone = Vec3::new(0.84, 0.82, 0.78) * (0.85 + 0.3 * streaks(uv, [5, 5], 4));
    stone.lerp(Vec3::new(0.26, 0.26, 0.28), 0.65 * broad).lerp(Vec3::new(0.5, 0.42, 0.32), 0.45 * fine)
}

pub fn plaster(uv: Vec2) -> Vec3 {
    Vec3::splat(0.55 + 0.25 * tiling(uv, 14.0, 5) + 0.2 * streaks(uv, [48, 48], 3))
}

/// One glazed tile, with a blue flower. Where four meet, their corners make a ring.
pub fn faience(uv: Vec2) -> Vec3 {
    let (blue, yellow) = (Vec3::new(0.015, 0.06, 0.33), Vec3::new(0.85, 0.48, 0.04));
    let within = |distance: f32, limit: f32| smoothstep(limit + 0.004, limit - 0.004, distance);
    let (offset, radius) = (uv - 0.5, uv.distance(Vec2::splat(0.5)));
    let petal = (4.0 * offset.to_angle()).cos().abs();
    let to_corner = offset.abs().distance(Vec2::splat(0.5));
    let coats = [
        (blue, within(radius, 0.17 + 0.19 * petal.sqrt())),
        (Vec3::new(0.2, 0.4, 0.7), within(radius, 0.06 + 0.23 * petal * petal)),
        (yellow, within(radius, 0.075)),
        (blue, within((to_corner - 0.22).abs(), 0.018)),
        (yellow, within(to_corner, 0.15)),
        (blue, within(to_corner, 0.07)),
    ];
    coats.into_iter().fold(Vec3::new(0.85, 0.83, 0.76), |below, (color, cover)| below.lerp(color, cover))
}

/// A sailing boat under the sun. No two of its sides are alike, so it shows how a map is laid on.
pub fn seascape(uv: Vec2) -> Vec3 {
    let within = |distance: f32| smoothstep(0.003, -0.003, distance);
    let Vec2 { x, y } = uv;
    let sky = Vec3::new(0.95, 0.62, 0.32).lerp(Vec3::new(0.16, 0.42, 0.62), smoothstep(0.3, 1.0, y));
    let wave = |height: f32, phase: f32| y - height - 0.014 * (TAU * (5.0 * x + phase)).sin();
    let coats = [
        (Vec3::new(1.0, 0.8, 0.25), uv.distance(Vec2::new(0.8, 0.77)) - 0.1),
        (Vec3::new(0.04, 0.25, 0.4), y - 0.34),
        (Vec3::new(0.9, 0.87, 0.78), (x - 0.42).max(0.36 - y).max(y - 0.86 + 1.75 * (0.42 - x))),
        (Vec3::new(0.75, 0.08, 0.04), (0.44 - x).max(0.36 - y).max(y - 0.76 + 1.9 * (x - 0.44))),
        (Vec3::new(0.1, 0.035, 0.02), (y - 0.335).max((x - 0.41).abs() - 0.3 + 0.9 * (0.335 - y)).max(0.15 - y)),
        (Vec3::new(0.02, 0.15, 0.3), wave(0.23, 0.0)),
        (Vec3::new(0.01, 0.07, 0.19), wave(0.11, 0.4)),
    ];
    coats.into_iter().fold(sky, |below, (color, distance)| below.lerp(color, within(distance)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_edges_match() {
        for (number, color) in [wood, marble, plaster, faience].into_iter().enumerate() {
            for along in (0..50).map(|step| step as f32 / 50.0) {
                let across_u = color(Vec2::new(0.0, along)).distance(color(Vec2::new(1.0, along)));
                let across_v = color(Vec2::new(along, 0.0)).distance(color(Vec2::new(along, 1.0)));
                assert!(across_u.max(across_v) < 0.005, "texture {number} at {along}");
            }
        }
    }

    #[test]
    fn a_chessboard_has_a_light_square_at_each_players_right() {
        let is_light = |file: f32, rank: f32| chessboard(Vec2::new(file - 0.5, rank - 0.5) / 8.0).x > 0.4;
        assert!(is_light(8.0, 1.0) && is_light(1.0, 8.0) && !is_light(1.0, 1.0) && !is_light(4.0, 4.0));
    }
}
