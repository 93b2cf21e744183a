//! A list of inputs, from a file or a pipe.

use crate::import::text;
use crate::{Error, Result, limits};
use std::io::Read;
use std::path::{Path, PathBuf};

/// A path on each line, or before each NUL as `find -print0` gives them.
pub fn read(path: &Path) -> Result<Vec<PathBuf>> {
    let is_piped = path == Path::new("-");
    let fail = |cause: String| Error::input(if is_piped { "standard input".as_ref() } else { path }, cause);
    let mut bytes = Vec::new();
    let mut read_all = |source: &mut dyn Read| source.take(limits::LIST_BYTES + 1).read_to_end(&mut bytes);
    let length = match is_piped {
        true => read_all(&mut std::io::stdin()),
        false => std::fs::File::open(path).and_then(|mut file| read_all(&mut file)),
    };
    let length = length.map_err(|error| fail(format!("the list of inputs cannot be read: {error}")))?;
    if length as u64 > limits::LIST_BYTES {
        return Err(fail(limits::exceeded("bytes or more", bytes.len(), limits::LIST_BYTES)));
    }
    // Windows PowerShell writes UTF-16. With no such mark, the bytes are the system's own names.
    if [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"].iter().any(|mark| bytes.starts_with(mark)) {
        bytes = text::decode(&bytes).0.into_owned().into();
    }
    let lines: Vec<_> = match bytes.contains(&0) {
        true => bytes.split(|&byte| byte == 0).collect(),
        false => bytes.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii_end).collect(),
    };
    let paths: Vec<_> = lines.into_iter().filter(|line| !line.trim_ascii().is_empty()).map(path_of).collect();
    if paths.is_empty() { Err(fail("it names no input".into())) } else { Ok(paths) }
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> PathBuf {
    crate::names::os_string(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> PathBuf {
    text::decode(bytes).0.into_owned().into()
}
