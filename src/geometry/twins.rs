//! Finding faces that are stored twice, back to back, as SketchUp gives a face's two sides their materials.

use super::{Mesh, welded};
use glam::{Vec3, Vec3A};
use rayon::prelude::*;

/// Bounds the work at the tip of a cone with thousands of faces.
const MOST_NEIGHBOURS: usize = 256;
/// The cosine of a degree.
const PARALLEL: f32 = 0.999_85;

/// For each triangle of the meshes in turn, whether others cover its back. Twins have the same corners, but a
/// polygon and its twin may have been cut into triangles differently, so each corner is judged by itself.
pub fn backed_triangles(meshes: &[&Mesh]) -> Vec<bool> {
    let mut all = Mesh::default();
    for mesh in meshes {
        let first = all.positions.len() as u32;
        all.positions.extend(&mesh.positions);
        all.indices.extend(mesh.indices.iter().map(|index| first + index));
    }
    let places = welded(&all.positions);
    let place_of = |corner: usize| places[all.indices[corner] as usize] as usize;
    // The corners at each place form a chain.
    let (mut last_at, mut before) = (vec![None; places.len()], Vec::with_capacity(all.indices.len()));
    for corner in 0..all.indices.len() {
        before.push(last_at[place_of(corner)].replace(corner as u32));
    }
    let sides = |corner: usize| {
        let points = all.corners(all.triangles()[corner / 3]);
        [1, 2].map(|step| Vec3A::from(points[(corner + step) % 3] - points[corner % 3]).normalize_or_zero())
    };
    let normal = |triangle: usize| {
        let [next, last] = sides(3 * triangle);
        Vec3::from(next.cross(last).normalize_or_zero())
    };
    let normals: Vec<Vec3> = (0..all.triangle_count()).into_par_iter().map(normal).collect();

    let is_covered = |corner: usize| {
        let neighbours = std::iter::successors(last_at[place_of(corner)], |&other| before[other as usize]);
        let neighbours = neighbours.take(MOST_NEIGHBOURS).map(|other| other as usize);
        neighbours.filter(|other| normals[other / 3].dot(normals[corner / 3]) < -PARALLEL).any(|other| {
            // Faces that merely disagree about winding lie side by side. A twin holds this corner's bisector.
            let (bisector, [next, last]) = (sides(corner).iter().sum::<Vec3A>().normalize_or_zero(), sides(other));
            let turns = [next.cross(bisector), bisector.cross(last)];
            bisector.dot(next + last) > 0.0 && turns.iter().all(|turn| turn.dot(normals[other / 3].into()) > -1e-4)
        })
    };
    (0..all.triangle_count()).into_par_iter().map(|triangle| (3 * triangle..3 * triangle + 3).all(is_covered)).collect()
}
