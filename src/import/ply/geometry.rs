//! From a PLY file's tables to meshes.

use super::colors::Palette;
use super::table::{Table, vector};
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, Topology, precision, triangulate};
use crate::import::Report;
use crate::import::polygons::{SMOOTH_DEGREES, split};
use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;
use std::path::Path;

const INDICES: &[&str] = &["vertex_indices", "vertex_index"];

/// All vertices as a mesh with no primitives, and what was subtracted from them.
pub fn vertices(table: &Table, palette: &Palette) -> (Mesh, DVec3) {
    let Some(position) = table.scalars([&["x"], &["y"], &["z"]]) else { return Default::default() };
    let origin = precision::origin_among(table.rows, |row| vector(position, row));
    let rows = || (0..table.rows).into_par_iter();
    let narrowed = |point: DVec3| if precision::is_position(point) { (point - origin).as_vec3() } else { Vec3::NAN };
    let mut mesh = Mesh {
        positions: rows().map(|row| narrowed(vector(position, row))).collect(),
        colors: palette.colors(table),
        ..Mesh::default()
    };
    if let Some(normal) = table.scalars([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]) {
        mesh.normals = rows().map(|row| vector(normal, row).normalize_or_zero().as_vec3()).collect();
    }
    if let Some([u, v]) = table.scalars([&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]])
    {
        mesh.uvs = rows().map(|row| Vec2::new(u.get(row) as f32, v.get(row) as f32)).collect();
    }
    (mesh, origin)
}

/// The vertices that `numbers` name, if all of them are real.
fn corners(vertices: &[Vec3], numbers: &[f64]) -> Option<Vec<u32>> {
    let is_real = |number: f64| number >= 0.0 && vertices.get(number as usize).is_some_and(|it| it.is_finite());
    numbers.iter().map(|&number| is_real(number).then_some(number as u32)).collect()
}

/// A mesh for each texture's number. Faces with a negative one have none.
pub fn surfaces(
    vertices: &Mesh,
    table: &Table,
    palette: &Palette,
    path: &Path,
    report: &mut Report,
) -> Vec<(i64, Mesh)> {
    let Some(indices) = table.list(INDICES) else { return Vec::new() };
    let (corner_uvs, numbers) = (table.list(&["texcoord"]), table.scalar(&["texnumber"]));
    let colors = if vertices.colors.is_empty() { palette.colors(table) } else { Vec::new() };
    let (mut mesh, count) = (vertices.clone(), vertices.positions.len());
    if !colors.is_empty() {
        mesh.colors = vec![[u16::MAX; 4]; count];
    }
    if corner_uvs.is_some() {
        mesh.uvs.resize(count, Vec2::ZERO);
    }

    let mut textures = Vec::new();
    for row in 0..table.rows {
        let is_strip = table.element.name == "tristrips";
        let polygons = if is_strip { strip_triangles(indices.list(row)) } else { vec![indices.list(row).to_vec()] };
        for polygon in polygons {
            let Some(mut polygon) = corners(&vertices.positions, &polygon).filter(|it| it.len() >= 3) else {
                report.warn((path, table.line(row)), "skipped a face that lacks three real corners", "");
                continue;
            };
            // What belongs to the face needs vertices of its own.
            let uvs = corner_uvs.map_or(&[][..], |column| column.list(row)).as_chunks::<2>().0;
            for (corner, vertex) in polygon.iter_mut().enumerate().filter(|_| !colors.is_empty() || !uvs.is_empty()) {
                *vertex = mesh.push_between(*vertex, *vertex);
                if let Some(&[u, v]) = uvs.get(corner) {
                    mesh.uvs[*vertex as usize] = Vec2::new(u as f32, v as f32);
                }
                if let Some(&color) = colors.get(row) {
                    mesh.colors[*vertex as usize] = color;
                }
            }
            triangulate::polygon(&mesh.positions, &polygon, &mut mesh.indices);
        }
        textures.resize(mesh.triangle_count(), numbers.map_or(0, |column| column.get(row).max(-1.0) as i64));
    }

    // Before the split, so that smoothing crosses the borders between textures.
    normals::fill(&mut mesh, Smoothing::BelowDegrees(SMOOTH_DEGREES));
    split(&mesh, &textures)
}

/// A negative number ends a strip.
fn strip_triangles(numbers: &[f64]) -> Vec<Vec<f64>> {
    let steps = numbers.split(|&number| number < 0.0).flat_map(|strip| strip.windows(3).enumerate());
    steps.map(|(step, three)| vec![three[step % 2], three[1 - step % 2], three[2]]).collect()
}

pub fn lines(vertices: &Mesh, table: &Table, palette: &Palette, path: &Path, report: &mut Report) -> Mesh {
    let Some(ends) = table.scalars([&["vertex1"], &["vertex2"]]) else { return Mesh::default() };
    let colors = palette.colors(table);
    let mut mesh = Mesh { topology: Topology::Lines, ..Mesh::default() };
    for row in 0..table.rows {
        let Some(ends) = corners(&vertices.positions, &ends.map(|column| column.get(row))) else {
            report.warn((path, table.line(row)), "skipped an edge that lacks two real ends", "");
            continue;
        };
        for end in ends {
            mesh.indices.push(mesh.positions.len() as u32);
            mesh.positions.push(vertices.positions[end as usize]);
            mesh.colors.extend(colors.get(row).or(vertices.colors.get(end as usize)));
        }
    }
    mesh
}

pub fn cloud(mut mesh: Mesh, path: &Path, report: &mut Report) -> Mesh {
    // Depth cameras write NaN where they saw nothing.
    let is_real: Vec<bool> = mesh.positions.iter().map(|position| position.is_finite()).collect();
    fn keep<T>(values: &mut Vec<T>, is_real: &[bool]) {
        let mut verdicts = is_real.iter();
        values.retain(|_| verdicts.next() == Some(&true));
    }
    if is_real.contains(&false) {
        keep(&mut mesh.positions, &is_real);
        keep(&mut mesh.normals, &is_real);
        keep(&mut mesh.uvs, &is_real);
        keep(&mut mesh.colors, &is_real);
        report.repaired((path, None), "left out points that are not finite", is_real.len() - mesh.positions.len());
    }
    Mesh { topology: Topology::Points, indices: (0..mesh.positions.len() as u32).collect(), ..mesh }
}
