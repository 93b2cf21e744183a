//! The sky's cells and their chances, as `sky.glsl` reads them.

use super::tables::Tables;
use crate::geometry::cube::{face_point, hilbert_point};
use crate::scene::SkyCube;
use glam::Vec3;
use rayon::prelude::*;
use std::f32::consts::PI;

const MOST_SIDE: u32 = 128;
/// What outshines the sky's mean this many times over is glare, whose caustics the eye's paths would seldom find.
const GLARE_CONTRAST: f32 = 4.0;
/// With less of the sky's light than this, glare is not worth photons.
const LEAST_GLARE_SHARE: f32 = 0.05;

#[derive(Clone, Copy, Default)]
pub struct SkyTables {
    pub side: u32,
    pub cells: u32,
    pub chances: u32,
    pub glare_chances: u32,
    pub glare_radiance: f32,
    /// As a lamp's; 0 if there is too little.
    pub glare_strength: f32,
    /// The luminance that a white floor shows under it.
    pub on_ground: f32,
    pub mean: f32,
}

struct Cell {
    face: u32,
    column: u32,
    row: u32,
    light: f32,
    glare: f32,
    on_ground: f32,
}

pub fn add(tables: &mut Tables, sky: &SkyCube) -> SkyTables {
    let (side, glare_radiance) = (sky.size.min(MOST_SIDE), GLARE_CONTRAST * sky.mean);
    let cells: Vec<_> =
        (0..6 * side * side).into_par_iter().map(|index| cell(sky, side, index, glare_radiance)).collect();
    let sum = |part: fn(&Cell) -> f32| cells.iter().map(|cell| f64::from(part(cell))).sum::<f64>() as f32;
    // A floor keeps every direction possible, also in a black sky.
    let floor = (1e-3 * sum(|cell| cell.light) / cells.len() as f32).max(1e-30);
    let (place_of_chances, chances) =
        tables.add_chances(&cells.iter().map(|cell| cell.light + floor).collect::<Vec<_>>());
    let has_glare = sum(|cell| cell.glare) > LEAST_GLARE_SHARE * sum(|cell| cell.light);
    let (place_of_glare, glare_chances) = match has_glare {
        true => tables.add_chances(&cells.iter().map(|cell| cell.glare).collect::<Vec<_>>()),
        false => (place_of_chances, chances.clone()),
    };
    let mut texels = vec![[0; 4]; cells.len()];
    for (index, Cell { face, column, row, .. }) in cells.iter().enumerate() {
        let words = [face << 16 | row << 8 | column, chances[index].to_bits(), glare_chances[index].to_bits()];
        texels[index][..3].copy_from_slice(&words);
        texels[((face * side + row) * side + column) as usize][3] = chances[index].to_bits();
    }
    SkyTables {
        side,
        cells: tables.add(texels),
        chances: place_of_chances,
        glare_chances: place_of_glare,
        glare_radiance,
        glare_strength: if has_glare { sum(|cell| cell.glare) / PI } else { 0.0 },
        on_ground: sum(|cell| cell.on_ground) / PI,
        mean: sky.mean,
    }
}

/// Cells lie along a Hilbert curve, so that stratified numbers give stratified directions.
fn cell(sky: &SkyCube, side: u32, index: u32, glare_radiance: f32) -> Cell {
    let (face, block) = (index / (side * side), sky.size / side);
    let (column, row) = hilbert_point(index % (side * side), side);
    // Filtering spills an eighth of a texel into each neighbour, which must not be taken for dark.
    let taps = |cell: u32| {
        let first = (cell * block) as i32;
        (first - 1..=first + block as i32).map(move |texel| {
            let share_of = |source: i32| if (first..first + block as i32).contains(&source) { 1.0 } else { 0.0 };
            let weight = (share_of(texel - 1) + 6.0 * share_of(texel) + share_of(texel + 1)) / 8.0;
            (texel.clamp(0, sky.size as i32 - 1) as u32, weight / block as f32)
        })
    };
    let (mut mean, mut glare) = (Vec3::ZERO, 0.0);
    for (y, row_weight) in taps(row) {
        for (x, weight) in taps(column) {
            let radiance = sky.texel(face as usize, x, y);
            mean += radiance * weight * row_weight;
            glare += (radiance.max_element() - glare_radiance).max(0.0) * weight * row_weight;
        }
    }
    let point = face_point(face as usize, column as f32 + 0.5, row as f32 + 0.5, side);
    let solid_angle = 4.0 / (side * side) as f32 / point.length().powi(3);
    let on_ground = mean.dot(Vec3::new(0.2126, 0.7152, 0.0722)) * solid_angle * point.normalize().y.max(0.0);
    Cell { face, column, row, light: mean.max_element() * solid_angle, glare: glare * solid_angle, on_ground }
}
