//! What a load found wrong, mended, and looked for.

use crate::error::{Place, printable};
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The first of one kind of remark about a file, with how many of that kind there were.
#[derive(Clone, Debug)]
pub struct Remark {
    pub file: PathBuf,
    pub line: Option<usize>,
    pub text: String,
    pub count: usize,
    kind: &'static str,
}

impl Display for Remark {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", Place(&self.file, self.line), printable(&self.text))?;
        if self.count > 1 { write!(out, " (and {} more like it)", self.count - 1) } else { Ok(()) }
    }
}

/// One image that a material asked for.
#[derive(Clone, Debug)]
pub struct TextureSearch {
    pub material: String,
    pub role: String,
    pub name: String,
    /// The file and its size in texels, or why there is none.
    pub outcome: Result<(PathBuf, [u32; 2]), String>,
    pub looked_in: Vec<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Something was guessed or lost.
    pub warnings: Vec<Remark>,
    /// Something had only one sensible reading.
    pub repairs: Vec<Remark>,
    pub textures: Vec<TextureSearch>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// Files that were asked for and are not there.
    pub missing: Vec<PathBuf>,
}

/// A file, and perhaps a line of it.
pub type At<'a> = (&'a Path, Option<usize>);

impl Report {
    /// Remarks of one `kind` about one file are counted, and only the first keeps its `detail`.
    pub fn warn(&mut self, at: At, kind: &'static str, detail: impl Display) {
        add(&mut self.warnings, at, kind, detail);
    }

    pub fn repaired(&mut self, at: At, kind: &'static str, detail: impl Display) {
        add(&mut self.repairs, at, kind, detail);
    }
}

fn add(remarks: &mut Vec<Remark>, (file, line): At, kind: &'static str, detail: impl Display) {
    match remarks.iter_mut().rev().find(|remark| remark.kind == kind && remark.file.as_os_str() == file.as_os_str()) {
        Some(remark) => remark.count += 1,
        None => {
            let detail = detail.to_string();
            let text = if detail.is_empty() { kind.into() } else { format!("{kind}: {detail}") };
            remarks.push(Remark { file: file.into(), line, text, count: 1, kind });
        }
    }
}
