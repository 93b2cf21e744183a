//! The tree as `walk.glsl` reads it: nodes, triangles and instances, each a record of three texels. The scene's own tree
//! comes first, and then one for each mesh that has instances.

use super::members::Member;
use super::tables::{Texel, with_word};
use crate::geometry::Bounds;
use crate::geometry::ray_tree::{self, Content, Entry};
use crate::render::shared::*;
use crate::{Error, Result, limits};
use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub type Record = [Texel; 3];

/// A stray that is further out than this would overflow the test of a ray against it.
const FARTHEST: f32 = 1e9;

pub fn build(members: &[Member]) -> Result<Vec<Record>> {
    let mut shared: Vec<&Member> = Vec::new();
    let mut numbers = FxHashMap::default();
    for member in members.iter().filter(|member| member.is_instance) {
        numbers.entry(member.object.shape()).or_insert_with(|| {
            shared.push(member);
            shared.len() - 1
        });
    }
    let leaves_of = |member: &Member| if member.is_instance { 1 } else { member.object.mesh.triangle_count() };
    let count =
        members.iter().map(leaves_of).chain(shared.iter().map(|it| it.object.mesh.triangle_count())).sum::<usize>();
    if count > limits::TRACED_TRIANGLES {
        return Err(Error::InvalidOption(limits::exceeded("triangles to trace", count, limits::TRACED_TRIANGLES)));
    }

    let (mut leaves, mut boxes) = (Vec::new(), Vec::new());
    for (number, member) in (0..).zip(members) {
        if member.is_instance {
            let own = member.object.own_bounds();
            let bounds: Bounds = own.corners().map(|corner| member.in_tree(corner)).into_iter().collect();
            let shape = numbers[&member.object.shape()] as u32;
            leaves.push([[shape, 0, 0, number], [0; 4], [0, 0, 0, RECORD_INSTANCE | member.traits]]);
            // The ray is rounded on its way into the instance.
            boxes.push(bounds.grown(1e-6 * bounds.min.abs().max(bounds.max.abs()).max_element()));
        } else {
            add_triangles(
                member,
                |position| member.in_tree(position),
                (number, member.traits),
                &mut leaves,
                &mut boxes,
            );
        }
    }
    let mut records = tree_of(&leaves, &boxes, 0);
    let scene_records = records.len();
    let mut roots = Vec::new();
    for member in shared {
        (leaves, boxes) = (Vec::new(), Vec::new());
        add_triangles(member, |position| member.local.inner(position), (NO_OBJECT, 0), &mut leaves, &mut boxes);
        roots.push(records.len() as u32);
        records.extend(tree_of(&leaves, &boxes, records.len() as u32));
    }
    for record in records[..scene_records].iter_mut().filter(|it| it[2][3] & RECORD_KINDS == RECORD_INSTANCE) {
        record[0][0] = roots[record[0][0] as usize];
    }
    Ok(records)
}

fn add_triangles(
    member: &Member,
    place: impl Fn(Vec3) -> Vec3,
    (object, traits): (u32, u32),
    leaves: &mut Vec<Record>,
    boxes: &mut Vec<Bounds>,
) {
    let positions: Vec<_> = member.object.positions().iter().copied().map(place).collect();
    for (number, triangle) in (0..).zip(member.object.mesh.triangles()) {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        let is_near = [a, b, c].iter().all(|corner| corner.abs().cmplt(Vec3::splat(FARTHEST)).all());
        if is_near && a != b && b != c && c != a {
            leaves.push([with_word(a, object), with_word(b, number), with_word(c, RECORD_TRIANGLE | traits)]);
            boxes.push([a, b, c].into_iter().collect());
        }
    }
}

/// Its root will be record `first`.
fn tree_of(leaves: &[Record], boxes: &[Bounds], first: u32) -> Vec<Record> {
    let entries = ray_tree::build(boxes, TREE_DEPTH);
    let record = |entry: &Entry| match &entry.content {
        Content::Leaf(number) => leaves[*number as usize],
        Content::Node(children) => {
            node(entry.bounds, first + children.start, &entries[children.start as usize..children.end as usize])
        }
    };
    entries.par_iter().map(record).collect()
}

/// The children's boxes are rounded outward, to a grid of 255 cells a side. See `meet.glsl`.
fn node(bounds: Bounds, first_child: u32, children: &[Entry]) -> Record {
    /// A cell's side is a float with two bits of fraction.
    const DROPPED_BITS: u32 = 21;
    /// Of a cell, for the rounding of the shader's sums.
    const MARGIN: f32 = 0.01;
    if children.is_empty() {
        return [[0; 4], [0; 4], [0, 0, 0, RECORD_NODE]];
    }
    let codes = (bounds.size() / 254.9).to_array().map(|side| side.max(1e-18).to_bits().div_ceil(1 << DROPPED_BITS));
    let cell = Vec3::from(codes.map(|code| f32::from_bits(code << DROPPED_BITS)));
    let (mut low, mut high) = ([0; 4], [0; 4]);
    for (shift, child) in (0..).step_by(8).zip(children) {
        let from = ((child.bounds.min - bounds.min) / cell - MARGIN).floor();
        let to = ((child.bounds.max - bounds.min) / cell + MARGIN).ceil();
        for axis in 0..3 {
            low[axis] |= u32::from(from[axis] as u8) << shift;
            high[axis] |= u32::from(to[axis] as u8) << shift;
        }
    }
    low[3] = codes[0] | codes[1] << 10 | codes[2] << 20;
    high[3] = RECORD_NODE | (children.len() as u32) << 2;
    [with_word(bounds.min, first_child), low, high]
}
