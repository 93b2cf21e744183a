//! Keeping each submission short. Windows resets a GPU that spends two seconds on one, and other systems a little later.
//!
//! Work is counted in triangles. A shaded pixel counts as one too.

use super::Commands;
use crate::Result;
use std::ops::Range;

/// An estimate: a fifth of a second, on a GPU that draws 40 million a second.
pub(super) const GPU_WORK_LIMIT: u64 = 8_000_000;
/// For its barrier. What its threads do is bounded by the caller.
pub(super) const DISPATCH_WORK: u64 = 4000;
/// Of those that are only cleared, copied or given a depth.
pub(super) const PLAIN_PIXELS_A_TRIANGLE: u64 = 8;

impl Commands {
    pub(super) fn has_room_for(&self, work: u64) -> bool {
        self.work == 0 || self.work + work <= self.gpu.capabilities.work_limit || !self.may_split
    }

    /// Submits what has been recorded, if this much more would be too much. Call it outside any rendering.
    pub(super) fn make_room_for(&mut self, work: u64) -> Result<()> {
        if !self.has_room_for(work) {
            self.submit_so_far()?;
        }
        self.work += work;
        Ok(())
    }
}

/// Cuts a draw into ranges of indices and of instances that each have at most `most` triangles, in the draw's own order.
pub(super) fn pieces(indices: Range<u32>, instances: Range<u32>, most: u64) -> impl Iterator<Item = [Range<u32>; 2]> {
    // Whole triangles, lines and points alike.
    const STRIDE: u64 = 6;
    let most_indices = (most.saturating_mul(3).min(u32::MAX.into()) / STRIDE * STRIDE).max(STRIDE) as u32;
    let most_instances = (most_indices / indices.len().max(1) as u32).max(1);
    let split = |range: Range<u32>, step: u32| {
        range.clone().step_by(step as usize).map(move |start| start..range.end.min(start.saturating_add(step)))
    };
    split(instances, most_instances).flat_map(move |instances| {
        split(indices.clone(), most_indices).map(move |indices| [indices, instances.clone()])
    })
}
