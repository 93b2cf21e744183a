//! Which objects each pass draws, in what order and at what detail.

mod batch;

pub use batch::{BackFaces, Batch, DETAIL_ERROR, Indices};

use super::Shot;
use super::lighting::Lighting;
use super::placed::Placed;
use super::shadow_fit::ShadowView;
use super::shared::transform_rows;
use super::viewpoint::{Viewpoint, may_see};
use crate::geometry::Topology;
use crate::scene::Object;
use glam::{Mat4, Vec4};
use std::ops::Range;

/// Past this many blended triangles, only whole objects are sorted.
const MOST_SORTED_TRIANGLES: usize = 500_000;

/// One shadow map's draws.
pub struct ShadowDraws<'a> {
    pub clip_from_world: Mat4,
    pub bias: f32,
    pub batches: Vec<Batch<'a>>,
}

#[derive(Default)]
pub struct DrawLists<'a> {
    /// Near to far, so that the depth test spares hidden fragments.
    pub opaque: Vec<Batch<'a>>,
    pub glass: Vec<Batch<'a>>,
    /// Far to near.
    pub blended: Vec<Batch<'a>>,
    /// The same, with each object in one piece.
    pub blended_objects: Vec<Batch<'a>>,
    pub shadows: Vec<ShadowDraws<'a>>,
    pub sky_shadows: Vec<ShadowDraws<'a>>,
    /// The rows of each instance's transform.
    pub instances: Vec<[Vec4; 3]>,
    /// The object of each instance.
    pub objects: Vec<&'a Object>,
    pub sorted_indices: Vec<u32>,
    /// Whether any mesh is seen, or casts, in a simplified form.
    pub is_simplified: bool,
}

impl<'a> DrawLists<'a> {
    pub fn new(shot: &Shot<'a>, placed: &[Placed<'a>], viewpoint: &Viewpoint, lighting: &Lighting) -> Self {
        let mut lists = Self::default();
        let depth = |it: &Placed| it.bounds.center().dot(viewpoint.forward);
        let clip_from_world = viewpoint.clip_from_world();
        let mut seen: Vec<_> =
            placed.iter().filter(|it| !shot.takes_shortcuts || may_see(clip_from_world, &it.reach)).collect();
        // A floor's centre says little about what it hides, which is mostly nothing.
        seen.sort_by(|a, b| (depth(a) + a.bounds.radius()).total_cmp(&(depth(b) + b.bounds.radius())));

        let (mut opaque, mut glass, mut blended_glass, mut blended) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for it in seen {
            let material = &shot.scene.materials[it.object.material];
            let batch = batch::for_camera(shot, it, material, viewpoint);
            match (material.is_glass(), material.is_blended()) {
                (false, false) => opaque.push(batch),
                (true, false) => glass.push(batch),
                (true, true) => blended_glass.push(batch),
                (false, true) => blended.push((batch, it)),
            }
        }
        // Blended glass comes last, and far to near.
        glass.extend(blended_glass.into_iter().rev());
        (lists.opaque, lists.glass) = (lists.instanced(opaque), lists.instanced(glass));
        blended.sort_by(|a, b| depth(b.1).total_cmp(&depth(a.1)));
        lists.blended = lists.far_to_near(blended, viewpoint);
        lists.shadows = lists.shadow_draws(shot, placed, &lighting.shadows);
        lists.sky_shadows = lists.shadow_draws(shot, placed, &lighting.sky_shadows);
        lists
    }

    /// All that the camera draws.
    pub fn seen(&self) -> impl Iterator<Item = &Batch<'a>> {
        self.opaque.iter().chain(&self.glass).chain(&self.blended)
    }

    fn add_instance(&mut self, object: &'a Object) -> Range<u32> {
        self.objects.push(object);
        self.instances.push(transform_rows(object.world_from_object));
        self.instances.len() as u32 - 1..self.instances.len() as u32
    }

    /// Joins draws that are alike, each group in the place of its first member.
    fn instanced(&mut self, draws: Vec<Batch<'a>>) -> Vec<Batch<'a>> {
        let mut groups = rustc_hash::FxHashMap::default();
        let mut numbered = Vec::with_capacity(draws.len());
        for batch in draws {
            self.is_simplified |= matches!(batch.indices, Indices::Level(1..));
            let next = groups.len();
            numbered.push((*groups.entry(batch.likeness()).or_insert(next), batch));
        }
        numbered.sort_by_key(|(group, _)| *group);
        let mut batches: Vec<Batch> = Vec::new();
        for (group, batch) in numbered {
            let instance = self.add_instance(batch.object);
            match batches.get_mut(group) {
                Some(joined) => (joined.instances.end, joined.reach) = (instance.end, joined.reach.union(batch.reach)),
                None => batches.push(Batch { instances: instance, ..batch }),
            }
        }
        batches
    }

    /// Sorts the triangles of all blended objects together, so that nested and interleaved ones are right.
    fn far_to_near(&mut self, draws: Vec<(Batch<'a>, &Placed<'a>)>, viewpoint: &Viewpoint) -> Vec<Batch<'a>> {
        let wholes: Vec<_> = draws
            .iter()
            .map(|(batch, it)| Batch { instances: self.add_instance(it.object), ..batch.clone() })
            .collect();
        self.blended_objects.clone_from(&wholes);
        if draws.iter().map(|(_, it)| it.object.mesh.triangle_count()).sum::<usize>() > MOST_SORTED_TRIANGLES {
            return wholes;
        }
        let mut triangles = Vec::new();
        for (owner, (_, it)) in draws.iter().enumerate() {
            let (object, positions) = (it.object, it.object.positions());
            triangles.extend(object.mesh.triangles().iter().map(|&triangle| {
                let sum: glam::Vec3 = triangle.iter().map(|&corner| positions[corner as usize]).sum();
                let center = object.world_from_object.transform_point3(sum / 3.0);
                ((center - viewpoint.eye).dot(viewpoint.forward), owner, triangle)
            }));
        }
        triangles.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut batches: Vec<_> =
            wholes.iter().filter(|batch| batch.object.mesh.topology != Topology::Triangles).cloned().collect();
        for run in triangles.chunk_by(|a, b| a.1 == b.1) {
            let start = self.sorted_indices.len() as u32;
            self.sorted_indices.extend(run.iter().flat_map(|(.., triangle)| triangle));
            batches.push(Batch {
                indices: Indices::Sorted(start..self.sorted_indices.len() as u32),
                ..wholes[run[0].1].clone()
            });
        }
        batches
    }

    fn shadow_draws(&mut self, shot: &Shot, placed: &[Placed<'a>], views: &[ShadowView]) -> Vec<ShadowDraws<'a>> {
        let mut maps = Vec::new();
        for view in views {
            for (clip_from_world, zoom) in view.maps() {
                let casters = view.casters.iter().map(|&index| &placed[index]);
                let in_map = casters.filter(|it| may_see(clip_from_world, &it.bounds));
                let draws = in_map.map(|it| batch::for_shadow(shot, it, view, zoom)).collect();
                maps.push(ShadowDraws { clip_from_world, bias: view.bias, batches: self.instanced(draws) });
            }
        }
        maps
    }
}
