//! One draw call: its level of detail, whether its back faces are needed, and which others it can be joined with.

use crate::geometry::{Bounds, Mesh, greatest_scale};
use crate::render::Shot;
use crate::render::placed::Placed;
use crate::render::shadow_fit::ShadowView;
use crate::render::shared::{SHADOW_CUBE, SHADOW_PARALLEL};
use crate::render::viewpoint::Viewpoint;
use crate::scene::{Material, Object, Proxy, Ray, Shading, View};
use glam::{Mat4, Vec4};
use std::ops::Range;

/// How far a simplified mesh may stray, in pixels or in a shadow map's texels.
pub const DETAIL_ERROR: f32 = 0.5;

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
    /// Around all its instances.
    pub reach: Bounds,
    pub radius: f32,
    /// The radius as a number of pixels.
    pub radius_in_pixels: f32,
}

/// What draws must have in common to be instances of one.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Likeness {
    shape: (*const Mesh, u64),
    material: usize,
    shading: Option<Shading>,
    projection: Option<(Proxy, Ray, [u32; 12])>,
    indices: Indices,
    is_mirrored: bool,
    back_faces: BackFaces,
}

impl<'a> Batch<'a> {
    /// Those of each instance, unless they have been sorted.
    pub fn triangles(&self) -> &'a [[u32; 3]] {
        match (&self.indices, self.object.mesh.detail.get()) {
            (Indices::Level(level), Some(detail)) => detail.triangles(*level),
            (Indices::All, _) => self.object.mesh.triangles(),
            _ => &[],
        }
    }

    pub fn triangle_count(&self) -> usize {
        self.triangles().len() * self.instances.len()
    }

    pub(super) fn likeness(&self) -> Likeness {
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
        reach: placed.reach,
        radius,
        radius_in_pixels: radius / pixel_size.max(1e-30),
    }
}

pub(super) fn for_camera<'a>(
    shot: &Shot,
    placed: &Placed<'a>,
    material: &Material,
    viewpoint: &Viewpoint,
) -> Batch<'a> {
    let viewer = if viewpoint.is_perspective { viewpoint.eye.extend(1.0) } else { -viewpoint.forward.extend(0.0) };
    let is_two_sided = placed.object.shows_backs(material);
    let is_cut_open = shot.scene.settings.near.is_some_and(|near| viewpoint.depth_of(&placed.reach) <= near);
    let back_faces = match (is_two_sided, is_cut_open) {
        (false, _) => BackFaces::Culled,
        (true, true) => BackFaces::Drawn,
        (true, false) => back_faces(shot, placed, viewer, 4.0 * viewpoint.near),
    };
    Batch { back_faces, ..batch(shot, placed, viewpoint.pixel_size_at(&placed.bounds)) }
}

/// `zoom` is that of one of the view's maps.
pub(super) fn for_shadow<'a>(shot: &Shot, placed: &Placed<'a>, view: &ShadowView, zoom: f32) -> Batch<'a> {
    let map = &view.data;
    let reach = if map.kind == SHADOW_PARALLEL { 1.0 } else { 0.5 * placed.bounds.distance_to(map.origin) };
    let back_faces = back_faces(shot, placed, view.viewer, map.near.abs());
    let batch = batch(shot, placed, map.width * map.texel * reach / zoom);
    // A cube's faces are left-handed.
    Batch { back_faces, is_mirrored: batch.is_mirrored != (map.kind == SHADOW_CUBE), ..batch }
}

/// Whether front faces cover all back faces, for a point (w = 1) or a direction (w = 0). Within `clearance`
/// of a point, the near plane might cut the mesh open.
fn back_faces(shot: &Shot, placed: &Placed, viewer: Vec4, clearance: f32) -> BackFaces {
    let is_solid = shot.scene.materials[placed.object.material].is_solid();
    let is_outside = viewer.w == 0.0 || placed.reach.distance_to(viewer.truncate()) > clearance;
    if !(shot.takes_shortcuts && is_solid && is_outside) {
        return BackFaces::Drawn;
    }
    let Some(outside) = placed.object.outside() else { return BackFaces::Drawn };
    let viewer_in_object = Mat4::from(placed.object.world_from_object.inverse()) * viewer;
    if outside.hides_back_faces_from(viewer_in_object) { BackFaces::Culled } else { BackFaces::OnlyThroughHoles }
}
