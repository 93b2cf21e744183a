//! Takes the place of `capture.rs` where RenderDoc does not run.

use crate::{Error, Result};

pub enum Capture {}

impl Capture {
    pub fn leave_keys_and_window_to_us() {}

    pub fn begin() -> Result<Self> {
        Err(Error::Device(super::loader::renderdoc_advice("macos").into()))
    }

    pub fn end(self) -> Result<Vec<u8>> {
        match self {}
    }
}
