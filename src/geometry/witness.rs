//! Measuring how far a coarser mesh strays in a pose. A straight limb needs few vertices, and a curled one many.

use super::Bounds;
use glam::Vec3;
use rayon::prelude::*;

const WITNESSES: usize = 512;

/// A vertex of the full mesh, and the point of a coarser one that stands for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    vertex: u32,
    triangle: [u32; 3],
    shares: Vec3,
    /// Between the two, before any deformation.
    gap: f32,
}

impl Witness {
    /// From all over the mesh.
    pub fn all_for(positions: &[Vec3], coarse: &[[u32; 3]]) -> Vec<Self> {
        let corners = |triangle: [u32; 3]| triangle.map(|corner| positions[corner as usize]);
        let boxes: Vec<Bounds> = coarse.iter().map(|&triangle| corners(triangle).into_iter().collect()).collect();
        let nearest = |vertex: usize| {
            let point = positions[vertex];
            let mut best =
                Self { vertex: vertex as u32, triangle: [vertex as u32; 3], shares: Vec3::X, gap: f32::INFINITY };
            for (&triangle, bounds) in coarse.iter().zip(&boxes) {
                if bounds.distance_to(point) < best.gap {
                    let other = Self { triangle, shares: nearest_shares(corners(triangle), point), ..best };
                    let gap = other.gap_in(positions);
                    best = if gap < best.gap { Self { gap, ..other } } else { best };
                }
            }
            best
        };
        (0..positions.len()).into_par_iter().step_by((positions.len() / WITNESSES) | 1).map(nearest).collect()
    }

    fn gap_in(&self, positions: &[Vec3]) -> f32 {
        let [a, b, c] = self.triangle.map(|corner| positions[corner as usize]);
        positions[self.vertex as usize].distance(self.shares.x * a + self.shares.y * b + self.shares.z * c)
    }

    /// The gap in a pose, less what it had above its level's `estimate` to begin with. So at rest the estimate stands.
    pub fn error_in(&self, positions: &[Vec3], stretch: f32, estimate: f32) -> f32 {
        self.gap_in(positions) - stretch * (self.gap - estimate).max(0.0)
    }
}

/// The barycentric coordinates of the triangle's nearest point.
fn nearest_shares(corners @ [a, b, c]: [Vec3; 3], point: Vec3) -> Vec3 {
    let normal = (b - a).cross(c - a).normalize_or_zero();
    let areas = Vec3::from([(b, c), (c, a), (a, b)].map(|(from, to)| (to - from).cross(point - from).dot(normal)));
    if areas.min_element() > 0.0 {
        return areas / areas.element_sum();
    }
    let on_edge = |from: usize| {
        let to = (from + 1) % 3;
        let edge = corners[to] - corners[from];
        let share = ((point - corners[from]).dot(edge) / edge.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        (point.distance(corners[from] + share * edge), Vec3::AXES[from].lerp(Vec3::AXES[to], share))
    };
    [0, 1, 2].map(on_edge).into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec3::X, |(_, shares)| shares)
}
