//! What lets a mesh be drawn with less work: coarser versions of it, and whether it is closed.

use super::Mesh;
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Detail {
    /// Whether no back face can be seen from outside.
    pub is_closed: bool,
    /// Finest first. All use the mesh's own vertices, in an order that suits the vertex cache.
    pub levels: Vec<Level>,
    pub indices: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub indices: Range<u32>,
    /// How far it strays from the mesh, in the mesh's units, by meshopt's quadric estimate.
    pub error: f32,
}

impl Detail {
    pub fn of(mesh: &Mesh) -> Self {
        const FEWEST_TRIANGLES: usize = 200;
        // All levels together must still be numbered in 32 bits.
        const MOST_TRIANGLES: usize = 300_000_000;
        let mut detail = Self::default();
        let adapter =
            meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&mesh.positions), size_of::<glam::Vec3>(), 0);
        let (Ok(positions), 1..=MOST_TRIANGLES) = (adapter, mesh.triangle_count()) else { return detail };
        detail.is_closed = is_closed(mesh);
        let (attributes, weights) = weighted_attributes(mesh);
        let (locks, scale) = (vec![false; mesh.positions.len()], meshopt::simplify_scale(&positions));
        let (mut indices, mut error) = (mesh.indices.clone(), 0.0f32);
        loop {
            meshopt::optimize_vertex_cache_in_place(&mut indices, mesh.positions.len());
            let start = detail.indices.len() as u32;
            detail.indices.extend(&indices);
            detail.levels.push(Level { indices: start..detail.indices.len() as u32, error: error * scale });

            let (mut added, wanted) = (0.0, indices.len() / 5 * 3);
            // Locked borders keep the parts of a model joined.
            let options = meshopt::SimplifyOptions::LockBorder;
            let stride = size_of_val(&weights[..]);
            let coarser = meshopt::simplify_with_attributes_and_locks(
                &indices,
                &positions,
                &attributes,
                &weights,
                stride,
                &locks,
                wanted,
                0.05,
                options,
                Some(&mut added),
            );
            if coarser.len() < 3 * FEWEST_TRIANGLES || coarser.len() > indices.len() / 4 * 3 {
                return detail;
            }
            (indices, error) = (coarser, error + added);
        }
    }
}

/// Normals, coordinates and colours count toward the error too, so that shading and textures hold.
fn weighted_attributes(mesh: &Mesh) -> (Vec<f32>, Vec<f32>) {
    let mut weights = vec![0.1; 3];
    weights.extend(mesh.uvs.first().iter().flat_map(|_| [1.0; 2]));
    weights.extend(mesh.colors.first().iter().flat_map(|_| [0.5; 4]));
    let mut attributes = Vec::with_capacity(weights.len() * mesh.positions.len());
    for (vertex, normal) in mesh.normals.iter().enumerate() {
        attributes.extend(normal.to_array());
        attributes.extend(mesh.uvs.get(vertex).iter().flat_map(|uv| uv.to_array()));
        attributes.extend(mesh.colors.get(vertex).iter().flat_map(|color| color.map(|part| f32::from(part) / 65535.0)));
    }
    (attributes, weights)
}

/// Whether each edge is crossed once in each direction, and each connected piece faces outward.
fn is_closed(mesh: &Mesh) -> bool {
    let places = mesh.welded();
    let triangles = mesh.triangles().iter().map(|triangle| triangle.map(|vertex| places[vertex as usize]));
    let triangles = triangles.filter(|[a, b, c]| a != b && b != c && c != a);
    let edges = triangles.clone().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
    let mut rising: Vec<_> = edges.clone().filter(|(from, to)| from < to).collect();
    let mut falling: Vec<_> = edges.filter(|(from, to)| from > to).map(|(from, to)| (to, from)).collect();
    rising.sort_unstable();
    falling.sort_unstable();
    if rising != falling || rising.windows(2).any(|pair| pair[0] == pair[1]) {
        return false;
    }

    fn root(parents: &mut [u32], mut place: u32) -> usize {
        while parents[place as usize] != place {
            parents[place as usize] = parents[parents[place as usize] as usize];
            place = parents[place as usize];
        }
        place as usize
    }
    let mut parents: Vec<u32> = (0..places.len() as u32).collect();
    for (from, to) in rising {
        let (from, to) = (root(&mut parents, from), root(&mut parents, to));
        parents[from] = to as u32;
    }
    let mut volumes = vec![0.0; places.len()];
    for triangle in triangles {
        let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - mesh.bounds.center()).as_dvec3());
        volumes[root(&mut parents, triangle[0])] += a.dot(b.cross(c));
    }
    volumes.iter().all(|&volume| volume >= 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::shapes::Shape;

    #[test]
    fn only_a_mesh_with_an_outside_is_closed() {
        for shape in [Shape::Sphere, Shape::Cube, Shape::Cylinder, Shape::Torus, Shape::Knot] {
            let mut mesh = shape.mesh(Some(16));
            assert!(is_closed(&mesh.clone().finish()), "{shape:?}");
            mesh.indices.reverse();
            assert!(!is_closed(&mesh.finish()), "{shape:?} inside out");
        }
        assert!(!is_closed(&Shape::Plane.mesh(None).finish()));
    }
}
