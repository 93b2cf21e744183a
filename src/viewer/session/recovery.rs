//! Going on after a failure.

use super::Session;
use crate::viewer::screen::Screen;
use crate::{Error, Result};
use std::time::Instant;

impl Session {
    /// Shows a failed output in the window, and answers a failed device with a new one.
    pub fn recover(&mut self, error: Error) -> Result<()> {
        match error {
            Error::DeviceLost | Error::OutOfMemory if self.resets.allow_restart(Instant::now()) => {
                log::warn!("{error}");
                self.screen = None;
                self.launch.gpu.is_cautious = true;
                self.lower_quality();
                self.pacing.forget_jobs();
                self.pacing.invalidate(false);
                match Screen::new(&self.launch.gpu, &self.window) {
                    Ok(screen) => self.screen = Some(screen),
                    Err(error) => return self.recover(error),
                }
            }
            Error::Output { .. } => self.show_error(&error),
            _ => return Err(error),
        }
        self.window.request_redraw();
        Ok(())
    }

    /// The same work would most likely fail again.
    fn lower_quality(&mut self) {
        if let Some(document) = &mut self.state.document {
            let settings = &mut document.scene.settings;
            (settings.trace, settings.samples, settings.msaa) = (false, Some(1), Some(1));
            settings.shadow_size = Some(settings.shadow_size.unwrap_or(u32::MAX).min(1024));
        }
        self.state.tell("The device failed, and was started again at a lower quality; the Look tab raises it".into());
    }

    pub(super) fn show_error(&mut self, error: &Error) {
        log::error!("{error}");
        self.state.error = Some(error.to_string());
    }
}
