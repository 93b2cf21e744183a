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
        let mut walk = Walk { corners: vec![(first, edges[first][0])], forward_length: 0.0 };
        walk.take(&mut unused, (first, 0));
        // No gap is bridged until the chain has been followed to both its ends.
        walk.go_on(&mut unused, 0, f64::MIN_POSITIVE);
        walk.turn();
        walk.go_on(&mut unused, 1, f64::INFINITY);
        if walk.forward_length < 0.0 {
            walk.turn();
        }
        loops.push(walk.corners);
    }
    loops
}

struct Walk {
    corners: Vec<(usize, DVec2)>,
    /// Of the edges that it went along, less those that it went against.
    forward_length: f64,
}

impl Walk {
    fn here(&self) -> DVec2 {
        self.corners[self.corners.len() - 1].1
    }

    /// Goes over an edge from this end of it.
    fn take(&mut self, unused: &mut Ends, (edge, end): (usize, usize)) {
        unused.remove(edge);
        let [from, to] = [unused.edges[edge][end], unused.edges[edge][1 - end]];
        self.forward_length += from.distance(to) * if end == 0 { 1.0 } else { -1.0 };
        if from != self.here() {
            self.corners.push((edge, from));
        }
        self.corners.push((edge, to));
    }

    /// Until nothing is nearer than its own start, or than `widest_gap`.
    fn go_on(&mut self, unused: &mut Ends, usual_end: usize, widest_gap: f64) {
        loop {
            let reach = self.here().distance(self.corners[0].1).min(widest_gap);
            let Some(next) = unused.nearest(self.here(), usual_end, reach) else { return };
            self.take(unused, next);
        }
    }

    fn turn(&mut self) {
        self.corners.reverse();
        self.forward_length = -self.forward_length;
    }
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

    /// The edge and its end, if any is nearer than `limit`. Of two that are as near, the usual end wins.
    fn nearest(&self, point: DVec2, usual_end: usize, limit: f64) -> Option<(usize, usize)> {
        let here = (place_of(point), 0, 0);
        let (mut best, mut found) = ((limit, 0), None);
        let mut scan = |side: &mut dyn Iterator<Item = &(i64, usize, usize)>| {
            for &(_, edge, end) in side {
                let offset = self.edges[edge][end] - point;
                if offset.dot(LINE).abs() > best.0 {
                    break;
                }
                if (offset.length(), end ^ usual_end) < best {
                    (best, found) = ((offset.length(), end ^ usual_end), Some((edge, end)));
                }
            }
        };
        scan(&mut self.sorted.range(here..));
        scan(&mut self.sorted.range(..here).rev());
        found
    }
}
