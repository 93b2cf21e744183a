//! The state of one load, which every reader works through.

use super::files::{Files, file_on_disk, folder_of};
use super::images::cache::Cache;
use super::{Report, text};
use crate::scene::Up;
use crate::{Error, Result};
use std::borrow::Cow;
use std::path::Path;

#[derive(Clone, Copy, Debug, Default)]
pub struct LoadOptions {
    /// Replaces each model's own up axis.
    pub up: Option<Up>,
    /// Keeps all reads inside the input's folder.
    pub confine: bool,
    /// Huge images are halved until they are at most this many texels a side. `scene::sharpness` tells whether that did.
    pub texture_side: Option<u32>,
}

/// The state of one load.
pub struct Loader {
    pub files: Files,
    pub report: Report,
    pub images: Cache,
    pub options: LoadOptions,
}

impl Loader {
    pub fn new(input: &Path, options: LoadOptions) -> Self {
        let files = if options.confine { Files::confined_to(folder_of(file_on_disk(input))) } else { Files::default() };
        Self { files, report: Report::default(), images: Cache::default(), options }
    }

    /// For an input that is in memory.
    pub fn without_files(options: LoadOptions) -> Self {
        Self { files: Files::sealed(), report: Report::default(), images: Cache::default(), options }
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.files.enter(path)?;
        let bytes = self.files.read(path).map_err(|cause| Error::input(path, cause))?;
        self.report.files.extend(self.files.download_of(path).map(Path::to_owned));
        self.report.files.push(path.into());
        Ok(bytes)
    }

    pub fn decode<'a>(&mut self, path: &Path, bytes: &'a [u8]) -> Cow<'a, str> {
        let (text, encoding) = text::decode(bytes);
        if let Some(encoding) = encoding {
            self.report.repaired((path, None), "the text is not UTF-8", format_args!("read as {encoding}"));
        }
        text
    }
}
