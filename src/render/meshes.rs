//! Meshes on the device, with one buffer for each attribute so that shadows read only positions.

use super::draw_list::Indices;
use crate::geometry::{Mesh, Topology};
use crate::gpu::{Buffer, Commands, VertexStream};
use crate::scene::{Scene, View};
use crate::{Error, Result};
use ash::vk::{Format, VertexInputRate as Rate};
use glam::Vec2;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

const fn per_vertex(format: Format, attribute_bytes: u32) -> VertexStream {
    VertexStream { format, attribute_bytes, attribute_count: 1, rate: Rate::VERTEX }
}

/// Positions and instances (`instance.glsl`), then normals, two sets of coordinates and colours (`place_vertex.glsl`).
pub static STREAMS: [VertexStream; 6] = [
    per_vertex(Format::R32G32B32_SFLOAT, 12),
    VertexStream { format: Format::R32G32B32A32_SFLOAT, attribute_bytes: 16, attribute_count: 3, rate: Rate::INSTANCE },
    per_vertex(Format::R32G32B32_SFLOAT, 12),
    per_vertex(Format::R32G32_SFLOAT, 8),
    per_vertex(Format::R32G32_SFLOAT, 8),
    per_vertex(Format::R16G16B16A16_UNORM, 8),
];

pub fn position_streams() -> &'static [VertexStream] {
    &STREAMS[..2]
}

pub struct DeviceMesh {
    /// Also keeps the address, which is the key, from being reused.
    mesh: Arc<Mesh>,
    positions: Buffer,
    attributes: [Option<Buffer>; 4],
    indices: Buffer,
    index_count: u32,
    levels: Option<Buffer>,
    edges: Option<Buffer>,
}

impl DeviceMesh {
    fn new(commands: &mut Commands, mesh: &Arc<Mesh>, needs_uvs: bool) -> Result<Self> {
        let strips = (mesh.topology == Topology::Lines).then(|| line_strips(mesh));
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
            ],
            positions: upload("positions", bytemuck::cast_slice(&drawn.positions))?,
            indices: upload("indices", bytemuck::cast_slice(&drawn.indices))?,
            index_count: drawn.indices.len() as u32,
            levels: None,
            edges: None,
            mesh: mesh.clone(),
        })
    }

    /// In the order of `STREAMS`. Positions stand in for an absent attribute, which the variant never reads.
    pub fn vertex_buffers<'a>(&'a self, instances: &'a Buffer) -> [&'a Buffer; 6] {
        let [normals, uvs, second_uvs, colors] =
            self.attributes.each_ref().map(|it| it.as_ref().unwrap_or(&self.positions));
        [&self.positions, instances, normals, uvs, second_uvs, colors]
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

/// Each line as two triangles, whose corners know the other end and their side (see `place_vertex.glsl`).
fn line_strips(lines: &Mesh) -> Mesh {
    let mut strips = Mesh::default();
    for &[a, b] in lines.indices.as_chunks().0 {
        strips.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| strips.positions.len() as u32 + corner));
        for (here, there, side) in [(a, b, 1.0), (a, b, -1.0), (b, a, 1.0), (b, a, -1.0)] {
            strips.positions.push(lines.positions[here as usize]);
            strips.normals.push(lines.positions[there as usize]);
            strips.uvs.push(Vec2::new(side, 0.0));
            strips.colors.extend(lines.colors.get(here as usize));
        }
    }
    strips
}

#[derive(Default)]
pub struct Meshes {
    by_address: FxHashMap<*const Mesh, DeviceMesh>,
    /// Counts the times that a mesh was let go, after which its address may mean another.
    pub revision: u64,
}

impl Meshes {
    /// Uploads what the scene newly needs, and lets go of what it no longer has.
    pub fn update(&mut self, commands: &mut Commands, scene: &Scene) -> Result<()> {
        let mut old = std::mem::take(&mut self.by_address);
        let shows_uvs = matches!(scene.settings.view, View::Uv | View::MipLevel);
        for object in &scene.objects {
            let (mesh, key) = (&object.mesh, Arc::as_ptr(&object.mesh));
            let needs_uvs = shows_uvs || !scene.materials[object.material].maps.is_empty();
            let kept = self
                .by_address
                .remove(&key)
                .or_else(|| old.remove(&key))
                .filter(|it| it.attributes[1].is_some() || !needs_uvs);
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
        self.revision += u64::from(!old.is_empty());
        Ok(())
    }

    pub fn get(&self, mesh: &Arc<Mesh>) -> &DeviceMesh {
        &self.by_address[&Arc::as_ptr(mesh)]
    }
}
