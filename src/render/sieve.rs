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

    fn holds_sample_at(self, place: Vec2) -> bool {
        (self.0 - place).ceil().cmple(self.1 - place).all()
    }
}

struct Projector {
    pixel_from_object: Mat4,
    /// How far the device's rounding may move a corner, in pixels at w = 1.
    rounding: f32,
    /// Makes the area of a front face positive.
    winding: f32,
}

impl Projector {
    /// The triangle's box, and 1 if it surely faces us, −1 if it surely faces away, or else 0.
    #[inline]
    fn project(&self, [a, b, c]: [Vec3; 3]) -> (Patch, i8) {
        const SNAPPING: f32 = 1.0 / 200.0;
        let place = |corner: Vec3| self.pixel_from_object * corner.extend(1.0);
        let (a, b, c) = (place(a), place(b), place(c));
        let nearest = a.w.min(b.w).min(c.w);
        if nearest <= 0.0 {
            return (Patch::ALL, 0);
        }
        let (a, b, c, margin) = ((a / a.w).xy(), (b / b.w).xy(), (c / c.w).xy(), SNAPPING + self.rounding / nearest);
        let patch = Patch(a.min(b).min(c) - margin, a.max(b).max(c) + margin);
        let (area, doubt) = (self.winding * (b - a).perp_dot(c - a), 2.0 * margin * (patch.1 - patch.0).element_sum());
        (patch, i8::from(area > doubt) - i8::from(area < -doubt))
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
    let projector = Projector {
        pixel_from_object: pixel_from_world * world_from_object,
        rounding,
        winding: if is_mirrored { 1.0 } else { -1.0 },
    };

    let view = Patch(Vec2::new(0.0, raster.rows.start as f32), Vec2::new(raster.size.x as f32, raster.rows.end as f32));
    let shows_back_faces = match back_faces {
        BackFaces::Drawn => Patch::ALL,
        BackFaces::Culled => Patch::NONE,
        BackFaces::OnlyThroughHoles => {
            let open = object
                .outside()
                .into_iter()
                .flat_map(|outside| &outside.lids)
                .map(|&lid| projector.project(lid))
                .filter(|(_, facing)| *facing >= 0);
            open.fold(Patch::NONE, |all, (patch, _)| Patch(all.0.min(patch.0), all.1.max(patch.1)))
        }
    };
    let places = [ONE_SAMPLE, FOUR_SAMPLES].into_iter().find(|places| places.len() as u32 == raster.samples);
    let may_show = |&[a, b, c]: &[u32; 3]| {
        let (patch, facing) = projector.project([positions[a as usize], positions[b as usize], positions[c as usize]]);
        (facing >= 0 || patch.meets(shows_back_faces))
            && patch.meets(view)
            && places.is_none_or(|places| places.iter().any(|&place| patch.holds_sample_at(place)))
    };
    triangles
        .par_chunks(1 << 14)
        .map(|chunk| chunk.iter().copied().filter(may_show).collect())
        .collect::<Vec<Vec<_>>>()
        .concat()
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
    object.mesh.indices.par_iter().with_min_len(1 << 14).for_each(|&point| {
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
