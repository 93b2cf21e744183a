//! What is really there: the part of a mesh that the camera, the ground, the depth range and shadows are fitted to.

use super::{Bounds, Mesh, Topology};
use glam::Vec3;
use std::sync::Arc;

/// A triangle whose width is below this share of its length has collapsed, but for rounding.
const COLLAPSED_WIDTH: f32 = 1e-6;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Substance {
    #[default]
    Whole,
    /// Whether each vertex counts, and the box around those that do.
    Partial(Arc<[bool]>, Bounds),
    Nothing,
}

impl Substance {
    /// The primitives that have not collapsed.
    pub fn of(mesh: &Mesh) -> Self {
        match mesh.topology {
            Topology::Points => Self::Whole,
            _ => Self::of_those(mesh, |_| true),
        }
    }

    /// The primitives that have not collapsed, and that `counts` accepts by their corners.
    pub fn of_those(mesh: &Mesh, counts: impl Fn(&[u32]) -> bool) -> Self {
        let mut is_kept = vec![false; mesh.positions.len()];
        for corners in mesh.primitives().filter(|corners| !is_collapsed(mesh, corners) && counts(corners)) {
            for &corner in corners {
                is_kept[corner as usize] = true;
            }
        }
        Self::of_vertices(is_kept.into(), &mesh.positions)
    }

    fn of_vertices(is_kept: Arc<[bool]>, positions: &[Vec3]) -> Self {
        if !is_kept.contains(&false) {
            return Self::Whole;
        }
        let bounds: Bounds = positions.iter().zip(&*is_kept).filter(|(_, kept)| **kept).map(|(at, _)| *at).collect();
        if bounds.is_empty() { Self::Nothing } else { Self::Partial(is_kept, bounds) }
    }

    /// The same vertices in new places.
    pub fn moved_to(&self, positions: &[Vec3]) -> Self {
        match self {
            Self::Partial(is_kept, _) => Self::of_vertices(is_kept.clone(), positions),
            other => other.clone(),
        }
    }

    /// For a subset of the mesh, whose vertices were `sources`.
    pub fn of_subset(&self, subset: &Mesh, sources: &[u32]) -> Self {
        match self {
            Self::Partial(is_kept, _) => {
                Self::of_vertices(sources.iter().map(|&source| is_kept[source as usize]).collect(), &subset.positions)
            }
            other => other.clone(),
        }
    }

    /// Given the box around all the vertices; empty for `Nothing`.
    pub fn bounds(&self, whole: Bounds) -> Bounds {
        match self {
            Self::Whole => whole,
            Self::Partial(_, bounds) => *bounds,
            Self::Nothing => Bounds::default(),
        }
    }

    pub fn points<'a>(&'a self, positions: &'a [Vec3]) -> impl Iterator<Item = Vec3> + 'a {
        let counts = move |vertex: &usize| match self {
            Self::Whole => true,
            Self::Partial(is_kept, _) => is_kept[*vertex],
            Self::Nothing => false,
        };
        (0..positions.len()).filter(counts).map(|vertex| positions[vertex])
    }
}

pub(super) fn is_collapsed(mesh: &Mesh, corners: &[u32]) -> bool {
    match *corners {
        [a, b, c] => width_over_length(mesh.corners([a, b, c])) < COLLAPSED_WIDTH,
        [a, b] => mesh.positions[a as usize] == mesh.positions[b as usize],
        _ => false,
    }
}

/// A triangle's least height over its longest side.
pub(super) fn width_over_length([a, b, c]: [Vec3; 3]) -> f32 {
    let [ab, bc, ca] = [b - a, c - b, a - c].map(|side| side.as_dvec3());
    let longest_squared = ab.length_squared().max(bc.length_squared()).max(ca.length_squared());
    (ab.cross(bc).length() / longest_squared.max(f64::MIN_POSITIVE)) as f32
}
