//! One redraw: the panel, the scene if it has changed, and any capture of the two.

use super::{PATIENCE, Session, live};
use crate::error::Place;
use crate::gpu::Capture;
use crate::render::{Quality, Shot};
use crate::viewer::{panel, saving};
use crate::{Result, export};
use glam::UVec2;
use std::time::Instant;

impl Session {
    pub(super) fn redraw(&mut self) -> Result<()> {
        if !self.is_visible() {
            return Ok(());
        }
        // First, so that the marks over the picture go with the camera that it is drawn from.
        self.state.settle_camera();
        let has_run = self.state.step();
        self.state.follow(self.pointer().filter(|_| !self.input.is_dragging() && !has_run));
        let (samples, old_area) = ((self.pacing.samples_done(), self.goal().count), self.state.area);
        let screen = live(&mut self.screen)?;
        let device = screen.renderer.gpu.capabilities.clone();
        let quality = self.state.scene().map(|scene| Quality::choose(scene, &device));
        let status = panel::Status { device: &device, quality, samples, loading: self.loader.busy.as_ref() };
        let (mut edits, started) = (panel::Edits::default(), Instant::now());
        let overlay = screen.lay_out(|ui| panel::show(ui, &mut self.state, &status, &mut edits))?;
        log::trace!("laid out the panel in {:.1?}", started.elapsed());
        self.repaint_at = Instant::now().checked_add(overlay.repaint_after);
        edits.actions.into_iter().try_for_each(|action| self.perform(action, edits.is_dragging))?;

        self.state.settle_camera();
        edits.changed_scene |= !edits.is_dragging && self.state.let_go();
        let is_resized = self.state.area != old_area && old_area.size != UVec2::ZERO;
        let is_moving = self.state.is_running() || edits.is_dragging || is_resized;
        if edits.changed_scene || has_run || self.state.area != old_area {
            self.pacing.invalidate(is_moving);
            self.state.forget_pointed();
        }
        let capture = self.begin_capture()?;
        let (started, is_draft) = (Instant::now(), self.pacing.draft_scale().is_some());
        let drew = self.draw_scene()?;
        self.draw_outline(drew)?;
        if !live(&mut self.screen)?.present(self.state.area, &overlay)? {
            self.repaint_at = Some(Instant::now() + 10 * PATIENCE);
        }
        if drew {
            let (kind, size) = (if is_draft { "draft" } else { "frame" }, self.state.area.size);
            log::debug!("showed a {kind} of {}x{} in {:.0?}", size.x, size.y, started.elapsed());
        }
        capture.map_or(Ok(()), |capture| self.end_capture(capture))?;
        self.launch.gpu.check_validation()
    }

    /// Returns whether there was anything to draw.
    fn draw_scene(&mut self) -> Result<bool> {
        if !self.pacing.is_stale() || self.state.document.is_none() {
            return Ok(false);
        }
        self.make_way()?;
        let (renderer, scale) = (&mut live(&mut self.screen)?.renderer, self.pacing.draft_scale());
        let size = (self.state.area.size.as_vec2() * scale.unwrap_or(1.0)).as_uvec2().max(UVec2::ONE);
        let (most, since) = (UVec2::splat(renderer.gpu.capabilities.max_target_side), Instant::now());
        if let Some(scene) = self.state.scene() {
            let submission = renderer.draw(&Shot { is_draft: scale.is_some(), ..Shot::new(scene, size.min(most)) })?;
            self.pacing.frame_submitted(submission, since);
        }
        Ok(true)
    }

    /// A new selection needs no new picture, so refinement goes on.
    fn draw_outline(&mut self, is_picture_new: bool) -> Result<()> {
        let (renderer, tools) = (&mut live(&mut self.screen)?.renderer, &mut self.state.tools);
        let (Some(document), Some(size)) = (&self.state.document, renderer.picture_size()) else { return Ok(()) };
        let is_selection_new = self.outlined != tools.selected_part();
        self.outlined = tools.selected_part();
        let is_outline_stale = is_selection_new || (is_picture_new && self.outlined.is_some());
        if !is_outline_stale {
            return Ok(());
        }
        tools.follow(&document.scene);
        renderer.outline(&Shot::new(&document.scene, size), tools.selected.as_ref().map_or(&[], |it| &it.shares))
    }

    fn begin_capture(&mut self) -> Result<Option<Capture>> {
        if self.state.document.is_none() || !self.wants_capture {
            return Ok(None);
        }
        self.wants_capture = false;
        // One frame first, so that the capture holds every pass and no upload.
        self.pacing.invalidate(false);
        self.draw_scene()?;
        self.pacing.invalidate(false);
        live(&mut self.screen)?.renderer.forget_shadows();
        Ok(Capture::begin().inspect_err(|error| self.show_error(error)).ok())
    }

    fn end_capture(&mut self, capture: Capture) -> Result<()> {
        let bytes = capture.end()?;
        let unasked =
            self.state.document.as_ref().map(|document| saving::file_name(document, ".rdc")).unwrap_or_default();
        let is_input = |path: &std::path::PathBuf| {
            self.state
                .document
                .iter()
                .flat_map(|it| &it.report.files)
                .any(|file| file.canonicalize().ok() == path.canonicalize().ok())
        };
        let path = match self.launch.capture.take().filter(|path| !is_input(path)) {
            Some(path) => export::write_whole(&path, &bytes).map(|()| path)?,
            None => export::write_new(&unasked, &bytes)?,
        };
        self.state.tell(format!("Saved {}", Place(&path, None)));
        self.window.request_redraw();
        Ok(())
    }
}
