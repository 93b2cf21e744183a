//! Fitting each light's shadow map to the things that can really shade others.

use super::cascades::Cascade;
use super::casters::{self, Casters, viewer, with_penumbra};
use super::placed::Placed;
use super::shared::{SHADOW_CUBE, SHADOW_PARALLEL, SHADOW_PERSPECTIVE, ShadowData};
use crate::geometry::Bounds;
use crate::geometry::cube::face_axes;
use crate::limits;
use crate::scene::{Light, LightKind};
use glam::{Affine3A, Mat3, Mat4, Vec2, Vec3, Vec4};

/// At the default bias, how many texels a point steps along its normal before it is looked up.
const NORMAL_OFFSET_TEXELS: f32 = 1.5;
/// A map is this many texels wider than its casters, so that a filter never reads past an edge.
const RIM_TEXELS: f32 = 8.0;
/// The most that a soft shadow's taps reach, as a share of the map. A cube's faces overlap by little, and taps cannot
/// cross to the next one.
const WIDEST_TAPS: f32 = 0.15;
const WIDEST_TAPS_IN_A_CUBE: f32 = 0.04;
/// One map serves up to this angle from its axis.
const WIDEST_DEGREES: f32 = 55.0;
/// Of half a face's angle. It is above 1, so that the faces overlap.
const CUBE_TANGENT: f32 = 1.1;
/// Along any map's axis, a point in its view is at least this share of its distance away.
const LEAST_DEPTH_SHARE: f32 = 0.4;

/// One light's shadow maps.
#[derive(Clone)]
pub struct ShadowView {
    /// As for an eye at the world's origin.
    pub data: ShadowData,
    /// One for each map: six for a cube.
    pub clips_from_world: Vec<Mat4>,
    /// The maps after those.
    pub cascades: Vec<Cascade>,
    /// Indices of objects.
    pub casters: Vec<usize>,
    pub viewer: Vec4,
    pub bias: f32,
}

impl ShadowView {
    /// Each layer's matrix, and how many times finer it is than `data` says.
    pub fn maps(&self) -> impl Iterator<Item = (Mat4, f32)> {
        let finer = self.cascades.iter().map(|it| (it.clip_from_world(self.clips_from_world[0]), it.zoom));
        self.clips_from_world.iter().map(|&whole| (whole, 1.0)).chain(finer)
    }

    pub fn data_for(&self, eye: Vec3) -> ShadowData {
        let shift = Mat4::from_translation(if self.data.kind == SHADOW_CUBE { Vec3::ZERO } else { eye });
        let [at_origin, by_height] = self.data.highest_penumbra.to_array();
        ShadowData {
            origin: self.data.origin - eye,
            map_from_eye: self.data.map_from_eye * shift,
            highest_penumbra: Vec2::new(at_origin + by_height * eye.y, by_height),
            ..self.data
        }
    }
}

/// Axes whose z runs along `direction`.
fn looking_along(direction: Vec3) -> Affine3A {
    let right = Vec3::Y.cross(direction).try_normalize().unwrap_or(Vec3::X);
    Affine3A::from_mat3(Mat3::from_cols(right, direction.cross(right).normalize(), direction).transpose())
}

/// `has_ground` says that there is a receiver beyond the objects. A parallel light's map is turned by `roll` radians.
pub fn fit(placed: &[Placed], light: &Light, has_ground: bool, size: u32, layer: u32, roll: f32) -> ShadowView {
    let is_parallel = light.kind == LightKind::Directional;
    let view_from_world =
        if is_parallel { Affine3A::from_rotation_z(roll) * looking_along(light.direction) } else { Affine3A::IDENTITY };
    // A bias below the default is a wish to see acne, which a spared floor would not show.
    let spares_floors = !has_ground && light.shadow_bias >= 1.0;
    let casters = casters::find(placed, light, view_from_world, spares_floors);
    let mut data = ShadowData {
        origin: light.position,
        layer: layer as f32,
        texel: 1.0 / size as f32,
        light_size: if is_parallel { light.size.to_radians().tan() } else { light.size },
        covered: Vec2::splat(0.5),
        ..bytemuck::Zeroable::zeroed()
    };
    let clips_from_world = if is_parallel {
        let casting = if has_ground { casters.casting } else { before_receivers(&casters, light) };
        fit_parallel(&mut data, view_from_world, casting.or_unit())
    } else {
        fit_local(&mut data, light, casters.casting.or_unit())
    };
    let casters = casters.indices;
    data.normal_offset = NORMAL_OFFSET_TEXELS * light.shadow_bias * data.width * data.texel;
    data.highest_penumbra = highest_penumbra(&data, light, placed, &casters);
    data.widest = if data.kind == SHADOW_CUBE { WIDEST_TAPS_IN_A_CUBE } else { WIDEST_TAPS }.max(data.texel);
    ShadowView { data, clips_from_world, cascades: Vec::new(), casters, viewer: viewer(light), bias: light.shadow_bias }
}

/// The part of the casters' box whose shadow falls on a receiver, or all of it if there is none.
fn before_receivers(&Casters { casting, receiving, .. }: &Casters, light: &Light) -> Bounds {
    let Bounds { min, max } = with_penumbra(receiving, light, receiving.max.z - casting.min.z);
    let along_the_light = Bounds { min: min.with_z(f32::MIN), max: max.with_z(f32::MAX) };
    let part = casting.intersection(along_the_light);
    if part.is_empty() { casting } else { part }
}

/// The casters' nearest point to the light may be a site's width away, so their top tells more. Under a light that
/// does not shine downward it tells nothing.
fn highest_penumbra(data: &ShadowData, light: &Light, placed: &[Placed], casters: &[usize]) -> Vec2 {
    let top = casters.iter().map(|&index| placed[index].bounds.max.y).fold(-limits::COORDINATE, f32::max);
    let by_height = data.light_size / (light.direction.y * data.width);
    if light.direction.y < -0.01 { by_height * Vec2::new(-top, 1.0) } else { Vec2::X }
}

fn map_from_clip() -> Mat4 {
    Mat4::from_translation(Vec3::new(0.5, 0.5, 0.0)) * Mat4::from_scale(Vec3::new(0.5, 0.5, 1.0))
}

/// One square map around `casting`, which is in the light's axes.
fn fit_parallel(data: &mut ShadowData, view_from_world: Affine3A, casting: Bounds) -> Vec<Mat4> {
    let (center, across) = (casting.center(), casting.size().truncate());
    let margin = 0.01 * casting.radius();
    let half = 0.5 * across.max_element() * (1.0 + RIM_TEXELS * data.texel) + 0.1 * margin;
    data.kind = SHADOW_PARALLEL;
    data.width = 2.0 * half;
    (data.near, data.far) = (casting.min.z - margin, casting.max.z + margin);
    data.covered = 0.5 * across / data.width + data.texel;

    let clip_from_view =
        Mat4::orthographic_lh(center.x - half, center.x + half, center.y - half, center.y + half, data.near, data.far);
    let clip_from_world = clip_from_view * view_from_world;
    data.map_from_eye = map_from_clip() * clip_from_world;
    vec![clip_from_world]
}

/// One map does where the casters, or the spot's cone, lie within a narrow view. Otherwise it takes a cube.
fn fit_local(data: &mut ShadowData, light: &Light, casting: Bounds) -> Vec<Mat4> {
    let (axis, radians) = narrowest_cone(light, casting);
    let is_cube = radians > WIDEST_DEGREES.to_radians();
    let tangent = if is_cube { CUBE_TANGENT } else { radians.max(1e-3).tan() } * (1.0 + RIM_TEXELS * data.texel);
    data.kind = if is_cube { SHADOW_CUBE } else { SHADOW_PERSPECTIVE };
    data.width = 2.0 * tangent;

    let farthest = casting.corners().iter().map(|corner| corner.distance(light.position)).fold(0.0, f32::max);
    data.far = 1.01 * farthest.min(light.range.unwrap_or(f32::MAX));
    let near_by_axis = if is_cube { 0.0 } else { 0.99 * (casting.span_along(axis).0 - light.position.dot(axis)) };
    let near_by_distance = LEAST_DEPTH_SHARE * casting.distance_to(light.position);
    data.near = near_by_axis.max(near_by_distance).max(1e-3 * data.far).min(0.99 * data.far);

    let clip_from_view = Mat4::perspective_lh(2.0 * tangent.atan(), 1.0, data.near, data.far);
    let from_world = Mat4::from_translation(-light.position);
    if is_cube {
        data.map_from_eye = map_from_clip() * clip_from_view;
        return (0..6).map(|face| clip_from_view * Mat4::from_mat3(face_axes(face).transpose()) * from_world).collect();
    }
    let clip_from_world = clip_from_view * looking_along(axis) * from_world;
    data.map_from_eye = map_from_clip() * clip_from_world;
    vec![clip_from_world]
}

/// The axis and the half-angle of the cone around the casters, or of the spot's own if that is narrower.
fn narrowest_cone(light: &Light, casting: Bounds) -> (Vec3, f32) {
    let toward_casters = (casting.center() - light.position).normalize_or(Vec3::NEG_Y);
    let angle_of = |corner: Vec3| (corner - light.position).normalize_or(-toward_casters).angle_between(toward_casters);
    let casters_angle = casting.corners().into_iter().map(angle_of).fold(0.0, f32::max);
    let spot_angle = if light.kind == LightKind::Spot { light.outer_degrees.to_radians() } else { f32::MAX };
    if spot_angle < casters_angle { (light.direction, spot_angle) } else { (toward_casters, casters_angle) }
}
