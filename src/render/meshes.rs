//! Meshes on the device, with one buffer for each attribute so that shadows read only positions.

use super::draw_list::Indices;
use super::lines;
use crate::geometry::{Deformed, Mesh, Topology};
use crate::gpu::{Buffer, Commands, VertexStream};
use crate::scene::{Layer, Object, Scene, View};
use crate::{Error, Result};
use ash::vk::BufferUsageFlags;
use ash::vk::{Format, VertexInputRate as Rate};
use glam::{Vec2, Vec4};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

const fn per_vertex(format: Format, attribute_bytes: u32) -> VertexStream {
    VertexStream { format, attribute_bytes, attribute_count: 1, rate: Rate::VERTEX }
}

/// Positions and instances (`instance.glsl`), then normals, two sets of coordinates, colours (`place_vertex.glsl`) and
/// tangents (`mesh.vert`).
pub static STREAMS: [VertexStream; 7] = [
    per_vertex(Format::R32G32B32_SFLOAT, 12),
    VertexStream { format: Format::R32G32B32A32_SFLOAT, attribute_bytes: 16, attribute_count: 3, rate: Rate::INSTANCE },
    per_vertex(Format::R32G32B32_SFLOAT, 12),
    per_vertex(Format::R32G32_SFLOAT, 8),
    per_vertex(Format::R32G32_SFLOAT, 8),
    per_vertex(Format::R16G16B16A16_UNORM, 8),
    // Packed, so that it is no larger than the positions that may stand in for it.
    per_vertex(Format::R16G16B16A16_SNORM, 8),
];

pub fn packed(tangents: &[Vec4]) -> Vec<[i16; 4]> {
    tangents.iter().map(|tangent| tangent.to_array().map(|it| (it * 32767.0).round() as i16)).collect()
}

/// For the vertex shaders that do no lighting.
pub fn streams_without_tangents() -> &'static [VertexStream] {
    &STREAMS[..6]
}

pub fn position_streams() -> &'static [VertexStream] {
    &STREAMS[..2]
}

pub struct DeviceMesh {
    /// Also keeps the address, which is the key, from being reused.
    mesh: Arc<Mesh>,
    positions: Buffer,
    attributes: [Option<Buffer>; 5],
    indices: Buffer,
    index_count: u32,
    levels: Option<Buffer>,
    edges: Option<Buffer>,
}

impl DeviceMesh {
    fn new(commands: &mut Commands, mesh: &Arc<Mesh>, needs_uvs: bool) -> Result<Self> {
        let strips = (mesh.topology == Topology::Lines).then(|| lines::as_triangles(mesh));
        let drawn = strips.as_ref().unwrap_or(mesh);
        let most = commands.gpu.capabilities.max_index;
        if drawn.positions.len() as u64 > u64::from(most) {
            return Err(Error::Device(crate::limits::exceeded("vertices in one mesh", drawn.positions.len(), most)));
        }
        let zeros = vec![Vec2::ZERO; if needs_uvs && drawn.uvs.is_empty() { drawn.positions.len() } else { 0 }];
        let mut upload = |what: &str, bytes: &[u8]| commands.upload_geometry(&format!("{} {what}", mesh.name), bytes);
        let mut attribute = |what, bytes: &[u8]| (!bytes.is_empty()).then(|| upload(what, bytes)).transpose();
        Ok(Self {
            attributes: [
                attribute("normals", bytemuck::cast_slice(&drawn.normals))?,
                attribute("coordinates", bytemuck::cast_slice(if zeros.is_empty() { &drawn.uvs } else { &zeros }))?,
                attribute("second coordinates", bytemuck::cast_slice(&drawn.second_uvs))?,
                attribute("colours", bytemuck::cast_slice(&drawn.colors))?,
                attribute("tangents", bytemuck::cast_slice(&packed(&drawn.tangents)))?,
            ],
            positions: upload("positions", bytemuck::cast_slice(&drawn.positions))?,
            indices: upload("indices", bytemuck::cast_slice(&drawn.indices))?,
            index_count: drawn.indices.len() as u32,
            levels: None,
            edges: None,
            mesh: mesh.clone(),
        })
    }

    pub fn indices<'a>(&'a self, which: &Indices, sorted: &'a Buffer) -> (&'a Buffer, Range<u32>) {
        match (which, self.levels.as_ref().zip(self.mesh.detail.get())) {
            (Indices::Sorted(range), _) => (sorted, range.clone()),
            (Indices::Level(level), Some((buffer, detail))) => (buffer, detail.levels[*level].indices.clone()),
            _ => (&self.indices, 0..self.index_count),
        }
    }

    pub fn edges(&self) -> Option<(&Buffer, Range<u32>)> {
        self.edges.as_ref().map(|buffer| (buffer, 0..self.index_count.saturating_mul(2)))
    }
}

/// The streams that stand in for a mesh's own in one pose. They are written once, so no frame waits for another.
struct DeformedStreams {
    positions: Buffer,
    normals: Option<Buffer>,
    tangents: Option<Buffer>,
}

impl DeformedStreams {
    fn new(commands: &Commands, mesh: &Mesh, deformed: &Deformed) -> Result<Self> {
        let ends = (mesh.topology == Topology::Lines).then(|| lines::ends(mesh, &deformed.positions));
        let (positions, normals) = ends.as_ref().map_or((&deformed.positions, &deformed.normals), |it| (&it.0, &it.1));
        let stream = |what: &str, bytes: &[u8]| {
            let name = format!("{} deformed {what}", mesh.name);
            Buffer::with_contents(&commands.gpu, &name, BufferUsageFlags::VERTEX_BUFFER, bytes)
        };
        let optional = |what, bytes: &[u8]| (!bytes.is_empty()).then(|| stream(what, bytes)).transpose();
        Ok(Self {
            positions: stream("positions", bytemuck::cast_slice(positions))?,
            normals: optional("normals", bytemuck::cast_slice(normals))?,
            tangents: optional("tangents", bytemuck::cast_slice(&packed(&deformed.tangents)))?,
        })
    }
}

#[derive(Default)]
pub struct Meshes {
    by_revision: FxHashMap<u64, DeformedStreams>,
    by_address: FxHashMap<*const Mesh, DeviceMesh>,
    /// Counts the times that a mesh was let go, after which its address may mean another.
    pub revision: u64,
}

impl Meshes {
    /// Lets go of what the scene no longer has.
    pub fn release(&mut self, scene: &Scene) {
        let (meshes, revisions): (FxHashSet<_>, FxHashSet<_>) = scene.objects.iter().map(Object::shape).unzip();
        let count = self.by_address.len();
        self.by_address.retain(|mesh, _| meshes.contains(mesh));
        self.by_revision.retain(|revision, _| revisions.contains(revision));
        self.revision += u64::from(self.by_address.len() < count);
    }

    /// Uploads what the scene newly needs.
    pub fn update(&mut self, commands: &mut Commands, scene: &Scene) -> Result<()> {
        let shows_uvs = matches!(scene.settings.view, View::Uv | View::MipLevel);
        for object in &scene.objects {
            let (mesh, key) = (&object.mesh, Arc::as_ptr(&object.mesh));
            let material = &scene.materials[object.material];
            let needs_uvs = shows_uvs || !material.maps.is_empty() || material.has(Layer::Anisotropy);
            let kept = self.by_address.remove(&key).filter(|it| it.attributes[1].is_some() || !needs_uvs);
            let mut uploaded = kept.map_or_else(|| DeviceMesh::new(commands, mesh, needs_uvs), Ok)?;
            if let (Some(detail), None) = (mesh.detail.get(), &uploaded.levels) {
                uploaded.levels = Some(commands.upload_geometry(
                    &format!("{} levels of detail", mesh.name),
                    bytemuck::cast_slice(&detail.indices),
                )?);
            }
            if (scene.settings.edges || scene.settings.view == View::Wireframe)
                && uploaded.edges.is_none()
                && mesh.triangle_count() > 0
            {
                let edges: Vec<_> = mesh.triangles().iter().map(|&[a, b, c]| [a, b, b, c, c, a]).collect();
                uploaded.edges =
                    Some(commands.upload_geometry(&format!("{} edges", mesh.name), bytemuck::cast_slice(&edges))?);
            }
            self.by_address.insert(key, uploaded);
        }

        self.update_deformed(commands, scene)
    }

    fn update_deformed(&mut self, commands: &Commands, scene: &Scene) -> Result<()> {
        for (mesh, deformed) in scene.objects.iter().filter_map(|it| Some((&it.mesh, it.deformed.as_ref()?))) {
            if let Entry::Vacant(entry) = self.by_revision.entry(deformed.revision) {
                entry.insert(DeformedStreams::new(commands, mesh, deformed)?);
            }
        }
        Ok(())
    }

    /// In the order of `STREAMS`. Positions stand in for an absent attribute, which the variant never reads.
    pub fn vertex_buffers<'a>(&'a self, object: &Object, instances: &'a Buffer) -> [&'a Buffer; 7] {
        let mesh = self.get(&object.mesh);
        let [normals, uvs, second_uvs, colors, tangents] =
            mesh.attributes.each_ref().map(|it| it.as_ref().unwrap_or(&mesh.positions));
        let posed = object.deformed.as_ref().map(|deformed| &self.by_revision[&deformed.revision]);
        let positions = posed.map_or(&mesh.positions, |it| &it.positions);
        let normals = posed.and_then(|it| it.normals.as_ref()).unwrap_or(normals);
        let tangents = posed.and_then(|it| it.tangents.as_ref()).unwrap_or(tangents);
        [positions, instances, normals, uvs, second_uvs, colors, tangents]
    }

    pub fn get(&self, mesh: &Arc<Mesh>) -> &DeviceMesh {
        &self.by_address[&Arc::as_ptr(mesh)]
    }
}
