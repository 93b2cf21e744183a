//! How many rows of a sample to draw at once, so that each band takes about the time that is wanted.

use std::time::Duration;

/// Some of a band's time does not go by its rows: a GPU transforms the whole mesh however low the band is. Where even
/// the quickest band was too slow, lower ones would only multiply that, so bands may take this much longer than it did.
const ALLOWANCE: f64 = 1.5;

pub struct Stride {
    pub rows: u32,
    wanted: Duration,
    quickest: Duration,
}

impl Stride {
    pub fn new(rows: u32, wanted: Duration) -> Self {
        Self { rows, wanted, quickest: Duration::MAX }
    }

    pub fn took(&mut self, rows: u32, time: Duration) {
        self.quickest = self.quickest.min(time);
        let allowed = self.wanted.as_secs_f64().max(ALLOWANCE * self.quickest.as_secs_f64());
        let fitting = f64::from(rows) * allowed / time.as_secs_f64().max(1e-4);
        self.rows = (fitting as u32).clamp(1, 2 * self.rows.max(rows)).min(crate::limits::OUTPUT_SIDE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where a band takes `fixed` milliseconds, and `each` more for each row.
    fn settled_rows(fixed: f64, each: f64) -> u32 {
        let mut stride = Stride::new(32, Duration::from_millis(30));
        for _ in 0..40 {
            stride.took(stride.rows, Duration::from_secs_f64((fixed + each * f64::from(stride.rows)) / 1e3));
        }
        stride.rows
    }

    #[test]
    fn bands_fit_the_time_where_they_can_and_grow_where_shrinking_would_not_help() {
        assert!((98..=100).contains(&settled_rows(5.0, 0.25)));
        assert!(settled_rows(100.0, 0.01) > 2000);
    }
}
