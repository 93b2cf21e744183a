//! A slicer's paint, which splits a triangle over and over, and gives each piece a filament.
//!
//! It is hexadecimal digits, read from the right. A digit's low two bits count the split sides. With none, its high
//! two bits are the filament, where 3 means 3 and the next digit. Else they name the corner to start from, and the
//! pieces follow, last first.

use super::surfaces::{Surface, Surfaces};
use crate::geometry::Mesh;
use crate::geometry::normals::{self, Smoothing};
use crate::import::checked::Notes;
use crate::import::polygons::{MACHINED_DEGREES, Patch, Polygons, split};
use rustc_hash::FxHashMap;

/// Finer pieces than this would be lost in 32 bits.
const MOST_SPLITS: u32 = 48;

struct Painter {
    mesh: Mesh,
    /// Of each of the mesh's triangles.
    filaments: Vec<u32>,
    middles: FxHashMap<[u32; 2], u32>,
}

/// `paint` has an entry for each triangle.
pub fn patches<'a>(
    Polygons { name, positions, origin, corners, .. }: Polygons,
    paint: impl Iterator<Item = Option<&'a [u8]>>,
    surfaces: &mut Surfaces,
    notes: &mut Notes,
) -> Vec<Patch> {
    let is_real = |&corner: &u32| positions.get(corner as usize).is_some_and(|position| position.is_finite());
    let sound = corners.as_chunks::<3>().0.iter().zip(paint).filter(|(triangle, _)| triangle.iter().all(is_real));
    let (triangles, paint): (Vec<[u32; 3]>, Vec<_>) = sound.unzip();
    if 3 * triangles.len() < corners.len() {
        notes.warn("skipped faces that lack real corners", format_args!("in `{name}`"));
    }
    // Pieces take their normals from the whole triangle, so that paint leaves no mark in the shading.
    let mut mesh = Mesh { name, positions, indices: triangles.into_flattened(), ..Mesh::default() };
    normals::fill(&mut mesh, Smoothing::BelowDegrees(MACHINED_DEGREES));
    let whole = std::mem::take(&mut mesh.indices);
    let mut painter = Painter { mesh, filaments: Vec::new(), middles: FxHashMap::default() };
    for (&triangle, paint) in whole.as_chunks().0.iter().zip(paint) {
        let digits = paint.map(<[u8]>::trim_ascii).filter(|digits| !digits.is_empty()).unwrap_or(b"0");
        let count = painter.filaments.len();
        let mut digits = digits.iter().rev().map_while(|&digit| char::from(digit).to_digit(16));
        if painter.paint(triangle, &mut digits, 0).is_none() {
            notes.warn("a triangle's paint is damaged, and is left off", format_args!("in `{}`", painter.mesh.name));
            painter.filaments.truncate(count);
            painter.mesh.indices.truncate(3 * count);
            painter.fill(triangle, 0);
        }
    }
    let patch = |(filament, mesh): (u32, Mesh)| Patch {
        slot: surfaces.number(Surface::Filament(filament)) as usize,
        mesh: mesh.finish(),
        polygons_from_mesh: glam::DAffine3::from_translation(origin),
    };
    split(&painter.mesh, &painter.filaments).into_iter().map(patch).collect()
}

impl Painter {
    fn paint(&mut self, mut corners: [u32; 3], digits: &mut impl Iterator<Item = u32>, depth: u32) -> Option<()> {
        let digit = digits.next().filter(|_| depth < MOST_SPLITS)?;
        let (split_sides, high) = (digit & 3, digit >> 2);
        if split_sides == 0 {
            let mut filament = high;
            // Past 17 filaments, each F says that another digit follows.
            let mut goes_on = high == 3;
            while goes_on {
                let more = digits.next()?;
                (filament, goes_on) = (filament.checked_add(more)?, more == 0xf);
            }
            self.fill(corners, filament);
            return Some(());
        }
        corners.rotate_left(high as usize % 3);
        let [a, b, c] = corners;
        let pieces = match split_sides {
            1 => {
                let bc = self.middle(b, c);
                vec![[a, b, bc], [bc, c, a]]
            }
            2 => {
                let (ab, ca) = (self.middle(a, b), self.middle(c, a));
                vec![[a, ab, ca], [ab, b, ca], [b, c, ca]]
            }
            _ => {
                let (ab, bc, ca) = (self.middle(a, b), self.middle(b, c), self.middle(c, a));
                vec![[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]
            }
        };
        pieces.into_iter().rev().try_for_each(|piece| self.paint(piece, digits, depth + 1))
    }

    fn fill(&mut self, corners: [u32; 3], filament: u32) {
        self.mesh.indices.extend(corners);
        self.filaments.push(filament);
    }

    fn middle(&mut self, a: u32, b: u32) -> u32 {
        *self.middles.entry([a.min(b), a.max(b)]).or_insert_with(|| self.mesh.push_between(a, b))
    }
}
