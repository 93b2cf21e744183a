//! How much to draw when: cheap frames while anything moves, a full one after, then refinement, then nothing.
//! It decides, and keeps track of what the device is busy with; `session/` only carries that out.

use crate::gpu::Submission;
use crate::render::Sample;
use std::time::{Duration, Instant};

/// The picture's scale in drafts, which also do without MSAA and soft shadows.
const DRAFT_SCALES: [f32; 4] = [1.0, 0.7, 0.5, 0.35];
const TOO_SLOW: Duration = Duration::from_millis(70);
const FAST: Duration = Duration::from_millis(35);
/// After this long with no change, the scene is at rest.
const SETTLING: Duration = Duration::from_millis(200);
/// Input waits for at most about one band of a refined sample.
const BAND_TIME: Duration = Duration::from_millis(30);
/// A mean of fewer samples looks worse than the plain frame.
const FIRST_SHOWN_SAMPLE: u32 = 16;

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
    Band(Sample),
    WaitUntil(Instant),
    Nothing,
}

/// What the device is busy with.
#[derive(Clone, Copy)]
pub enum Work {
    Frame,
    Band { rows: u32, is_shown: bool, since: Instant },
}

pub struct Pacing {
    work: Option<(Submission, Work)>,
    stage: Stage,
    changed_at: Instant,
    /// 0 while the device keeps up with full frames; else a draft scale, from 1.
    economy: usize,
    band_rows: u32,
}

impl Pacing {
    pub fn new() -> Self {
        Self {
            work: None,
            stage: Stage::Stale { is_moving: false },
            changed_at: Instant::now(),
            economy: 0,
            band_rows: 32,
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
        self.economy
            .checked_sub(1)
            .filter(|_| self.stage == Stage::Stale { is_moving: true })
            .map(|level| DRAFT_SCALES[level])
    }

    pub fn frame_took(&mut self, time: Duration) {
        let is_draft = self.draft_scale().is_some();
        self.economy = match time {
            _ if !is_draft && time > TOO_SLOW => self.economy.max(1),
            _ if !is_draft => 0,
            _ if time > TOO_SLOW => (self.economy + 1).min(DRAFT_SCALES.len()),
            _ if time < FAST => (self.economy - 1).max(1),
            _ => self.economy,
        };
        (self.stage, self.changed_at) =
            (if is_draft { Stage::Draft } else { Stage::Full { sample: 0, row: 0 } }, Instant::now());
    }

    pub fn frame_submitted(&mut self, submission: Submission) {
        self.work = Some((submission, Work::Frame));
    }

    pub fn band_submitted(&mut self, submission: Submission, band: &Sample, since: Instant) {
        self.work = Some((submission, Work::Band { rows: band.rows.len() as u32, is_shown: band.is_shown, since }));
    }

    pub fn work(&self) -> Option<(Submission, Work)> {
        self.work
    }

    pub fn work_finished(&mut self) {
        if let Some((_, Work::Band { rows, since, .. })) = self.work.take() {
            self.band_took(rows, since.elapsed());
        }
    }

    /// For when nothing more can be learned of it.
    pub fn forget_work(&mut self) {
        self.work = None;
    }

    /// Whether a picture that refines to `count` samples is finished.
    pub fn is_at_rest(&self, count: u32) -> bool {
        matches!(self.stage, Stage::Full { sample, .. } if count == 1 || sample >= count)
    }

    fn band_took(&mut self, rows: u32, time: Duration) {
        let fitting = f64::from(rows) * BAND_TIME.as_secs_f64() / time.as_secs_f64().max(1e-4);
        self.band_rows = (fitting as u32).clamp(32, 2 * self.band_rows).min(crate::limits::OUTPUT_SIDE);
    }

    /// The samples that are in the mean.
    pub fn samples_done(&self) -> u32 {
        if let Stage::Full { sample, .. } = self.stage { sample } else { 0 }
    }

    /// What to do while no event waits, for a picture `height` rows high that refines to `count` samples.
    pub fn next(&mut self, height: u32, count: u32, is_held: bool) -> Next {
        let at_rest = self.changed_at + SETTLING;
        match self.stage {
            Stage::Stale { .. } => Next::Frame,
            _ if is_held || self.is_at_rest(count) => Next::Nothing,
            _ if Instant::now() < at_rest => Next::WaitUntil(at_rest),
            Stage::Draft => {
                self.stage = Stage::Stale { is_moving: false };
                Next::Frame
            }
            Stage::Full { sample: index, row } => {
                let end = height.min(row + self.band_rows);
                self.stage = if end == height {
                    Stage::Full { sample: index + 1, row: 0 }
                } else {
                    Stage::Full { sample: index, row: end }
                };
                let is_shown = end == height && (index + 1 == count || (index + 1).is_multiple_of(FIRST_SHOWN_SAMPLE));
                Next::Band(Sample { index, count, rows: row..end, is_shown })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settle(pacing: &mut Pacing) {
        pacing.changed_at -= 2 * SETTLING;
    }

    #[test]
    fn a_slow_device_drafts_while_moving_and_restores_quality_at_rest() {
        let mut pacing = Pacing::new();
        let mut move_slowly = || {
            pacing.invalidate(true);
            let scale = pacing.draft_scale();
            pacing.frame_took(2 * TOO_SLOW);
            scale
        };
        assert_eq!([(); 6].map(|()| move_slowly()), [None, Some(1.0), Some(0.7), Some(0.5), Some(0.35), Some(0.35)]);
        assert!(matches!(pacing.next(100, 1, false), Next::WaitUntil(_)));
        settle(&mut pacing);
        assert!(matches!(pacing.next(100, 1, false), Next::Frame) && pacing.draft_scale().is_none());
    }

    #[test]
    fn bands_cover_each_sample_once_and_then_all_is_idle() {
        let mut pacing = Pacing::new();
        pacing.frame_took(FAST);
        settle(&mut pacing);
        let bands = std::iter::from_fn(|| {
            if let Next::Band(band) = pacing.next(40, 2, false) {
                Some((band.index, band.rows, band.is_shown))
            } else {
                None
            }
        });
        assert_eq!(
            bands.collect::<Vec<_>>(),
            [(0, 0..32, false), (0, 32..40, false), (1, 0..32, false), (1, 32..40, true)]
        );
        assert!(matches!(pacing.next(40, 2, false), Next::Nothing));
    }
}
