//! How much to draw when: cheap frames while anything moves, a full one after, then refinement, then nothing.
//! It decides, and keeps track of what the device is busy with; `session/` only carries that out.

mod drafts;
mod goal;

pub use goal::Goal;

use crate::gpu::Submission;
use crate::render::{Sample, SampleRows, Stride};
use drafts::{Drafts, Level};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// After this long with no change, the scene is at rest.
const SETTLING: Duration = Duration::from_millis(200);
/// Input waits for at most about one band of a refined sample.
const BAND_TIME: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    /// The picture is out of date.
    Stale {
        is_moving: bool,
    },
    Draft,
    /// A full frame is shown, and this sample is drawn down to this row.
    Full {
        sample: u32,
        row: u32,
    },
}

pub enum Next {
    Frame,
    /// Ask `next_band`.
    Band,
    WaitUntil(Instant),
    Nothing,
}

/// What the device has been given.
#[derive(Clone, Copy)]
pub struct Job {
    pub submission: Submission,
    pub work: Work,
    /// When the host began to record it, and how long that took.
    since: Instant,
    host_time: Duration,
}

#[derive(Clone, Copy)]
pub enum Work {
    Frame { level: Level },
    Band { rows: u32, is_shown: bool },
}

pub struct Pacing {
    /// The oldest first.
    jobs: VecDeque<Job>,
    stage: Stage,
    changed_at: Instant,
    drafts: Drafts,
    stride: Stride,
}

impl Pacing {
    pub fn new() -> Self {
        Self {
            jobs: VecDeque::new(),
            stage: Stage::Stale { is_moving: false },
            changed_at: Instant::now(),
            drafts: Drafts::new(),
            stride: Stride::new(1, BAND_TIME),
        }
    }

    /// `is_moving` says that more changes are likely to follow at once.
    pub fn invalidate(&mut self, is_moving: bool) {
        (self.stage, self.changed_at) = (Stage::Stale { is_moving }, Instant::now());
    }

    pub fn is_stale(&self) -> bool {
        matches!(self.stage, Stage::Stale { .. })
    }

    pub fn is_full(&self) -> bool {
        matches!(self.stage, Stage::Full { .. })
    }

    /// The scale of the next frame, if it is to be a draft.
    pub fn draft_scale(&self) -> Option<f32> {
        self.drafts.scale().filter(|_| self.stage == Stage::Stale { is_moving: true })
    }

    pub fn frame_submitted(&mut self, submission: Submission, since: Instant) {
        let is_draft = self.draft_scale().is_some();
        let work = Work::Frame { level: if is_draft { self.drafts.level } else { 0 } };
        self.jobs.push_back(Job { submission, work, since, host_time: since.elapsed() });
        self.stage = if is_draft { Stage::Draft } else { Stage::Full { sample: 0, row: 0 } };
        self.changed_at = Instant::now();
    }

    pub fn band_submitted(&mut self, submission: Submission, band: &Sample, since: Instant) {
        let is_shown = band.is_shown && self.samples_done() > band.index;
        let work = Work::Band { rows: band.rows.len() as u32, is_shown };
        self.jobs.push_back(Job { submission, work, since, host_time: since.elapsed() });
    }

    pub fn oldest_job(&self) -> Option<Job> {
        self.jobs.front().copied()
    }

    pub fn job_count(&self) -> usize {
        self.jobs.len()
    }

    /// Goes by the device's own clock, where it has one: the host's also counts the wait for the display.
    pub fn job_finished(&mut self, device_time: Option<Duration>) {
        let Some(job) = self.jobs.pop_front() else { return };
        let time = device_time.map_or_else(|| job.since.elapsed(), |time| job.host_time + time);
        match job.work {
            Work::Frame { level } => {
                self.drafts.frame_took(level, time);
                self.changed_at = Instant::now();
            }
            Work::Band { rows, .. } => self.stride.took(rows, time),
        }
    }

    /// For when nothing more can be learned of them.
    pub fn forget_jobs(&mut self) {
        self.jobs.clear();
    }

    /// Whether the picture is finished.
    pub fn is_at_rest(&self, goal: Goal) -> bool {
        matches!(self.stage, Stage::Full { sample, .. } if goal.is_met_by(sample))
    }

    /// The samples that are in the mean.
    pub fn samples_done(&self) -> u32 {
        if let Stage::Full { sample, .. } = self.stage { sample } else { 0 }
    }

    /// What to do while no event waits. A draft that has come to rest turns stale here, so that a full frame follows.
    pub fn next(&mut self, goal: Goal, is_held: bool) -> Next {
        let at_rest = self.changed_at + SETTLING;
        match self.stage {
            Stage::Stale { .. } => Next::Frame,
            _ if is_held || self.is_at_rest(goal) => Next::Nothing,
            _ if Instant::now() < at_rest => Next::WaitUntil(at_rest),
            Stage::Draft => {
                self.stage = Stage::Stale { is_moving: false };
                Next::Frame
            }
            Stage::Full { .. } => Next::Band,
        }
    }

    pub fn next_band(&mut self, goal: Goal, rows: SampleRows) -> Sample {
        let (index, row) = if let Stage::Full { sample, row } = self.stage { (sample, row) } else { (0, 0) };
        if (index, row) == (0, 0) {
            // The last bands may have been of far cheaper work.
            self.stride = Stride::new(goal.least_rows(), BAND_TIME);
        }
        let is_shown = goal.shows(index + 1);
        let end = rows.of(is_shown).min(row + self.stride.rows.max(goal.least_rows()));
        self.stage = match end == rows.of(is_shown) {
            true => Stage::Full { sample: index + 1, row: 0 },
            false => Stage::Full { sample: index, row: end },
        };
        Sample { index, count: goal.count, rows: row..end, is_shown }
    }
}

#[cfg(test)]
mod tests {
    use super::drafts::{FAST, TOO_SLOW};
    use super::*;

    fn settle(pacing: &mut Pacing) {
        pacing.changed_at -= 2 * SETTLING;
    }

    /// Draws a frame of a drag, which takes the device this long at each scale. Returns its scale.
    fn drag(pacing: &mut Pacing, time: impl Fn(f32) -> Duration) -> Option<f32> {
        pacing.invalidate(true);
        let scale = pacing.draft_scale();
        pacing.frame_submitted(Submission::default(), Instant::now());
        // The host's own time is not to count in a test.
        pacing.jobs[0].host_time = Duration::ZERO;
        pacing.job_finished(Some(time(scale.unwrap_or(1.0))));
        scale
    }

    #[test]
    fn drafts_stop_shrinking_where_that_does_not_help() {
        let mut pacing = Pacing::new();
        let scales = [(); 5].map(|()| drag(&mut pacing, |_| 2 * TOO_SLOW));
        assert_eq!(scales, [None, Some(1.0), Some(0.7), Some(1.0), Some(1.0)]);
    }

    #[test]
    fn a_slow_device_drafts_while_moving_and_restores_quality_at_rest() {
        let mut pacing = Pacing::new();
        let scales = [(); 6].map(|()| drag(&mut pacing, |scale| TOO_SLOW.mul_f32(20.0 * scale * scale)));
        assert_eq!(scales, [None, Some(1.0), Some(0.7), Some(0.5), Some(0.35), Some(0.35)]);
        assert!(matches!(pacing.next(Goal::ONE_FRAME, false), Next::WaitUntil(_)));
        settle(&mut pacing);
        assert!(matches!(pacing.next(Goal::ONE_FRAME, false), Next::Frame) && pacing.draft_scale().is_none());
    }

    fn all_bands(goal: Goal, rows: SampleRows) -> Vec<(u32, std::ops::Range<u32>, bool)> {
        let mut pacing = Pacing::new();
        drag(&mut pacing, |_| FAST);
        settle(&mut pacing);
        let mut bands = Vec::new();
        while let Next::Band = pacing.next(goal, false) {
            let band = pacing.next_band(goal, rows);
            bands.push((band.index, band.rows, band.is_shown));
        }
        assert!(matches!(pacing.next(goal, false), Next::Nothing));
        bands
    }

    #[test]
    fn bands_cover_each_sample_once_and_then_all_is_idle() {
        assert_eq!(
            all_bands(Goal { count: 2, is_traced: false }, SampleRows { unshown: 40, shown: 40 }),
            [(0, 0..32, false), (0, 32..40, false), (1, 0..32, true), (1, 32..40, true)]
        );
    }

    #[test]
    fn a_traced_picture_is_denoised_at_each_doubling_and_at_the_end() {
        let rows = SampleRows { unshown: 2, shown: 4 };
        let denoised = |count| {
            let bands = all_bands(Goal { count, is_traced: true }, rows);
            bands.into_iter().filter(|(_, rows, _)| rows.end == 4).map(|(index, ..)| index + 1).collect::<Vec<_>>()
        };
        assert_eq!((denoised(10), denoised(1)), (vec![2, 4, 8, 10], vec![1]));
    }
}
