//! How far the picture refines at rest, and which of its samples are shown.

use crate::scene::{Settings, View};

/// Where the scene asks for no number. A CPU driver traces only as many as `render` would.
const SAMPLES_ON_A_CPU: u32 = 64;
const SAMPLES_ON_A_GPU: u32 = 256;
/// A mean of fewer samples looks worse than the plain frame.
const FIRST_SHOWN_SAMPLE: u32 = 16;
const FIRST_SHOWN_TRACED_SAMPLE: u32 = 2;

#[derive(Clone, Copy)]
pub struct Goal {
    pub count: u32,
    pub is_traced: bool,
}

impl Goal {
    pub const ONE_FRAME: Self = Self { count: 1, is_traced: false };

    pub fn of(settings: &Settings, is_cpu: bool) -> Self {
        let is_traced = settings.is_traced();
        let refined = match (is_cpu, is_traced) {
            (true, true) => settings.sample_count(),
            (true, false) => SAMPLES_ON_A_CPU,
            (false, _) => SAMPLES_ON_A_GPU,
        };
        // The views of data are meant to show one plain frame.
        let is_refined = is_traced || settings.view == View::Shaded;
        Self { count: settings.samples.unwrap_or(if is_refined { refined } else { 1 }), is_traced }
    }

    /// Whether the picture is finished with so many samples in its mean. A plain frame needs none.
    pub(super) fn is_met_by(self, done: u32) -> bool {
        (self.count == 1 && !self.is_traced) || done >= self.count
    }

    /// Denoising costs as much as a sample or two, and only a doubling of the samples shows.
    pub(super) fn shows(self, done: u32) -> bool {
        let is_due = match self.is_traced {
            true => done >= FIRST_SHOWN_TRACED_SAMPLE && done.is_power_of_two(),
            false => done.is_multiple_of(FIRST_SHOWN_SAMPLE),
        };
        is_due || done == self.count
    }

    /// A rasterized band draws the whole mesh however low it is, but a traced one costs only its rows.
    pub(super) fn least_rows(self) -> u32 {
        if self.is_traced { 2 } else { 32 }
    }
}
