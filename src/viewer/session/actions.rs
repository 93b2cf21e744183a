//! Carrying out what the user means. What needs no file, window or device is left to `State`.

use super::{Session, live};
use crate::render::Shot;
use crate::viewer::action::Action;
use crate::viewer::{dialog, saving};
use crate::{Result, import};

impl Session {
    /// `is_moving` says that more changes are likely to follow at once.
    pub(super) fn perform(&mut self, action: Action, is_moving: bool) -> Result<()> {
        log::trace!("{action:?}");
        let started = std::time::Instant::now();
        self.window.request_redraw();
        match (action, &self.state.document) {
            (Action::Escape, _) => self.is_over = !self.state.leave_tool(),
            (Action::Quit, _) => self.is_over = true,
            (Action::Step(by), _) => self.loader.step(by),
            (Action::Open(path), _) => self.loader.open(path),
            (Action::AskForFile, _) => self.ask_for_file(),
            (Action::SetSky(name), _) => self.loader.open_sky(name),
            (Action::Capture, _) => self.wants_capture = true,
            (Action::SaveScene, Some(document)) => {
                self.state.tell(saving::scene(document, self.state.area.size, self.goal().count)?)
            }
            (Action::Screenshot, Some(document)) => {
                let renderer = &mut live(&mut self.screen)?.renderer;
                if !self.pacing.is_full() {
                    renderer.draw(&Shot::new(&document.scene, self.state.area.size))?;
                }
                self.state.tell(saving::screenshot(document, &renderer.read_picture()?)?);
            }
            (action, _) => {
                if self.state.apply(&action, self.pointer()) {
                    self.pacing.invalidate(is_moving);
                }
                log::trace!("that took {:.1?}", started.elapsed());
            }
        }
        Ok(())
    }

    fn ask_for_file(&mut self) {
        if !self.is_asking {
            self.is_asking = true;
            let last = self.state.preferences.recent.first().map(std::path::Path::new);
            let folder = last.map(|path| import::folder_of(import::file_on_disk(path)));
            dialog::ask(&self.window, folder, self.proxy.clone());
        }
    }
}
