//! Colours. A file does not say what its full value is, so that is chosen once, from all of them.

use super::header::Kind;
use super::table::{Column, Table, vector};
use crate::import::Report;
use crate::import::meshes::vertex_color;
use rayon::prelude::*;
use std::path::Path;

/// The constant spherical harmonic, 1 / (2 √π).
const FIRST_HARMONIC: f64 = 0.282_094_791_773_878;

/// What stands for 1, in columns of floats and of whole numbers.
#[derive(Clone, Copy)]
struct Full {
    float: f64,
    short: f64,
    other: f64,
}

impl Full {
    fn of(columns: &[(&Column, usize)]) -> Self {
        let greatest =
            |is_wanted: fn(Kind) -> bool| greatest(columns.iter().filter(|(column, _)| is_wanted(column.kind)));
        let whole = |greatest: f64| if greatest > 256.0 { 65535.0 } else { 255.0 };
        let float = greatest(|kind| matches!(kind, Kind::Float(_)));
        Self {
            // Rounding and colour conversions overshoot a little.
            float: if float <= 1.5 {
                1.0
            } else if float <= 400.0 {
                255.0
            } else {
                65535.0
            },
            short: whole(greatest(|kind| kind.size() == 2) + 1.0),
            other: whole(greatest(|kind| kind.size() > 2 && !matches!(kind, Kind::Float(_)))),
        }
    }

    fn share(self, column: &Column, row: usize) -> f32 {
        let full = match column.kind {
            Kind::Float(_) => self.float,
            kind if kind.size() == 1 => 255.0,
            kind if kind.size() == 2 => self.short,
            _ => self.other,
        };
        (column.get(row) / full) as f32
    }
}

/// Of columns, each with its number of rows.
fn greatest<'a>(columns: impl Iterator<Item = &'a (&'a Column<'a>, usize)>) -> f64 {
    let values = columns.flat_map(|&(column, rows)| (0..rows).map(move |row| column.get(row)));
    values.filter(|value| value.is_finite()).fold(0.0, f64::max)
}

fn channels<'a>(table: &'a Table) -> Option<[&'a Column<'a>; 3]> {
    table.scalars([&["red", "r", "diffuse_red"], &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]])
}

fn alpha<'a>(table: &'a Table) -> Option<&'a Column<'a>> {
    table.scalar(&["alpha", "a"])
}

/// The colours of Gaussian splats, without what changes with the view.
pub fn harmonics<'a>(table: &'a Table) -> Option<[&'a Column<'a>; 3]> {
    table.scalars([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]])
}

pub struct Palette {
    color: Full,
    alpha: Full,
}

impl Palette {
    pub fn new(tables: &[&Table], path: &Path, report: &mut Report) -> Self {
        let colors: Vec<_> =
            tables.iter().flat_map(|table| channels(table).into_iter().flatten().map(|it| (it, table.rows))).collect();
        let alphas: Vec<_> = tables.iter().filter_map(|table| Some((alpha(table)?, table.rows))).collect();
        let color = Full::of(&colors);
        if color.short == 255.0 && colors.iter().any(|(column, _)| column.kind.size() == 2) {
            report.warn((path, None), "16-bit colours stop at 255", "read as 8-bit; save them as uchar to be sure");
        }
        Self { color, alpha: Full::of(&alphas) }
    }

    /// One for each row, or none.
    pub fn colors(&self, table: &Table) -> Vec<[u16; 4]> {
        // Scanners write an alpha of 0 throughout for "unused".
        let alpha = alpha(table).filter(|column| (0..table.rows).any(|row| column.get(row) > 0.0));
        let rows = (0..table.rows).into_par_iter();
        if let Some(channels) = channels(table) {
            let color = |row| {
                let [r, g, b] = channels.map(|column| self.color.share(column, row));
                vertex_color([r, g, b, alpha.map_or(1.0, |column| self.alpha.share(column, row))])
            };
            return rows.map(color).collect();
        }
        let Some(harmonics) = harmonics(table) else { return Vec::new() };
        rows.map(|row| vertex_color((0.5 + FIRST_HARMONIC * vector(harmonics, row)).as_vec3().extend(1.0).into()))
            .collect()
    }
}
