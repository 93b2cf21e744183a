//! Fitting each light's shadow map to the things that can really shade others.

use super::shared::{SHADOW_CUBE, SHADOW_PARALLEL, SHADOW_PERSPECTIVE, ShadowData};
use crate::geometry::cube::face_axes;
use crate::geometry::{Bounds, Substance, Topology};
use crate::scene::{Light, LightKind, Object};
use glam::{Affine3A, Mat3, Mat4, Vec3, Vec4};

/// An object at one moment.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub object: &'a Object,
    pub world_from_object: Affine3A,
    /// Around its substance, in the mesh's coordinates and in the world's.
    pub own_bounds: Bounds,
    pub bounds: Bounds,
    /// Around all of it, strays included.
    pub reach: Bounds,
}

impl<'a> Placed<'a> {
    pub fn new(object: &'a Object, substance: &Substance, seconds: f32) -> Self {
        let (world_from_object, own_bounds) = (object.world_from_object(seconds), substance.bounds(&object.mesh));
        let bounds = own_bounds.transformed(world_from_object);
        let reach = if *substance == Substance::Whole { bounds } else { object.bounds_at(seconds) };
        Self { object, world_from_object, own_bounds, bounds, reach }
    }

    /// The plane in which a flat mesh lies.
    fn plane(&self) -> Option<Vec4> {
        let size = self.own_bounds.size();
        let axis = size.min_position();
        let edge = |step| Vec3::from(self.world_from_object.matrix3.col((axis + step) % 3)).normalize_or_zero();
        let normal = edge(1).cross(edge(2)).try_normalize().filter(|_| size[axis] <= 1e-6 * size.max_element())?;
        Some(normal.extend(-normal.dot(self.bounds.center())))
    }
}

/// One light's shadow maps.
#[derive(Clone)]
pub struct ShadowView {
    /// As for an eye at the world's origin.
    pub data: ShadowData,
    /// One for each map: six for a cube.
    pub clips_from_world: Vec<Mat4>,
    /// Indices of objects.
    pub casters: Vec<usize>,
    pub viewer: Vec4,
    pub bias: f32,
}

impl ShadowView {
    pub fn data_for(&self, eye: Vec3) -> ShadowData {
        let shift = Mat4::from_translation(if self.data.kind == SHADOW_CUBE { Vec3::ZERO } else { eye });
        ShadowData { origin: self.data.origin - eye, map_from_eye: self.data.map_from_eye * shift, ..self.data }
    }
}

/// Returns the casters, and the boxes around what casts and what receives, in the light's axes.
///
/// A floor would stretch the map over all its extent. But one that has everything else on the light's
/// side shades nothing, and one that has everything on its other side is shaded by nothing. And since a
/// flat thing cannot shade itself, the largest counts only where it stands in front of the others.
fn find_casters(
    placed: &[Placed],
    light: &Light,
    view_from_world: Affine3A,
    spares_floors: bool,
) -> (Vec<usize>, Bounds, Bounds) {
    const MOST_FLOORS: usize = 16;
    let viewer = viewer(light);
    let mut flat: Vec<_> =
        (0..placed.len()).filter_map(|index| Some((index, placed[index].plane().filter(|_| spares_floors)?))).collect();
    flat.sort_by(|a, b| placed[b.0].bounds.radius().total_cmp(&placed[a.0].bounds.radius()));
    let (mut never_casts, mut never_receives) = (Vec::new(), Vec::new());
    for &(index, plane) in flat.iter().take(MOST_FLOORS) {
        let others_are_on = |side: Vec4| {
            // Things that stand on a floor often sink into it a little.
            let is_on_side = |other: &Placed| {
                other.bounds.span_along(side.truncate()).0 + side.w
                    >= -0.01 * other.bounds.radius().min(placed[index].bounds.radius())
            };
            placed.iter().enumerate().all(|(other, it)| other == index || is_on_side(it))
        };
        let lit_side = plane * plane.dot(viewer).signum();
        never_casts.extend(others_are_on(lit_side).then_some(index));
        never_receives.extend(others_are_on(-lit_side).then_some(index));
    }
    let casts = |&index: &usize| {
        let object = placed[index].object;
        object.casts_shadow && object.mesh.topology == Topology::Triangles && !never_casts.contains(&index)
    };
    let casters: Vec<_> = (0..placed.len()).filter(casts).collect();
    let in_view =
        |index: usize| placed[index].own_bounds.transformed(view_from_world * placed[index].world_from_object);
    let casting_part = |&index: &usize| match flat.first() {
        Some(&(floor, plane)) if floor == index => {
            let others: Bounds =
                placed.iter().enumerate().filter(|&(other, _)| other != floor).map(|(_, it)| it.bounds).collect();
            part_in_front(plane, others, viewer).map_or(in_view(index), |part| {
                with_penumbra(part.transformed(view_from_world), light, 2.0 * part.radius())
                    .intersection(in_view(index))
            })
        }
        _ => in_view(index),
    };
    let casting = casters.iter().map(casting_part).filter(|part| !part.is_empty()).collect();
    (casters, casting, (0..placed.len()).filter(|index| !never_receives.contains(index)).map(in_view).collect())
}

/// A box around `others` and around the part of a plane that comes between them and the light.
fn part_in_front(plane: Vec4, others: Bounds, viewer: Vec4) -> Option<Bounds> {
    let crossing = |corner: Vec3| {
        let (height, to_light) = (plane.dot(corner.extend(1.0)), viewer.truncate() - corner * viewer.w);
        if height * plane.dot(viewer) < 0.0 {
            corner - to_light * height / plane.truncate().dot(to_light)
        } else {
            corner
        }
    };
    let part: Bounds = others.corners().into_iter().flat_map(|corner| [corner, crossing(corner)]).collect();
    part.size().is_finite().then_some(part)
}

/// A light with a size is also hidden by casters beside `bounds`, up to `distance` before it.
fn with_penumbra(bounds: Bounds, light: &Light, distance: f32) -> Bounds {
    let reach = match light.kind {
        LightKind::Directional => light.size.to_radians().tan() * distance.clamp(0.0, f32::MAX),
        LightKind::Point | LightKind::Spot => light.size,
    };
    bounds.grown(reach)
}

/// The light as a point (w = 1), or as the direction toward it (w = 0).
fn viewer(light: &Light) -> Vec4 {
    if light.kind == LightKind::Directional { -light.direction.extend(0.0) } else { light.position.extend(1.0) }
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
    let (casters, casting, receiving) =
        find_casters(placed, light, view_from_world, !has_ground && light.shadow_bias >= 1.0);
    let mut data = ShadowData {
        origin: light.position,
        layer: layer as f32,
        texel: 1.0 / size as f32,
        light_size: if is_parallel { light.size.to_radians().tan() } else { light.size },
        covered: glam::Vec2::splat(0.5),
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
    ShadowView { data, clips_from_world, casters, viewer: viewer(light), bias: light.shadow_bias }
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

    data.far = 1.01 * offsets.iter().map(|offset| offset.length()).fold(0.0, f32::max);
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
