//! The device's time for each pass, from timestamps.

use super::owned::Owned;
use super::{Checked, Gpu};
use crate::Result;
use ash::vk;
use std::cell::RefCell;
use std::rc::Rc;

const MOST_STAMPS: u32 = 512;

/// One stamp at the start and one after each pass. On a queue with no clock it reports nothing.
pub struct PassTimer {
    pool: Option<(Owned<vk::QueryPool>, f32)>,
    /// The pass that each stamp ends.
    stamps: RefCell<Vec<&'static str>>,
}

impl PassTimer {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(MOST_STAMPS);
        let pool = gpu.capabilities.nanoseconds_per_tick.map(|tick| {
            // SAFETY: the count is not zero.
            Owned::new(gpu, "pass timestamps", unsafe { gpu.device.create_query_pool(&info, None) })
                .map(|pool| (pool, tick))
        });
        Ok(Self { pool: pool.transpose()?, stamps: RefCell::default() })
    }

    pub(super) fn restart(&self, commands: vk::CommandBuffer) {
        self.stamps.borrow_mut().clear();
        if let Some((pool, _)) = &self.pool {
            // SAFETY: we are recording, outside any rendering.
            unsafe { pool.gpu.device.cmd_reset_query_pool(commands, pool.raw, 0, MOST_STAMPS) };
        }
        self.mark_end_of("", commands);
    }

    pub(super) fn mark_end_of(&self, pass: &'static str, commands: vk::CommandBuffer) {
        let mut stamps = self.stamps.borrow_mut();
        let query = stamps.len() as u32;
        if let Some((pool, _)) = self.pool.as_ref().filter(|_| query < MOST_STAMPS) {
            // SAFETY: we are recording, and `restart` has reset this query.
            unsafe {
                pool.gpu.device.cmd_write_timestamp2(commands, vk::PipelineStageFlags2::ALL_COMMANDS, pool.raw, query)
            };
            stamps.push(pass);
        }
    }

    /// Milliseconds by pass. The timed commands must have finished.
    pub fn read(&self) -> Result<Vec<(&'static str, f64)>> {
        let stamps = self.stamps.borrow();
        let Some((pool, tick)) = self.pool.as_ref().filter(|_| !stamps.is_empty()) else { return Ok(Vec::new()) };
        let mut ticks = vec![0u64; stamps.len()];
        let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
        // SAFETY: each of these queries was written by a submitted command.
        unsafe { pool.gpu.device.get_query_pool_results(pool.raw, 0, &mut ticks, flags) }.checked("read timestamps")?;
        // A clock of fewer than 64 bits wraps around.
        let valid = u64::MAX >> (64 - pool.gpu.adapter.timestamp_bits);
        let milliseconds =
            ticks.windows(2).map(|pair| (pair[1].wrapping_sub(pair[0]) & valid) as f64 * f64::from(*tick) / 1e6);
        Ok(stamps[1..].iter().copied().zip(milliseconds).collect())
    }
}
