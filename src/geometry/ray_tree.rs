//! A tree of boxes for rays to walk, with up to four children a node and one box a leaf.

use super::Bounds;
use obvhs::aabb::Aabb;
use obvhs::bvh2::reinsertion::ReinsertionOptimizer;
use obvhs::ploc::{PlocBuilder, PlocSearchDistance, SortPrecision};
use std::ops::Range;

pub const BRANCHES: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub bounds: Bounds,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// The number of a box.
    Leaf(u32),
    /// The places of its children.
    Node(Range<u32>),
}

/// The root comes first, and is a node even with no boxes. The boxes must be finite, and at most 4^`most_depth`.
pub fn build(boxes: &[Bounds], most_depth: u32) -> Vec<Entry> {
    let binary = Binary::new(boxes);
    let mut entries = vec![Entry { bounds: boxes.iter().copied().collect(), content: Content::Node(0..0) }];
    let whole = Part { node: (!boxes.is_empty()).then_some(0), leaves: 0..boxes.len() };
    let mut waiting = vec![(0, whole, most_depth)];
    while let Some((place, part, depth_left)) = waiting.pop() {
        // A chain of ever larger boxes, or many at one place, would make the tree as deep as they are many.
        let has_room = part.leaves.len() <= BRANCHES.saturating_pow(depth_left - 1);
        let children = if has_room { binary.largest_parts(part) } else { even_parts(part.leaves) };
        entries[place].content = Content::Node(entries.len() as u32..(entries.len() + children.len()) as u32);
        for child in children {
            let content = Content::Leaf(binary.order[child.leaves.start]);
            entries.push(Entry { bounds: binary.bounds(&child, boxes), content });
            if child.leaves.len() > 1 {
                waiting.push((entries.len() - 1, child, depth_left - 1));
            }
        }
    }
    entries
}

/// The numbers of the boxes that touch this one.
pub fn overlapping(entries: &[Entry], bounds: Bounds) -> impl Iterator<Item = u32> {
    let mut waiting = vec![0];
    std::iter::from_fn(move || {
        loop {
            let entry = &entries[waiting.pop()? as usize];
            match &entry.content {
                _ if entry.bounds.intersection(bounds).is_empty() => {}
                Content::Leaf(number) => return Some(*number),
                Content::Node(children) => waiting.extend(children.clone()),
            }
        }
    })
}

/// Some leaves that lie together in `Binary::order`, with the node that has just those, if one does.
struct Part {
    node: Option<usize>,
    leaves: Range<usize>,
}

fn even_parts(leaves: Range<usize>) -> Vec<Part> {
    let each = leaves.len().div_ceil(BRANCHES).max(1);
    leaves.clone().step_by(each).map(|start| Part { node: None, leaves: start..leaves.end.min(start + each) }).collect()
}

/// Grown by a hair. obvhs merges only one pair of equal boxes in each pass over them all.
fn made_unique(bounds: Bounds, number: u64) -> Aabb {
    const MOST_GROWTH: f32 = 4e-3;
    let hash = (number + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_pow(3);
    let growth = |first: u64| {
        let shares = [0, 1, 2].map(|axis| (hash >> (4 + 10 * (first + axis)) & 1023) as f32 / 1023.0);
        glam::Vec3::from(shares) * MOST_GROWTH * bounds.size()
    };
    Aabb::new((bounds.min - growth(0)).into(), (bounds.max + growth(3)).into())
}

/// The tree that obvhs builds, with two children a node.
struct Binary {
    nodes: Vec<obvhs::bvh2::node::Bvh2Node>,
    /// The boxes from left to right.
    order: Vec<u32>,
    /// For each node, where its leaves start in `order`.
    starts: Vec<u32>,
}

impl Binary {
    fn new(boxes: &[Bounds]) -> Self {
        /// Of the nodes, those that are tried in other places.
        const REINSERTED_SHARE: f32 = 0.02;
        if boxes.is_empty() {
            return Self { nodes: Vec::new(), order: Vec::new(), starts: Vec::new() };
        }
        let aabbs: Vec<_> = (0..).zip(boxes).map(|(number, &bounds)| made_unique(bounds, number)).collect();
        let numbers = (0..boxes.len() as u32).collect();
        let mut tree = PlocBuilder::with_capacity(boxes.len()).build(
            PlocSearchDistance::Low,
            &aabbs,
            numbers,
            SortPrecision::U64,
            2,
        );
        drop(aabbs);
        ReinsertionOptimizer::default().run(&mut tree, REINSERTED_SHARE, None);

        let (mut order, mut starts, mut waiting) = (Vec::new(), vec![0; tree.nodes.len()], vec![0]);
        while let Some(place) = waiting.pop() {
            starts[place] = order.len() as u32;
            let first = tree.nodes[place].first_index as usize;
            match tree.nodes[place].is_leaf() {
                true => order.push(tree.primitive_indices[first]),
                false => waiting.extend([first + 1, first]),
            }
        }
        Self { nodes: tree.nodes, order, starts }
    }

    fn bounds(&self, part: &Part, boxes: &[Bounds]) -> Bounds {
        match part.node.filter(|_| part.leaves.len() > 1).map(|node| self.nodes[node].aabb()) {
            Some(aabb) => Bounds { min: aabb.min.into(), max: aabb.max.into() },
            None => self.order[part.leaves.clone()].iter().map(|&number| boxes[number as usize]).collect(),
        }
    }

    /// Opens the node with the largest surface, which most rays would have to visit, until there are four parts.
    fn largest_parts(&self, whole: Part) -> Vec<Part> {
        if whole.node.is_none() {
            return even_parts(whole.leaves);
        }
        let mut parts = vec![whole];
        while parts.len() < BRANCHES {
            let nodes = parts.iter().enumerate().filter(|(_, part)| part.leaves.len() > 1);
            let areas = nodes.filter_map(|(place, part)| Some((place, &self.nodes[part.node?])));
            let Some((place, node)) = areas.max_by(|a, b| a.1.aabb().half_area().total_cmp(&b.1.aabb().half_area()))
            else {
                break;
            };
            let (leaves, left) = (parts.swap_remove(place).leaves, node.first_index as usize);
            let middle = self.starts[left + 1] as usize;
            parts.push(Part { node: Some(left), leaves: leaves.start..middle });
            parts.push(Part { node: Some(left + 1), leaves: middle..leaves.end });
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::Vec3;

    /// Returns the depth below an entry, and adds its leaves to `found`.
    fn visit(entries: &[Entry], place: u32, boxes: &[Bounds], above: &mut Vec<Bounds>, found: &mut Vec<u32>) -> u32 {
        above.push(entries[place as usize].bounds);
        let depth = match entries[place as usize].content.clone() {
            Content::Leaf(number) => {
                assert!(above.iter().all(|bounds| bounds.contains(boxes[number as usize])));
                found.push(number);
                0
            }
            Content::Node(children) => {
                assert!(children.len() <= BRANCHES);
                1 + children.map(|child| visit(entries, child, boxes, above, found)).max().unwrap_or(0)
            }
        };
        above.pop();
        depth
    }

    #[test]
    fn each_box_is_one_leaf_within_all_above_it_and_no_deeper_than_allowed() {
        let cube = |corner: Vec3, side: f32| Bounds { min: corner, max: corner + side };
        let scattered = |index: i32| cube(Vec3::from([3.7, 5.3, 7.1].map(|it| (it * index as f32).sin())), 0.05);
        let equal = |_| cube(Vec3::ZERO, 1.0);
        let nested = |index| cube(Vec3::ZERO, 1.02f32.powi(index));
        let kinds: [&dyn Fn(i32) -> Bounds; 3] = [&scattered, &equal, &nested];
        for (kind, count) in kinds.into_iter().flat_map(|kind| [0, 1, 2, 5, 1000].map(|count| (kind, count))) {
            let (boxes, mut found): (Vec<_>, _) = ((0..count).map(kind).collect(), Vec::new());
            assert!(visit(&build(&boxes, 6), 0, &boxes, &mut Vec::new(), &mut found) <= 6);
            found.sort_unstable();
            assert_eq!(found, (0..count as u32).collect::<Vec<_>>());
        }
    }
}
