//! Finding the inputs in a folder.

use super::archive;
use super::files::{Files, has_extension, names_in_archive};
use super::sniff::has_model_extension;
use crate::error::printable;
use std::path::{Path, PathBuf};

/// The models and scene files in a folder, in order of name. Depth 1 leaves out its subfolders.
pub fn inputs_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    // Other programs use TOML too.
    let is_scene =
        |path: &Path| Files::default().read(path).is_ok_and(|bytes| super::text::decode(&bytes).0.contains("objects"));
    // And ZIP.
    let is_download = |path: &Path| {
        names_in_archive(path)
            .iter()
            .map(Path::new)
            .any(|it| has_model_extension(it) || has_extension(it, archive::EXTENSIONS))
    };
    let is_input = |path: &PathBuf| {
        has_model_extension(path)
            || (has_extension(path, archive::EXTENSIONS) && is_download(path))
            || (has_extension(path, &["toml"]) && is_scene(path))
    };
    let entries = walkdir::WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter().filter_entry(is_shown);
    let readable =
        entries.filter_map(|entry| entry.inspect_err(|error| log::warn!("{}", printable(&error.to_string()))).ok());
    readable.map(walkdir::DirEntry::into_path).filter(|path| is_input(path) && !path.is_dir()).collect()
}

/// Whether folders have always been searched for such a file, so that scripts may rely on its output's name.
pub fn is_of_first_release(path: &Path) -> bool {
    has_extension(path, &["obj", "stl", "ply", "gltf", "glb", "toml"])
}
