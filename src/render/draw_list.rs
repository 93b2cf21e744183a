//! Which objects each pass draws, in what order and at what detail.

use super::Shot;
use super::lighting::Lighting;
use super::placed::Placed;
use super::shadow_fit::ShadowView;
use super::shared::{SHADOW_CUBE, SHADOW_PARALLEL, transform_rows};
use super::viewpoint::{Viewpoint, may_see};
use crate::geometry::{Mesh, Topology, greatest_scale};
use crate::scene::{Material, Object, Proxy, Ray, Shading, View};
use glam::{Mat4, Vec4};
use std::ops::Range;

/// How far a simplified mesh may stray, in pixels or in a shadow map's texels.
pub const DETAIL_ERROR: f32 = 0.5;
/// Past this many blended triangles, only whole objects are sorted.
const MOST_SORTED_TRIANGLES: usize = 500_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Indices {
    All,
    /// A level of the mesh's `Detail`.
    Level(usize),
    /// A range of `DrawLists::sorted_indices`.
    Sorted(Range<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BackFaces {
    Drawn,
    Culled,
    /// Drawn, though they matter only behind the mesh's holes.
    OnlyThroughHoles,
}

/// One draw call: instances of an object that differ only in their place.
#[derive(Clone)]
pub struct Batch<'a> {
    pub object: &'a Object,
    pub indices: Indices,
    pub instances: Range<u32>,
    pub is_mirrored: bool,
    pub back_faces: BackFaces,
    pub radius: f32,
    /// The radius as a number of pixels.
    pub radius_in_pixels: f32,
}

/// What draws must have in common to be instances of one.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    shape: (*const Mesh, u64),
    material: usize,
    shading: Option<Shading>,
    projection: Option<(Proxy, Ray, [u32; 12])>,
    indices: Indices,
    is_mirrored: bool,
    back_faces: BackFaces,
}

impl Batch<'_> {
    fn likeness(&self) -> Likeness {
        let object = self.object;
        Likeness {
            shape: object.shape(),
            material: object.material,
            shading: object.shading,
            projection: object
                .projection
                .map(|it| (it.proxy, it.ray, it.proxy_from_object.to_cols_array().map(f32::to_bits))),
            indices: self.indices.clone(),
            is_mirrored: self.is_mirrored,
            back_faces: self.back_faces,
        }
    }
}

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
        let material = |it: &Placed| &shot.scene.materials[it.object.material];
        let depth = |it: &Placed| it.bounds.center().dot(viewpoint.forward);
        let clip_from_world = viewpoint.clip_from_world();
        let mut seen: Vec<_> =
            placed.iter().filter(|it| !shot.takes_shortcuts || may_see(clip_from_world, &it.reach)).collect();
        // A floor's centre says little about what it hides, which is mostly nothing.
        seen.sort_by(|a, b| (depth(a) + a.bounds.radius()).total_cmp(&(depth(b) + b.bounds.radius())));

        let (mut opaque, mut glass, mut blended) = (Vec::new(), Vec::new(), Vec::new());
        for it in seen {
            let batch = seen_batch(shot, it, material(it), viewpoint);
            match material(it) {
                material if material.is_glass() => glass.push(batch),
                material if material.is_blended() => blended.push((batch, it)),
                _ => opaque.push(batch),
            }
        }
        // Blended glass comes last, and far to near.
        let fades = |batch: &Batch| shot.scene.materials[batch.object.material].is_blended();
        let fading: Vec<_> = glass.extract_if(.., |batch| fades(batch)).collect();
        glass.extend(fading.into_iter().rev());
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
                Some(joined) => joined.instances.end = instance.end,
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
        let maps = views.iter().flat_map(|view| view.maps().map(move |map| (view, map)));
        let draw_map = |(view, (clip_from_world, zoom)): (&ShadowView, (Mat4, f32))| {
            let casters =
                view.casters.iter().map(|&index| &placed[index]).filter(|it| may_see(clip_from_world, &it.bounds));
            let draws = casters.map(|it| {
                let reach =
                    if view.data.kind == SHADOW_PARALLEL { 1.0 } else { 0.5 * it.bounds.distance_to(view.data.origin) };
                let back_faces = back_faces(shot, it, view.viewer, view.data.near.abs());
                let batch = batch(shot, it, view.data.width * view.data.texel * reach / zoom);
                // A cube's faces are left-handed.
                Batch { back_faces, is_mirrored: batch.is_mirrored != (view.data.kind == SHADOW_CUBE), ..batch }
            });
            ShadowDraws { clip_from_world, bias: view.bias, batches: self.instanced(draws.collect()) }
        };
        maps.map(draw_map).collect()
    }
}

/// A draw of one object, as coarse as pixels of this size allow.
fn batch<'a>(shot: &Shot, placed: &Placed<'a>, pixel_size: f32) -> Batch<'a> {
    let (object, axes) = (placed.object, placed.object.world_from_object.matrix3);
    let settings = &shot.scene.settings;
    // These show the triangles themselves, or must be exact.
    let is_exact = shot.is_exact
        || shot.sample.is_some()
        || settings.edges
        || settings.view == View::Wireframe
        || object.shading.unwrap_or(settings.shading) != Shading::Phong;
    let level = |detail| if is_exact { 0 } else { object.level_within(detail, DETAIL_ERROR * pixel_size) };
    let detail = object.mesh.ready_detail().filter(|_| shot.takes_shortcuts);
    let radius = placed.own_bounds.radius() * greatest_scale(axes);
    Batch {
        object,
        indices: detail.map(level).map_or(Indices::All, Indices::Level),
        instances: 0..0,
        is_mirrored: object.is_mirrored(),
        back_faces: BackFaces::Drawn,
        radius,
        radius_in_pixels: radius / pixel_size.max(1e-30),
    }
}

fn seen_batch<'a>(shot: &Shot, placed: &Placed<'a>, material: &Material, viewpoint: &Viewpoint) -> Batch<'a> {
    let viewer = if viewpoint.is_perspective { viewpoint.eye.extend(1.0) } else { -viewpoint.forward.extend(0.0) };
    let is_two_sided = material.two_sided && !placed.object.mesh.is_backed;
    let is_cut_open = shot.scene.settings.near.is_some_and(|near| viewpoint.depth_of(&placed.reach) <= near);
    let back_faces = match (is_two_sided, is_cut_open) {
        (false, _) => BackFaces::Culled,
        (true, true) => BackFaces::Drawn,
        (true, false) => back_faces(shot, placed, viewer, 4.0 * viewpoint.near),
    };
    Batch { back_faces, ..batch(shot, placed, viewpoint.pixel_size_at(&placed.bounds)) }
}

/// Whether front faces cover all back faces, for a point (w = 1) or a direction (w = 0). Within `clearance`
/// of a point, the near plane might cut the mesh open.
fn back_faces(shot: &Shot, placed: &Placed, viewer: Vec4, clearance: f32) -> BackFaces {
    let is_solid = shot.scene.materials[placed.object.material].is_solid();
    let is_outside = viewer.w == 0.0 || placed.reach.distance_to(viewer.truncate()) > clearance;
    match (shot.takes_shortcuts && is_solid && is_outside).then(|| placed.object.outside()).flatten() {
        Some(outside)
            if outside.hides_back_faces_from(Mat4::from(placed.object.world_from_object.inverse()) * viewer) =>
        {
            BackFaces::Culled
        }
        Some(_) => BackFaces::OnlyThroughHoles,
        None => BackFaces::Drawn,
    }
}
