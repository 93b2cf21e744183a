//! From tobj's separately indexed polygons to meshes with one index for each vertex.

use super::repair::NO_COLOR;
use super::repair::state::{Outline, Style};
use crate::Result;
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, Topology, precision, triangulate};
use crate::import::meshes::{check_size, mesh_name, vertex_color};
use crate::import::polygons::SMOOTH_DEGREES;
use crate::scene::Node;
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;
use std::path::Path;

const NONE: u32 = u32::MAX;

pub struct Geometry {
    /// Each with its place in `Outline::materials`.
    pub meshes: Vec<(usize, Mesh)>,
    pub nodes: Vec<Node>,
    pub origin: DVec3,
    /// The diagonal of the bounds.
    pub size: f32,
}

/// The whole file as one mesh, so that smoothing crosses the borders between materials.
#[derive(Default)]
struct Builder {
    mesh: Mesh,
    origin: DVec3,
    color_scale: f64,
    /// The node of each group, if there are several.
    nodes: Vec<u32>,
    has_uvs: bool,
    has_normals: bool,
    /// The material of each run of triangles, with the index at which it ends.
    material_runs: Vec<(usize, usize)>,
    /// For each triangle, if the file has groups.
    smoothing_groups: Option<Vec<u32>>,
    /// Lines and points, by material, and by whether they have normals.
    others: BTreeMap<(usize, Topology, bool), Vec<u32>>,
}

pub fn meshes(path: &Path, batches: Vec<tobj::Mesh>, outline: &Outline) -> Result<Geometry> {
    let corner_count: u64 = batches.iter().map(|batch| batch.indices.len() as u64).sum();
    check_size(path, 0, corner_count / 3)?;
    let bounds =
        precision::bounds_of(batches.iter().flat_map(|batch| batch.positions.as_chunks().0).map(|&point| point.into()));
    let largest = batches.iter().map(|batch| batch.positions.as_chunks::<3>().0).max_by_key(|it| it.len());
    let positions = largest.unwrap_or_default();
    let is_bytes = batches.iter().flat_map(|batch| &batch.vertex_color).any(|&value| value > 1.5);
    let (nodes, places) = outline.groups.nodes(outline.runs.iter().map(|(style, _)| style.group), &mesh_name(path));
    let mut builder = Builder {
        nodes: if nodes.len() > 1 { places } else { Vec::new() },
        mesh: Mesh { name: mesh_name(path), indices: Vec::with_capacity(corner_count as usize), ..Mesh::default() },
        origin: precision::origin_among(positions.len(), |index| positions[index].into()),
        color_scale: if is_bytes { 1.0 / 255.0 } else { 1.0 },
        has_uvs: outline.runs.iter().any(|(style, _)| style.has_uvs),
        has_normals: outline.runs.iter().any(|(style, _)| style.has_normals),
        smoothing_groups: outline.has_smoothing_groups.then(Vec::new),
        ..Builder::default()
    };
    let mut styles = outline.runs.iter().flat_map(|&(style, count)| std::iter::repeat_n(style, count));
    batches.into_iter().for_each(|batch| builder.add_batch(&batch, &mut styles));
    Ok(Geometry { nodes, origin: builder.origin, size: bounds[0].distance(bounds[1]) as f32, meshes: builder.split() })
}

impl Builder {
    fn add_batch(&mut self, batch: &tobj::Mesh, styles: &mut impl Iterator<Item = Style>) {
        // The vertices made from each position form a chain: the attributes, the vertex, and the next link.
        const LONGEST_CHAIN: usize = 16;
        let mut chains = vec![NONE; batch.positions.len() / 3];
        let mut links: Vec<([u32; 3], u32, u32)> = Vec::new();
        let (mut first_corner, mut polygon) = (0, Vec::new());
        // tobj lists no arities where all are 3.
        let triangles = std::iter::repeat_n(3, if batch.face_arities.is_empty() { batch.indices.len() / 3 } else { 0 });
        for (arity, style) in batch.face_arities.iter().map(|&arity| arity as usize).chain(triangles).zip(styles) {
            polygon.clear();
            for corner in first_corner..first_corner + arity {
                let position = batch.indices[corner] as usize;
                let uv = if style.has_uvs { batch.texcoord_indices[corner] } else { NONE };
                let attributes = [uv, if style.has_normals { batch.normal_indices[corner] } else { NONE }, style.group];
                let chain =
                    std::iter::successors(links.get(chains[position] as usize), |link| links.get(link.2 as usize));
                let known = chain.take(LONGEST_CHAIN).find(|link| link.0 == attributes).map(|link| link.1);
                polygon.push(known.unwrap_or_else(|| {
                    let vertex = self.add_vertex(batch, position, attributes);
                    links.push((attributes, vertex, chains[position]));
                    chains[position] = links.len() as u32 - 1;
                    vertex
                }));
            }
            first_corner += arity;
            self.add_polygon(&polygon, style);
        }
    }

    fn add_vertex(&mut self, batch: &tobj::Mesh, position: usize, [uv, normal, group]: [u32; 3]) -> u32 {
        let mesh = &mut self.mesh;
        mesh.positions.push((DVec3::from_slice(&batch.positions[3 * position..]) - self.origin).as_vec3());
        mesh.nodes.extend(self.nodes.get(group as usize));
        if self.has_uvs {
            mesh.uvs
                .push(batch.texcoords.as_chunks().0.get(uv as usize).map_or(DVec2::ZERO, |&uv| uv.into()).as_vec2());
        }
        if self.has_normals {
            mesh.normals.push(
                batch
                    .normals
                    .as_chunks()
                    .0
                    .get(normal as usize)
                    .map_or(DVec3::ZERO, |&normal| normal.into())
                    .normalize_or_zero()
                    .as_vec3(),
            );
        }
        if let Some(&color) = batch.vertex_color.as_chunks::<3>().0.get(position) {
            let [r, g, b] = color.map(|value| if value == NO_COLOR { 1.0 } else { (value * self.color_scale) as f32 });
            mesh.colors.push(vertex_color([r, g, b, 1.0]));
        }
        mesh.positions.len() as u32 - 1
    }

    fn add_polygon(&mut self, polygon: &[u32], style: Style) {
        if polygon.len() < 3 {
            let topology = if polygon.len() == 2 { Topology::Lines } else { Topology::Points };
            return self.others.entry((style.material, topology, style.has_normals)).or_default().extend(polygon);
        }
        triangulate::polygon(&self.mesh.positions, polygon, &mut self.mesh.indices);
        let end = self.mesh.indices.len();
        if let Some(groups) = &mut self.smoothing_groups {
            groups.resize(end / 3, style.smoothing_group);
        }
        match self.material_runs.last_mut() {
            Some((material, run_end)) if *material == style.material => *run_end = end,
            _ => self.material_runs.push((style.material, end)),
        }
    }

    fn split(mut self) -> Vec<(usize, Mesh)> {
        let mut meshes = Vec::new();
        for (&(material, topology, has_normals), indices) in &self.others {
            let mut mesh = self.mesh.subset(topology, indices);
            mesh.normals.retain(|_| has_normals);
            meshes.push((material, mesh));
        }
        if self.mesh.indices.is_empty() {
            return meshes;
        }
        normals::fill(
            &mut self.mesh,
            self.smoothing_groups.as_deref().map_or(Smoothing::BelowDegrees(SMOOTH_DEGREES), Smoothing::Groups),
        );
        if let ([(material, _)], true) = (&self.material_runs[..], meshes.is_empty()) {
            return vec![(*material, self.mesh)];
        }
        let (mut by_material, mut start) = (BTreeMap::<usize, Vec<u32>>::new(), 0);
        for (material, end) in self.material_runs {
            by_material
                .entry(material)
                .or_default()
                .extend(&self.mesh.indices[std::mem::replace(&mut start, end)..end]);
        }
        meshes.extend(
            by_material.iter().map(|(&material, indices)| (material, self.mesh.subset(Topology::Triangles, indices))),
        );
        meshes
    }
}
