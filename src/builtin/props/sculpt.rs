//! Figures that are modelled as in clay, from rounded limbs that melt into each other.

use crate::geometry::Mesh;
use glam::{IVec3, Vec2, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The distance to a limb that runs from one ball to another. A ball is its centre and its radius.
pub fn limb(point: Vec3, from: [f32; 4], to: [f32; 4]) -> f32 {
    let (from, to) = (Vec4::from(from), Vec4::from(to));
    let (axis, length) = (to - from).xyz().normalize_and_length();
    let offset = point - from.xyz();
    // The skin of a cone leans, so the ball that is nearest lies toward its thick end.
    let lean = ((to.w - from.w) / length).asin().tan();
    let along = offset.dot(axis) + lean * offset.cross(axis).length();
    let nearest = from.lerp(to, (along / length).clamp(0.0, 1.0));
    point.distance(nearest.xyz()) - nearest.w
}

pub fn ball(point: Vec3, [x, y, z, radius]: [f32; 4]) -> f32 {
    point.distance(Vec3::new(x, y, z)) - radius
}

/// The distance to two solids together, with a fillet of about this `width` between them.
pub fn melted(a: f32, b: f32, width: f32) -> f32 {
    let overlap = (1.0 - (a - b).abs() / width).max(0.0);
    a.min(b) - 0.25 * width * overlap * overlap
}

/// The distance to `solid` with `hollow` taken out of it.
pub fn carved(solid: f32, hollow: f32, width: f32) -> f32 {
    -melted(-solid, hollow, width)
}

/// The surface where `distance` is 0, which must lie between the two corners. It is a surface net: each cell of a grid
/// that the surface crosses has a vertex, and each edge that it crosses has a quad. u and v are x and y.
pub fn sculpted([low, high]: [Vec3; 2], steps: u32, distance: impl Fn(Vec3) -> f32 + Sync) -> Mesh {
    let cell = (high - low).max_element() / steps as f32;
    let counts = ((high - low) / cell).ceil().as_ivec3() + 3;
    let place = |node: IVec3| low + (node - 1).as_vec3() * cell;
    let node_at = |index: i32| IVec3::new(index % counts.x, index / counts.x % counts.y, index / (counts.x * counts.y));
    let is_inside: Vec<_> =
        (0..counts.element_product()).into_par_iter().map(|index| distance(place(node_at(index))) < 0.0).collect();
    let inside = |node: IVec3| is_inside[(node.x + counts.x * (node.y + counts.y * node.z)) as usize];

    let (mut mesh, mut vertices) = (Mesh::default(), FxHashMap::default());
    for node in (0..counts.element_product()).map(node_at).filter(|&node| inside(node)) {
        for (axis, side) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let [out, right, up] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
            if inside(node + side * out) {
                continue;
            }
            let first = node.min(node + side * out);
            let [a, b, c, d] = [first - right - up, first - up, first, first - right].map(|corner| {
                *vertices.entry(corner).or_insert_with(|| {
                    mesh.positions.push(place(corner) + 0.5 * cell);
                    mesh.positions.len() as u32 - 1
                })
            });
            mesh.indices.extend(if side > 0 { [a, b, c, a, c, d] } else { [a, c, b, a, d, c] });
        }
    }
    mesh.positions.par_iter_mut().for_each(|point| *point = settled(*point, cell, &distance));
    mesh.normals = mesh.positions.par_iter().map(|&point| uphill(point, 0.5 * cell, &distance)).collect();
    mesh.uvs = mesh.positions.iter().map(|point| Vec2::new(point.x, point.y)).collect();
    mesh
}

/// Moves the middle of a cell onto the surface.
fn settled(mut point: Vec3, cell: f32, distance: &impl Fn(Vec3) -> f32) -> Vec3 {
    for _ in 0..3 {
        point -= uphill(point, 0.25 * cell, distance) * distance(point);
    }
    point
}

fn uphill(point: Vec3, reach: f32, distance: &impl Fn(Vec3) -> f32) -> Vec3 {
    Vec3::from(Vec3::AXES.map(|axis| distance(point + reach * axis) - distance(point - reach * axis)))
        .normalize_or(Vec3::Y)
}
