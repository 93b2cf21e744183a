//! Chessmen, for squares that are 1 wide.

use super::lathe::{Outline, block, turned};
use super::part::{Part, joined, opaque};
use super::sculpt::{ball, carved, limb, melted, sculpted};
use crate::geometry::Mesh;
use crate::geometry::shapes::{Shape, around};
use glam::{Vec2, Vec3};

/// Of radius 1. The rest of a piece's outline goes on from its last point.
#[rustfmt::skip]
const FOOT: &Outline = &[
    [0.0, 0.0], [0.97, 0.0], [0.97, 0.0], [1.02, 0.12], [0.99, 0.26], [0.86, 0.3], [0.86, 0.3], [0.94, 0.42],
    [0.82, 0.56], [0.66, 0.62], [0.66, 0.62],
];

#[rustfmt::skip]
const PAWN: &Outline = &[
    [0.11, 0.3], [0.08, 0.54], [0.08, 0.54], [0.19, 0.55], [0.19, 0.6], [0.08, 0.63], [0.08, 0.63], [0.17, 0.69],
    [0.175, 0.84], [0.08, 0.93], [0.0, 0.93],
];

#[rustfmt::skip]
const ROOK: &Outline = &[
    [0.18, 0.4], [0.17, 0.76], [0.17, 0.76], [0.25, 0.8], [0.26, 0.86], [0.26, 0.86], [0.26, 0.98], [0.26, 0.98],
    [0.0, 0.98],
];

#[rustfmt::skip]
const BISHOP: &Outline = &[
    [0.12, 0.38], [0.085, 0.76], [0.085, 0.76], [0.22, 0.77], [0.22, 0.82], [0.1, 0.84], [0.1, 0.84], [0.15, 0.87],
    [0.09, 0.9], [0.09, 0.9], [0.2, 0.99], [0.15, 1.17], [0.035, 1.29], [0.035, 1.29], [0.07, 1.33], [0.04, 1.38],
    [0.0, 1.38],
];

#[rustfmt::skip]
const QUEEN: &Outline = &[
    [0.13, 0.44], [0.095, 0.98], [0.095, 0.98], [0.25, 0.99], [0.25, 1.04], [0.12, 1.07], [0.12, 1.07], [0.18, 1.1],
    [0.11, 1.14], [0.11, 1.14], [0.13, 1.3], [0.23, 1.44], [0.23, 1.44], [0.15, 1.44], [0.15, 1.44], [0.12, 1.52],
    [0.03, 1.54], [0.03, 1.54], [0.07, 1.58], [0.04, 1.64], [0.0, 1.64],
];

#[rustfmt::skip]
const KING: &Outline = &[
    [0.14, 0.46], [0.105, 1.04], [0.105, 1.04], [0.26, 1.05], [0.26, 1.1], [0.13, 1.13], [0.13, 1.13], [0.19, 1.16],
    [0.12, 1.2], [0.12, 1.2], [0.15, 1.36], [0.22, 1.5], [0.22, 1.5], [0.15, 1.56], [0.0, 1.58],
];

fn on_foot(radius: f32, outline: &Outline, steps: u32) -> Mesh {
    let foot = FOOT.iter().map(|point| point.map(|value| value * radius));
    turned(&foot.chain(outline.iter().copied()).collect::<Vec<_>>(), steps)
}

fn piece(meshes: impl IntoIterator<Item = Mesh>) -> Vec<Part> {
    vec![(opaque("wood", [0.8, 0.62, 0.38], 0.3), joined(meshes))]
}

pub fn pawn(steps: u32) -> Vec<Part> {
    piece([on_foot(0.29, PAWN, steps)])
}

pub fn rook(steps: u32) -> Vec<Part> {
    let merlon = |number: u32| {
        block(4, |point| {
            let way = around((number as f32 + 0.5 + 0.33 * point.x) / 6.0);
            (way * (0.215 + 0.044 * point.z)).with_y(1.03 + 0.07 * point.y)
        })
    };
    piece((0..6).map(merlon).chain([on_foot(0.34, ROOK, steps)]))
}

pub fn bishop(steps: u32) -> Vec<Part> {
    piece([on_foot(0.33, BISHOP, steps)])
}

pub fn queen(steps: u32) -> Vec<Part> {
    let pearl = |number: u32| {
        let mut pearl = Shape::Sphere.mesh(Some((steps / 4).max(4)));
        let middle = (0.205 * around(number as f32 / 10.0)).with_y(1.46);
        pearl.positions.iter_mut().for_each(|point| *point = middle + 0.036 * *point);
        pearl
    };
    piece((0..10).map(pearl).chain([on_foot(0.37, QUEEN, steps)]))
}

pub fn king(steps: u32) -> Vec<Part> {
    let bar = |reach: [f32; 3]| block(1, |point| point * Vec3::from(reach) + 1.71 * Vec3::Y);
    piece([on_foot(0.38, KING, steps), bar([0.037, 0.15, 0.032]), bar([0.115, 0.037, 0.029])])
}

/// It faces +x.
pub fn knight(steps: u32) -> Vec<Part> {
    let corners = [Vec3::new(-0.42, 0.1, -0.25), Vec3::new(0.48, 1.35, 0.25)];
    let horse = sculpted(corners, (steps * 4 / 3).clamp(24, 256), |point| horse(point.with_z(point.z.abs())));
    piece([on_foot(0.35, &[[0.0, 0.22]], steps), horse])
}

fn horse(point: Vec3) -> f32 {
    // Narrower from side to side than from front to back.
    let slim = point.with_z(1.4 * point.z);
    let chest = limb(slim, [0.02, 0.36, 0.0, 0.24], [-0.09, 0.74, 0.0, 0.17]);
    let neck = limb(slim, [-0.09, 0.74, 0.0, 0.17], [0.0, 1.0, 0.0, 0.125]);
    let head = limb(slim, [0.06, 1.0, 0.0, 0.125], [0.34, 0.8, 0.0, 0.078]);
    let jaw = ball(slim, [0.12, 0.92, 0.04, 0.11]);
    let ear = limb(point, [0.0, 1.08, 0.05, 0.05], [0.02, 1.225, 0.075, 0.022]);
    let mut figure = melted(melted(chest.min(neck), melted(head, jaw, 0.03), 0.04), ear, 0.03);
    figure = carved(figure, ball(point, [0.375, 0.835, 0.045, 0.016]), 0.02);
    figure = melted(figure, ball(point, [0.15, 1.0, 0.068, 0.026]), 0.01);
    carved(melted(figure, mane(point), 0.02), point.y - 0.17, 0.02)
}

/// A ridged crest along an arc behind the neck.
fn mane(point: Vec3) -> f32 {
    let offset = point.truncate() - Vec2::new(0.3, 0.66);
    let angle = offset.y.atan2(-offset.x).clamp(-0.55, 0.92);
    let crest = Vec3::new(0.3 - 0.54 * angle.cos(), 0.66 + 0.54 * angle.sin(), 0.0);
    (point.with_z(1.7 * point.z).distance(crest) - 0.075 - 0.006 * (42.0 * angle).cos()) / 1.4
}
