//! Where pictures go, and what they must not replace.

use super::outcome::{Outcome, Stop};
use crate::document::Document;
use crate::error::Place;
use crate::export::Format;
use crate::{Error, Result};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub struct Pattern {
    path: PathBuf,
    pub format: Format,
    /// How many files each input gets.
    file_count: u32,
}

impl Pattern {
    pub fn new(output: &Path, is_batch: bool, turntable: Option<u32>) -> Outcome<Self> {
        let usage = |advice: &str| Err(Stop::Usage(format!("-o {}: {advice}", Place(output, None))));
        let has = |mark| output.to_string_lossy().contains(mark);
        let is_folder = output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator)
            || (is_batch && !has("{name}") && output.extension().is_none());
        let path = if is_folder {
            output.join(if turntable.is_some() { "{name}.gif" } else { "{name}.png" })
        } else {
            output.into()
        };
        let Some(format) = Format::of(&path) else {
            return usage(&format!("{}, or in / for a folder", Format::ADVICE));
        };
        let unfilled =
            path.file_name().unwrap_or_default().to_string_lossy().replace("{name}", "").replace("{frame}", "");
        match turntable {
            _ if unfilled.split_once('{').is_some_and(|(_, rest)| rest.contains('}')) => {
                usage("only {name} and {frame} are filled in")
            }
            _ if is_batch && !is_folder && !has("{name}") => {
                usage("several inputs need a folder, or a pattern with {name}")
            }
            None if has("{frame}") => usage("{frame} needs --turntable"),
            Some(_) if !has("{frame}") && format != Format::Gif => {
                usage("--turntable needs a .gif, or a pattern with {frame}")
            }
            _ => Ok(Self { path, format, file_count: turntable.filter(|_| has("{frame}")).unwrap_or(1) }),
        }
    }

    /// The files of one input. Frames count from 0, padded so that they sort.
    pub fn paths(&self, name: &str) -> Vec<PathBuf> {
        let Some(text) = self.path.to_str() else { return self.paths_in_odd_folder(name) };
        let digits = (self.file_count - 1).to_string().len().max(3);
        // Braces in an input's own name stay as they are.
        let fill = |frame| {
            text.split("{name}")
                .map(|piece| piece.replace("{frame}", &format!("{frame:0digits$}")))
                .collect::<Vec<_>>()
                .join(name)
                .into()
        };
        (0..self.file_count).map(fill).collect()
    }

    /// A folder's name need not be Unicode, and must stay as it is.
    fn paths_in_odd_folder(&self, name: &str) -> Vec<PathBuf> {
        let file = Self { path: self.path.file_name().unwrap_or_default().to_string_lossy().as_ref().into(), ..*self };
        file.paths(name).iter().map(|path| self.path.with_file_name(path)).collect()
    }
}

/// The files that this run has read or written, by their real paths.
#[derive(Default)]
pub struct Protected(HashSet<PathBuf>);

impl Protected {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        self.0.extend(paths.into_iter().filter_map(|path| path.canonicalize().ok()));
    }

    pub fn add_files_of(&mut self, document: &Document) {
        self.add(&document.report.files);
    }

    pub fn contains(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| self.0.contains(&real))
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        match self.contains(output) {
            true => Err(Error::output(output, "this run reads that file, or has just written it; choose another name")),
            false => Ok(()),
        }
    }
}
