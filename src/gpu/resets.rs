//! Counting a device's failures, so that it is not started again for ever.

use std::time::{Duration, Instant};

/// Windows stops altogether at the sixth reset within a minute.
const MEMORY: Duration = Duration::from_secs(60);
const MOST_RESTARTS: usize = 3;

#[derive(Default)]
pub struct Resets(Vec<Instant>);

impl Resets {
    /// Notes a failure, and says whether to start again. Work that goes well in between does not count.
    pub fn allow_restart(&mut self, now: Instant) -> bool {
        self.0.retain(|&then| now - then < MEMORY);
        self.0.push(now);
        self.0.len() <= MOST_RESTARTS
    }
}
