//! What happens while no event waits: reloading, probing and refining, each in steps too short to delay input.

use super::{PATIENCE, Session, live};
use crate::gpu::FRAMES_IN_FLIGHT;
use crate::render::Shot;
use crate::viewer::pacing::{Job, Next, Work};
use crate::{Error, Result};
use std::time::{Duration, Instant};

/// How often to ask whether the ray tree has been built.
const TREE_POLL: Duration = Duration::from_millis(20);

impl Session {
    /// Returns whether there is news.
    fn probe(&mut self) -> Result<bool> {
        let pixel = self.pointer().map(|pointer| pointer.place.as_uvec2());
        let pixel = pixel.filter(|&pixel| self.state.probe.is_none_or(|(probed, _)| probed != pixel));
        let Some((pixel, scene)) = pixel.zip(self.state.scene()) else { return Ok(false) };
        let found = live(&mut self.screen)?.renderer.probe(&Shot::new(scene, self.state.area.size), pixel)?;
        log::debug!("probed {found:?}");
        self.state.probe = Some((pixel, found));
        Ok(true)
    }

    /// Does one short step of whatever waits. Returns when to be called again, if no event comes before.
    pub fn work_between_events(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        let is_reloading = self.loader.reload_if_due();
        let is_repaint_due = self.repaint_at.take_if(|due| *due <= now).is_some();
        if is_reloading || is_repaint_due {
            self.window.request_redraw();
        }
        let next_step = if self.finish_work()? { self.start_work()? } else { Some(now) };
        Ok([next_step, self.repaint_at, self.loader.reload_at].into_iter().flatten().min())
    }

    /// Returns whether the device is free.
    fn finish_work(&mut self) -> Result<bool> {
        if self.state.is_running() && self.pacing.oldest_job().is_some() {
            self.window.request_redraw();
        }
        while let Some(job) = self.pacing.oldest_job() {
            if !live(&mut self.screen)?.renderer.gpu.wait_for(job.submission, PATIENCE)? {
                return Ok(false);
            }
            self.finish(job)?;
        }
        Ok(true)
    }

    /// The next frame will take the timer of the oldest that is in flight, so that is waited for and read first.
    pub(super) fn make_way(&mut self) -> Result<()> {
        match self.pacing.oldest_job() {
            Some(job) if self.pacing.job_count() >= FRAMES_IN_FLIGHT => self.finish(job),
            _ => Ok(()),
        }
    }

    fn finish(&mut self, job: Job) -> Result<()> {
        let times = live(&mut self.screen)?.renderer.pass_times_of(job.submission)?;
        let milliseconds = times.iter().map(|&(_, time)| time).reduce(|a, b| a + b);
        self.pacing.job_finished(milliseconds.and_then(|it| Duration::try_from_secs_f64(it / 1e3).ok()));
        let has_news = match job.work {
            Work::Frame { .. } => {
                self.state.pass_times = times;
                !self.state.preferences.hides_panel || self.state.shows_timings
            }
            Work::Band { is_shown, .. } => is_shown,
        };
        if has_news && self.input.held.is_none() {
            self.window.request_redraw();
        }
        if self.pacing.job_count() == 0 && self.pacing.is_at_rest(self.goal()) && !self.state.is_running() {
            log::debug!("at rest");
        }
        Ok(())
    }

    fn start_work(&mut self) -> Result<Option<Instant>> {
        if self.state.document.is_none() || !self.is_visible() || self.state.is_running() {
            return Ok(None);
        }
        let is_held = self.input.held.is_some();
        if self.pacing.is_full() && !is_held && self.state.is_probe_shown && self.probe()? {
            self.window.request_redraw();
        }
        match self.pacing.next(self.goal(), is_held) {
            Next::Band => return self.start_band(),
            Next::WaitUntil(time) => return Ok(Some(time)),
            Next::Frame => self.window.request_redraw(),
            Next::Nothing => {}
        }
        Ok(None)
    }

    fn start_band(&mut self) -> Result<Option<Instant>> {
        let (goal, Some(scene)) = (self.goal(), self.state.scene()) else { return Ok(None) };
        let renderer = &mut live(&mut self.screen)?.renderer;
        let shot = Shot::new(scene, renderer.picture_size().unwrap_or_default());
        let rows = match renderer.try_sample_rows(&shot) {
            Ok(Some(rows)) => rows,
            Ok(None) => return Ok(Some(Instant::now() + TREE_POLL)),
            Err(error @ (Error::InvalidOption(_) | Error::Device(_) | Error::OutOfMemory)) if goal.is_traced => {
                self.stop_tracing(&error);
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        let (sample, since) = (self.pacing.next_band(goal, rows), Instant::now());
        self.pacing.band_submitted(renderer.draw(&Shot { sample: Some(sample.clone()), ..shot })?, &sample, since);
        Ok(Some(Instant::now()))
    }

    /// What is too large to trace can still be rasterized.
    fn stop_tracing(&mut self, refusal: &Error) {
        if let Some(document) = &mut self.state.document {
            document.scene.settings.trace = false;
        }
        self.show_error(refusal);
        self.pacing.invalidate(false);
        self.window.request_redraw();
    }
}
