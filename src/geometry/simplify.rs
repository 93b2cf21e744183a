//! Building a mesh's levels of detail.

use super::Mesh;
use super::detail::{Detail, Level};
use super::witness::Witness;
use glam::Vec3;

pub fn levels(mesh: &Mesh) -> Detail {
    const FEWEST_TRIANGLES: usize = 200;
    // All levels together must still be numbered in 32 bits.
    const MOST_TRIANGLES: usize = 300_000_000;
    let mut detail = Detail::default();
    let adapter = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(&mesh.positions), size_of::<Vec3>(), 0);
    let (Ok(positions), 1..=MOST_TRIANGLES) = (adapter, mesh.triangle_count()) else { return detail };
    let (locks, scale) = (vec![false; mesh.positions.len()], meshopt::simplify_scale(&positions));
    let (attributes, weights) = weighted_attributes(mesh);
    let (mut indices, mut error) = (mesh.indices.clone(), 0.0f32);
    loop {
        meshopt::optimize_vertex_cache_in_place(&mut indices, mesh.positions.len());
        let start = detail.indices.len() as u32;
        detail.indices.extend(&indices);
        let witnesses = if !mesh.rig.is_empty() && start > 0 {
            Witness::all_for(&mesh.positions, indices.as_chunks().0)
        } else {
            Vec::new()
        };
        detail.levels.push(Level { indices: start..detail.indices.len() as u32, error: error * scale, witnesses });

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

/// Normals, coordinates and colours count toward the error too, so that shading and textures hold.
fn weighted_attributes(mesh: &Mesh) -> (Vec<f32>, Vec<f32>) {
    let mut weights = vec![0.02; 3];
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
