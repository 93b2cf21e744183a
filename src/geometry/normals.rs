//! Normals for vertices that have none: the angle-weighted mean of the faces around them.

use super::{Mesh, welded};
use glam::{Vec3, Vec3A};
use rayon::prelude::*;

/// The least that is worth another thread.
const CHUNK: usize = 1 << 14;

/// Which of a vertex's faces share a normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothing<'a> {
    /// Those that meet at less than this angle.
    BelowDegrees(f32),
    /// Those of one group, given for each triangle. Group 0 is not smoothed.
    Groups(&'a [u32]),
}

/// A triangle's normal, which is zero if it has no area, and its angle at each corner.
fn face(mesh: &Mesh, triangle: [u32; 3]) -> (Vec3A, [f32; 3]) {
    let [a, b, c] = mesh.corners(triangle).map(Vec3A::from);
    // Unit edges keep the products in range for a model of any size.
    let [ab, bc, ca] = [b - a, c - b, a - c].map(Vec3A::normalize_or_zero);
    let angle = |incoming: Vec3A, outgoing: Vec3A| arc_cosine(-incoming.dot(outgoing));
    (ab.cross(bc).normalize_or_zero(), [angle(ca, ab), angle(ab, bc), angle(bc, ca)])
}

/// Abramowitz and Stegun 4.4.45: within 0.0001, and several times as fast as `acos`.
fn arc_cosine(cosine: f32) -> f32 {
    let x = cosine.abs().min(1.0);
    let angle = (1.0 - x).sqrt() * (1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - 0.018_729_3 * x)));
    if cosine < 0.0 { std::f32::consts::PI - angle } else { angle }
}

/// Gives a normal to each vertex whose own is missing, zero or not finite, splitting vertices at creases.
/// Vertices at one place count as one, so seams in the coordinates leave no mark.
pub fn fill(mesh: &mut Mesh, smoothing: Smoothing) {
    mesh.normals.resize(mesh.positions.len(), Vec3::ZERO);
    mesh.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    if !mesh.normals.contains(&Vec3::ZERO) {
        return;
    }
    let places = welded(&mesh.positions);
    let (faces, angles): (Vec<Vec3>, Vec<[f32; 3]>) = (mesh.triangles().par_iter().with_min_len(CHUNK))
        .map(|&triangle| face(mesh, triangle))
        .map(|(normal, angles)| (Vec3::from(normal), angles))
        .unzip();
    let mut means = vec![Vec3::ZERO; places.len()];
    for ((triangle, normal), angles) in mesh.triangles().iter().zip(&faces).zip(angles) {
        for corner in 0..3 {
            means[places[triangle[corner] as usize] as usize] += *normal * angles[corner];
        }
    }
    means.iter_mut().for_each(|mean| *mean = mean.normalize_or_zero());

    let is_creased = find_creases(mesh, &places, &faces, &means, smoothing);
    let needs_split = |&corner: &u32| {
        let vertex = mesh.indices[corner as usize] as usize;
        is_creased[places[vertex] as usize] && mesh.normals[vertex] == Vec3::ZERO
    };
    let mut corners: Vec<u32> =
        (0..mesh.indices.len() as u32).into_par_iter().with_min_len(CHUNK).filter(needs_split).collect();
    let place_of = |mesh: &Mesh, corner: u32| places[mesh.indices[corner as usize] as usize];
    corners.sort_by_key(|&corner| place_of(mesh, corner));
    let fans: Vec<_> = corners.chunk_by(|&a, &b| place_of(mesh, a) == place_of(mesh, b)).collect();
    fans.into_iter().for_each(|fan| split_fan(mesh, fan, smoothing));

    for (normal, &place) in mesh.normals.iter_mut().zip(&places).filter(|(normal, _)| **normal == Vec3::ZERO) {
        *normal = means[place as usize].normalize_or(Vec3::Y);
    }
}

/// Marks the places whose faces may not all share the mean. On a scan they are few, which makes this quick.
fn find_creases(mesh: &Mesh, places: &[u32], faces: &[Vec3], means: &[Vec3], smoothing: Smoothing) -> Vec<bool> {
    let mut is_creased = vec![false; places.len()];
    let corners =
        mesh.indices.iter().enumerate().map(|(corner, &vertex)| (corner / 3, places[vertex as usize] as usize));
    match smoothing {
        Smoothing::BelowDegrees(limit) => {
            // Faces within half the limit of their mean are within the limit of each other.
            let least = (0.5 * limit.to_radians()).cos();
            corners.for_each(|(face, place)| {
                is_creased[place] |= faces[face] != Vec3::ZERO && faces[face].dot(means[place]) <= least
            });
        }
        Smoothing::Groups(groups) => {
            let mut first_groups = vec![None; places.len()];
            for (face, place) in corners {
                is_creased[place] |=
                    groups[face] == 0 || *first_groups[place].get_or_insert(groups[face]) != groups[face];
            }
        }
    }
    is_creased
}

/// Gives each corner at one place the mean of the faces that it is smooth with.
fn split_fan(mesh: &mut Mesh, corners: &[u32], smoothing: Smoothing) {
    // Bounds the work at the tip of a cone with thousands of faces.
    const NEIGHBOURS: usize = 64;
    let describe = |&corner: &u32| {
        let (normal, angles) = face(mesh, mesh.triangles()[corner as usize / 3]);
        (corner as usize / 3, normal, angles[corner as usize % 3])
    };
    let fan: Vec<_> = corners.iter().map(describe).collect();
    let least = if let Smoothing::BelowDegrees(limit) = smoothing { limit.to_radians().cos() + 1e-4 } else { 0.0 };
    let mut made: Vec<(u32, Vec3, u32)> = Vec::new();
    for (index, (&corner, &(triangle, own, _))) in corners.iter().zip(&fan).enumerate() {
        let is_smooth = |&&(other, normal, _): &&(usize, Vec3A, f32)| match smoothing {
            _ if other == triangle => true,
            Smoothing::BelowDegrees(_) => own.dot(normal) > least,
            Smoothing::Groups(groups) => groups[triangle] != 0 && groups[other] == groups[triangle],
        };
        let near = &fan[index.saturating_sub(NEIGHBOURS)..fan.len().min(index + NEIGHBOURS)];
        let sum: Vec3A = near.iter().filter(is_smooth).map(|(_, normal, angle)| *normal * *angle).sum();
        let normal = Vec3::from(sum.normalize_or(own.normalize_or(Vec3A::Y)));

        let vertex = mesh.indices[corner as usize];
        let twin =
            made.iter().rev().take(NEIGHBOURS).find(|(from, to, _)| *from == vertex && to.abs_diff_eq(normal, 1e-5));
        mesh.indices[corner as usize] = twin.map(|&(.., twin)| twin).unwrap_or_else(|| {
            let new =
                if mesh.normals[vertex as usize] == Vec3::ZERO { vertex } else { mesh.push_between(vertex, vertex) };
            mesh.normals[new as usize] = normal;
            made.push((vertex, normal, new));
            new
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The corner of a cube, one of whose three faces is cut into two triangles.
    fn corner(smoothing: Smoothing) -> Mesh {
        let positions = vec![Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z, Vec3::new(1.0, 1.0, 0.0)];
        let mut mesh = Mesh { positions, indices: vec![0, 1, 4, 0, 4, 2, 0, 2, 3, 0, 3, 1], ..Mesh::default() };
        fill(&mut mesh, smoothing);
        mesh
    }

    #[test]
    fn the_mean_is_weighted_by_angle_and_not_by_count() {
        let mesh = corner(Smoothing::Groups(&[1; 4]));
        assert!(mesh.normals[0].abs_diff_eq(Vec3::ONE.normalize(), 1e-3), "{}", mesh.normals[0]);
    }

    #[test]
    fn a_crease_splits_the_vertex() {
        let mesh = corner(Smoothing::BelowDegrees(60.0));
        let at_corner: Vec<_> = mesh.triangles().iter().map(|triangle| mesh.normals[triangle[0] as usize]).collect();
        assert_eq!(at_corner, [Vec3::Z, Vec3::Z, Vec3::X, Vec3::Y]);
    }
}
