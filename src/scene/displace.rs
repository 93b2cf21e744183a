//! True displacement: the surface moves to p + hN.

use super::{Map, Projection, Wrap};
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, welded};
use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

type Heights = image::ImageBuffer<image::Luma<u16>, Vec<u16>>;

/// A finer copy of the mesh, moved by the map, whose `strength` is the height of white.
pub fn displaced(mesh: &Mesh, map: &Map, projection: Option<&Projection>) -> Mesh {
    let (image, (low, span)) = (&map.texture.image, map.texture.height_range());
    let heights = Heights::from_raw(image.width(), image.height(), map.texture.heights()).expect("one for each texel");
    let texels = heights.len() as f32 * map.uv_transform().matrix2.determinant().abs();
    let mut mesh = Mesh {
        detail: Default::default(),
        outside: Default::default(),
        closure: Default::default(),
        shells: Default::default(),
        ..mesh.clone()
    };
    subdivide(&mut mesh, (2.0 * texels).clamp(2e4, 2e5));
    let before = face_mean_normals(&mesh);

    // Vertices at one place move together, or seams and creases would open.
    let places = welded(&mesh.positions);
    let mut moves = vec![(Vec3::ZERO, 0.0); places.len()];
    for (vertex, &place) in places.iter().enumerate() {
        let (position, normal) = (mesh.positions[vertex], mesh.normals[vertex]);
        let uv =
            projection.map(|it| it.coordinates(position, normal)).or(mesh.uvs.get(vertex).copied()).unwrap_or_default();
        moves[place as usize].0 +=
            normal * map.strength * (low + span * height(&heights, map.uv_transform().transform_point2(uv), map.wrap));
        moves[place as usize].1 += 1.0;
    }
    for (position, &place) in mesh.positions.iter_mut().zip(&places) {
        *position += moves[place as usize].0 / moves[place as usize].1;
    }

    // Each normal turns as its faces did, which keeps a coarse mesh as smooth as it looked.
    let after = face_mean_normals(&mesh);
    for ((normal, before), after) in mesh.normals.iter_mut().zip(before).zip(after) {
        *normal = (glam::Quat::from_rotation_arc(before, after) * *normal).normalize_or(*normal);
    }
    mesh
}

fn face_mean_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut bare = Mesh { positions: mesh.positions.clone(), indices: mesh.indices.clone(), ..Mesh::default() };
    normals::fill(&mut bare, Smoothing::Groups(&vec![1; mesh.triangle_count()]));
    bare.normals
}

/// A bilinear lookup.
fn height(heights: &Heights, uv: Vec2, wrap: [Wrap; 2]) -> f32 {
    let (width, height) = heights.dimensions();
    let at = Vec2::new(uv.x * width as f32, (1.0 - uv.y) * height as f32) - 0.5;
    let (corner, share) = (at.floor(), at - at.floor());
    let texel = |x, y| f32::from(heights[(wrap[0].apply(corner.x + x, width), wrap[1].apply(corner.y + y, height))][0]);
    let row = |y| texel(0.0, y) * (1.0 - share.x) + texel(1.0, y) * share.x;
    let value = (row(0.0) * (1.0 - share.y) + row(1.0) * share.y) / 65535.0;
    if value.is_finite() { value } else { 0.0 }
}

/// Halves long edges until there are about `wanted` triangles. Whether an edge is halved depends on its
/// length alone, so the triangles on both sides agree and no crack opens.
fn subdivide(mesh: &mut Mesh, wanted: f32) {
    let area = |&triangle: &[u32; 3]| {
        let [a, b, c] = mesh.corners(triangle);
        0.5 * f64::from((b - a).cross(c - a).length())
    };
    let longest_squared = (6.0 * mesh.triangles().iter().map(area).sum::<f64>()) as f32 / wanted;
    while (mesh.triangle_count() as f32) < 2.0 * wanted {
        let mut middles = FxHashMap::default();
        for triangle in std::mem::take(&mut mesh.indices).as_chunks::<3>().0 {
            let edge_middles = [0, 1, 2].map(|i| {
                let (a, b) = (triangle[i].min(triangle[(i + 1) % 3]), triangle[i].max(triangle[(i + 1) % 3]));
                let is_long = mesh.positions[a as usize].distance_squared(mesh.positions[b as usize]) > longest_squared;
                is_long.then(|| *middles.entry((a, b)).or_insert_with(|| mesh.push_between(a, b)))
            });
            // Turned so that a halved edge comes first, after one that is whole.
            let first = (0..3).find(|&i| edge_middles[i].is_some() && edge_middles[(i + 2) % 3].is_none()).unwrap_or(0);
            let [a, b, c] = [0, 1, 2].map(|i| triangle[(first + i) % 3]);
            match [0, 1, 2].map(|i| edge_middles[(first + i) % 3]) {
                [Some(ab), Some(bc), Some(ca)] => mesh.indices.extend([a, ab, ca, ab, b, bc, ca, bc, c, ab, bc, ca]),
                [Some(ab), Some(bc), None] => mesh.indices.extend([ab, b, bc, a, ab, bc, a, bc, c]),
                [Some(ab), None, _] => mesh.indices.extend([a, ab, c, ab, b, c]),
                [None, ..] => mesh.indices.extend([a, b, c]),
            }
        }
        if middles.is_empty() {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Outside, shapes};
    use crate::scene::Texture;

    #[test]
    fn a_displaced_cube_stays_closed() {
        let image = image::GrayImage::from_fn(16, 16, |x, y| [(x * 37 + y * 91) as u8].into()).into();
        let map = Map { strength: 0.2, ..Map::new(Texture::new("noise", image).into()) };
        let mesh = displaced(&shapes::Shape::Cube.mesh(None), &map, None).finish();
        assert!(mesh.triangle_count() > 10_000 && mesh.bounds.max.x > 1.1);
        assert_eq!(mesh.outside(), Some(&Outside::default()));
    }
}
