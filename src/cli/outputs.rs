//! Where pictures go, and what they must not replace.

use super::filming::Holds;
use super::outcome::{Outcome, Stop};
use crate::document::Document;
use crate::error::Place;
use crate::export::{FilmFormat, Format};
use crate::names::{map_text, os_string};
use crate::{Error, Result};
use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

pub const PIPE: &str = "-";

pub struct Pattern {
    path: PathBuf,
    /// For a file that holds one picture, and for one that holds a film. At least one is given.
    pub picture: Option<Format>,
    pub film: Option<FilmFormat>,
    /// Whether each frame is a file.
    pub is_numbered: bool,
    /// Whether the one picture goes to standard output.
    pub is_piped: bool,
}

/// What the command line says of motion.
#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Absent,
    /// A clip is named, or a scene file may name one.
    Possible,
    Asked,
}

impl Pattern {
    pub fn new(output: &Path, is_batch: bool, motion: Motion) -> Outcome<Self> {
        let usage = |advice: &str| Err(Stop::Usage(format!("-o {}: {advice}", Place(output, None))));
        if output.as_os_str() == PIPE {
            if is_batch || motion == Motion::Asked {
                return usage("standard output takes one picture; give a folder or a file");
            }
            if std::io::stdout().is_terminal() {
                return usage("standard output is a terminal; pipe it, or give a file");
            }
            let picture = Some(Format::Png);
            return Ok(Self { path: output.into(), picture, film: None, is_numbered: false, is_piped: true });
        }
        let has = |mark| output.to_string_lossy().contains(mark);
        let is_folder = output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator)
            || (is_batch && !has("{name}") && output.extension().is_none());
        let in_folder = if motion == Motion::Asked { "{name}.gif" } else { "{name}.png" };
        let path = if is_folder { output.join(in_folder) } else { output.into() };
        let is_numbered = has("{frame}");
        let (picture, film) = (Format::of(&path), FilmFormat::of(&path).filter(|_| !is_numbered));
        let unfilled =
            path.file_name().unwrap_or_default().to_string_lossy().replace("{name}", "").replace("{frame}", "");

        if picture.is_none() && is_numbered {
            return usage(&format!("with {{frame}}, {}", Format::ADVICE));
        }
        if picture.is_none() && film.is_none() {
            return usage(&format!("{}; for a film also in .mp4 or .webm; or in / for a folder", Format::ADVICE));
        }
        if unfilled.split_once('{').is_some_and(|(_, rest)| rest.contains('}')) {
            return usage("only {name} and {frame} are filled in");
        }
        if is_batch && !is_folder && !has("{name}") {
            return usage("several inputs need a folder, or a pattern with {name}");
        }
        if is_numbered && motion == Motion::Absent {
            return usage("{frame} needs --turntable or --fps");
        }
        if motion == Motion::Asked && !is_numbered && film.is_none() {
            return usage("--turntable and --fps need a .gif, .png, .mp4 or .webm, or a pattern with {frame}");
        }
        Ok(Self { path, picture, film, is_numbered, is_piped: false })
    }

    pub fn holds(&self) -> Holds {
        match self.film {
            None if !self.is_numbered => Holds::Picture,
            Some(FilmFormat::Png) => Holds::MostlyPicture,
            Some(FilmFormat::Gif) => Holds::MostlyFilm,
            _ => Holds::Film,
        }
    }

    /// The files of one input. Frames count from 0, padded so that they sort.
    pub fn paths(&self, name: &OsStr, frame_count: u32) -> Vec<PathBuf> {
        if self.is_piped {
            return Vec::new();
        }
        let digits = (frame_count - 1).to_string().len().max(3);
        let fill = |frame| {
            // No path holds a NUL, so it can keep the name's place. Braces in the name itself stay as they are.
            let mark = |text: &str| text.replace("{name}", "\0").replace("{frame}", &format!("{frame:0digits$}"));
            let pieces: Vec<_> =
                map_text(self.path.as_os_str(), mark).split(|&byte| byte == 0).map(os_string).collect();
            pieces.join(name).into()
        };
        (0..if self.is_numbered { frame_count } else { 1 }).map(fill).collect()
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

    fn contains(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| self.0.contains(&real))
    }

    /// A texture that has an output's name is not that output.
    pub fn are_written(&self, outputs: &[PathBuf]) -> bool {
        !outputs.is_empty() && outputs.iter().all(|path| path.is_file() && !self.contains(path))
    }

    pub fn check(&self, output: &Path) -> Result<()> {
        match self.contains(output) {
            true => Err(Error::output(output, "this run reads that file, or has just written it; choose another name")),
            false => Ok(()),
        }
    }
}
