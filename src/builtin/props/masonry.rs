//! Pieces of a building, in metres.

use super::lathe::{Outline, block, reshaped, turned};
use super::part::{Part, joined, opaque};
use crate::geometry::Mesh;
use glam::Vec3;
use std::f32::consts::PI;

fn stone(meshes: impl IntoIterator<Item = Mesh>) -> Vec<Part> {
    vec![(opaque("stone", [0.72, 0.66, 0.56], 0.8), joined(meshes))]
}

/// Fluted, between two square slabs.
pub fn column(steps: u32) -> Vec<Part> {
    const FLUTES: u32 = 16;
    #[rustfmt::skip]
    const BASE: &Outline = &[
        [0.0, 0.1], [0.3, 0.1], [0.3, 0.1], [0.35, 0.16], [0.28, 0.21], [0.25, 0.24], [0.3, 0.28], [0.24, 0.32],
        [0.24, 0.32], [0.0, 0.32],
    ];
    #[rustfmt::skip]
    const SHAFT: &Outline = &[
        [0.0, 0.3], [0.235, 0.3], [0.235, 0.3], [0.24, 1.3], [0.195, 2.7], [0.195, 2.7], [0.0, 2.7],
    ];
    #[rustfmt::skip]
    const CAPITAL: &Outline = &[
        [0.0, 2.66], [0.2, 2.66], [0.2, 2.66], [0.24, 2.69], [0.2, 2.72], [0.2, 2.72], [0.22, 2.78], [0.31, 2.84],
        [0.3, 2.9], [0.3, 2.9], [0.0, 2.9],
    ];
    let flute = |point: Vec3| {
        let depth = (0.5 * FLUTES as f32 * point.x.atan2(point.z)).sin().abs();
        (point * (1.0 - 0.08 * depth)).with_y(point.y)
    };
    let slab = |height: f32| block(1, |point| point * Vec3::new(0.34, 0.06, 0.34) + height * Vec3::Y);
    let shaft = reshaped(SHAFT, FLUTES * (steps / 8).max(2), flute);
    stone([slab(0.06), turned(BASE, steps), shaft, turned(CAPITAL, steps), slab(2.94)])
}

/// A half circle of wedges in the xy plane, to span two columns that stand at x = ±1.25.
pub fn arch(_steps: u32) -> Vec<Part> {
    const WEDGES: u32 = 11;
    stone((0..WEDGES).map(|number| {
        let proud = if number == WEDGES / 2 { 0.05 } else { 0.0 };
        block(2, |point| {
            let angle = PI * (number as f32 + 0.5 - 0.485 * point.x) / WEDGES as f32;
            let radius = 1.25 + proud + (0.2 + proud) * point.y;
            Vec3::new(radius * angle.cos(), radius * angle.sin() - 0.005, (0.27 + proud) * point.z)
        })
    }))
}
