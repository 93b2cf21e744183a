//! What lies under a point of the picture. It is found on the host, in 64 bits and in the full meshes.

use super::surface_point::is_there;
use super::{Camera, Material, Object, Part, Scene};
use crate::geometry::{Substance, Topology};
use glam::{DVec3, UVec2, Vec2, Vec3};
use rayon::prelude::*;

/// How many pixels beside a line or a point still hit it.
const THIN_REACH: f64 = 3.0;
/// A fainter surface lets the pointer through.
const FAINTEST: f32 = 0.01;
/// So that threads share only large meshes.
const LEAST_BATCH: usize = 8192;

/// A line of sight, with the size of a pixel along it.
#[derive(Clone, Copy)]
pub struct Sight {
    origin: DVec3,
    direction: DVec3,
    /// At the origin, and its growth with each unit of distance.
    pixel: (f64, f64),
    /// Without perspective or a near plane, what lies behind the camera shows too.
    nearest: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub position: DVec3,
    pub part: Part,
    distance: f64,
}

impl Sight {
    /// `point` is in pixels from the top left corner of a picture of this size.
    pub fn new(camera: &Camera, size: UVec2, point: Vec2) -> Self {
        let axes = camera.world_from_view().as_dmat3();
        let offset = (point - 0.5 * size.as_vec2()).as_dvec2();
        let aside = axes * DVec3::new(offset.x, -offset.y, 0.0);
        let origin = camera.position.as_dvec3();
        let step = f64::from(camera.view_height_at(1.0)) / f64::from(size.y);
        match camera.ortho_height {
            Some(_) => {
                Self { origin: origin + step * aside, direction: -axes.z_axis, pixel: (step, 0.0), nearest: f64::MIN }
            }
            None => {
                Self { origin, direction: (step * aside - axes.z_axis).normalize(), pixel: (0.0, step), nearest: 0.0 }
            }
        }
    }

    /// It meets nothing before this depth along the camera's axis.
    pub fn beyond(self, near: Option<f32>, camera: &Camera) -> Self {
        let slant = -self.direction.dot(camera.world_from_view().z_axis.into());
        Self { nearest: near.map_or(self.nearest, |near| f64::from(near) / slant), ..self }
    }

    /// From the same camera.
    fn toward(self, point: DVec3) -> Self {
        match self.pixel.0 == 0.0 {
            true => Self { direction: (point - self.origin).normalize_or(self.direction), ..self },
            false => Self { origin: point - self.direction * self.distance_to(point), ..self },
        }
    }

    fn distance_to(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    fn pixel_at(&self, distance: f64) -> f64 {
        self.pixel.0 + self.pixel.1 * distance.abs()
    }

    /// How many pixels beside it a point is seen.
    fn pixels_to(&self, point: DVec3) -> f64 {
        let distance = self.distance_to(point);
        let aside = point.distance(self.origin + self.direction * distance);
        if distance > self.nearest { aside / self.pixel_at(distance) } else { f64::INFINITY }
    }

    fn may_pass(&self, object: &Object, pixels: f64) -> bool {
        let bounds = object.bounds();
        let (center, radius) = (bounds.center().as_dvec3(), 1.001 * f64::from(bounds.radius()));
        let distance = self.distance_to(center);
        let aside = center.distance(self.origin + self.direction * distance);
        distance + radius > self.nearest && aside <= radius + pixels * self.pixel_at(distance.abs() + radius)
    }
}

impl Scene {
    fn objects_near(&self, sight: Sight, pixels: f64) -> impl ParallelIterator<Item = &Object> {
        self.objects.par_iter().filter(move |object| {
            object.substance != Substance::Nothing
                && sight.may_pass(object, pixels)
                && !self.materials[object.material].is_clear()
        })
    }

    pub fn hit(&self, sight: Sight) -> Option<Hit> {
        let hits = self.objects_near(sight, THIN_REACH).flat_map(|object| {
            let (mesh, material) = (&object.mesh, &self.materials[object.material]);
            let transform = object.world_from_object.as_daffine3();
            let primitives = mesh.indices.par_chunks_exact(mesh.topology.corner_count()).with_min_len(LEAST_BATCH);
            primitives.filter_map(move |corners| {
                let placed =
                    |corner: usize| transform.transform_point3(object.positions()[corners[corner] as usize].into());
                let position = match mesh.topology {
                    Topology::Triangles => meet_triangle(sight, [0, 1, 2].map(placed), object, material, corners)?,
                    _ => meet_line(sight, placed(0), placed(corners.len() - 1))?,
                };
                let node = object.node_at(corners[0]);
                Some(Hit { position, part: Part { node, ..object.part }, distance: sight.distance_to(position) })
            })
        });
        hits.filter(|hit| hit.distance > sight.nearest).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// The vertex that is seen nearest to the line of sight, if one is within so many pixels.
    pub fn vertex_near(&self, sight: Sight, pixels: f64) -> Option<DVec3> {
        const MOST_TRIED: usize = 6;
        // A surface that is seen at a slant falls away by several pixels' worth for each pixel.
        const STEEPEST: f64 = 6.0;
        let vertices = self.objects_near(sight, pixels).flat_map(|object| {
            let transform = object.world_from_object.as_daffine3();
            let placed = move |&position: &Vec3| transform.transform_point3(position.into());
            object.positions().par_iter().with_min_len(LEAST_BATCH).map(placed)
        });
        let mut near: Vec<_> = vertices.filter(|&vertex| sight.pixels_to(vertex) <= pixels).collect();
        // The far side of a dense mesh would use up all the tries, so it comes last.
        let deepest =
            self.hit(sight).map_or(f64::MAX, |it| it.distance + STEEPEST * pixels * sight.pixel_at(it.distance));
        let rank =
            |&vertex: &DVec3| sight.pixels_to(vertex) + if sight.distance_to(vertex) > deepest { pixels } else { 0.0 };
        near.sort_by(|a, b| rank(a).total_cmp(&rank(b)).then(sight.distance_to(*a).total_cmp(&sight.distance_to(*b))));
        near.dedup();
        let is_seen = |vertex: &DVec3| {
            let (toward, slack) = (sight.toward(*vertex), 0.5 * sight.pixel_at(sight.distance_to(*vertex)));
            self.hit(toward).is_none_or(|hit| hit.distance >= toward.distance_to(*vertex) - slack)
        };
        let toward_seen = sight.toward(near.iter().copied().take(MOST_TRIED).find(is_seen)?);
        // Without perspective a box's far corner lies right behind its near one, and rounding may rank it first.
        let is_in_line = |vertex: &&DVec3| toward_seen.pixels_to(**vertex) < 0.01;
        near.iter().filter(is_in_line).min_by(|a, b| sight.distance_to(**a).total_cmp(&sight.distance_to(**b))).copied()
    }
}

/// By Möller and Trumbore's method, as `Ray::crossing`. But this is in 64 bits, since the ruler measures to it, and
/// leaves early, since it tries every triangle.
fn meet_triangle(
    sight: Sight,
    [a, b, c]: [DVec3; 3],
    object: &Object,
    material: &Material,
    corners: &[u32],
) -> Option<DVec3> {
    // So that no line of sight slips between two triangles.
    const SLACK: f64 = 1e-9;
    let (side, other_side, from_a) = (b - a, c - a, sight.origin - a);
    let across = sight.direction.cross(other_side);
    let facing = side.dot(across);
    let u = Some(from_a.dot(across) / facing).filter(|&u| u >= -SLACK)?;
    let v = Some(sight.direction.dot(from_a.cross(side)) / facing).filter(|&v| v >= -SLACK && u + v <= 1.0 + SLACK)?;
    let is_front = (facing > 0.0) != object.is_mirrored();
    let shows = is_front || object.shows_backs(material);
    let weights = DVec3::new(1.0 - u - v, u, v).as_vec3();
    (shows && is_there(object, material, corners, weights, FAINTEST)).then_some(a + u * side + v * other_side)
}

/// A point is a line with both ends at one place.
fn meet_line(sight: Sight, from: DVec3, to: DVec3) -> Option<DVec3> {
    let [start, run] = [from - sight.origin, to - from].map(|vector| vector.reject_from_normalized(sight.direction));
    let share = (-start.dot(run) / run.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    Some(from.lerp(to, share)).filter(|&point| sight.pixels_to(point) <= THIN_REACH)
}
