//! The only place that writes an output. Each is written under a hidden name and then renamed, so that a
//! full disk or a kill leaves neither half a file nor a damaged old one.

use crate::error::is_unprintable;
use crate::names::{map_text, os_string};
use crate::{Error, Result};
use std::ffi::{OsStr, OsString};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

type Out<'a> = BufWriter<&'a std::fs::File>;

fn hidden_beside(path: &Path, write: impl FnOnce(&mut Out) -> io::Result<()>) -> io::Result<NamedTempFile> {
    let folder = crate::import::folder_of(path);
    std::fs::create_dir_all(folder)?;
    // Opened by us, since tempfile's own are for their owner's eyes only.
    let file =
        tempfile::Builder::new().prefix(".shadelight-").make_in(folder, |path| std::fs::File::create_new(path))?;
    let mut out = BufWriter::new(file.as_file());
    write(&mut out)?;
    out.into_inner()?;
    Ok(file)
}

/// A link is written through, and stays.
fn real_path(path: &Path) -> Result<PathBuf> {
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    if real.exists() && !real.is_file() {
        return Err(Error::output(path, "it exists, and is not a regular file"));
    }
    Ok(real)
}

/// Room on the disk that `path` is to be written to.
pub(super) fn nameless_beside(path: &Path) -> Result<std::fs::File> {
    let real = real_path(path)?;
    let folder = crate::import::folder_of(&real);
    std::fs::create_dir_all(folder)
        .and_then(|()| tempfile::tempfile_in(folder))
        .map_err(|error| Error::output(path, error))
}

/// Writes or replaces `path`.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

pub(super) fn write_with(path: &Path, contents: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    let real = real_path(path)?;
    let write = || {
        let file = hidden_beside(&real, contents)?;
        // A private file stays private.
        real.metadata().map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
        file.persist(&real).map_err(|failure| failure.error)
    };
    write().map(drop).map_err(|error| Error::output(path, error))
}

/// If it is there.
pub(super) fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::output(path, error)),
        _ => Ok(()),
    }
}

/// Writes `path`, or if that is taken the first free one of `NAME-2.EXT`, `NAME-3.EXT` and so on.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result<PathBuf> {
    let mut file = hidden_beside(path, |out| out.write_all(bytes)).map_err(|error| Error::output(path, error))?;
    let (mut candidate, mut number) = (path.to_owned(), 1);
    loop {
        match file.persist_noclobber(&candidate) {
            Ok(_) => return Ok(candidate),
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => file = failure.file,
            Err(failure) => return Err(Error::output(&candidate, failure.error)),
        }
        number += 1;
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        candidate = path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
    }
}

/// One part of an output's name, made from an input's: it cannot act on a terminal or leave its folder. Bytes that are
/// not UTF-8 stay as they are.
pub fn safe_name(name: impl AsRef<OsStr>) -> OsString {
    let name = name.as_ref();
    if name.as_encoded_bytes().iter().all(|&byte| byte == b'.') {
        return "_".repeat(name.len() + 1).into();
    }
    let safe = |text: &str| text.replace(|character| is_unprintable(character) || "/\\:".contains(character), "_");
    os_string(&map_text(name, safe))
}
