//! Stringing the cut edges of one surface into loops.

use glam::DVec2;
use std::collections::BTreeSet;

/// Returns the loops, as the edges' numbers, each with the point at which the loop comes to it.
///
/// Each edge is followed by the nearest one, so cracks and small holes are bridged. Where faces are wound against their
/// neighbours, a loop goes the way of most of its length.
pub fn link(edges: &[[DVec2; 2]]) -> Vec<Vec<(usize, DVec2)>> {
    let mut unused = Ends::new(edges);
    let mut loops = Vec::new();
    while let Some(first) = unused.any() {
        let (start, mut next) = (edges[first][0], Some((first, 0)));
        let (mut corners, mut forward_length) = (Vec::new(), 0.0);
        while let Some((edge, end)) = next {
            unused.remove(edge);
            let [from, to] = [edges[edge][end], edges[edge][1 - end]];
            forward_length += from.distance(to) * if end == 0 { 1.0 } else { -1.0 };
            if corners.last().is_none_or(|&(_, last)| last != from) {
                corners.push((edge, from));
            }
            corners.push((edge, to));
            next = unused.nearest(to, to.distance(start));
        }
        if forward_length < 0.0 {
            corners.reverse();
        }
        loops.push(corners);
    }
    loops
}

/// The ends of edges, in their order along a line that no straight wall is likely to stand across.
struct Ends<'a> {
    edges: &'a [[DVec2; 2]],
    /// The place along the line, as a whole number of the same order; the edge; and 0 for its start or 1 for its end.
    sorted: BTreeSet<(i64, usize, usize)>,
}

const LINE: DVec2 = DVec2::new(0.821_647_583, 0.569_995_833);

fn place_of(point: DVec2) -> i64 {
    let bits = point.dot(LINE).to_bits().cast_signed();
    if bits < 0 { i64::MIN - bits } else { bits }
}

impl<'a> Ends<'a> {
    fn new(edges: &'a [[DVec2; 2]]) -> Self {
        let with_length = (0..edges.len()).filter(|&edge| edges[edge][0] != edges[edge][1]);
        let ends = with_length.flat_map(|edge| [0, 1].map(|end| (place_of(edges[edge][end]), edge, end)));
        Self { edges, sorted: ends.collect() }
    }

    fn any(&self) -> Option<usize> {
        self.sorted.first().map(|&(_, edge, _)| edge)
    }

    fn remove(&mut self, edge: usize) {
        for end in [0, 1] {
            self.sorted.remove(&(place_of(self.edges[edge][end]), edge, end));
        }
    }

    /// The edge and its end, if any is nearer than `limit`. Of two that are as near, a start wins.
    fn nearest(&self, point: DVec2, limit: f64) -> Option<(usize, usize)> {
        let here = (place_of(point), 0, 0);
        let (mut best, mut found) = ((limit, 0), None);
        let mut scan = |side: &mut dyn Iterator<Item = &(i64, usize, usize)>| {
            for &(_, edge, end) in side {
                let offset = self.edges[edge][end] - point;
                if offset.dot(LINE).abs() > best.0 {
                    break;
                }
                if (offset.length(), end) < best {
                    (best, found) = ((offset.length(), end), Some((edge, end)));
                }
            }
        };
        scan(&mut self.sorted.range(here..));
        scan(&mut self.sorted.range(..here).rev());
        found
    }
}
