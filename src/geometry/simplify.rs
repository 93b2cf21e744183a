//! Building a mesh's levels of detail.

use super::detail::{Detail, Level};
use super::witness::Witness;
use super::{Deformed, Mesh};
use glam::{Affine3A, Vec3, Vec4};

pub fn levels(mesh: &Mesh) -> Detail {
    const FEWEST_TRIANGLES: usize = 200;
    // All levels together must still be numbered in 32 bits.
    const MOST_TRIANGLES: usize = 300_000_000;
    let mut detail = Detail::default();
    let posed = (!mesh.rig.is_empty()).then(|| crumpled(mesh).positions);
    let points = posed.as_ref().unwrap_or(&mesh.positions);
    let adapter = meshopt::VertexDataAdapter::new(bytemuck::cast_slice(points), size_of::<Vec3>(), 0);
    let (Ok(positions), 1..=MOST_TRIANGLES) = (adapter, mesh.triangle_count()) else { return detail };
    let (locks, scale) = (vec![false; mesh.positions.len()], meshopt::simplify_scale(&positions));
    let (attributes, weights) = weighted_attributes(mesh);
    let (mut indices, mut error) = (mesh.indices.clone(), 0.0f32);
    loop {
        meshopt::optimize_vertex_cache_in_place(&mut indices, mesh.positions.len());
        let start = detail.indices.len() as u32;
        detail.indices.extend(&indices);
        let witnesses =
            if posed.is_some() && start > 0 { Witness::all_for(points, indices.as_chunks().0) } else { Vec::new() };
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

/// A pose in which each joint turns its own way about the middle of what it moves, and each target has some weight.
/// Simplifying that keeps the vertices which let the mesh bend.
fn crumpled(mesh: &Mesh) -> Deformed {
    const TURN_RADIANS: f32 = 0.7;
    let mut sums = vec![Vec4::ZERO; mesh.rig.joint_count()];
    for (vertex, position) in mesh.positions.iter().enumerate() {
        for influence in mesh.rig.influences.of(vertex) {
            sums[influence.joint as usize] += influence.weight * position.extend(1.0);
        }
    }
    // Multiples of unrelated numbers are as good as random here.
    let scattered = |index: usize| (Vec3::new(2.1, 4.7, 8.3) * (index + 1) as f32).map(f32::sin);
    let turn = |(joint, sum): (usize, &Vec4)| {
        let middle = sum.truncate() / sum.w.max(f32::MIN_POSITIVE);
        let turn = Affine3A::from_axis_angle(scattered(joint).normalize_or(Vec3::X), TURN_RADIANS);
        Affine3A::from_translation(middle) * turn * Affine3A::from_translation(-middle)
    };
    let joints: Vec<_> = sums.iter().enumerate().map(turn).collect();
    let weights: Vec<_> = (0..mesh.rig.target_count()).map(|target| 0.5 * scattered(target).x.signum()).collect();
    Deformed::new(mesh, &joints, &weights)
}
