//! The only place that opens a file for reading.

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

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}

pub fn has_sky_extension(path: &Path) -> bool {
    has_extension(path, &["hdr", "exr", "png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "gif"])
}
