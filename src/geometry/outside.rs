//! Telling when a mesh's back faces cannot be seen, so that they need not be drawn.

use super::sets::DisjointSets;
use super::welded;
use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

/// A mesh that is wound with care has an outside, from which back faces show only through its holes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outside {
    /// The triangles that would close the holes.
    pub lids: Vec<[Vec3; 3]>,
}

/// How a mesh hangs together, which is the same in every pose that keeps its seams shut.
#[derive(Clone, Debug, PartialEq)]
pub struct Closure {
    /// Pairs of vertices at one place.
    seams: Vec<[u32; 2]>,
    /// The edges around the holes, each with a number for its hole.
    rim: Vec<([u32; 2], u32)>,
    /// For each vertex, one that stands for all that are connected to it.
    pieces: Vec<u32>,
}

impl Closure {
    /// `None` if the mesh has too many holes.
    pub fn of(positions: &[Vec3], triangles: &[[u32; 3]]) -> Option<Self> {
        const MOST_LIDS: usize = 4096;
        const FEWEST_FOR_TWO_THREADS: usize = 20_000;
        if triangles.is_empty() {
            return None;
        }
        let places = welded(positions);
        let triangles = triangles.iter().map(|triangle| triangle.map(|vertex| places[vertex as usize]));
        let connect = || {
            let mut sets = DisjointSets::new(places.len());
            for [a, b, c] in triangles.clone() {
                sets.join(a, b);
                sets.join(a, c);
            }
            places.iter().map(|&place| sets.root(place)).collect()
        };
        let find_rim = || rim(triangles.clone(), places.len(), MOST_LIDS);
        let (edges, pieces) = if places.len() > FEWEST_FOR_TWO_THREADS {
            rayon::join(find_rim, connect)
        } else {
            (find_rim(), connect())
        };
        let (edges, mut holes) = (edges?, DisjointSets::new(places.len()));
        edges.iter().for_each(|&[from, to]| holes.join(from, to));
        let rim = edges.into_iter().map(|edge| (edge, holes.root(edge[0]))).collect();
        Some(Self {
            seams: (0..).zip(&places).map(|(vertex, &place)| [vertex, place]).filter(|[a, b]| a != b).collect(),
            pieces,
            rim,
        })
    }

    /// With the vertices at `positions`. `None` if a seam has opened, or a piece is inside out.
    pub fn outside(&self, positions: &[Vec3], triangles: &[[u32; 3]], center: Vec3) -> Option<Outside> {
        let position = |vertex: u32| positions[vertex as usize];
        if self.seams.iter().any(|&[a, b]| position(a) != position(b)) {
            return None;
        }
        // Each hole is closed by a fan around the mean of its rim.
        let mut sums: FxHashMap<u32, Vec4> = FxHashMap::default();
        for &([from, _], hole) in &self.rim {
            *sums.entry(hole).or_default() += position(from).extend(1.0);
        }
        let lid = |&([from, to], hole): &([u32; 2], u32)| {
            [position(to), position(from), sums[&hole].truncate() / sums[&hole].w]
        };
        let lids: Vec<_> = self.rim.iter().map(lid).collect();

        let mut volumes = vec![0.0; positions.len()];
        let faces = triangles.iter().map(|triangle| (triangle[0], triangle.map(position)));
        for (vertex, corners) in faces.chain(self.rim.iter().map(|(edge, _)| edge[0]).zip(lids.iter().copied())) {
            let [a, b, c] = corners.map(|corner| (corner - center).as_dvec3());
            volumes[self.pieces[vertex as usize] as usize] += a.dot(b.cross(c));
        }
        volumes.iter().all(|&volume| volume >= 0.0).then_some(Outside { lids })
    }
}

impl Outside {
    /// Whether no hole faces `viewer`: a point with w = 1, or the direction toward a far one with w = 0.
    pub fn hides_back_faces_from(&self, viewer: Vec4) -> bool {
        self.lids.iter().all(|&[a, b, c]| (b - a).cross(c - a).dot(viewer.truncate() - a * viewer.w) <= 0.0)
    }
}

/// The edges that are crossed more often in one direction than in the other, unless there are too many.
fn rim(triangles: impl Iterator<Item = [u32; 3]> + Clone, place_count: usize, most: usize) -> Option<Vec<[u32; 2]>> {
    let edges = triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    // Where all is closed, a place's neighbours ahead and behind are the same, and their hashes cancel.
    let hash = |place: u32| (u64::from(place) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_pow(3);
    let mut balances = vec![0u64; place_count];
    edges.clone().for_each(|[from, to]| {
        balances[from as usize] = balances[from as usize].wrapping_add(hash(to));
        balances[to as usize] = balances[to as usize].wrapping_sub(hash(from));
    });
    if balances.iter().filter(|&&balance| balance != 0).count() > most {
        return None;
    }
    let mut crossings = std::collections::BTreeMap::<_, i32>::new();
    edges.filter(|edge| edge.iter().all(|&place| balances[place as usize] != 0)).for_each(|[from, to]| {
        *crossings.entry([from.min(to), from.max(to)]).or_default() += to.cmp(&from) as i32;
    });
    let unmatched = |([low, high], count): ([u32; 2], i32)| {
        std::iter::repeat_n(if count > 0 { [low, high] } else { [high, low] }, count.unsigned_abs() as usize)
    };
    Some(crossings.into_iter().flat_map(unmatched).collect::<Vec<_>>()).filter(|rim| rim.len() <= most)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::shapes::Shape;

    #[test]
    fn a_solid_has_an_outside_unless_it_is_inside_out() {
        for shape in [Shape::Sphere, Shape::Cube, Shape::Cylinder, Shape::Torus, Shape::Knot] {
            let mut mesh = shape.mesh(Some(16));
            assert_eq!(mesh.clone().finish().outside(), Some(&Outside::default()), "{shape:?}");
            mesh.indices.reverse();
            assert_eq!(mesh.finish().outside(), None, "{shape:?} inside out");
        }
    }

    #[test]
    fn back_faces_show_only_where_a_hole_or_a_flipped_face_is_seen() {
        // The cube's last face is the one on -z.
        let (mut open, mut flipped) = (Shape::Cube.mesh(Some(1)), Shape::Cube.mesh(Some(1)));
        open.indices.truncate(30);
        flipped.indices[30..].reverse();
        for mesh in [open, flipped].map(crate::geometry::Mesh::finish) {
            let outside = mesh.outside().unwrap();
            assert!(outside.hides_back_faces_from(Vec4::new(9.0, 0.0, -0.9, 1.0)));
            assert!(!outside.hides_back_faces_from(Vec4::new(9.0, 0.0, -1.1, 1.0)));
            assert!(!outside.hides_back_faces_from(Vec4::NEG_Z));
        }
    }
}
