//! From 64 bits to 32, without losing the detail of what lies far from the origin.

use glam::{Affine3A, DAffine3, DVec3, Vec3};

pub fn bounds_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points
        .filter(|&point| is_position(point))
        .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}

/// Whether a point is finite, and stays so in 32 bits.
pub fn is_position(point: DVec3) -> bool {
    point.abs().cmplt(DVec3::splat(1e30)).all()
}

/// What to subtract before narrowing to 32 bits: the centre, if the model is far off for its size.
pub fn origin_for([min, max]: [DVec3; 2]) -> DVec3 {
    let center = min.midpoint(max);
    if center.length() > 10.0 * min.distance(max) { center } else { DVec3::ZERO }
}

/// The same for most of `count` points, so that a few at (0, 0, 0) do not cost a far-off scan its detail.
pub fn origin_among(count: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
    let sample: Vec<_> = (0..count).step_by((count / 500) | 1).map(point).filter(|&point| is_position(point)).collect();
    let quartiles = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        [values.len() / 4, values.len() * 3 / 4].map(|rank| values.get(rank).copied().unwrap_or(0.0))
    });
    origin_for([0, 1].map(|end| DVec3::from(quartiles.map(|axis| axis[end]))))
}

pub fn narrowed(transform: DAffine3) -> Affine3A {
    Affine3A::from_mat3_translation(transform.matrix3.as_mat3(), transform.translation.as_vec3())
}

/// An even scale, and then a shift: from a scene's own 32-bit space to the world that its user sees.
#[derive(Clone, Copy, Debug)]
pub struct Similarity {
    pub scale: f64,
    pub shift: DVec3,
}

impl Similarity {
    pub fn apply(self, point: Vec3) -> DVec3 {
        point.as_dvec3() * self.scale + self.shift
    }

    pub fn undo(self, point: DVec3) -> Vec3 {
        self.undo_precisely(point).as_vec3()
    }

    pub fn undo_precisely(self, point: DVec3) -> DVec3 {
        (point - self.shift) / self.scale
    }
}
