//! Primitives, in every mode.

use super::buffers::Buffers;
use super::maps::Needs;
use super::{rigs, variants};
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, Topology};
use crate::import::checked::{Checked, Notes, item};
use crate::names::name_or;
use glam::{DVec3, DVec4, Vec2, Vec3, Vec4};
use gltf::json::Root;
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked::Valid;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

pub struct Primitive {
    pub mesh: Arc<Mesh>,
    pub material: Option<usize>,
    pub variant_materials: Arc<[(usize, usize)]>,
    /// How many joints its vertices need a skin to have.
    pub joint_count: usize,
}

/// The accessors of a set of vertices.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Vertices {
    positions: Option<usize>,
    normals: Option<usize>,
    tangents: Option<usize>,
    uvs: Option<usize>,
    second_uvs: Option<usize>,
    colors: Option<usize>,
    rig: rigs::Accessors,
}

impl Vertices {
    fn of(primitive: &gltf::json::mesh::Primitive, needs: &Needs, name: &str, notes: &mut Notes) -> Self {
        use Semantic::*;
        let accessor = |semantic| primitive.attributes.get(&Valid(semantic)).map(|accessor| accessor.value());
        let [uvs, second_uvs] = [0, 1].map(|place| accessor(TexCoords(needs.uv_sets[place].unwrap_or(place as u32))));
        let first_set = accessor(TexCoords(0));
        if first_set.is_some() && needs.uv_sets.iter().flatten().any(|&set| accessor(TexCoords(set)).is_none()) {
            notes.warn("a map's set of coordinates is missing, so the first is used", name);
        }
        let [positions, normals, colors] = [Positions, Normals, Colors(0)].map(accessor);
        // By the specification, they count only beside normals.
        let tangents = accessor(Tangents).filter(|_| needs.tangents && normals.is_some());
        let rig = rigs::Accessors::of(primitive, tangents.is_some());
        Self { positions, normals, tangents, uvs: uvs.or(first_set), second_uvs, colors, rig }
    }
}

/// Vertices, indices and mode. Meshes that differ only in their material share all three.
type MeshKey = (Vertices, Option<usize>, u32);

pub struct Reader<'a> {
    pub root: &'a Root,
    pub buffers: &'a Buffers<'a>,
    /// For each material.
    needs: &'a [Needs],
    variant_count: usize,
    /// Many primitives often index one large set of vertices. A set is kept once it is asked for again.
    vertex_sets: HashMap<Vertices, Option<Rc<Mesh>>>,
    /// Each with its count of joints.
    meshes: HashMap<MeshKey, (Arc<Mesh>, usize)>,
}

impl<'a> Reader<'a> {
    pub fn new(root: &'a Root, buffers: &'a Buffers, needs: &'a [Needs], variant_count: usize) -> Self {
        Self { root, buffers, needs, variant_count, vertex_sets: HashMap::new(), meshes: HashMap::new() }
    }

    pub fn read(&mut self, index: usize, notes: &mut Notes) -> Checked<Vec<Primitive>> {
        let source = item(&self.root.meshes, index, "mesh")?;
        let name = name_or(source.name.as_deref(), "mesh", index);
        let mut primitives = Vec::new();
        for primitive in &source.primitives {
            let material = primitive.material.map(|material| material.value());
            let variant_materials = variants::materials_of(primitive, self.variant_count, self.needs.len(), notes);
            let mut needs = material.map_or(Ok(Needs::default()), |it| item(self.needs, it, "material").copied())?;
            for &(_, other) in variant_materials.iter() {
                if !needs.add(&self.needs[other]) {
                    notes.warn("a variant's maps are read with the coordinates of the mesh's own material", &name);
                }
            }
            let vertices = Vertices::of(primitive, &needs, &name, notes);

            let Valid(mode) = primitive.mode else { return Err("a primitive has an unknown mode".into()) };
            let key = (vertices, primitive.indices.map(|accessor| accessor.value()), mode.as_gl_enum());
            if !self.meshes.contains_key(&key) {
                let (mesh, is_whole) = self.mesh(&key.0, key.1, mode, notes)?;
                if !is_whole {
                    notes.warn("skipped faces that lack real corners", format_args!("in mesh {index}"));
                }
                let joint_count = mesh.rig.joint_count();
                self.meshes.insert(key.clone(), (Mesh { name: name.clone(), ..mesh }.finish(), joint_count));
            }
            let (mesh, joint_count) = self.meshes[&key].clone();
            primitives.push(Primitive { mesh, material, variant_materials, joint_count });
        }
        Ok(primitives)
    }

    /// Also returns whether all of its faces could be used.
    fn mesh(&mut self, key: &Vertices, indices: Option<usize>, mode: Mode, notes: &mut Notes) -> Checked<(Mesh, bool)> {
        let vertices = match self.vertex_sets.get(key) {
            Some(Some(kept)) => kept.clone(),
            _ => Rc::new(self.vertices(key, notes)?),
        };
        self.vertex_sets.entry(key.clone()).and_modify(|kept| *kept = Some(vertices.clone())).or_default();
        let (topology, indices) = self.indices(indices, mode, vertices.positions.len())?;
        let is_usable =
            |&index: &u32| vertices.positions.get(index as usize).is_some_and(|position| position.is_finite());
        let primitives = indices.chunks_exact(topology.corner_count());
        let usable: Vec<u32> = primitives.filter(|corners| corners.iter().all(is_usable)).flatten().copied().collect();
        if !vertices.rig.is_empty() {
            // Each corner may become a vertex of its own, with a copy of these lists.
            let entries = |&corner: &u32| {
                vertices.rig.influences.of(corner as usize).len() + vertices.rig.shifts.of(corner as usize).len()
            };
            self.buffers.spend(usable.iter().map(entries).sum::<usize>() as u64 / 4)?;
        }
        let mut mesh = vertices.subset(topology, &usable);
        if topology == Topology::Triangles {
            // The specification asks for flat normals where there are none.
            mesh.is_faceted = key.normals.is_none();
            normals::fill(&mut mesh, Smoothing::BelowDegrees(0.0));
        }
        Ok((mesh, usable.len() == indices.len()))
    }

    fn vertices(&self, key: &Vertices, notes: &mut Notes) -> Checked<Mesh> {
        let vector = |value| DVec3::from_array(value).as_vec3();
        let positions = key.positions.map_or(Ok(Vec::new()), |accessor| self.buffers.read(accessor, vector))?;
        let count = positions.len();
        // glTF's v runs down.
        let uv = |[u, v]: [f64; 2]| Vec2::new(u as f32, 1.0 - v as f32);
        let normals = self.attribute(key.normals, count, vector)?;
        let tangents = self.attribute(key.tangents, count, |it| DVec4::from_array(it).as_vec4());
        let tangents = notes.unless_faulty("a mesh is drawn without its tangents", tangents).unwrap_or_default();
        Ok(Mesh {
            tangents: usable_tangents(tangents, &normals),
            normals,
            uvs: self.attribute(key.uvs, count, uv)?,
            second_uvs: self.attribute(key.second_uvs, count, uv)?,
            colors: self
                .attribute(key.colors, count, |color: [f64; 4]| color.map(|value| (value * 65535.0).round() as u16))?,
            rig: key.rig.read(self.buffers, count, notes),
            positions,
            ..Mesh::default()
        })
    }

    fn attribute<const N: usize, T: Clone>(
        &self,
        accessor: Option<usize>,
        count: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Checked<Vec<T>> {
        accessor.map_or(Ok(Vec::new()), |accessor| self.buffers.attribute(accessor, count, convert))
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

/// Exporters write zero where coordinates collapse, and any direction does there. Some write nothing else.
fn usable_tangents(stated: Vec<Vec4>, normals: &[Vec3]) -> Vec<Vec4> {
    let direction = |tangent: &Vec4| tangent.truncate().try_normalize();
    if 2 * stated.iter().filter_map(direction).count() <= stated.len() {
        return Vec::new();
    }
    let mend = |(tangent, normal): (&Vec4, &Vec3)| {
        let any = normal.normalize_or(Vec3::Z).any_orthonormal_vector();
        direction(tangent).unwrap_or(any).extend(if tangent.w < 0.0 { -1.0 } else { 1.0 })
    };
    stated.iter().zip(normals).map(mend).collect()
}
