//! The device's time for each pass, from timestamps.

use super::owned::Owned;
use super::{Checked, Gpu};
use crate::Result;
use ash::vk;
use std::cell::RefCell;
use std::rc::Rc;

/// A rasterized frame needs one pool. A traced sample has thousands of passes.
const STAMPS_A_POOL: usize = 512;

/// One stamp at the start and one after each pass. On a queue with no clock it reports nothing.
pub struct PassTimer {
    gpu: Rc<Gpu>,
    pools: RefCell<Vec<Owned<vk::QueryPool>>>,
    /// The pass that each stamp ends.
    stamps: RefCell<Vec<&'static str>>,
}

impl PassTimer {
    pub fn new(gpu: &Rc<Gpu>) -> Self {
        Self { gpu: gpu.clone(), pools: RefCell::default(), stamps: RefCell::default() }
    }

    pub(super) fn restart(&self, commands: vk::CommandBuffer) -> Result<()> {
        self.stamps.borrow_mut().clear();
        self.mark_end_of("", commands)
    }

    pub(super) fn mark_end_of(&self, pass: &'static str, commands: vk::CommandBuffer) -> Result<()> {
        if self.gpu.capabilities.nanoseconds_per_tick.is_none() {
            return Ok(());
        }
        let (device, mut pools, mut stamps) = (&self.gpu.device, self.pools.borrow_mut(), self.stamps.borrow_mut());
        if stamps.len() == pools.len() * STAMPS_A_POOL {
            pools.push(self.new_pool()?);
        }
        let (pool, query) = (pools[stamps.len() / STAMPS_A_POOL].raw, (stamps.len() % STAMPS_A_POOL) as u32);
        if query == 0 {
            // SAFETY: we are recording, and between passes there is no rendering.
            unsafe { device.cmd_reset_query_pool(commands, pool, 0, STAMPS_A_POOL as u32) };
        }
        // SAFETY: we are recording, and this query was reset with the first of its pool.
        unsafe { device.cmd_write_timestamp2(commands, vk::PipelineStageFlags2::ALL_COMMANDS, pool, query) };
        stamps.push(pass);
        Ok(())
    }

    fn new_pool(&self) -> Result<Owned<vk::QueryPool>> {
        let info =
            vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(STAMPS_A_POOL as u32);
        // SAFETY: the count is not zero.
        Owned::new(&self.gpu, "pass timestamps", unsafe { self.gpu.device.create_query_pool(&info, None) })
    }

    /// Milliseconds by pass, with those of one name summed. The timed commands must have finished.
    pub fn read(&self) -> Result<Vec<(&'static str, f64)>> {
        let Some(tick) = self.gpu.capabilities.nanoseconds_per_tick else { return Ok(Vec::new()) };
        let stamps = self.stamps.borrow();
        let mut ticks = vec![0u64; stamps.len()];
        for (pool, ticks) in self.pools.borrow().iter().zip(ticks.chunks_mut(STAMPS_A_POOL)) {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: each of these queries was written by a submitted command.
            unsafe { self.gpu.device.get_query_pool_results(pool.raw, 0, ticks, flags) }.checked("read timestamps")?;
        }
        // A clock of fewer than 64 bits wraps around.
        let valid = u64::MAX >> (64 - self.gpu.adapter.timestamp_bits);
        let mut times: Vec<(&'static str, f64)> = Vec::new();
        for (&pass, pair) in stamps.iter().skip(1).zip(ticks.windows(2)) {
            let milliseconds = (pair[1].wrapping_sub(pair[0]) & valid) as f64 * f64::from(tick) / 1e6;
            match times.iter_mut().find(|(name, _)| *name == pass) {
                Some((_, total)) => *total += milliseconds,
                None => times.push((pass, milliseconds)),
            }
        }
        Ok(times)
    }
}
