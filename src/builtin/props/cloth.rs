//! Sheets with folds. They alone have no inside.

use super::part::{Part, opaque};
use crate::builtin::noise::fractal;
use crate::geometry::shapes::surface;
use crate::geometry::smoothstep;
use glam::{Vec2, Vec3};
use std::f32::consts::FRAC_PI_2;

/// Uneven waves from 0 to 1, which run along v and wander.
fn folds(uv: Vec2, count: f32) -> f32 {
    let wander = fractal(Vec3::new(0.55 * count * uv.x, 1.6 * uv.y, 3.0), 2);
    0.5 + 0.5 * (std::f32::consts::TAU * (count * uv.x + 2.2 * wander)).sin()
}

/// 2 wide and 2 high. It faces +z.
pub fn curtain(steps: u32) -> Vec<Part> {
    let mesh = surface([3 * steps, steps / 3], |uv| {
        Vec3::new(2.0 * uv.x - 1.0, 2.0 * uv.y, (0.16 - 0.07 * uv.y) * (folds(uv, 9.0) - 0.5))
    });
    vec![(opaque("cloth", [0.35, 0.02, 0.03], 0.9), mesh)]
}

/// 2 wide. It lies from z = −2 to a table's edge at z = 0, and hangs down from there.
pub fn tablecloth(steps: u32) -> Vec<Part> {
    const BEND: f32 = 0.06;
    let mesh = surface([2 * steps, 2 * steps], |uv| {
        // How far the cloth has gone past the edge.
        let past = 1.2 - 3.2 * uv.y;
        let angle = (past / BEND).clamp(0.0, FRAC_PI_2);
        let fall = (past - BEND * FRAC_PI_2).max(0.0);
        let slanted = Vec2::new(uv.x + 0.3 * uv.y, uv.y);
        let height = 0.015 + 0.05 * smoothstep(-1.2, 0.0, past) + 0.16 * fall;
        let lift = BEND + 0.004 + height * folds(slanted, 5.0).powi(2);
        let x = (2.0 * uv.x - 1.0) * (1.0 - 0.08 * fall);
        Vec3::new(x, lift * angle.cos() - BEND - fall * (0.75 + 0.3 * uv.x), past.min(0.0) + lift * angle.sin())
    });
    vec![(opaque("cloth", [0.8, 0.77, 0.7], 0.9), mesh)]
}
