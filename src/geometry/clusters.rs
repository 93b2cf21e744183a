//! A coarse tree of boxes for a few rays on the host. It is built many times as fast as the tracer's.

use super::Bounds;
use super::ray_tree::{self, BRANCHES, Content, Entry};
use glam::Vec3;
use rayon::prelude::*;

/// So many items get a leaf each. Of more, neighbours share one.
const FEW_ITEMS: usize = 4096;
const MOST_IN_A_LEAF: usize = 24;
const MOST_DEPTH: u32 = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Clusters {
    /// The items' numbers, along a Z curve.
    order: Vec<u32>,
    leaf_size: usize,
    entries: Vec<Entry>,
}

impl Clusters {
    /// `whole` is around all the items.
    pub fn new(count: usize, whole: Bounds, bounds_of: impl Fn(usize) -> Bounds + Sync) -> Self {
        let scale = whole.size().max_element().max(f32::MIN_POSITIVE).recip();
        let keyed = |item| (z_order((bounds_of(item).center() - whole.min) * scale), item as u32);
        let mut keys: Vec<_> = (0..count).into_par_iter().with_min_len(FEW_ITEMS).map(keyed).collect();
        keys.par_sort_unstable();
        let order: Vec<_> = keys.into_iter().map(|(_, item)| item).collect();
        let leaf_size = count.div_ceil(FEW_ITEMS).clamp(1, MOST_IN_A_LEAF);
        let around = |items: &[u32]| items.iter().map(|&item| bounds_of(item as usize)).collect::<Bounds>();
        let leaves: Vec<_> = order.par_chunks(leaf_size).with_min_len(FEW_ITEMS).map(around).collect();
        Self { entries: ray_tree::build(&leaves, MOST_DEPTH), order, leaf_size }
    }

    /// The least distance to an item, if that is below `limit`, and else `limit`. Nothing in a box may be nearer than
    /// the box. `to_item` is also given the least distance so far.
    pub fn nearest(
        &self,
        mut limit: f32,
        to_box: impl Fn(&Bounds) -> f32,
        mut to_item: impl FnMut(usize, f32) -> f32,
    ) -> f32 {
        let mut waiting = Vec::with_capacity(8 * BRANCHES);
        waiting.push((0.0, 0));
        while let Some((distance, place)) = waiting.pop() {
            match &self.entries[place as usize].content {
                _ if distance >= limit => {}
                &Content::Leaf(leaf) => {
                    for &item in self.order[leaf as usize * self.leaf_size..].iter().take(self.leaf_size) {
                        limit = limit.min(to_item(item as usize, limit));
                    }
                }
                Content::Node(children) => {
                    let first = waiting.len();
                    waiting.extend(children.clone().map(|child| (to_box(&self.entries[child as usize].bounds), child)));
                    waiting[first..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                }
            }
        }
        limit
    }
}

/// The bits of a point of the unit cube, interleaved.
fn z_order(point: Vec3) -> u64 {
    const LAST_CELL: f32 = ((1 << 21) - 1) as f32;
    const STEPS: [(u32, u64); 5] = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    let spread = |cell: u32| STEPS.iter().fold(u64::from(cell), |bits, &(shift, mask)| (bits | bits << shift) & mask);
    let [x, y, z] = (point.min(Vec3::ONE) * LAST_CELL).as_uvec3().to_array().map(spread);
    x | y << 1 | z << 2
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::Vec3Swizzles;

    #[test]
    fn it_finds_what_a_look_at_every_item_finds() {
        let scattered = |index: usize| Vec3::from([3.7, 5.3, 7.1].map(|it| (it * index as f32).sin()));
        for count in [0, 1, 7, 20_000] {
            let cube = |index| Bounds { min: scattered(index), max: scattered(index) + 0.01 };
            let clusters = Clusters::new(count, (0..count).map(cube).collect(), cube);
            for point in (0..20).map(|index| 1.2 * scattered(index).zxy()) {
                let to_item = |item| cube(item).distance_to(point);
                let found = clusters.nearest(f32::MAX, |it| it.distance_to(point), |item, _| to_item(item));
                assert_eq!(found, (0..count).map(to_item).fold(f32::MAX, f32::min));
            }
        }
    }
}
