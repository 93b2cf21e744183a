//! Finding the inputs in a folder.

use super::files::{Files, has_extension};
use super::sniff::FORMATS;
use crate::error::printable;
use std::path::{Path, PathBuf};

/// The models and scene files in a folder, in order of name. Depth 1 leaves out its subfolders.
pub fn inputs_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    // Other programs use TOML too.
    let is_scene =
        |path: &Path| Files::default().read(path).is_ok_and(|bytes| super::text::decode(&bytes).0.contains("objects"));
    let is_input = |path: &PathBuf| {
        FORMATS.iter().any(|format| has_extension(path, format.extensions))
            || (has_extension(path, &["toml"]) && is_scene(path))
    };
    let entries = walkdir::WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter().filter_entry(is_shown);
    let readable =
        entries.filter_map(|entry| entry.inspect_err(|error| log::warn!("{}", printable(&error.to_string()))).ok());
    readable.map(walkdir::DirEntry::into_path).filter(|path| is_input(path) && !path.is_dir()).collect()
}
