//! Checking a glTF file's indices.

use crate::Result;

/// Errors within this module are just the cause; `read` adds the file.
pub type Checked<T> = Result<T, String>;

pub fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Checked<&'a T> {
    list.get(index).ok_or_else(|| format!("it names {what} {index}, and has only {}", list.len()))
}
