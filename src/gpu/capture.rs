//! Frame captures, through RenderDoc's in-application API.

use crate::{Error, Result};
use renderdoc::{InputButton, OverlayBits, RenderDoc, V141};
use std::ptr::null;

/// A capture in progress.
pub struct Capture {
    api: RenderDoc<V141>,
    folder: tempfile::TempDir,
}

impl Capture {
    /// RenderDoc is there if the device was opened for capture, or if RenderDoc started the program.
    fn api() -> Result<RenderDoc<V141>> {
        RenderDoc::new().map_err(|_| {
            Error::Device(
                "RenderDoc is not loaded; get it from https://renderdoc.org and start shadelight with --capture PATH"
                    .into(),
            )
        })
    }

    /// RenderDoc would take F12, and write over the picture.
    pub fn leave_keys_and_window_to_us() {
        if let Ok(mut api) = Self::api() {
            api.set_capture_keys::<InputButton>(&[]);
            api.set_focus_toggle_keys::<InputButton>(&[]);
            api.mask_overlay_bits(OverlayBits::NONE, OverlayBits::NONE);
        }
    }

    pub fn begin() -> Result<Self> {
        let mut api = Self::api()?;
        // RenderDoc chooses the end of the file's name, so it writes to a folder of our own.
        let folder = tempfile::tempdir().map_err(|error| Error::output(&std::env::temp_dir(), error))?;
        api.set_capture_file_path_template(folder.path().join("frame"));
        api.start_frame_capture(null(), null());
        Ok(Self { api, folder })
    }

    /// The contents of the `.rdc` file.
    pub fn end(mut self) -> Result<Vec<u8>> {
        self.api.end_frame_capture(null(), null());
        let written = std::fs::read_dir(self.folder.path()).into_iter().flatten().flatten().next();
        let bytes = written.and_then(|file| std::fs::read(file.path()).ok());
        bytes.ok_or_else(|| Error::Device("RenderDoc wrote no capture".into()))
    }
}
