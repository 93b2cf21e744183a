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
    let Casters { indices: casters, casting, receiving } =
        casters::find(placed, light, view_from_world, !has_ground && light.shadow_bias >= 1.0);
    let mut data = ShadowData {
        origin: light.position,
        layer: layer as f32,
        texel: 1.0 / size as f32,
        light_size: if is_parallel { light.size.to_radians().tan() } else { light.size },
        covered: Vec2::splat(0.5),
        ..bytemuck::Zeroable::zeroed()
    };
    let clips_from_world = if is_parallel {
        let Bounds { min, max } = with_penumbra(receiving, light, receiving.max.z - casting.min.z);
        let shaded = casting.intersection(Bounds { min: min.with_z(f32::MIN), max: max.with_z(f32::MAX) });
        fit_parallel(
            &mut data,
            view_from_world,
            if has_ground || shaded.is_empty() { casting } else { shaded }.or_unit(),
        )
    } else {
        fit_local(&mut data, light, casting.or_unit())
    };
    data.normal_offset = 1.5 * light.shadow_bias * data.width * data.texel;
    // The casters' nearest point to the light may be a site's width away, so their top tells more.
    let top = casters.iter().map(|&index| placed[index].bounds.max.y).fold(-limits::COORDINATE, f32::max);
    let by_height = data.light_size / (light.direction.y * data.width);
    data.highest_penumbra = if light.direction.y < -0.01 { by_height * Vec2::new(-top, 1.0) } else { Vec2::X };
    // A cube's faces overlap by little, and taps cannot cross to the next one.
    data.widest = if data.kind == SHADOW_CUBE { 0.04f32 } else { 0.15 }.max(data.texel);
    ShadowView { data, clips_from_world, cascades: Vec::new(), casters, viewer: viewer(light), bias: light.shadow_bias }
}

fn map_from_clip() -> Mat4 {
    Mat4::from_translation(Vec3::new(0.5, 0.5, 0.0)) * Mat4::from_scale(Vec3::new(0.5, 0.5, 1.0))
}

fn fit_parallel(data: &mut ShadowData, view_from_world: Affine3A, casting: Bounds) -> Vec<Mat4> {
    let margin = 0.01 * casting.radius();
    let (center, half) =
        (casting.center(), 0.5 * casting.size().truncate().max_element() * (1.0 + 8.0 * data.texel) + 0.1 * margin);
    (data.kind, data.width, data.near, data.far) =
        (SHADOW_PARALLEL, 2.0 * half, casting.min.z - margin, casting.max.z + margin);
    data.covered = 0.5 * casting.size().truncate() / data.width + data.texel;
    let clip_from_world =
        Mat4::orthographic_lh(center.x - half, center.x + half, center.y - half, center.y + half, data.near, data.far)
            * view_from_world;
    data.map_from_eye = map_from_clip() * clip_from_world;
    vec![clip_from_world]
}

/// One map does where the casters, or the spot's cone, lie within a narrow view. Otherwise it takes a cube.
fn fit_local(data: &mut ShadowData, light: &Light, casting: Bounds) -> Vec<Mat4> {
    const WIDEST_DEGREES: f32 = 55.0;
    let offsets = casting.corners().map(|corner| corner - light.position);
    let toward_casters = (casting.center() - light.position).normalize_or(Vec3::NEG_Y);
    let casters_angle = offsets
        .iter()
        .map(|offset| offset.normalize_or(-toward_casters).angle_between(toward_casters))
        .fold(0.0, f32::max);
    let cone_angle = if light.kind == LightKind::Spot { light.outer_degrees.to_radians() } else { f32::MAX };
    let (axis, angle) =
        if cone_angle < casters_angle { (light.direction, cone_angle) } else { (toward_casters, casters_angle) };
    let is_cube = angle > WIDEST_DEGREES.to_radians();

    data.far =
        1.01 * offsets.iter().map(|offset| offset.length()).fold(0.0, f32::max).min(light.range.unwrap_or(f32::MAX));
    // Along any map's axis a point in its view is at least 0.4 of its distance away.
    let nearest = if is_cube { 0.0 } else { 0.99 * (casting.span_along(axis).0 - light.position.dot(axis)) };
    data.near = nearest.max(0.4 * casting.distance_to(light.position)).max(1e-3 * data.far).min(0.99 * data.far);
    // A cube's faces overlap, so that a filter never reads past an edge.
    let tangent = if is_cube { 1.1 } else { angle.max(1e-3).tan() } * (1.0 + 8.0 * data.texel);
    (data.kind, data.width) = (if is_cube { SHADOW_CUBE } else { SHADOW_PERSPECTIVE }, 2.0 * tangent);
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
