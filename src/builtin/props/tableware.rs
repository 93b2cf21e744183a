//! What a table is laid with. A unit is about 10 cm.

use super::lathe::{Outline, bent, turned};
use super::part::{Part, clear, joined, opaque};
use crate::scene::Material;

fn porcelain() -> Material {
    opaque("porcelain", [0.85, 0.83, 0.78], 0.15)
}

/// The outline of a handle, which is thickest at its ends.
fn handle(radius: f32) -> [[f32; 2]; 8] {
    let end = 1.35 * radius;
    [[0.0, 0.0], [end, 0.0], [end, 0.0], [radius, 0.25], [radius, 0.75], [end, 1.0], [end, 1.0], [0.0, 1.0]]
}

/// Its spout points to +x.
pub fn teapot(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const BODY: &Outline = &[
        [0.0, 0.0], [0.46, 0.0], [0.46, 0.0], [0.47, 0.05], [0.43, 0.09], [0.43, 0.09], [0.76, 0.22], [0.84, 0.62],
        [0.62, 1.0], [0.38, 1.12], [0.38, 1.12], [0.43, 1.16], [0.39, 1.19], [0.35, 1.18], [0.35, 1.18], [0.3, 1.28],
        [0.1, 1.34], [0.04, 1.36], [0.06, 1.41], [0.13, 1.47], [0.07, 1.56], [0.0, 1.56],
    ];
    #[rustfmt::skip]
    const SPOUT: &Outline = &[
        [0.0, 0.0], [0.24, 0.0], [0.24, 0.0], [0.17, 0.25], [0.1, 0.6], [0.075, 1.0], [0.075, 1.0], [0.055, 1.0],
        [0.055, 1.0], [0.05, 0.9], [0.05, 0.9], [0.0, 0.9],
    ];
    let spout = bent(SPOUT, &[[0.55, 0.46], [1.05, 0.48], [1.06, 1.0], [1.36, 1.17]], steps);
    let grip = bent(&handle(0.055), &[[-0.55, 0.9], [-0.95, 1.2], [-1.42, 0.95], [-1.18, 0.42], [-0.66, 0.34]], steps);
    vec![(porcelain(), joined([turned(BODY, steps), spout, grip]))]
}

/// On its saucer, with its handle toward +x.
pub fn teacup(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const SAUCER: &Outline = &[
        [0.0, 0.0], [0.32, 0.0], [0.32, 0.0], [0.55, 0.04], [0.7, 0.12], [0.69, 0.15], [0.53, 0.07], [0.3, 0.045],
        [0.0, 0.045],
    ];
    #[rustfmt::skip]
    const CUP: &Outline = &[
        [0.0, 0.04], [0.2, 0.04], [0.2, 0.04], [0.18, 0.1], [0.18, 0.1], [0.36, 0.18], [0.41, 0.46], [0.46, 0.6],
        [0.435, 0.615], [0.38, 0.46], [0.33, 0.2], [0.15, 0.14], [0.0, 0.14],
    ];
    let grip = bent(&handle(0.024), &[[0.405, 0.48], [0.58, 0.6], [0.72, 0.44], [0.52, 0.26], [0.345, 0.24]], steps);
    vec![(porcelain(), joined([turned(SAUCER, steps), turned(CUP, steps), grip]))]
}

pub fn bowl(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const BOWL: &Outline = &[
        [0.0, 0.0], [0.5, 0.0], [0.5, 0.0], [0.5, 0.05], [0.44, 0.12], [0.44, 0.12], [0.9, 0.22], [1.1, 0.52],
        [1.22, 0.62], [1.18, 0.66], [1.05, 0.55], [0.86, 0.28], [0.4, 0.18], [0.0, 0.18],
    ];
    vec![(porcelain(), turned(BOWL, steps))]
}

pub fn goblet(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const GLASS: &Outline = &[
        [0.0, 0.0], [0.38, 0.0], [0.38, 0.0], [0.39, 0.03], [0.14, 0.06], [0.045, 0.14], [0.04, 0.36], [0.11, 0.45],
        [0.04, 0.54], [0.045, 0.72], [0.2, 0.8], [0.46, 1.0], [0.46, 1.4], [0.37, 1.8], [0.37, 1.8], [0.352, 1.8],
        [0.352, 1.8], [0.44, 1.4], [0.44, 1.01], [0.18, 0.84], [0.0, 0.84],
    ];
    /// It follows the inside of the glass, just clear of it.
    #[rustfmt::skip]
    const WINE: &Outline = &[
        [0.0, 0.844], [0.178, 0.844], [0.308, 0.928], [0.308, 0.928], [0.436, 1.013], [0.436, 1.205], [0.436, 1.205],
        [0.431, 1.3], [0.431, 1.3], [0.0, 1.3],
    ];
    let wine = Material { ior: 1.34, ..clear("wine", [0.75, 0.1, 0.13]) };
    vec![(clear("glass", [1.0; 3]), turned(GLASS, steps)), (wine, turned(WINE, steps))]
}

pub fn bottle(steps: u32) -> Vec<Part> {
    #[rustfmt::skip]
    const GLASS: &Outline = &[
        [0.0, 0.0], [0.36, 0.0], [0.36, 0.0], [0.5, 0.02], [0.52, 0.3], [0.53, 1.1], [0.48, 1.5], [0.17, 1.85],
        [0.135, 2.2], [0.13, 2.56], [0.13, 2.56], [0.18, 2.58], [0.18, 2.68], [0.1, 2.7], [0.1, 2.7], [0.1, 2.2],
        [0.135, 1.84], [0.44, 1.48], [0.49, 1.1], [0.48, 0.3], [0.44, 0.08], [0.2, 0.14], [0.0, 0.14],
    ];
    #[rustfmt::skip]
    const CORK: &Outline = &[
        [0.0, 2.5], [0.095, 2.5], [0.095, 2.5], [0.097, 2.7], [0.097, 2.7], [0.115, 2.86], [0.115, 2.86], [0.0, 2.86],
    ];
    vec![
        (clear("glass", [0.55, 0.8, 0.5]), turned(GLASS, steps)),
        (opaque("cork", [0.45, 0.28, 0.13], 0.9), turned(CORK, steps)),
    ]
}
