//! How a mesh's vertices follow joints and morph targets.

use super::Lists;
use glam::Vec3;

/// A vertex lists only the joints and the targets that move it, so there may be any number of either.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rig {
    pub influences: Lists<Influence>,
    pub shifts: Lists<Shift>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Influence {
    pub joint: u32,
    /// Above 0. It counts as a share of the vertex's total.
    pub weight: f32,
}

/// What a morph target adds at a weight of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shift {
    pub target: u32,
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec3,
}

impl Rig {
    pub fn is_empty(&self) -> bool {
        self.influences.is_empty() && self.shifts.is_empty()
    }

    pub fn joint_count(&self) -> usize {
        self.influences.items().iter().map(|it| it.joint as usize + 1).max().unwrap_or(0)
    }

    pub fn picked(&self, vertices: &[u32]) -> Self {
        Self { influences: self.influences.picked(vertices), shifts: self.shifts.picked(vertices) }
    }

    /// Adds a vertex that moves as the mean of two.
    pub fn push_between(&mut self, ends: [u32; 2]) {
        let half_weight = |it: Influence| Influence { weight: 0.5 * it.weight, ..it };
        push_sum(&mut self.influences, ends, half_weight, |it| it.joint, |sum, it| sum.weight += it.weight);
        let half_shift =
            |it: Shift| Shift { position: 0.5 * it.position, normal: 0.5 * it.normal, tangent: 0.5 * it.tangent, ..it };
        push_sum(
            &mut self.shifts,
            ends,
            half_shift,
            |it| it.target,
            |sum, it| {
                sum.position += it.position;
                sum.normal += it.normal;
                sum.tangent += it.tangent;
            },
        );
    }
}

fn push_sum<T: Copy>(
    lists: &mut Lists<T>,
    [a, b]: [u32; 2],
    share: fn(T) -> T,
    key: fn(&T) -> u32,
    add: fn(&mut T, T),
) {
    if lists.is_empty() {
        return;
    }
    let mut sums: Vec<T> = lists.of(a as usize).iter().chain(lists.of(b as usize)).copied().map(share).collect();
    sums.sort_by_key(key);
    sums.dedup_by(|item, sum| {
        let is_same = key(item) == key(sum);
        if is_same {
            add(sum, *item);
        }
        is_same
    });
    lists.push(&sums);
}
