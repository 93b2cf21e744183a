//! The part of a mesh that lies below a plane.

use crate::geometry::Mesh;
use glam::{Affine3A, DVec3, Vec3, Vec4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The points whose product with `normal` is `offset`. The normal points to what is cut away, and may have any length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    /// The same plane in an object's own coordinates. Heights keep their values.
    pub fn within(self, world_from_object: Affine3A) -> Self {
        let transform = world_from_object.as_daffine3();
        Self {
            normal: transform.matrix3.transpose() * self.normal,
            offset: self.offset - self.normal.dot(transform.translation),
        }
    }

    /// Exactly 0 where only rounding keeps the point off the plane, so that a face in the plane is not cut at random.
    pub fn height(&self, point: Vec3) -> f64 {
        const ROUNDING: f64 = 4e-7;
        let point = point.as_dvec3();
        let height = self.normal.dot(point) - self.offset;
        let magnitude = self.normal.abs().max_element() * point.abs().max_element() + self.offset.abs();
        if height.abs() <= ROUNDING * magnitude { 0.0 } else { height }
    }
}

/// A mesh, with what a pose or a level of detail has put in the place of its own.
pub struct Posed<'a> {
    pub mesh: &'a Mesh,
    pub indices: &'a [u32],
    pub positions: &'a [Vec3],
    pub normals: &'a [Vec3],
    pub tangents: &'a [Vec4],
}

pub struct Clipped {
    pub mesh: Mesh,
    /// For each vertex, the one of the whole mesh that it is, or that is the kept end of its edge.
    pub sources: Vec<u32>,
    /// The new edges. They run counter-clockwise around a solid, seen from the side that is cut away.
    pub cut_edges: Vec<[u32; 2]>,
}

/// A face that lies in the plane goes, and a cap takes its place. The result no longer deforms.
pub fn clip(Posed { mesh, indices, positions, normals, tangents }: Posed, plane: Plane) -> Clipped {
    let heights: Vec<_> = positions.par_iter().with_min_len(16_384).map(|&point| plane.height(point)).collect();
    let mut clipper = Clipper { numbers: vec![UNUSED; heights.len()], heights, ..Clipper::default() };
    for corners in indices.chunks_exact(mesh.topology.corner_count()) {
        match *corners {
            [a, b, c] => clipper.add_triangle([a, b, c]),
            [a, b] => clipper.add_line(a, b),
            _ => clipper.add_point(corners[0]),
        }
    }
    let mix_colors = |a: [u16; 4], b: [u16; 4], share| {
        Vec4::from(a.map(f32::from)).lerp(b.map(f32::from).into(), share).round().to_array().map(|it| it as u16)
    };
    let blends = &clipper.blends;
    let clipped = Mesh {
        name: mesh.name.clone(),
        topology: mesh.topology,
        positions: blended(positions, blends, |a, b, share| a.as_dvec3().lerp(b.into(), share.into()).as_vec3()),
        // Not normalized, so that what is left of a triangle is shaded as it was.
        normals: blended(normals, blends, Vec3::lerp),
        tangents: blended(tangents, blends, |a, b, share| a.lerp(b, share).with_w(a.w)),
        uvs: blended(&mesh.uvs, blends, glam::Vec2::lerp),
        second_uvs: blended(&mesh.second_uvs, blends, glam::Vec2::lerp),
        colors: blended(&mesh.colors, blends, mix_colors),
        nodes: blended(&mesh.nodes, blends, |a, _, _| a),
        indices: clipper.indices,
        is_faceted: mesh.is_faceted,
        is_backed: mesh.is_backed,
        ..Mesh::default()
    };
    Clipped { mesh: clipped, sources: blends.iter().map(|blend| blend.kept).collect(), cut_edges: clipper.cut_edges }
}

const UNUSED: u32 = u32::MAX;

/// A new vertex, this share of the way from one old vertex to another.
struct Blend {
    kept: u32,
    lost: u32,
    share: f32,
}

fn blended<T: Copy>(values: &[T], blends: &[Blend], mix: impl Fn(T, T, f32) -> T) -> Vec<T> {
    let value = |&Blend { kept, lost, share }: &Blend| match kept == lost {
        true => values[kept as usize],
        false => mix(values[kept as usize], values[lost as usize], share),
    };
    if values.is_empty() { Vec::new() } else { blends.iter().map(value).collect() }
}

#[derive(Default)]
struct Clipper {
    heights: Vec<f64>,
    /// The new number of each old vertex, and of each edge that the plane crosses.
    numbers: Vec<u32>,
    crossings: FxHashMap<[u32; 2], u32>,
    blends: Vec<Blend>,
    indices: Vec<u32>,
    cut_edges: Vec<[u32; 2]>,
}

impl Clipper {
    fn is_kept(&self, vertex: u32) -> bool {
        self.heights[vertex as usize] < 0.0
    }

    fn keep(&mut self, vertex: u32) -> u32 {
        if self.numbers[vertex as usize] == UNUSED {
            self.numbers[vertex as usize] = self.blends.len() as u32;
            self.blends.push(Blend { kept: vertex, lost: vertex, share: 0.0 });
        }
        self.numbers[vertex as usize]
    }

    /// Always measured from the kept end, so that both sides of a seam get the same point.
    fn cross(&mut self, kept: u32, lost: u32) -> u32 {
        *self.crossings.entry([kept, lost]).or_insert_with(|| {
            let (below, above) = (self.heights[kept as usize], self.heights[lost as usize]);
            self.blends.push(Blend { kept, lost, share: (below / (below - above)) as f32 });
            self.blends.len() as u32 - 1
        })
    }

    fn add_point(&mut self, vertex: u32) {
        if self.heights[vertex as usize] <= 0.0 {
            let kept = self.keep(vertex);
            self.indices.push(kept);
        }
    }

    fn add_line(&mut self, a: u32, b: u32) {
        let (low, high) = if self.is_kept(a) { (a, b) } else { (b, a) };
        let ends = match (self.is_kept(low), self.heights[high as usize] <= 0.0) {
            (true, false) => [self.keep(low), self.cross(low, high)],
            _ if self.heights[low as usize] <= 0.0 && self.heights[high as usize] <= 0.0 => {
                [self.keep(a), self.keep(b)]
            }
            _ => return,
        };
        self.indices.extend(ends);
    }

    fn add_triangle(&mut self, mut corners: [u32; 3]) {
        let kept_count = corners.iter().filter(|&&corner| self.is_kept(corner)).count();
        if kept_count == 0 {
            return;
        }
        // The kept corners are to come first: from the one that follows a lost corner.
        let follows_lost = |&place: &usize| self.is_kept(corners[place]) && !self.is_kept(corners[(place + 2) % 3]);
        let start = (0..3).find(follows_lost).unwrap_or(0);
        corners.rotate_left(start);
        let [a, b, c] = corners;
        let first = self.keep(a);
        match kept_count {
            1 => {
                let (exit, entry) = (self.cross(a, b), self.cross(a, c));
                self.indices.extend([first, exit, entry]);
                self.cut_edges.push([entry, exit]);
            }
            2 => {
                let (second, exit, entry) = (self.keep(b), self.cross(b, c), self.cross(a, c));
                self.indices.extend([first, second, exit, first, exit, entry]);
                self.cut_edges.push([entry, exit]);
            }
            _ => {
                let triangle = [first, self.keep(b), self.keep(c)];
                self.indices.extend(triangle);
            }
        }
    }
}
