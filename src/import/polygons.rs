//! From polygons whose attributes each have their own indices, as most formats store them, to meshes.

use super::checked::{Checked, Notes};
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Influence, Lists, Mesh, Rig, Topology, morphs, precision, triangulate};
use crate::limits;
use crate::scene::Piece;
use glam::{DAffine3, DVec3, Vec2, Vec3};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub struct Attribute<T> {
    /// Empty if the polygons lack it.
    pub values: Vec<T>,
    /// For each corner. With none, each position has a value. One that is out of range stands for no value.
    pub indices: Option<Vec<u32>>,
}

#[derive(Default)]
pub struct Polygons {
    pub name: String,
    pub positions: Vec<Vec3>,
    /// What was taken off the positions.
    pub origin: DVec3,
    /// The position of each corner, face after face.
    pub corners: Vec<u32>,
    /// How many corners each face has: 1 for a point, and 2 for a line. Empty if all have 3.
    pub sizes: Vec<u32>,
    /// For a face with holes, the corners within it at which they begin.
    pub holes: BTreeMap<usize, Vec<u32>>,
    /// The faces that are not drawn.
    pub skipped: BTreeSet<usize>,
    /// Each face's place in a list of materials. Empty if all have the first.
    pub slots: Vec<u32>,
    pub normals: Attribute<Vec3>,
    pub uvs: Attribute<Vec2>,
    pub second_uvs: Attribute<Vec2>,
    pub colors: Attribute<[u16; 4]>,
    /// Each with its position.
    pub influences: Vec<(u32, Influence)>,
    /// For each morph target, the positions that it moves, and how far.
    pub morphs: Vec<Vec<(u32, Vec3)>>,
    pub is_clockwise: bool,
}

/// What polygons of one material and topology become.
#[derive(Clone)]
pub struct Patch {
    pub slot: usize,
    pub mesh: Arc<Mesh>,
    pub polygons_from_mesh: DAffine3,
}

impl Patch {
    pub fn on(&self, node: usize, material: usize) -> Piece {
        Piece { node, ..Piece::new(self.mesh.clone(), material, self.polygons_from_mesh) }
    }
}

/// Where normals are missing, edges sharper than this stay sharp. Machined parts have shallow ones.
pub const SMOOTH_DEGREES: f32 = 60.0;
pub const MACHINED_DEGREES: f32 = 30.0;

impl<T: Copy> Attribute<T> {
    pub fn by_corner(values: Vec<T>, indices: Vec<u32>) -> Self {
        Self { values, indices: Some(indices) }
    }

    /// `None` if the polygons lack it.
    #[inline]
    fn at(&self, corner: usize, position: u32, default: T) -> Option<T> {
        let index = || self.indices.as_ref().map_or(position, |indices| indices.get(corner).copied().unwrap_or(NONE));
        (!self.values.is_empty()).then(|| self.values.get(index() as usize).copied().unwrap_or(default))
    }
}

/// The vertices of lines and points, by slot.
type Others = BTreeMap<(u32, Topology), Vec<u32>>;

/// The vertices made so far. Those of one position form a chain.
struct Vertices {
    mesh: Mesh,
    sources: Vec<u32>,
    last_at: Vec<u32>,
    before: Vec<u32>,
}

impl Polygons {
    /// What is skinned is placed by matrices for the file's own coordinates, and so is not recentred.
    pub fn set_positions(&mut self, count: usize, is_skinned: bool, point: impl Fn(usize) -> DVec3) {
        self.origin = if is_skinned { DVec3::ZERO } else { precision::origin_among(count, &point) };
        self.positions = (0..count).map(|index| (point(index) - self.origin).as_vec3()).collect();
    }

    pub fn into_patches(mut self, crease_degrees: f32, notes: &mut Notes) -> Checked<Vec<Patch>> {
        if self.corners.len() as u64 > limits::VERTICES {
            return Err(limits::exceeded("corners", self.corners.len(), limits::VERTICES));
        }
        let last_at = vec![NONE; self.positions.len()];
        let mut vertices = Vertices { mesh: Mesh::default(), sources: Vec::new(), last_at, before: Vec::new() };
        let (slots, others) = self.add_faces(&mut vertices, notes);
        let Vertices { mut mesh, sources, .. } = vertices;
        mesh.rig = self.rig(&mesh, &sources)?;
        mesh.name = std::mem::take(&mut self.name);
        let polygons_from_mesh = DAffine3::from_translation(self.origin);
        drop(self);

        let mut meshes = Vec::new();
        for (&(slot, topology), indices) in &others {
            let mut part = mesh.subset(topology, indices);
            if topology != Topology::Points {
                part.normals.clear();
            }
            meshes.push((slot, part));
        }
        if !slots.is_empty() {
            normals::fill(&mut mesh, Smoothing::BelowDegrees(crease_degrees));
            match others.is_empty() && slots.iter().all(|&slot| slot == slots[0]) {
                true => meshes.push((slots[0], mesh)),
                false => meshes.extend(split(&mesh, &slots)),
            }
        }
        let patch = |(slot, mesh): (u32, Mesh)| Patch { slot: slot as usize, mesh: mesh.finish(), polygons_from_mesh };
        Ok(meshes.into_iter().map(patch).collect())
    }

    /// Returns each triangle's slot.
    fn add_faces(&self, vertices: &mut Vertices, notes: &mut Notes) -> (Vec<u32>, Others) {
        let (mut slots, mut others) = (Vec::new(), BTreeMap::<_, Vec<u32>>::new());
        let (mut end, mut face) = (0, Vec::new());
        let is_real = |&position: &u32| self.positions.get(position as usize).is_some_and(|it| it.is_finite());
        let triangles = std::iter::repeat_n(3, if self.sizes.is_empty() { self.corners.len() / 3 } else { 0 });
        vertices.mesh.indices.reserve(self.corners.len());
        for (number, size) in self.sizes.iter().copied().chain(triangles).enumerate() {
            let corners = end..end + size as usize;
            end = corners.end;
            if self.skipped.contains(&number) {
                continue;
            }
            if !self.corners.get(corners.clone()).is_some_and(|positions| positions.iter().all(is_real)) {
                notes.warn("skipped faces that lack real corners", format_args!("in `{}`", self.name));
                continue;
            }
            face.clear();
            face.extend(corners.map(|corner| self.vertex_for(corner, vertices)));
            if self.is_clockwise {
                face.reverse();
            }
            let (slot, Mesh { positions, indices, .. }) =
                (self.slots.get(number).copied().unwrap_or(0), &mut vertices.mesh);
            match (size, self.holes.get(&number)) {
                (0, _) => {}
                (1, _) => others.entry((slot, Topology::Points)).or_default().extend(&face),
                (2, _) => others.entry((slot, Topology::Lines)).or_default().extend(&face),
                (_, Some(holes)) => triangulate::with_holes(positions, &face, holes, indices),
                (_, None) => triangulate::polygon(positions, &face, indices),
            }
            slots.resize(indices.len() / 3, slot);
        }
        (slots, others)
    }

    #[inline]
    fn vertex_for(&self, corner: usize, Vertices { mesh, sources, last_at, before }: &mut Vertices) -> u32 {
        // Bounds the work at the tip of a cone with thousands of faces.
        const LONGEST_CHAIN: usize = 16;
        let position = self.corners[corner];
        let normal = self.normals.at(corner, position, Vec3::ZERO);
        let [uv, second_uv] = [&self.uvs, &self.second_uvs].map(|it| it.at(corner, position, Vec2::ZERO));
        let color = self.colors.at(corner, position, [u16::MAX; 4]);
        let mut known = last_at[position as usize];
        for _ in 0..LONGEST_CHAIN {
            if known == NONE {
                break;
            }
            let at = known as usize;
            if (mesh.normals.get(at), mesh.uvs.get(at)) == (normal.as_ref(), uv.as_ref())
                && (mesh.second_uvs.get(at), mesh.colors.get(at)) == (second_uv.as_ref(), color.as_ref())
            {
                return known;
            }
            known = before[at];
        }
        let finite = |uv: Vec2| if uv.is_finite() { uv } else { Vec2::ZERO };
        let vertex = sources.len() as u32;
        mesh.positions.push(self.positions[position as usize]);
        mesh.normals.extend(normal);
        mesh.uvs.extend(uv.map(finite));
        mesh.second_uvs.extend(second_uv.map(finite));
        mesh.colors.extend(color);
        sources.push(position);
        before.push(std::mem::replace(&mut last_at[position as usize], vertex));
        vertex
    }

    fn rig(&mut self, mesh: &Mesh, sources: &[u32]) -> Checked<Rig> {
        let count = self.positions.len();
        let mut influences = std::mem::take(&mut self.influences);
        influences.retain(|(position, it)| (*position as usize) < count && it.weight > 0.0 && it.weight.is_finite());
        let mut rig = Rig { influences: Lists::gathered(count, influences), shifts: Lists::default() };
        if !self.morphs.is_empty() {
            let triangles: Vec<_> =
                mesh.triangles().iter().map(|it| it.map(|vertex| sources[vertex as usize])).collect();
            rig.shifts = morphs::shifts(&self.positions, &triangles, &self.morphs);
        }
        let entries =
            |&position: &u32| rig.influences.of(position as usize).len() + rig.shifts.of(position as usize).len();
        match sources.iter().map(entries).sum() {
            total @ ..=limits::RIG_ENTRIES => Ok(if total == 0 { Rig::default() } else { rig.picked(sources) }),
            total => Err(limits::exceeded("weights and morphed vertices", total, limits::RIG_ENTRIES)),
        }
    }
}

/// A mesh for each slot that the triangles have.
pub fn split<Slot: Copy + Ord>(mesh: &Mesh, slots: &[Slot]) -> Vec<(Slot, Mesh)> {
    let mut by_slot = BTreeMap::<Slot, Vec<u32>>::new();
    for (triangle, &slot) in mesh.triangles().iter().zip(slots) {
        by_slot.entry(slot).or_default().extend(triangle);
    }
    by_slot.into_iter().map(|(slot, indices)| (slot, mesh.subset(Topology::Triangles, &indices))).collect()
}
