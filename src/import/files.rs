//! The only place that opens a file for reading.

use super::Loader;
use super::sniff::has_extension;
use crate::error::printable;
use crate::{Error, Result, limits};
use std::collections::HashMap;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A folder's entries, by their folded names.
type Listing = std::collections::BTreeMap<String, PathBuf>;

#[derive(Default)]
pub struct Files {
    /// With links resolved.
    confinement: Option<PathBuf>,
    listings: Mutex<HashMap<PathBuf, Arc<Listing>>>,
    subfolders: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Files {
    pub fn confined_to(folder: &Path) -> Self {
        Self { confinement: Some(folder.canonicalize().unwrap_or_else(|_| folder.into())), ..Self::default() }
    }

    pub fn is_outside(&self, path: &Path) -> bool {
        self.confinement.as_ref().is_some_and(|folder| path.canonicalize().is_ok_and(|real| !real.starts_with(folder)))
    }

    /// Reads a regular file. The error is the cause, without the path.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let ((file, length), mut bytes) = (self.open(path)?, Vec::new());
        bytes
            .try_reserve_exact(length as usize)
            .map_err(|_| format!("there is not enough memory for its {length} bytes"))?;
        // No further than its stated length: some files of /proc say 0, and never end.
        file.take(length).read_to_end(&mut bytes).map_err(describe)?;
        Ok(bytes)
    }

    fn open(&self, path: &Path) -> Result<(std::fs::File, u64), String> {
        if is_network_path(path) {
            return Err("it names another computer, and nothing is fetched from a network".into());
        }
        if self.is_outside(path) {
            return Err("it is outside the input's folder, which --confine forbids".into());
        }
        // Asked before opening, because opening a pipe blocks.
        let metadata = std::fs::metadata(path).map_err(describe)?;
        match metadata.len() {
            _ if metadata.is_dir() => Err("it is a folder; name a file in it".into()),
            _ if !metadata.is_file() => Err("it is a pipe or a device, and only regular files are read".into()),
            length if length > limits::FILE_BYTES => Err(limits::exceeded("bytes", length, limits::FILE_BYTES)),
            length => Ok((std::fs::File::open(path).map_err(describe)?, length)),
        }
    }

    pub fn subfolders(&mut self, folder: &Path) -> Vec<PathBuf> {
        let listing = self.list(folder);
        self.subfolders
            .entry(folder.into())
            .or_insert_with(|| listing.values().filter(|path| path.is_dir()).cloned().collect())
            .clone()
    }

    pub fn list(&self, folder: &Path) -> Arc<Listing> {
        let read = || {
            let entries =
                (!self.is_outside(folder)).then(|| std::fs::read_dir(Path::new(".").join(folder)).ok()).flatten();
            let names = entries.into_iter().flatten().flatten().map(|entry| entry.file_name());
            Arc::new(names.map(|name| (super::text::folded(&name.to_string_lossy()), folder.join(name))).collect())
        };
        self.listings.lock().unwrap_or_else(PoisonError::into_inner).entry(folder.into()).or_insert_with(read).clone()
    }
}

/// The models and scene files in a folder, in order of name. Depth 1 leaves out its subfolders.
pub fn inputs_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    // Other programs use TOML too.
    let is_scene =
        |path: &Path| Files::default().read(path).is_ok_and(|bytes| super::text::decode(&bytes).0.contains("objects"));
    let is_input = |path: &PathBuf| {
        has_extension(path, &["obj", "stl", "ply", "gltf", "glb"]) || (has_extension(path, &["toml"]) && is_scene(path))
    };
    let entries = walkdir::WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter().filter_entry(is_shown);
    let readable =
        entries.filter_map(|entry| entry.inspect_err(|error| log::warn!("{}", printable(&error.to_string()))).ok());
    readable.map(walkdir::DirEntry::into_path).filter(|path| is_input(path) && !path.is_dir()).collect()
}

/// Whether the file could be opened, without reading it.
pub fn check_readable(path: &Path) -> Result<()> {
    Files::default().open(path).map(drop).map_err(|cause| Error::input(path, cause))
}

/// On Windows, merely asking about such a path makes a connection.
pub fn is_network_path(path: &Path) -> bool {
    let text = path.to_string_lossy();
    text.contains("://") || (cfg!(windows) && text.replace('\\', "/").starts_with("//") && !text.starts_with(r"\\?\"))
}

fn describe(error: std::io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file; check its name and folder".into(),
        ErrorKind::PermissionDenied => "permission to read it is denied; check its owner and mode".into(),
        _ => format!("it cannot be read: {error}"),
    }
}

impl Loader {
    pub(super) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let bytes = self.files.read(path).map_err(|cause| Error::input(path, cause))?;
        self.report.files.push(path.into());
        Ok(bytes)
    }
}
