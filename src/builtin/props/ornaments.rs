//! What stands on a shelf. A unit is about 10 cm, but a gem and a ring have a radius of 1.

use super::lathe::{Outline, bent, creased, reshaped, turned};
use super::part::{Part, clear, metal, opaque};
use crate::builtin::noise::fractal;
use crate::geometry::smoothstep;
use crate::scene::{Material, Reflection};
use glam::Vec3;

pub fn vase(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const VASE: &Outline = &[
        [0.0, 0.0], [0.36, 0.0], [0.36, 0.0], [0.38, 0.06], [0.31, 0.12], [0.31, 0.12], [0.5, 0.4], [0.74, 1.0],
        [0.6, 1.42], [0.24, 1.58], [0.23, 1.82], [0.39, 1.97], [0.35, 2.02], [0.18, 1.84], [0.19, 1.54], [0.55, 1.38],
        [0.68, 1.0], [0.42, 0.3], [0.0, 0.2],
    ];
    vec![(opaque("glaze", [0.03, 0.16, 0.3], 0.15), turned(VASE, steps))]
}

/// A candle fits into it at a height of 1.3.
pub fn candlestick(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const STICK: &Outline = &[
        [0.0, 0.0], [0.48, 0.0], [0.48, 0.0], [0.5, 0.06], [0.42, 0.09], [0.42, 0.09], [0.36, 0.18], [0.1, 0.22],
        [0.06, 0.34], [0.17, 0.42], [0.05, 0.49], [0.08, 0.6], [0.16, 0.76], [0.06, 0.98], [0.05, 1.1], [0.14, 1.14],
        [0.29, 1.18], [0.28, 1.22], [0.1, 1.2], [0.1, 1.2], [0.16, 1.28], [0.14, 1.4], [0.19, 1.45], [0.12, 1.46],
        [0.12, 1.46], [0.12, 1.3], [0.12, 1.3], [0.0, 1.3],
    ];
    vec![(metal("brass", [0.9, 0.65, 0.28], 0.25), turned(STICK, steps))]
}

/// The middle of its flame is at a height of 1.18.
pub fn candle(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const WAX: &Outline = &[
        [0.0, 0.0], [0.11, 0.0], [0.11, 0.0], [0.11, 0.5], [0.11, 0.9], [0.113, 1.0], [0.09, 1.0], [0.06, 0.96],
        [0.0, 0.96],
    ];
    const WICK: &Outline = &[[0.0, 0.0], [0.008, 0.0], [0.008, 1.0], [0.0, 1.0]];
    const FLAME: &Outline = &[[0.0, 1.04], [0.045, 1.05], [0.06, 1.15], [0.025, 1.28], [0.0, 1.38]];
    let melt = |point: Vec3| point.with_y(point.y - 0.08 * smoothstep(0.9, 1.0, point.y) * fractal(9.0 * point, 1));
    let wax = Material {
        subsurface: 0.8,
        subsurface_radius: Vec3::new(0.2, 0.1, 0.05),
        ..opaque("wax", [0.9, 0.8, 0.6], 0.4)
    };
    let flame = Material {
        reflection: Reflection::Lambert,
        emission: Vec3::new(9.0, 4.5, 1.2),
        ..opaque("flame", [0.0; 3], 1.0)
    };
    vec![
        (wax, reshaped(WAX, steps, melt)),
        (opaque("wick", [0.01; 3], 1.0), bent(WICK, &[[0.0, 0.9], [0.0, 1.03], [0.015, 1.08]], steps / 2)),
        (flame, turned(FLAME, steps / 2)),
    ]
}

/// It stands on its point, and has twelve sides whatever the steps.
pub fn gem(_steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const CUT: &Outline = &[
        [0.0, 0.0], [0.55, 0.42], [0.55, 0.42], [1.0, 0.86], [1.0, 0.86], [1.0, 0.9], [1.0, 0.9], [0.82, 1.08],
        [0.82, 1.08], [0.56, 1.2], [0.56, 1.2], [0.0, 1.2],
    ];
    vec![(Material { ior: 2.0, ..clear("stone", [1.0; 3]) }, creased(turned(CUT, 12), 1.0))]
}

/// A band that lies flat.
pub fn ring(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const BAND: &Outline = &[
        [0.9, 0.0], [0.97, 0.0], [1.01, 0.22], [0.97, 0.44], [0.9, 0.44], [0.9, 0.44], [0.9, 0.0],
    ];
    vec![(metal("gold", [1.0, 0.76, 0.33], 0.05), turned(BAND, 2 * steps))]
}
