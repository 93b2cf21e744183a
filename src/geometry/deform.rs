//! Morphing and linear blend skinning. It is done on the host, so that all that looks at vertices sees the same ones.

use super::Detail;
use super::outside::Closure;
use super::{Bounds, Mesh, Outside, Shift};
use glam::{Affine3A, Mat3A, Vec3, Vec3A, Vec4};
use rayon::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// What differs from a mesh in one pose. The mesh is its identity, and keeps all the rest.
pub struct Deformed {
    /// No other has the same.
    pub revision: u64,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub tangents: Vec<Vec4>,
    pub bounds: Bounds,
    /// About how many times as long as in the mesh an edge may be.
    pub stretch: f32,
    outside: OnceLock<Option<Outside>>,
    level_errors: OnceLock<Vec<f32>>,
}

impl Deformed {
    /// With no joints, it only morphs. A joint or a weight that is not given plays no part.
    pub fn new(mesh: &Mesh, joints: &[Affine3A], weights: &[f32]) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(1);
        let vertices = (0..mesh.positions.len()).into_par_iter().with_min_len(4096);
        let (mut positions, mut normals) = (Vec::new(), Vec::new());
        vertices.map(|vertex| moved(mesh, vertex, joints, weights)).unzip_into_vecs(&mut positions, &mut normals);
        normals.truncate(mesh.normals.len());
        let tangents = (0..mesh.tangents.len()).into_par_iter().with_min_len(4096);
        let tangents = tangents.map(|vertex| turned_tangent(mesh, vertex, joints, weights)).collect();
        let bounds: Bounds = positions.iter().copied().collect();
        let growth = bounds.radius() / mesh.bounds.radius().max(f32::MIN_POSITIVE);
        Self {
            revision: REVISIONS.fetch_add(1, Ordering::Relaxed),
            stretch: joints.iter().map(|joint| greatest_scale(joint.matrix3)).reduce(f32::max).unwrap_or(growth),
            positions,
            normals,
            tangents,
            bounds,
            outside: OnceLock::new(),
            level_errors: OnceLock::new(),
        }
    }

    /// As `Mesh::outside`, in this pose of that mesh.
    pub fn outside(&self, mesh: &Mesh) -> Option<&Outside> {
        let closure = mesh.closure.get_or_init(|| Closure::of(&mesh.positions, mesh.triangles())).as_ref()?;
        self.outside.get_or_init(|| closure.outside(&self.positions, mesh.triangles(), self.bounds.center())).as_ref()
    }

    /// Of each level of its mesh's `detail`, in this pose.
    pub fn level_errors(&self, detail: &Detail) -> &[f32] {
        self.level_errors
            .get_or_init(|| detail.levels.iter().map(|it| it.error_in(&self.positions, self.stretch)).collect())
    }
}

impl std::fmt::Debug for Deformed {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "deformed to {:?}", self.bounds)
    }
}

pub fn greatest_scale(axes: Mat3A) -> f32 {
    axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length())
}

/// A vertex's position and normal.
#[inline]
fn moved(mesh: &Mesh, vertex: usize, joints: &[Affine3A], weights: &[f32]) -> (Vec3, Vec3) {
    let mut position = Vec3A::from(mesh.positions[vertex]);
    let mut normal = Vec3A::from(mesh.normals.get(vertex).copied().unwrap_or_default());
    for shift in mesh.rig.shifts.of(vertex) {
        let weight = weights.get(shift.target as usize).copied().unwrap_or(0.0);
        position += weight * Vec3A::from(shift.position);
        normal += weight * Vec3A::from(shift.normal);
    }
    if let Some(blend) = blended(mesh, vertex, joints) {
        position = blend.transform_point3a(position);
        // The inverse transpose, up to a positive factor.
        let Mat3A { x_axis: x, y_axis: y, z_axis: z } = blend.matrix3;
        normal = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y)) * normal * x.dot(y.cross(z)).signum();
    }
    // An overflow must show in the bounds, which NaN would not.
    let position = if position.is_finite() { position.into() } else { Vec3::MAX };
    (position, normal.normalize_or(Vec3A::Y).into())
}

fn turned_tangent(mesh: &Mesh, vertex: usize, joints: &[Affine3A], weights: &[f32]) -> Vec4 {
    let stated = mesh.tangents[vertex];
    let shift = |it: &Shift| weights.get(it.target as usize).map_or(Vec3::ZERO, |&weight| weight * it.tangent);
    let morphed = stated.truncate() + mesh.rig.shifts.of(vertex).iter().map(shift).sum::<Vec3>();
    let axes = blended(mesh, vertex, joints).map_or(Mat3A::IDENTITY, |blend| blend.matrix3);
    (axes * morphed).normalize_or(Vec3::X).extend(stated.w * 1f32.copysign(axes.determinant()))
}

/// A vertex that no joint moves goes with the first.
#[inline]
fn blended(mesh: &Mesh, vertex: usize, joints: &[Affine3A]) -> Option<Affine3A> {
    let (mut axes, mut translation, mut total) = (Mat3A::ZERO, Vec3A::ZERO, 0.0);
    for influence in mesh.rig.influences.of(vertex) {
        if let Some(joint) = joints.get(influence.joint as usize) {
            axes += joint.matrix3 * influence.weight;
            translation += joint.translation * influence.weight;
            total += influence.weight;
        }
    }
    if total == 0.0 {
        return joints.first().copied();
    }
    Some(Affine3A { matrix3: axes * total.recip(), translation: translation / total })
}
