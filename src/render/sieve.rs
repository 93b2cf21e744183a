//! Dropping the triangles that cannot touch a pixel, before a CPU driver sees them.
//!
//! lavapipe spends some hundred nanoseconds on each triangle, on one thread; this test takes a few. It drops
//! what lies outside the view, falls between the samples, or faces away and cannot be seen through a hole.
//! Of a dense cloud it keeps the nearest point in each pixel.

use super::draw_list::BackFaces;
use crate::scene::Object;
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// For fewer, a buffer of their own costs more than it saves.
pub const FEWEST_TRIANGLES: usize = 1000;

/// Of triangles or vertices, for one thread.
const CHUNK: usize = 1 << 13;

/// Vulkan's standard places of the samples in a pixel.
const ONE_SAMPLE: &[Vec2] = &[Vec2::splat(0.5)];
const FOUR_SAMPLES: &[Vec2] =
    &[Vec2::new(0.375, 0.125), Vec2::new(0.875, 0.375), Vec2::new(0.125, 0.625), Vec2::new(0.625, 0.875)];

/// What is being drawn into.
pub struct Raster {
    pub clip_from_world: Mat4,
    pub size: UVec2,
    pub rows: Range<u32>,
    pub samples: u32,
}

/// A box on the screen, in pixels.
#[derive(Clone, Copy)]
struct Patch(Vec2, Vec2);

impl Patch {
    const NONE: Self = Self(Vec2::INFINITY, Vec2::NEG_INFINITY);
    const ALL: Self = Self(Vec2::NEG_INFINITY, Vec2::INFINITY);

    fn meets(self, other: Self) -> bool {
        self.0.cmple(other.1).all() && other.0.cmple(self.1).all()
    }
}

/// A triangle on the screen.
struct Projected {
    /// Turned so that a front face's edges have its inside on their left.
    corners: [Vec2; 3],
    patch: Patch,
    /// 1 if it surely faces us, −1 if it surely faces away, or else 0.
    facing: i8,
    /// How far rounding may change the area that an edge spans with a point of the patch.
    doubt: f32,
}

impl Projected {
    const UNKNOWN: Self = Self { corners: [Vec2::ZERO; 3], patch: Patch::ALL, facing: 0, doubt: 0.0 };

    /// Whether it may cover a sample at any of these places in a pixel.
    #[inline]
    fn may_cover(&self, places: &[Vec2]) -> bool {
        let (Patch(least, greatest), [a, b, c]) = (self.patch, self.corners);
        let size = greatest - least;
        if size.min_element() >= 1.0 {
            return true;
        }
        let is_inside = |point: Vec2| {
            let areas = [(a, b), (b, c), (c, a)].map(|(from, to)| (to - from).perp_dot(point - from));
            point.cmple(greatest).all() && areas.iter().all(|area| area * f32::from(self.facing) >= -self.doubt)
        };
        // A short patch holds a place at most twice, along its longer side.
        let is_long = size.max_element() >= 2.0;
        let step = if size.x > size.y { Vec2::X } else { Vec2::Y };
        places.iter().any(|&place| {
            let first = ceiling(least - place) + place;
            first.cmple(greatest).all() && (is_long || is_inside(first) || is_inside(first + step))
        })
    }
}

/// Without SSE 4.1, `ceil` is a call into the C library.
#[inline]
fn ceiling(value: Vec2) -> Vec2 {
    let cut = value.as_ivec2().as_vec2();
    cut + Vec2::select(cut.cmplt(value), Vec2::ONE, Vec2::ZERO)
}

struct Projector {
    pixel_from_object: Mat4,
    /// How far the device's rounding may move a corner, in pixels at w = 1.
    rounding: f32,
    is_mirrored: bool,
}

impl Projector {
    /// Its place in pixels, and how far the device's may be from that, which is infinite behind the eye.
    #[inline]
    fn corner(&self, position: Vec3) -> Vec3 {
        const SNAPPING: f32 = 1.0 / 200.0;
        let place = self.pixel_from_object * position.extend(1.0);
        let scaled = place.with_z(self.rounding) / place.w;
        if place.w > 0.0 { scaled.truncate() + SNAPPING * Vec3::Z } else { Vec3::INFINITY }
    }

    #[inline]
    fn triangle(&self, [a, b, c]: [Vec3; 3]) -> Projected {
        let margin = a.max(b).max(c).z;
        if !margin.is_finite() {
            return Projected::UNKNOWN;
        }
        let (b, c) = if self.is_mirrored { (b, c) } else { (c, b) };
        let [a, b, c] = [a, b, c].map(Vec3::truncate);
        let patch = Patch(a.min(b).min(c) - margin, a.max(b).max(c) + margin);
        let (area, doubt) = ((b - a).perp_dot(c - a), 2.0 * margin * (patch.1 - patch.0).element_sum());
        Projected { corners: [a, b, c], patch, facing: i8::from(area > doubt) - i8::from(area < -doubt), doubt }
    }
}

/// Those of `triangles` that may show, in their order.
pub fn sift(
    raster: &Raster,
    object: &Object,
    triangles: &[[u32; 3]],
    world_from_object: Mat4,
    back_faces: BackFaces,
    is_mirrored: bool,
) -> Vec<[u32; 3]> {
    let half = 0.5 * raster.size.as_vec2();
    let pixel_from_world =
        Mat4::from_translation(half.extend(0.0)) * Mat4::from_scale(half.extend(1.0)) * raster.clip_from_world;
    let (positions, bounds) = (object.positions(), object.own_bounds());
    let farthest = world_from_object.abs() * bounds.min.abs().max(bounds.max.abs()).extend(1.0);
    let largest: Vec4 = pixel_from_world.abs() * farthest;
    let rounding = 2.0 * f32::EPSILON * largest.xy().max_element();
    let projector = Projector { pixel_from_object: pixel_from_world * world_from_object, rounding, is_mirrored };

    let view = Patch(Vec2::new(0.0, raster.rows.start as f32), Vec2::new(raster.size.x as f32, raster.rows.end as f32));
    let shows_back_faces = match back_faces {
        BackFaces::Drawn => Patch::ALL,
        BackFaces::Culled => Patch::NONE,
        BackFaces::OnlyThroughHoles => {
            let open = object
                .outside()
                .into_iter()
                .flat_map(|outside| &outside.lids)
                .map(|&lid| projector.triangle(lid.map(|position| projector.corner(position))))
                .filter(|lid| lid.facing >= 0);
            open.fold(Patch::NONE, |all, lid| Patch(all.0.min(lid.patch.0), all.1.max(lid.patch.1)))
        }
    };
    let places = [ONE_SAMPLE, FOUR_SAMPLES].into_iter().find(|places| places.len() as u32 == raster.samples);
    // Triangles share their corners, unless they are a level of detail that leaves most of them out.
    let mut shared = Vec::new();
    if positions.len() <= 2 * triangles.len() {
        positions
            .par_iter()
            .with_min_len(CHUNK)
            .map(|&position| projector.corner(position))
            .collect_into_vec(&mut shared);
    }
    let corner = |vertex: u32| match shared.get(vertex as usize) {
        Some(&corner) => corner,
        None => projector.corner(positions[vertex as usize]),
    };
    let sift_chunk = |chunk: &[[u32; 3]]| {
        let mut kept = Vec::with_capacity(chunk.len());
        for &[a, b, c] in chunk {
            let it = projector.triangle([corner(a), corner(b), corner(c)]);
            let faces_us = it.facing >= 0 || it.patch.meets(shows_back_faces);
            if faces_us && it.patch.meets(view) && places.is_none_or(|places| it.may_cover(places)) {
                kept.push([a, b, c]);
            }
        }
        kept
    };
    triangles.par_chunks(CHUNK).map(sift_chunk).collect::<Vec<_>>().concat()
}

/// With fewer points than this, few share a pixel.
pub fn fewest_points(size: UVec2) -> usize {
    (size.element_product() as usize / 2).max(10_000)
}

/// The nearest point in each pixel. The others would show by less than a pixel, beside a point that is several wide.
pub fn sift_points(raster: &Raster, object: &Object, world_from_object: Mat4, point_size: f32) -> Vec<u32> {
    let margin = (0.5 * point_size).ceil();
    let (half, corner) = (0.5 * raster.size.as_vec2(), Vec2::new(0.0, raster.rows.start as f32) - margin);
    let cells = Vec2::new(raster.size.x as f32, raster.rows.len() as f32) + 2.0 * margin;
    let clip_from_object = raster.clip_from_world * world_from_object;
    // Each holds the bits of a depth, which grows toward the eye, and then the point's number.
    let nearest: Vec<_> = (0..cells.x as usize * cells.y as usize).map(|_| AtomicU64::new(0)).collect();
    let positions = object.positions();
    object.mesh.indices.par_iter().with_min_len(CHUNK).for_each(|&point| {
        let clip = clip_from_object * positions[point as usize].extend(1.0);
        let (at, depth) = ((clip.xy() / clip.w + 1.0) * half - corner, clip.z / clip.w);
        if at.cmpge(Vec2::ZERO).all() && at.cmplt(cells).all() && depth > 0.0 && depth <= 1.0 {
            let cell = &nearest[at.y as usize * cells.x as usize + at.x as usize];
            let entry = u64::from(depth.to_bits()) << 32 | u64::from(point);
            // Reading is much cheaper than the exchange, which few points need.
            if cell.load(Relaxed) < entry {
                cell.fetch_max(entry, Relaxed);
            }
        }
    });
    nearest.into_iter().map(AtomicU64::into_inner).filter(|&entry| entry != 0).map(|entry| entry as u32).collect()
}
