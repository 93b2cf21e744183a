//! What happens while no event waits: reloading, probing and refining, each in steps too short to delay input.

use super::{PATIENCE, Session, Work, live};
use crate::Result;
use crate::render::Shot;
use crate::viewer::pacing::Next;
use std::time::Instant;

impl Session {
    /// Returns whether there is news.
    pub(super) fn probe(&mut self) -> Result<bool> {
        let pixel = self.pointed_pixel().filter(|&pixel| self.state.probe.is_none_or(|(probed, _)| probed != pixel));
        let Some((pixel, scene)) = pixel.zip(self.state.scene()) else { return Ok(false) };
        let found = live(&mut self.screen)?.renderer.probe(&Shot::new(scene, self.state.area.size), pixel)?;
        log::debug!("probed {found:?}");
        // The probe has taken the frame's timer.
        self.work.take_if(|(_, work)| matches!(work, Work::Frame));
        self.state.probe = Some((pixel, found));
        Ok(true)
    }

    /// Does one short step of whatever waits. Returns when to be called again, if no event comes before.
    pub fn work_between_events(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        if self.loader.reload_if_due() | self.repaint_at.take_if(|due| *due <= now).is_some() {
            self.window.request_redraw();
        }
        let next_step = if self.finish_work()? { self.start_work()? } else { Some(now) };
        Ok([next_step, self.repaint_at, self.loader.reload_at].into_iter().flatten().min())
    }

    /// Returns whether the device is free.
    fn finish_work(&mut self) -> Result<bool> {
        let Some((submission, work)) = &self.work else { return Ok(true) };
        let renderer = &live(&mut self.screen)?.renderer;
        if self.state.spun_at.is_some() {
            self.window.request_redraw();
        }
        if !renderer.gpu.wait_for(*submission, PATIENCE)? {
            return Ok(false);
        }
        let has_news = match *work {
            Work::Frame => {
                self.state.pass_times = renderer.pass_times()?;
                !self.state.hides_panel || self.state.shows_timings
            }
            Work::Band { rows, is_shown, since } => {
                self.pacing.band_took(rows, since.elapsed());
                is_shown
            }
        };
        if has_news && self.input.held.is_none() {
            self.window.request_redraw();
        }
        if self.pacing.is_full()
            && self.pacing.samples_done() == if self.sample_count() > 1 { self.sample_count() } else { 0 }
        {
            log::debug!("at rest");
        }
        (self.work, self.failures) = (None, 0);
        Ok(true)
    }

    fn start_work(&mut self) -> Result<Option<Instant>> {
        if self.state.document.is_none() || !self.is_visible() || self.state.spun_at.is_some() {
            return Ok(None);
        }
        let is_held = self.input.held.is_some();
        if self.pacing.is_full() && !is_held && !self.state.hides_panel && self.probe()? {
            self.window.request_redraw();
        }
        let count = self.sample_count();
        let renderer = &mut live(&mut self.screen)?.renderer;
        let size = renderer.picture_size().unwrap_or_default();
        match (self.pacing.next(size.y, count, is_held), self.state.scene()) {
            (Next::Band(sample), Some(scene)) => {
                let work =
                    Work::Band { rows: sample.rows.len() as u32, is_shown: sample.is_shown, since: Instant::now() };
                self.work = Some((renderer.draw(&Shot { sample: Some(sample), ..Shot::new(scene, size) })?, work));
                return Ok(Some(Instant::now()));
            }
            (Next::WaitUntil(time), _) => return Ok(Some(time)),
            (Next::Frame, _) => self.window.request_redraw(),
            _ => {}
        }
        Ok(None)
    }
}
