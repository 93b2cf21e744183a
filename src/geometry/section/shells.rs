//! Telling which surfaces are closed. One may lie in several meshes, as a cube with six materials does.

use crate::geometry::sets::DisjointSets;
use crate::geometry::{Bounds, welded};
use glam::{Affine3A, DVec3, IVec3, Vec3};
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

/// Of a surface's area, what its holes may come to. A scan lacks its underside, and a box with no lid has a fifth.
const MOST_OPEN: f64 = 0.04;
/// Of the model's radius, how far apart two meshes' vertices may be and still count as one.
const SEAM_WIDTH: f32 = 1e-5;

/// The connected pieces of one mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shells {
    of_vertex: Vec<u32>,
    all: Vec<Shell>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Shell {
    /// As seen along each axis, so that it can be scaled.
    area: DVec3,
    bounds: Bounds,
    /// The edges that only one face has.
    rim: Vec<[u32; 2]>,
}

impl Shells {
    pub fn of(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let places = welded(positions);
        let (mut sets, mut edges) = (DisjointSets::new(places.len()), Vec::with_capacity(3 * triangles.len()));
        for [a, b, c] in triangles.iter().map(|triangle| triangle.map(|vertex| places[vertex as usize])) {
            sets.join(a, b);
            sets.join(a, c);
            edges.extend([[a, b], [b, c], [c, a]].into_iter().filter(|[from, to]| from != to));
        }
        // A set's root is its least member, so it has its shell by the time that the others ask.
        let mut shells = Self::default();
        for (vertex, &place) in places.iter().enumerate() {
            let root = sets.root(place) as usize;
            if root == vertex {
                shells.all.push(Shell::default());
            }
            let number = shells.of_vertex.get(root).copied().unwrap_or(shells.all.len() as u32 - 1);
            shells.of_vertex.push(number);
        }
        for triangle in triangles {
            let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
            let shell = &mut shells.all[shells.of_vertex[triangle[0] as usize] as usize];
            shell.area += 0.5 * (b - a).as_dvec3().cross((c - a).into()).abs();
            shell.bounds = shell.bounds.union([a, b, c].into_iter().collect());
        }
        edges.par_sort_unstable_by_key(|&edge| undirected(edge));
        for alike in edges.chunk_by(|&a, &b| undirected(a) == undirected(b)).filter(|alike| alike.len() == 1) {
            shells.all[shells.of_vertex[alike[0][0] as usize] as usize].rim.push(alike[0]);
        }
        shells
    }
}

fn undirected([from, to]: [u32; 2]) -> u64 {
    u64::from(from.min(to)) << 32 | u64::from(from.max(to))
}

/// A mesh in its place: its shells, its vertices as they are posed, and how much posing has stretched it.
pub type Member<'a> = (&'a Shells, &'a [Vec3], Affine3A, f32);

/// The shells of some meshes, joined where they share edges.
pub struct Solids<'a> {
    /// Each mesh's shells, with the number of the first among all.
    members: Vec<(&'a Shells, u32)>,
    /// For each shell, the one that stands for all that it is joined to.
    roots: Vec<u32>,
    /// These two are for the roots.
    is_closed: Vec<bool>,
    bounds: Vec<Bounds>,
}

impl<'a> Solids<'a> {
    pub fn new(meshes: &[Member<'a>], around: Bounds) -> Self {
        let (mut members, mut areas, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
        let mut seams = Seams { cell: SEAM_WIDTH * around.radius(), center: around.center(), ..Seams::default() };
        for &(shells, positions, transform, stretch) in meshes {
            members.push((shells, areas.len() as u32));
            let axes = transform.as_daffine3().matrix3;
            let scales = [(axes.y_axis, axes.z_axis), (axes.z_axis, axes.x_axis), (axes.x_axis, axes.y_axis)];
            let scales = DVec3::from(scales.map(|(a, b)| a.cross(b).length())) * f64::from(stretch).powi(2);
            for shell in &shells.all {
                for edge in &shell.rim {
                    let ends = edge.map(|vertex| transform.transform_point3(positions[vertex as usize]));
                    seams.add(ends, areas.len() as u32);
                }
                areas.push(shell.area.dot(scales));
                bounds.push(if shell.bounds.is_empty() { shell.bounds } else { shell.bounds.transformed(transform) });
            }
        }
        let mut sets = DisjointSets::new(areas.len());
        seams.neighbours.iter().for_each(|&[a, b]| sets.join(a, b));
        let roots: Vec<_> = (0..areas.len() as u32).map(|shell| sets.root(shell)).collect();
        let mut spare_areas = vec![0.0; roots.len()];
        for (shell, &root) in roots.iter().enumerate() {
            spare_areas[root as usize] += MOST_OPEN * areas[shell];
            bounds[root as usize] = bounds[root as usize].union(bounds[shell]);
        }
        for (shell, area) in seams.holes() {
            spare_areas[roots[shell as usize] as usize] -= area;
        }
        Self { members, roots, is_closed: spare_areas.iter().map(|&spare| spare > 0.0).collect(), bounds }
    }

    /// The number of the closed surface that a mesh's vertex lies on, if it does.
    pub fn at(&self, mesh: usize, vertex: u32) -> Option<u32> {
        let (shells, first) = self.members[mesh];
        Some(self.roots[(first + shells.of_vertex[vertex as usize]) as usize]).filter(|&it| self.is_closed[it as usize])
    }

    /// Whether another surface lies within this one's box.
    pub fn holds_another(&self, solid: u32) -> bool {
        let is_within = |(&root, bounds): (&u32, &Bounds)| {
            root != solid && !bounds.is_empty() && self.bounds[solid as usize].contains(*bounds)
        };
        self.roots.iter().zip(&self.bounds).any(is_within)
    }
}

/// Rim edges, which cancel where two shells have the same one.
#[derive(Default)]
struct Seams {
    cell: f32,
    center: Vec3,
    numbers: FxHashMap<IVec3, u32>,
    points: Vec<DVec3>,
    /// Each with its shell.
    open: FxHashMap<u64, ([u32; 2], u32)>,
    neighbours: Vec<[u32; 2]>,
}

impl Seams {
    fn add(&mut self, ends: [Vec3; 2], shell: u32) {
        let edge = ends.map(|end| {
            *self.numbers.entry(((end - self.center) / self.cell).round().as_ivec3()).or_insert_with(|| {
                self.points.push((end - self.center).into());
                self.points.len() as u32 - 1
            })
        });
        match self.open.remove(&undirected(edge)) {
            Some((_, other)) => self.neighbours.push([shell, other]),
            None => _ = self.open.insert(undirected(edge), (edge, shell)),
        }
    }

    /// A shell at each hole, and the hole's area. A crack, or a seam that rounding has left open, has none.
    fn holes(&self) -> impl Iterator<Item = (u32, f64)> {
        let mut sets = DisjointSets::new(self.points.len());
        self.open.values().for_each(|&([from, to], _)| sets.join(from, to));
        let mut holes = FxHashMap::default();
        for &([from, to], shell) in self.open.values() {
            let root = sets.root(from);
            let [from, to] = [from, to].map(|end| self.points[end as usize] - self.points[root as usize]);
            holes.entry(root).or_insert((shell, Hole::default())).1.add(from, to);
        }
        holes.into_values().map(|(shell, hole)| (shell, hole.area()))
    }
}

/// Sums along a rim, from one of its points. In all of them the two sides of a crack cancel.
#[derive(Default)]
struct Hole {
    area: DVec3,
    /// The first moment of the area.
    moment: [DVec3; 3],
    reach: f64,
}

impl Hole {
    fn add(&mut self, from: DVec3, to: DVec3) {
        let (area, middle) = (0.5 * from.cross(to), from.midpoint(to));
        self.area += area;
        self.moment = [0, 1, 2].map(|axis| self.moment[axis] + area * middle[axis]);
        self.reach = self.reach.max(to.length());
    }

    /// A rolled sheet has one rim, in which the areas of its two ends cancel too. Their moments do not.
    fn area(&self) -> f64 {
        let moment: f64 = self.moment.iter().map(|it| it.abs().element_sum()).sum();
        self.area.abs().element_sum().max(moment / self.reach.max(f64::MIN_POSITIVE))
    }
}
