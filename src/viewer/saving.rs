//! Screenshots and scene files. They go to the current folder, and never replace anything.

use crate::document::Document;
use crate::error::Place;
use crate::export::{self, Format};
use crate::scene_file::demos;
use crate::{Error, Picture, Result};
use glam::UVec2;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

pub fn file_name(document: &Document, ending: &str) -> PathBuf {
    let stem = document.input.file_stem().unwrap_or_default();
    let mut name = export::safe_name(demos::name_in(&document.input).map_or(stem, OsStr::new));
    name.push(ending);
    name.into()
}

/// Returns what to tell the user.
pub fn screenshot(document: &Document, picture: &Picture) -> Result<String> {
    let path = file_name(document, "-screenshot.png");
    let bytes = picture.encode(Format::Png).map_err(|error| Error::output(&path, error))?;
    Ok(format!("Saved {}", Place(&export::write_new(&path, &bytes)?, None)))
}

pub fn scene(document: &Document, size: UVec2, samples: u32) -> Result<String> {
    let name = file_name(document, "-scene.toml");
    if document.input.to_str().is_none() {
        return Err(Error::output(&name, "the input's path is not UTF-8, so a scene file cannot name it"));
    }
    let mut document = document.clone();
    document.scene.settings.samples = Some(samples);
    let path = export::write_new(&name, document.to_scene_file(Path::new("")).as_bytes())?;
    Ok(format!("Saved {}; `render` draws this picture from it with --size {}x{}", Place(&path, None), size.x, size.y))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// The window shows a failed output, and closes at any other error.
    #[test]
    fn a_path_that_no_scene_file_can_name_is_a_failed_output() {
        let mut document = crate::document::load("demo:shading".as_ref(), Default::default()).unwrap();
        document.input = crate::names::os_string(b"caf\xe9.obj").into();
        assert!(matches!(scene(&document, UVec2::ONE, 1), Err(Error::Output { .. })));
    }
}
