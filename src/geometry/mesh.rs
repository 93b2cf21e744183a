//! Indexed geometry.

use super::clusters::Clusters;
use super::outside::Closure;
use super::section::Shells;
use super::{Bounds, Detail, Outside, Rig};
use glam::{Vec2, Vec3, Vec4};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topology {
    #[default]
    Triangles,
    Lines,
    Points,
}

impl Topology {
    pub fn corner_count(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// Each attribute is empty, or has one value for each position.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub name: String,
    pub topology: Topology,
    pub positions: Vec<Vec3>,
    /// Triangles always have them.
    pub normals: Vec<Vec3>,
    /// The direction of growing u. That of growing v is w × (normal × tangent).
    pub tangents: Vec<Vec4>,
    pub uvs: Vec<Vec2>,
    pub second_uvs: Vec<Vec2>,
    /// Linear RGBA, with 65535 for 1.
    pub colors: Vec<[u16; 4]>,
    /// The node that each vertex belongs to, where one mesh holds several named parts so as to be drawn at once.
    pub nodes: Vec<u32>,
    pub rig: Rig,
    pub indices: Vec<u32>,
    /// Whether its normals are just those of its faces, which they must stay as it deforms.
    pub is_faceted: bool,
    /// Whether other faces cover the back of each of its own, so that only its fronts are to show.
    pub is_backed: bool,
    /// Set by `finish`.
    pub bounds: Bounds,
    pub detail: OnceLock<Detail>,
    pub outside: OnceLock<Option<Outside>>,
    /// Kept only once the mesh has deformed.
    pub closure: OnceLock<Option<Closure>>,
    /// Kept only once the scene has been cut.
    pub shells: OnceLock<Shells>,
    /// Kept only once it has been seen from close by.
    pub clusters: OnceLock<Clusters>,
}

impl Mesh {
    /// Makes the mesh ready for a scene. The device trusts what this checks.
    pub fn finish(mut self) -> Arc<Self> {
        let count = self.positions.len();
        let lengths = [
            self.normals.len(),
            self.tangents.len(),
            self.uvs.len(),
            self.second_uvs.len(),
            self.colors.len(),
            self.nodes.len(),
        ];
        assert!(lengths.iter().all(|&length| length == 0 || length == count));
        assert!(self.indices.iter().all(|&index| (index as usize) < count));
        self.bounds = self.positions.iter().copied().collect();
        Arc::new(self)
    }

    /// Worked out when first asked for, which takes about a tenth as long as reading the mesh.
    pub fn outside(&self) -> Option<&Outside> {
        self.outside
            .get_or_init(|| {
                Closure::of(&self.positions, self.triangles())?.outside(
                    &self.positions,
                    self.triangles(),
                    self.bounds.center(),
                )
            })
            .as_ref()
    }

    /// Of its triangles.
    pub fn clusters(&self) -> &Clusters {
        let around = |triangle: usize| self.corners(self.triangles()[triangle]).into_iter().collect();
        self.clusters.get_or_init(|| Clusters::new(self.triangle_count(), self.bounds, around))
    }

    /// Its levels of detail, if they have been built and it has any.
    pub fn ready_detail(&self) -> Option<&Detail> {
        self.detail.get().filter(|detail| !detail.levels.is_empty())
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.topology == Topology::Triangles { self.indices.as_chunks().0 } else { &[] }
    }

    /// The corners of each triangle, line or point.
    pub fn primitives(&self) -> std::slice::ChunksExact<'_, u32> {
        self.indices.chunks_exact(self.topology.corner_count())
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles().len()
    }

    #[inline]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [Vec3; 3] {
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// Adds a vertex halfway between two, or a copy if they are the same one.
    pub fn push_between(&mut self, a: u32, b: u32) -> u32 {
        fn push<T: Copy>(values: &mut Vec<T>, [a, b]: [u32; 2], mean: impl Fn(T, T) -> T) {
            if !values.is_empty() {
                values.push(mean(values[a as usize], values[b as usize]));
            }
        }
        push(&mut self.positions, [a, b], Vec3::midpoint);
        push(&mut self.normals, [a, b], |a, b| (a + b).normalize_or(a));
        push(&mut self.tangents, [a, b], |a, b| (a + b).truncate().normalize_or(a.truncate()).extend(a.w));
        push(&mut self.uvs, [a, b], Vec2::midpoint);
        push(&mut self.second_uvs, [a, b], Vec2::midpoint);
        push(&mut self.colors, [a, b], |a, b| std::array::from_fn(|i| a[i].midpoint(b[i])));
        push(&mut self.nodes, [a, b], |a, _| a);
        self.rig.push_between([a, b]);
        self.positions.len() as u32 - 1
    }

    /// A mesh of these primitives, with only the vertices that they use.
    pub fn subset(&self, topology: Topology, indices: &[u32]) -> Self {
        self.subset_with_sources(topology, indices).0
    }

    /// Also returns the number that each of its vertices has in this mesh.
    pub fn subset_with_sources(&self, topology: Topology, indices: &[u32]) -> (Self, Vec<u32>) {
        fn pick<T: Copy>(values: &[T], kept: &[u32]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { kept.iter().map(|&old| values[old as usize]).collect() }
        }
        let (mut kept, mut renumbered) = (Vec::new(), rustc_hash::FxHashMap::default());
        let renumber = |&old: &u32| {
            *renumbered.entry(old).or_insert_with(|| {
                kept.push(old);
                kept.len() as u32 - 1
            })
        };
        let indices = indices.iter().map(renumber).collect();
        let subset = Self {
            name: self.name.clone(),
            topology,
            positions: pick(&self.positions, &kept),
            normals: pick(&self.normals, &kept),
            tangents: pick(&self.tangents, &kept),
            uvs: pick(&self.uvs, &kept),
            second_uvs: pick(&self.second_uvs, &kept),
            colors: pick(&self.colors, &kept),
            nodes: pick(&self.nodes, &kept),
            rig: self.rig.picked(&kept),
            indices,
            is_faceted: self.is_faceted,
            is_backed: self.is_backed,
            ..Self::default()
        };
        (subset, kept)
    }
}
