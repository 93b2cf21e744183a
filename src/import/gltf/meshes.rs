//! Primitives, in every mode, with skins in their rest pose.

use super::buffers::Buffers;
use super::checked::{Checked, item};
use super::materials::UvSets;
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, Topology};
use crate::import::Report;
use glam::{DAffine3, DMat4, DVec3, Mat4, Vec2, Vec3};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Root};
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

pub struct Primitive {
    pub mesh: Arc<Mesh>,
    pub material: Option<usize>,
    /// If a skin has placed the vertices, the point that they are measured from.
    pub skin_origin: Option<DVec3>,
}

/// The accessors of positions, normals, two sets of coordinates, colours, joints and weights, and the skin.
type VertexKey = ([Option<usize>; 7], Option<usize>);

pub struct Reader<'a> {
    root: &'a Root,
    buffers: &'a Buffers<'a>,
    node_transforms: HashMap<usize, DAffine3>,
    uv_sets: &'a [UvSets],
    /// Many primitives often index one large set of vertices. A set is kept once it is asked for again.
    vertex_sets: HashMap<VertexKey, Option<Rc<Mesh>>>,
    /// By vertices, indices and mode. Meshes that differ only in their material share all three.
    meshes: HashMap<(VertexKey, Option<usize>, u32), Arc<Mesh>>,
}

impl<'a> Reader<'a> {
    pub fn new(root: &'a Root, buffers: &'a Buffers, nodes: &[(usize, DAffine3)], uv_sets: &'a [UvSets]) -> Self {
        let node_transforms = nodes.iter().copied().collect();
        Self { root, buffers, node_transforms, uv_sets, vertex_sets: HashMap::new(), meshes: HashMap::new() }
    }

    pub fn read(
        &mut self,
        index: usize,
        skin: Option<usize>,
        report: &mut Report,
        path: &Path,
    ) -> Checked<Vec<Primitive>> {
        use Semantic::*;
        let source = item(&self.root.meshes, index, "mesh")?;
        let name = source.name.clone().unwrap_or_else(|| format!("mesh {index}"));
        let mut primitives = Vec::new();
        for primitive in &source.primitives {
            let accessor = |semantic| primitive.attributes.get(&Valid(semantic)).map(|accessor| accessor.value());
            let material = primitive.material.map(|material| material.value());
            let sets = material.map_or(Ok(&[None; 2]), |material| item(self.uv_sets, material, "material"))?;
            let [uvs, second_uvs] = [0, 1].map(|place| accessor(TexCoords(sets[place].unwrap_or(place as u32))));
            let first_set = accessor(TexCoords(0));
            if first_set.is_some() && sets.iter().flatten().any(|&set| accessor(TexCoords(set)).is_none()) {
                report.warn((path, None), "a map's set of coordinates is missing, so the first is used", &name);
            }
            let [positions, normals, colors, joints, weights] =
                [Positions, Normals, Colors(0), Joints(0), Weights(0)].map(accessor);
            let skin = skin.filter(|_| joints.and(weights).is_some());
            let vertices = ([positions, normals, uvs.or(first_set), second_uvs, colors, joints, weights], skin);

            let Valid(mode) = primitive.mode else { return Err("a primitive has an unknown mode".into()) };
            let key = (vertices, primitive.indices.map(|accessor| accessor.value()), mode.as_gl_enum());
            if !self.meshes.contains_key(&key) {
                let (mesh, is_whole) = self.mesh(vertices, key.1, mode)?;
                if !is_whole {
                    report.warn((path, None), "skipped faces that lack real corners", format_args!("in mesh {index}"));
                }
                self.meshes.insert(key, Mesh { name: name.clone(), ..mesh }.finish());
            }
            let skin_origin = skin.map(|skin| self.skin_origin(&self.root.skins[skin]));
            primitives.push(Primitive { mesh: self.meshes[&key].clone(), material, skin_origin });
        }
        Ok(primitives)
    }

    /// Also returns whether all of its faces could be used.
    fn mesh(&mut self, key: VertexKey, indices: Option<usize>, mode: Mode) -> Checked<(Mesh, bool)> {
        let vertices = match self.vertex_sets.get(&key) {
            Some(Some(kept)) => kept.clone(),
            _ => Rc::new(self.vertices(key)?),
        };
        self.vertex_sets.entry(key).and_modify(|kept| *kept = Some(vertices.clone())).or_default();
        let (topology, indices) = self.indices(indices, mode, vertices.positions.len())?;
        let is_usable =
            |&index: &u32| vertices.positions.get(index as usize).is_some_and(|position| position.is_finite());
        let primitives = indices.chunks_exact(topology.corner_count());
        let usable: Vec<u32> = primitives.filter(|corners| corners.iter().all(is_usable)).flatten().copied().collect();
        let mut mesh = vertices.subset(topology, &usable);
        if topology == Topology::Triangles {
            // The specification asks for flat normals where there are none.
            normals::fill(&mut mesh, Smoothing::BelowDegrees(0.0));
        }
        Ok((mesh, usable.len() == indices.len()))
    }

    /// Near the first joint, if that is at map coordinates, where 32 bits would not do.
    fn skin_origin(&self, skin: &json::Skin) -> DVec3 {
        let first = skin.joints.first().and_then(|joint| self.node_transforms.get(&joint.value()));
        first.map(|transform| transform.translation).filter(|place| place.length() > 1e4).unwrap_or_default()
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
        if let Some(skin) = skin {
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
            (DAffine3::from_translation(-self.skin_origin(skin))
                * self.node_transforms.get(&node.value()).copied().unwrap_or_default()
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

    fn indices(&self, accessor: Option<usize>, mode: Mode, vertex_count: usize) -> Checked<(Topology, Vec<u32>)> {
        let list = match accessor {
            Some(accessor) => self.buffers.read(accessor, |[index]| index as u32)?,
            None => self.buffers.spend(vertex_count as u64).map(|()| (0..vertex_count as u32).collect())?,
        };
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
