//! The part of a target that some draws can touch.

use super::draw_list::Batch;
use super::plan::Plan;
use crate::geometry::{Bounds, Topology};
use crate::scene::Object;
use glam::{Mat4, UVec2, Vec2, Vec3, Vec4Swizzles};
use rayon::prelude::*;

/// The height of a strip, in pixels.
const STRIP_ROWS: u32 = 16;

/// In whole pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Area {
    pub fn of<'a>(plan: &Plan, batches: impl IntoIterator<Item = &'a Batch<'a>>) -> Self {
        let size = plan.shot.size.as_vec2();
        let (mut least, mut greatest) = (size, Vec2::ZERO);
        for batch in batches {
            // Lines and points reach past their bounds.
            let projected = (batch.object.mesh.topology == Topology::Triangles).then(|| project(plan, batch.reach));
            let (from, to) = projected.flatten().unwrap_or((Vec2::ZERO, size));
            (least, greatest) = (least.min(from), greatest.max(to));
        }
        Self::between(least, greatest, plan.shot.size)
    }

    /// The same triangles in strips, each only as wide as they reach in it.
    pub fn strips(plan: &Plan, batches: &[Batch]) -> Vec<Self> {
        let mut spans = Spans::new(plan.shot.size);
        for batch in batches {
            let Some(margin) = margin_around(plan, batch.reach) else { return vec![Self::of(plan, batches)] };
            let (objects, triangles) = (&plan.draws.objects, batch.triangles());
            let (clip_from_world, size) = (plan.viewpoint.clip_from_world(), plan.shot.size);
            let instances = objects[batch.instances.start as usize..batch.instances.end as usize].par_iter();
            let pieces = instances.flat_map(|object| triangles.par_chunks(1 << 13).map(move |chunk| (object, chunk)));
            let measure = |(object, chunk): (&&Object, &[[u32; 3]])| {
                let (mut spans, positions) = (Spans::new(size), object.positions());
                let clip_from_object = clip_from_world * Mat4::from(object.world_from_object);
                for triangle in chunk {
                    let place = |corner: usize| pixel_of(clip_from_object, positions[triangle[corner] as usize], size);
                    let (a, b, c) = (place(0), place(1), place(2));
                    spans.add(a.min(b).min(c) - margin, a.max(b).max(c) + margin);
                }
                spans
            };
            spans = pieces.map(measure).reduce(|| Spans::new(size), Spans::joined).joined(spans);
        }
        let strip = |(index, [left, right]): (u32, [f32; 2])| {
            let rows = [index, index + 1].map(|it| (it * STRIP_ROWS) as f32);
            Self::between(Vec2::new(left, rows[0]), Vec2::new(right, rows[1]), plan.shot.size)
        };
        (0..).zip(spans.0).map(strip).filter(|it| it.pixel_count() > 0).collect()
    }

    fn between(least: Vec2, greatest: Vec2, target: UVec2) -> Self {
        let [corner, end] = [least.floor(), greatest.ceil()].map(|it| it.as_uvec2().min(target));
        Self { corner, size: end.saturating_sub(corner) }
    }

    pub fn pixel_count(self) -> usize {
        self.size.element_product() as usize
    }
}

/// For each strip, the least and the greatest column.
struct Spans(Vec<[f32; 2]>);

impl Spans {
    fn new(target: UVec2) -> Self {
        Self(vec![[f32::INFINITY, f32::NEG_INFINITY]; target.y.div_ceil(STRIP_ROWS) as usize])
    }

    #[inline]
    fn add(&mut self, least: Vec2, greatest: Vec2) {
        let [first, last] = [least.y, greatest.y].map(|row| (row / STRIP_ROWS as f32) as usize);
        for [left, right] in self.0.iter_mut().take(last.saturating_add(1)).skip(first) {
            (*left, *right) = (left.min(least.x), right.max(greatest.x));
        }
    }

    fn joined(self, other: Self) -> Self {
        Self(self.0.into_iter().zip(other.0).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).collect())
    }
}

#[inline]
fn pixel_of(clip_from_point: Mat4, point: Vec3, target: UVec2) -> Vec2 {
    let clip = clip_from_point * point.extend(1.0);
    (clip.xy() / clip.w + 1.0) * 0.5 * target.as_vec2()
}

/// In pixels, how far the device's rounding may move a point of the box. `None` if the box comes too near the eye.
fn margin_around(plan: &Plan, bounds: Bounds) -> Option<f32> {
    let farthest = bounds.min.abs().max(bounds.max.abs()).max(plan.viewpoint.eye.abs()).max_element();
    let margin = 1.0 + 16.0 * f32::EPSILON * farthest / plan.viewpoint.pixel_size_at(&bounds);
    Some(margin).filter(|&margin| margin < STRIP_ROWS as f32)
}

/// The least and the greatest pixel of the box.
fn project(plan: &Plan, bounds: Bounds) -> Option<(Vec2, Vec2)> {
    let (view, margin) = (&plan.viewpoint, margin_around(plan, bounds)?);
    let pixels = bounds.corners().map(|corner| pixel_of(view.clip_from_eye, corner - view.eye, plan.shot.size));
    Some((pixels.into_iter().reduce(Vec2::min)? - margin, pixels.into_iter().reduce(Vec2::max)? + margin))
}
