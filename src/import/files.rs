//! The only place that opens a file for reading. An archive that has been mounted is a folder too.

use super::archive::{Archive, Listing, is_zip};
use crate::{Error, Result, limits};
use std::collections::HashMap;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Default)]
pub struct Files {
    /// With links resolved.
    confinement: Option<PathBuf>,
    /// Whether there is no disk at all, but only what is mounted.
    is_sealed: bool,
    listings: Mutex<HashMap<PathBuf, Arc<Listing>>>,
    subfolders: HashMap<PathBuf, Vec<PathBuf>>,
    archives: HashMap<PathBuf, Arc<Archive>>,
}

impl Files {
    pub fn confined_to(folder: &Path) -> Self {
        Self { confinement: Some(folder.canonicalize().unwrap_or_else(|_| folder.into())), ..Self::default() }
    }

    pub fn sealed() -> Self {
        Self { is_sealed: true, ..Self::default() }
    }

    fn is_outside(&self, path: &Path) -> bool {
        let leaves = |folder: &PathBuf| path.canonicalize().is_ok_and(|real| !real.starts_with(folder));
        self.is_sealed || self.confinement.as_ref().is_some_and(leaves)
    }

    /// From now on its files have paths below its own.
    pub fn mount(&mut self, path: &Path, bytes: Vec<u8>) -> Result<Arc<Archive>, String> {
        let archive = Arc::new(Archive::open(path, bytes, self.archive_around(path))?);
        self.archives.insert(path.into(), archive.clone());
        Ok(archive)
    }

    /// Mounts the archives that a path leads through.
    pub fn enter(&mut self, path: &Path) -> Result<()> {
        let ancestors: Vec<_> = path.ancestors().skip(1).collect();
        for &ancestor in ancestors.iter().rev() {
            if !self.archives.contains_key(ancestor) && self.is_file(ancestor) {
                let bytes = self.read(ancestor).map_err(|cause| Error::input(ancestor, cause))?;
                if is_zip(&bytes) {
                    self.mount(ancestor, bytes).map_err(|cause| Error::input(ancestor, cause))?;
                }
            }
        }
        Ok(())
    }

    /// From the innermost on.
    fn archives_around(&self, path: &Path) -> impl Iterator<Item = &Archive> {
        path.ancestors().skip(1).filter_map(|ancestor| self.archives.get(ancestor).map(Arc::as_ref))
    }

    pub fn archive_around(&self, path: &Path) -> Option<&Archive> {
        self.archives_around(path).next()
    }

    /// The outermost archive that a file lies in, beyond which it may name nothing.
    pub fn download_of<'a>(&'a self, file: &'a Path) -> Option<&'a Path> {
        self.archives_around(file).last().map(|archive| archive.root.as_path())
    }

    /// In that archive and in all that are mounted within it, in order of name.
    pub fn all_in(&self, download: &Path) -> Vec<&PathBuf> {
        let archives = self.archives.values().filter(|archive| archive.root.starts_with(download));
        let mut files: Vec<_> = archives.flat_map(|archive| &archive.files).collect();
        files.sort_unstable();
        files
    }

    pub fn is_file(&self, path: &Path) -> bool {
        match self.archive_around(path) {
            Some(archive) => archive.size(path).is_some(),
            None => !self.is_sealed && !is_network_path(path) && path.is_file(),
        }
    }

    /// The one name of a file that may have many.
    pub fn identity(&self, path: &Path) -> PathBuf {
        let real = self.archive_around(path).map_or_else(|| path.canonicalize().ok(), |archive| archive.resolve(path));
        real.unwrap_or_else(|| path.into())
    }

    /// Reads a regular file. The error is the cause, without the path.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        if let Some(archive) = self.archive_around(path) {
            return archive.read(path);
        }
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
        if self.is_sealed {
            return Err("a model that is given as bytes can name no file; give a ZIP archive of them all".into());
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
        if !self.subfolders.contains_key(folder) {
            let is_folder = |path: &&PathBuf| {
                self.archive_around(path).map_or_else(|| path.is_dir(), |archive| archive.list(path).is_some())
            };
            let found = self.list(folder).values().filter(is_folder).cloned().collect();
            self.subfolders.insert(folder.into(), found);
        }
        self.subfolders[folder].clone()
    }

    pub fn list(&self, folder: &Path) -> Arc<Listing> {
        if let Some(archive) = self.archives.get(folder).map(Arc::as_ref).or(self.archive_around(folder)) {
            return archive.list(folder).unwrap_or_default();
        }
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
    Files::default().open(file_on_disk(path)).map(drop).map_err(|cause| Error::input(path, cause))
}

/// The archive that a path leads into, or else the path itself.
pub fn file_on_disk(path: &Path) -> &Path {
    path.ancestors().find(|ancestor| !is_network_path(path) && ancestor.is_file()).unwrap_or(path)
}

/// Of the files in an archive, of which only the directory is read.
pub fn names_in_archive(path: &Path) -> Vec<String> {
    let opened = Files::default().open(path);
    opened.map_or(Vec::new(), |(file, _)| super::archive::names_in(std::io::BufReader::new(file)))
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
