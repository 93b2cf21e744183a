//! Wide lines are optional in Vulkan, so each line is two triangles whose corners step sideways (`line.glsl`).

use crate::geometry::Mesh;
use glam::{Vec2, Vec3};

/// Each corner's end of the line, and its side of it.
const CORNERS: [(usize, f32); 4] = [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)];

/// For each corner, its own end of the line and the other one.
pub fn ends(lines: &Mesh, positions: &[Vec3]) -> (Vec<Vec3>, Vec<Vec3>) {
    let corners =
        |line: &[u32]| CORNERS.map(|(end, _)| (positions[line[end] as usize], positions[line[1 - end] as usize]));
    lines.primitives().flat_map(corners).unzip()
}

/// The mesh's own vertex for one of the corners.
pub fn vertex_of(lines: &Mesh, corner: u32) -> u32 {
    let (line, corner) = (corner as usize / CORNERS.len(), corner as usize % CORNERS.len());
    lines.indices[2 * line + CORNERS[corner].0]
}

/// A line has no use for normals or coordinates, so their streams carry the other end and the side.
pub fn as_triangles(lines: &Mesh) -> Mesh {
    let (positions, other_ends) = ends(lines, &lines.positions);
    let sides = lines.primitives().flat_map(|_| CORNERS.map(|(_, side)| Vec2::new(side, 0.0))).collect();
    let colors = lines.primitives().flat_map(|line| CORNERS.map(|(end, _)| lines.colors.get(line[end] as usize)));
    let firsts = (0..positions.len() as u32).step_by(CORNERS.len());
    Mesh {
        indices: firsts.flat_map(|first| [0, 1, 2, 0, 2, 3].map(|corner| first + corner)).collect(),
        positions,
        normals: other_ends,
        uvs: sides,
        colors: colors.flatten().copied().collect(),
        ..Mesh::default()
    }
}
