//! Primitives, in every mode, with skins in their rest pose.

use super::buffers::Buffers;
use super::{Checked, item};
use crate::import::Report;
use crate::scene::normals::{self, Smoothing};
use crate::scene::{Mesh, Topology};
use glam::{DAffine3, DMat4, DVec3, Mat4, Vec2, Vec3};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Root};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub struct Primitive {
    pub mesh: Arc<Mesh>,
    pub material: Option<usize>,
    pub is_skinned: bool,
}

/// The accessors of positions, normals, two sets of coordinates, colours, joints and weights, and the skin.
type VertexKey = ([Option<usize>; 7], Option<usize>);

pub struct Reader<'a> {
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    node_transforms: HashMap<usize, DAffine3>,
    /// Many primitives often index one large set of vertices.
    last_vertices: Option<(VertexKey, Mesh)>,
}

impl<'a> Reader<'a> {
    pub fn new(root: &'a Root, buffers: &'a Buffers, nodes: &[(usize, DAffine3)]) -> Self {
        Self { root, buffers, node_transforms: nodes.iter().copied().collect(), last_vertices: None }
    }

    pub fn read(
        &mut self,
        index: usize,
        skin: Option<usize>,
        report: &mut Report,
        path: &Path,
    ) -> Checked<Vec<Primitive>> {
        let source = item(&self.root.meshes, index, "mesh")?;
        let mut primitives = Vec::new();
        for primitive in &source.primitives {
            use Semantic::*;
            let semantics = [Positions, Normals, TexCoords(0), TexCoords(1), Colors(0), Joints(0), Weights(0)];
            let key = (
                semantics.map(|semantic| primitive.attributes.get(&Valid(semantic)).map(|accessor| accessor.value())),
                skin,
            );
            let vertices = match self.last_vertices.take().filter(|(last, _)| *last == key) {
                Some((_, vertices)) => vertices,
                None => self.vertices(key)?,
            };
            let (topology, indices) = self.indices(primitive, vertices.positions.len())?;
            let is_usable =
                |&index: &u32| vertices.positions.get(index as usize).is_some_and(|position| position.is_finite());
            let usable: Vec<u32> = indices
                .chunks_exact(topology.corner_count())
                .filter(|corners| corners.iter().all(is_usable))
                .flatten()
                .copied()
                .collect();
            if usable.len() < indices.len() {
                report.warn((path, None), "skipped faces that lack real corners", format_args!("in mesh {index}"));
            }
            let mut mesh = Mesh {
                name: source.name.clone().unwrap_or_else(|| format!("mesh {index}")),
                ..vertices.subset(topology, &usable)
            };
            if topology == Topology::Triangles {
                // The specification asks for flat normals where there are none.
                normals::fill(&mut mesh, Smoothing::BelowDegrees(0.0));
            }
            let material = primitive
                .material
                .map(|material| item(&self.root.materials, material.value(), "material").map(|_| material.value()))
                .transpose()?;
            primitives.push(Primitive {
                mesh: mesh.finish(),
                material,
                is_skinned: skin.and(key.0[5]).and(key.0[6]).is_some(),
            });
            self.last_vertices = Some((key, vertices));
        }
        Ok(primitives)
    }

    fn vertices(
        &self,
        ([positions, normals, uvs, second_uvs, colors, joints, weights], skin): VertexKey,
    ) -> Checked<Mesh> {
        let vector = |value| DVec3::from_array(value).as_vec3();
        let positions = positions.map_or(Ok(Vec::new()), |accessor| self.buffers.read(accessor, vector))?;
        let count = positions.len();
        // glTF's v runs down.
        let uv = |[u, v]: [f64; 2]| Vec2::new(u as f32, 1.0 - v as f32);
        let mut mesh = Mesh {
            normals: self.attribute(normals, count, vector)?,
            uvs: self.attribute(uvs, count, uv)?,
            second_uvs: self.attribute(second_uvs, count, uv)?,
            colors: self
                .attribute(colors, count, |color: [f64; 4]| color.map(|value| (value * 65535.0).round() as u16))?,
            positions,
            ..Mesh::default()
        };
        if let Some(skin) = skin.filter(|_| joints.and(weights).is_some()) {
            let joints = self.attribute(joints, count, |joints: [f64; 4]| joints.map(|joint| joint as usize))?;
            self.pose(
                &mut mesh,
                item(&self.root.skins, skin, "skin")?,
                &joints,
                &self.attribute(weights, count, |weights| weights.map(|it| it as f32))?,
            )?;
        }
        Ok(mesh)
    }

    fn attribute<const N: usize, T: Clone>(
        &self,
        accessor: Option<usize>,
        count: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Checked<Vec<T>> {
        let Some(accessor) = accessor else { return Ok(Vec::new()) };
        let values = self.buffers.read(accessor, convert)?;
        if values.len() == count {
            Ok(values)
        } else {
            Err(format!("accessor {accessor} has {} values for {count} vertices", values.len()))
        }
    }

    fn pose(&self, mesh: &mut Mesh, skin: &json::Skin, joints: &[[usize; 4]], weights: &[[f32; 4]]) -> Checked<()> {
        let unbind = skin
            .inverse_bind_matrices
            .map_or(Ok(Vec::new()), |accessor| self.buffers.read(accessor.value(), |it| DMat4::from_cols_array(&it)))?;
        let matrix = |(index, node): (usize, &json::Index<json::Node>)| {
            (self.node_transforms.get(&node.value()).copied().unwrap_or_default()
                * unbind.get(index).copied().unwrap_or_default())
            .as_mat4()
        };
        let matrices: Vec<Mat4> = skin.joints.iter().enumerate().map(matrix).collect();
        for (vertex, (joints, weights)) in joints.iter().zip(weights).enumerate() {
            let blend: Mat4 = joints
                .iter()
                .zip(weights)
                .map(|(&joint, &weight)| matrices.get(joint).copied().unwrap_or_default() * weight)
                .sum();
            let blend = if blend.w_axis.w > 0.0 { blend / blend.w_axis.w } else { Mat4::IDENTITY };
            mesh.positions[vertex] = blend.transform_point3(mesh.positions[vertex]);
            mesh.normals
                .get_mut(vertex)
                .into_iter()
                .for_each(|normal: &mut Vec3| *normal = blend.transform_vector3(*normal));
        }
        Ok(())
    }

    fn indices(&self, primitive: &json::mesh::Primitive, vertex_count: usize) -> Checked<(Topology, Vec<u32>)> {
        let list = match primitive.indices {
            Some(accessor) => self.buffers.read(accessor.value(), |[index]| index as u32)?,
            None => self.buffers.spend(vertex_count as u64).map(|()| (0..vertex_count as u32).collect())?,
        };
        let Valid(mode) = primitive.mode else { return Err("a primitive has an unknown mode".into()) };
        let pairs = || list.windows(2).flatten().copied();
        Ok(match mode {
            Mode::Points => (Topology::Points, list),
            Mode::Lines => (Topology::Lines, list),
            Mode::LineStrip => (Topology::Lines, pairs().collect()),
            Mode::LineLoop => {
                (Topology::Lines, pairs().chain(list.last().into_iter().chain(list.first()).copied()).collect())
            }
            Mode::Triangles => (Topology::Triangles, list),
            Mode::TriangleStrip => (
                Topology::Triangles,
                list.windows(3).enumerate().flat_map(|(i, it)| [it[0], it[1 + i % 2], it[2 - i % 2]]).collect(),
            ),
            Mode::TriangleFan => {
                (Topology::Triangles, list.windows(2).skip(1).flat_map(|pair| [pair[0], pair[1], list[0]]).collect())
            }
        })
    }
}
