//! Fruit and a flower, in vertex colours. A unit is about 10 cm.

use super::lathe::{Outline, bent, reshaped};
use super::part::{Part, joined, opaque};
use crate::builtin::noise::{fractal, hash};
use crate::builtin::vertex_colors::painted;
use crate::geometry::shapes::{Shape, around};
use crate::geometry::{Mesh, smoothstep};
use glam::{IVec3, Quat, Vec3};

fn stalk(radius: f32, spine: &[[f32; 2]], steps: u32) -> Mesh {
    let outline = [[0.0, 0.0], [radius, 0.0], [0.7 * radius, 0.5], [1.4 * radius, 1.0], [0.0, 1.0]];
    painted(bent(&outline, spine, steps / 2), |_| Vec3::new(0.1, 0.05, 0.015))
}

/// Swells and dents a fruit by up to this share of its radius.
fn lumpy(point: Vec3, share: f32) -> Vec3 {
    (point * (1.0 + 4.0 * share * (fractal(3.0 * point + 5.0, 1) - 0.5))).with_y(point.y)
}

pub fn apple(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const APPLE: &Outline = &[
        [0.0, 0.06], [0.07, 0.0], [0.22, 0.0], [0.37, 0.2], [0.44, 0.5], [0.32, 0.75], [0.12, 0.75], [0.04, 0.65],
        [0.0, 0.63],
    ];
    let color = |point: Vec3| {
        let streaks = fractal(point * Vec3::new(16.0, 1.5, 16.0), 2);
        let pallor = 0.7 * streaks + 0.5 * fractal(2.5 * point, 1) + smoothstep(0.24, 0.0, point.with_y(0.0).length());
        Vec3::new(0.48, 0.015, 0.012).lerp(Vec3::new(0.62, 0.42, 0.05), smoothstep(0.58, 1.15, pallor))
    };
    let flesh = painted(reshaped(APPLE, steps, |point| lumpy(point, 0.05)), color);
    vec![(
        opaque("fruit", [1.0; 3], 0.28),
        joined([flesh, stalk(0.015, &[[0.0, 0.6], [0.0, 0.78], [0.07, 0.88]], steps)]),
    )]
}

pub fn pear(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const PEAR: &Outline = &[
        [0.0, 0.03], [0.06, 0.0], [0.24, 0.0], [0.4, 0.2], [0.38, 0.48], [0.21, 0.68], [0.17, 0.92], [0.08, 1.02],
        [0.0, 1.0],
    ];
    let color = |point: Vec3| {
        let skin = Vec3::new(0.36, 0.42, 0.035).lerp(Vec3::new(0.68, 0.5, 0.05), smoothstep(0.9, 0.1, point.y));
        let blush = smoothstep(0.5, 0.1, point.distance(Vec3::new(0.25, 0.36, 0.28)));
        skin.lerp(Vec3::new(0.6, 0.13, 0.03), 0.8 * blush) * (0.7 + 0.6 * fractal(22.0 * point, 2))
    };
    let flesh = reshaped(PEAR, steps, |point| lumpy(point, 0.07) + 0.07 * point.y.powi(3) * Vec3::X);
    let stalk = stalk(0.017, &[[0.06, 0.96], [0.08, 1.14], [0.2, 1.24]], steps);
    vec![(opaque("fruit", [1.0; 3], 0.4), joined([painted(flesh, color), stalk]))]
}

/// A bunch that lies along x, with its tip toward +x.
pub fn grapes(steps: u32) -> Vec<Part> {
    const RADIUS: f32 = 0.09;
    // Places in a cone are tried at random, on its surface and then within, and kept where there is room.
    let mut middles: Vec<Vec3> = Vec::new();
    for attempt in 0..3000 {
        let [share, turn] = [0, 1].map(|which| hash(IVec3::new(attempt, which, 7)));
        let depth = if attempt < 2000 { 1.0 } else { 0.3 };
        let (girth, way) = (0.26 * (1.0 - share * share) * smoothstep(-0.3, 0.2, share), depth * around(turn));
        let middle = Vec3::new(1.05 * share - 0.55, RADIUS + girth * (0.6 + way.x).max(0.0), 1.15 * girth * way.z);
        if middles.iter().all(|other| other.distance(middle) > 1.65 * RADIUS) {
            middles.push(middle);
        }
    }
    let berry = |&middle: &Vec3| {
        let mut berry = Shape::Sphere.mesh(Some((steps * 2 / 5).max(4)));
        berry.positions.iter_mut().for_each(|point| *point = middle + RADIUS * *point);
        let ripeness = smoothstep(0.3, 0.7, fractal(30.0 * middle, 1));
        painted(berry, |_| Vec3::new(0.22, 0.025, 0.06).lerp(Vec3::new(0.05, 0.015, 0.08), ripeness))
    };
    let stalk = stalk(0.022, &[[-0.3, 0.22], [-0.75, 0.22], [-0.88, 0.38]], steps);
    vec![(opaque("fruit", [1.0; 3], 0.33), joined(middles.iter().map(berry).chain([stalk])))]
}

/// It nods toward +x.
pub fn tulip(steps: u32) -> Vec<Part> {
    const STEM: &Outline = &[[0.0, 0.0], [0.026, 0.0], [0.024, 0.3], [0.022, 0.7], [0.02, 1.0], [0.0, 1.0]];
    const LEAF: &Outline = &[[0.0, 0.0], [0.03, 0.1], [0.05, 0.4], [0.19, 0.65], [0.1, 0.88], [0.0, 1.0]];
    let stem = bent(STEM, &[[0.0, 0.0], [0.0, 1.5], [0.12, 2.4], [0.5, 3.0]], steps);
    let blade = reshaped(LEAF, steps.max(32), |point| {
        let curl = point.y.powi(5);
        Vec3::new(0.06 * point.x + 2.5 * point.z * point.z + 0.8 * curl, 2.9 * point.y - 0.5 * curl, point.z)
    });
    let blade = moved(blade, Quat::from_rotation_y(0.9), Vec3::ZERO);
    let petals = (0..6).map(|number| petal(number, steps));
    let bloom = moved(joined(petals), Quat::from_rotation_z(-0.5), Vec3::new(0.49, 2.98, 0.0));
    vec![
        (opaque("stem", [0.1, 0.24, 0.05], 0.45), joined([stem, blade])),
        (opaque("petals", [0.8, 0.07, 0.04], 0.45), bloom),
    ]
}

/// A thin lens, wrapped around the bloom. Every other one lies a little further in.
fn petal(number: u32, steps: u32) -> Mesh {
    const LENS: &Outline = &[[0.0, 0.0], [0.8, 0.02], [1.05, 0.3], [1.0, 0.65], [0.55, 0.93], [0.0, 1.0]];
    let girth = if number.is_multiple_of(2) { 0.21 } else { 0.185 };
    let lens = reshaped(LENS, (steps / 2).max(17), |point| {
        let radius = 0.01 + girth * (2.35 * point.y.powf(0.7)).sin() + 0.006 * point.z;
        (around((number as f32 + 1.0 + 0.85 * point.x) / 6.0) * radius).with_y(0.58 * point.y.powf(1.3))
    });
    painted(lens, |point| Vec3::splat(0.55 + 0.45 * smoothstep(0.0, 0.45, point.y)))
}

fn moved(mut mesh: Mesh, turn: Quat, offset: Vec3) -> Mesh {
    mesh.positions.iter_mut().for_each(|point| *point = turn * *point + offset);
    mesh.normals.iter_mut().for_each(|normal| *normal = turn * *normal);
    mesh
}
