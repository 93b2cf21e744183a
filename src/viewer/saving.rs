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
    if document.input.to_str().is_none() {
        return Err(Error::input(&document.input, "its path is not UTF-8, so a scene file cannot name it"));
    }
    let mut document = document.clone();
    document.scene.settings.samples = Some(samples);
    let path =
        export::write_new(&file_name(&document, "-scene.toml"), document.to_scene_file(Path::new("")).as_bytes())?;
    Ok(format!("Saved {}; `render` draws this picture from it with --size {}x{}", Place(&path, None), size.x, size.y))
}
