//! What a reader says of its format.

use super::{Loader, text};
use crate::Result;
use crate::scene::Model;
use std::borrow::Cow;
use std::path::Path;

pub struct Format {
    pub name: &'static str,
    /// By which its files are found in a folder.
    pub extensions: &'static [&'static str],
    pub likeness: fn(&Head) -> Option<Likeness>,
    /// It takes the bytes, so that it can free them as soon as it is done with them.
    pub read: fn(&mut Loader, &Path, Vec<u8>) -> Result<Model>,
    /// Adds to the report the files that `read` would read.
    pub note_references: fn(&mut Loader, &Path, &[u8]),
}

/// How sure a reader is that a file is its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Signature,
    Keywords,
    /// It counts only if nothing else fits.
    Guess,
}

/// A file, with its beginning as text.
pub struct Head<'a> {
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// In lower case, from the first character that is not blank.
    pub start: String,
    pub is_text: bool,
    text: Cow<'a, str>,
}

impl<'a> Head<'a> {
    pub fn new(path: &'a Path, bytes: &'a [u8]) -> Self {
        let text = text::decode(&bytes[..bytes.len().min(1 << 20)]).0;
        let start = text.trim_start_matches(text::is_blank).chars().take(2000).collect::<String>().to_ascii_lowercase();
        // A stray control character in a name does not make a file binary.
        let trimmed = start.trim_end_matches(text::is_blank);
        let is_text = trimmed.bytes().filter(|&byte| byte < b'\t').count() <= (trimmed.len() / 10).min(8);
        Self { path, bytes, start, is_text, text }
    }

    /// `is_wanted` is given each line's first word, in lower case, and the rest.
    pub fn has_line(&self, is_wanted: fn(&str, &str) -> bool) -> bool {
        self.is_text
            && text::statements(&self.text).any(|(_, line)| {
                let (keyword, rest) = text::split_keyword(&line);
                is_wanted(&keyword.to_ascii_lowercase(), rest)
            })
    }
}
