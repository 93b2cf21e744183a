//! Telling when a mesh's back faces cannot be seen, so that they need not be drawn.

use super::sets::DisjointSets;
use super::{Bounds, welded};
use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

/// A mesh that is wound with care has an outside, from which back faces show only through its holes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outside {
    /// The triangles that would close the holes.
    pub lids: Vec<[Vec3; 3]>,
}

impl Outside {
    /// `None` if the mesh has too many holes, or a piece of it is inside out.
    pub fn of(positions: &[Vec3], triangles: &[[u32; 3]]) -> Option<Self> {
        const MOST_LIDS: usize = 4096;
        if triangles.is_empty() {
            return None;
        }
        let places = welded(positions);
        let center = positions.iter().copied().collect::<Bounds>().center();
        let triangles = triangles.iter().map(|triangle| triangle.map(|vertex| places[vertex as usize]));
        let rim = rim(triangles.clone(), places.len(), MOST_LIDS)?;
        let position = |place: u32| positions[place as usize];

        // Each hole is closed by a fan around the mean of its rim.
        let mut pieces = DisjointSets::new(places.len());
        rim.iter().for_each(|&[from, to]| pieces.join(from, to));
        let mut sums: FxHashMap<u32, Vec4> = FxHashMap::default();
        rim.iter().for_each(|&[from, _]| *sums.entry(pieces.root(from)).or_default() += position(from).extend(1.0));
        let lid = |&[from, to]: &[u32; 2]| {
            let sum = sums[&pieces.root(from)];
            (from, [position(to), position(from), sum.truncate() / sum.w])
        };
        let lids: Vec<_> = rim.iter().map(lid).collect();

        triangles.clone().for_each(|[a, b, c]| [b, c].into_iter().for_each(|other| pieces.join(a, other)));
        let mut volumes = vec![0.0; places.len()];
        for (place, corners) in
            triangles.map(|triangle| (triangle[0], triangle.map(position))).chain(lids.iter().copied())
        {
            let [a, b, c] = corners.map(|corner| (corner - center).as_dvec3());
            volumes[pieces.root(place) as usize] += a.dot(b.cross(c));
        }
        volumes
            .iter()
            .all(|&volume| volume >= 0.0)
            .then(|| Self { lids: lids.into_iter().map(|(_, lid)| lid).collect() })
    }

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
        for mesh in [open, flipped] {
            let outside = mesh.outside().unwrap();
            assert!(outside.hides_back_faces_from(Vec4::new(9.0, 0.0, -0.9, 1.0)));
            assert!(!outside.hides_back_faces_from(Vec4::new(9.0, 0.0, -1.1, 1.0)));
            assert!(!outside.hides_back_faces_from(Vec4::NEG_Z));
        }
    }
}
