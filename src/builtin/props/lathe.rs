//! Solids that are turned from an outline, and then bent or dented.

use super::part::joined;
use crate::geometry::Mesh;
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::shapes::{Shape, around, surface};
use glam::{Vec2, Vec3};

/// Pairs of a radius and a height, from the middle of the foot, up the outside and back to the axis.
/// The curve rounds each point off, but one that is given twice is a sharp corner.
pub type Outline = [[f32; 2]];

/// `steps` is the number around the axis.
pub fn turned(outline: &Outline, steps: u32) -> Mesh {
    reshaped(outline, steps, |point| point)
}

/// Turned, with each point then moved by `reshape`. u runs around, and v along the outline by its length.
pub fn reshaped(outline: &Outline, steps: u32, reshape: impl Fn(Vec3) -> Vec3) -> Mesh {
    revolved(outline, [steps, steps.div_ceil(16)], reshape)
}

/// Turned about `spine`, a curve in the xy plane. The outline's heights run from 0 at its start to 1 at its end.
pub fn bent(outline: &Outline, spine: &[[f32; 2]], steps: u32) -> Mesh {
    revolved(outline, [(steps / 3).max(4), steps.div_ceil(6)], |point| {
        let along = (on_curve(spine, point.y + 0.01) - on_curve(spine, point.y - 0.01)).normalize();
        (on_curve(spine, point.y) - along.perp() * point.x).extend(point.z)
    })
}

/// A cube that reaches 1 from the origin, with each point then moved by `reshape`. `steps` is a power of two, so that
/// its faces meet exactly.
pub fn block(steps: u32, reshape: impl Fn(Vec3) -> Vec3) -> Mesh {
    let mut mesh = Shape::Cube.mesh(Some(steps));
    mesh.positions.iter_mut().for_each(|point| *point = reshape(*point));
    creased(mesh, 30.0)
}

/// With new normals, which are sharp where faces meet at more than this angle.
pub fn creased(mut mesh: Mesh, degrees: f32) -> Mesh {
    mesh.normals.clear();
    normals::fill(&mut mesh, Smoothing::BelowDegrees(degrees));
    mesh
}

fn revolved(outline: &Outline, [steps, rows_per_point]: [u32; 2], reshape: impl Fn(Vec3) -> Vec3) -> Mesh {
    let mut length = 0.0;
    // Each run between two corners is a surface of its own, which keeps the corners sharp.
    let mut mesh = joined(outline.chunk_by(|a, b| a != b).map(|run| {
        let rows = (rows_per_point * (run.len() as u32 - 2)).max(1);
        let points: Vec<_> = (0..=rows).map(|row| on_curve(run, row as f32 / rows as f32)).collect();
        let mut lengths = vec![length];
        for pair in points.windows(2) {
            length += pair[0].distance(pair[1]);
            lengths.push(length);
        }
        let row_at = |v: f32| (v * rows as f32).round() as usize;
        let mut band = surface([steps, rows], |uv| {
            let point = points[row_at(uv.y)];
            reshape((around(uv.x) * point.x).with_y(point.y))
        });
        band.uvs.iter_mut().for_each(|uv| uv.y = lengths[row_at(uv.y)]);
        band
    }));
    mesh.uvs.iter_mut().for_each(|uv| uv.y /= length);
    mesh
}

/// A quadratic B-spline, from the first point where `share` is 0 to the last where it is 1.
fn on_curve(points: &[[f32; 2]], share: f32) -> Vec2 {
    let (point, last) = (|index: usize| Vec2::from(points[index]), points.len() - 1);
    // Unlike `lerp`, this ends exactly on its points, so that runs meet.
    let mix = |a: Vec2, b: Vec2, t: f32| a * (1.0 - t) + b * t;
    if last == 1 {
        return mix(point(0), point(1), share);
    }
    let place = share.clamp(0.0, 1.0) * (last - 1) as f32;
    let middle = (place as usize + 1).min(last - 1);
    let start = if middle == 1 { point(0) } else { point(middle - 1).midpoint(point(middle)) };
    let end = if middle + 1 == last { point(last) } else { point(middle).midpoint(point(middle + 1)) };
    let t = place - (middle - 1) as f32;
    mix(mix(start, point(middle), t), mix(point(middle), end, t), t)
}
