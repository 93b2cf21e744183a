//! A few rays through the posed scene, on the host. They pass through glass and a cut-out's holes.

use super::surface_point::{is_there, mixed};
use super::{Material, Object, Scene, Slot, linear_from_srgb};
use crate::geometry::ray::{self, Crossing, Ray};
use crate::geometry::{Bounds, Clusters, Substance};
use glam::Vec3;

/// They pass through a fainter surface too.
const FAINTEST: f32 = 0.7;

/// What a ray has met.
#[derive(Clone, Copy)]
pub struct Landing {
    pub distance: f32,
    /// On the side that the ray came from.
    pub normal: Vec3,
    pub albedo: Vec3,
}

impl Scene {
    /// The nearest surface that shows from the ray's origin. A tree for each pose would cost too much, so the box
    /// around a deformed object stands for it.
    pub fn first_seen(&self, ray: Ray) -> Option<Landing> {
        let mut found = None;
        let to_object = |object: &Object, material: &Material, limit: f32| {
            let landing = match object.deformed {
                None => meet(object, material, ray, limit, object.shows_backs(material))
                    .map(|met| landing(object, material, ray, met)),
                Some(_) => landing_on_box(&object.bounds(), ray, limit),
            };
            found = landing.or(found);
            landing.map_or(limit, |it| it.distance)
        };
        self.nearest_object(f32::INFINITY, |bounds| ray.entry_into(bounds), to_object);
        found
    }

    /// Whether something that casts shadows, and is not deformed, lies on the ray before `reach`.
    pub fn blocks(&self, ray: Ray, reach: f32) -> bool {
        let nearest = self.nearest_object(
            reach,
            |bounds| ray.entry_into(bounds),
            |object, material, limit| {
                let casts = object.casts_shadow && object.deformed.is_none();
                if casts && meet(object, material, ray, limit, true).is_some() { 0.0 } else { limit }
            },
        );
        nearest < reach
    }

    /// The distance to the nearest surface that is not deformed, up to `most`.
    pub fn clearance_at(&self, point: Vec3, most: f32) -> f32 {
        self.nearest_object(
            most,
            |bounds| bounds.distance_to(point),
            |object, _, limit| {
                if object.deformed.is_some() {
                    return limit;
                }
                let (mesh, transform) = (&object.mesh, object.world_from_object);
                let placed =
                    |triangle| mesh.corners(mesh.triangles()[triangle]).map(|it| transform.transform_point3(it));
                let to_box = |bounds: &Bounds| bounds.transformed(transform).distance_to(point);
                mesh.clusters().nearest(limit, to_box, |triangle, _| ray::distance_to_triangle(point, placed(triangle)))
            },
        )
    }

    fn nearest_object(
        &self,
        limit: f32,
        to_box: impl Fn(&Bounds) -> f32,
        mut to_object: impl FnMut(&Object, &Material, f32) -> f32,
    ) -> f32 {
        let build = || {
            let whole = self.objects.iter().map(Object::bounds).collect();
            Clusters::new(self.objects.len(), whole, |index| self.objects[index].bounds())
        };
        self.object_clusters.get_or_init(build).nearest(limit, &to_box, |index, limit| {
            let (object, material) = (&self.objects[index], &self.materials[self.objects[index].material]);
            let is_passed = object.substance == Substance::Nothing || material.is_glass();
            let is_in_reach = || object.mesh.triangle_count() > 0 && to_box(&object.bounds()) < limit;
            if !is_passed && is_in_reach() { to_object(object, material, limit) } else { limit }
        })
    }
}

fn meet(
    object: &Object,
    material: &Material,
    ray: Ray,
    limit: f32,
    is_two_sided: bool,
) -> Option<([u32; 3], Crossing)> {
    let (mesh, ray, mut found) = (&object.mesh, ray.transformed(object.world_from_object.inverse()), None);
    mesh.clusters().nearest(
        limit,
        |bounds| ray.entry_into(bounds),
        |triangle, limit| {
            let corners = mesh.triangles()[triangle];
            let counts = |it: &Crossing| {
                it.distance < limit
                    && (it.is_front || is_two_sided)
                    && is_there(object, material, &corners, it.weights, FAINTEST)
            };
            let crossing = ray.crossing(mesh.corners(corners)).filter(counts);
            crossing.map_or(limit, |crossing| found.insert((corners, crossing)).1.distance)
        },
    );
    found
}

fn landing(object: &Object, material: &Material, ray: Ray, (corners, crossing): ([u32; 3], Crossing)) -> Landing {
    let mesh = &object.mesh;
    let normal = ray::unit_normal(mesh.corners(corners).map(|it| object.world_from_object.transform_point3(it)));
    let texel = material.maps.get(&Slot::Diffuse).map_or(Vec3::ONE, |map| {
        map.texel(mixed(map.uvs_of(mesh), &corners, crossing.weights)).truncate().map(linear_from_srgb)
    });
    let paint = mesh
        .colors
        .get(corners[0] as usize)
        .map_or(Vec3::ONE, |&[r, g, b, _]| Vec3::from([r, g, b].map(f32::from)) / f32::from(u16::MAX));
    Landing {
        distance: crossing.distance,
        normal: -normal * normal.dot(ray.direction).signum(),
        albedo: material.diffuse * texel * paint,
    }
}

/// The box is grey, and faces the ray. From within it is not met.
fn landing_on_box(bounds: &Bounds, ray: Ray, limit: f32) -> Option<Landing> {
    let distance = ray.entry_into(bounds);
    let is_met = distance > 0.0 && distance < limit;
    is_met.then(|| Landing { distance, normal: -ray.direction.normalize(), albedo: Vec3::splat(0.5) })
}
