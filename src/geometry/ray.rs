//! Where a ray meets a box or a triangle, and how near a triangle is.

use super::Bounds;
use glam::{Affine3A, Vec3};

/// Distances along it are in lengths of `direction`, and so stay the same under a transform.
#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
    inverse: Vec3,
}

pub struct Crossing {
    pub distance: f32,
    /// Of the corners.
    pub weights: Vec3,
    pub is_front: bool,
}

impl Ray {
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        Self { origin, direction, inverse: direction.recip().clamp(Vec3::MIN, Vec3::MAX) }
    }

    pub fn transformed(&self, transform: Affine3A) -> Self {
        Self::new(transform.transform_point3(self.origin), transform.transform_vector3(self.direction))
    }

    pub fn at(&self, distance: f32) -> Vec3 {
        self.origin + self.direction * distance
    }

    /// It is 0 from within, and infinite for a miss.
    pub fn entry_into(&self, bounds: &Bounds) -> f32 {
        let [low, high] = [bounds.min, bounds.max].map(|corner| (corner - self.origin) * self.inverse);
        let (entry, exit) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
        if entry <= 1.000_001 * exit { entry } else { f32::INFINITY }
    }

    /// By Möller and Trumbore's method, with sides of length 1, so that no product leaves the range of a float.
    pub fn crossing(&self, [a, b, c]: [Vec3; 3]) -> Option<Crossing> {
        // So that it does not slip between two triangles.
        const SLACK: f32 = 1e-5;
        let scale = (b - a).abs().max((c - a).abs()).max_element().recip();
        let [side, other_side, from_a] = [b, c, self.origin].map(|point| (point - a) * scale);
        let (across, up) = (self.direction.cross(other_side), from_a.cross(side));
        let facing = side.dot(across);
        let (u, v) = (from_a.dot(across) / facing, self.direction.dot(up) / facing);
        let (distance, weights) = (other_side.dot(up) / facing / scale, Vec3::new(1.0 - u - v, u, v));
        let is_met = distance > 0.0 && weights.cmpge(Vec3::splat(-SLACK)).all();
        is_met.then_some(Crossing { distance, weights, is_front: facing > 0.0 })
    }
}

pub fn unit_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).normalize_or_zero().cross((c - a).normalize_or_zero()).normalize_or_zero()
}

pub fn distance_to_triangle(point: Vec3, corners @ [a, b, c]: [Vec3; 3]) -> f32 {
    let (normal, edges) = (unit_normal(corners), [(a, b), (b, c), (c, a)]);
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs();
    }
    let to_edge = |(from, to): (Vec3, Vec3)| {
        let share = (point - from).dot(to - from) / from.distance_squared(to).max(f32::MIN_POSITIVE);
        point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
    };
    edges.into_iter().map(to_edge).fold(f32::INFINITY, f32::min)
}
