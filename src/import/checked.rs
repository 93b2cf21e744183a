//! Checking a file, and saying what is wrong with it.

use crate::Result;
use crate::import::Report;
use std::path::Path;

/// Within a reader an error is just the cause, to which its entry point adds the file.
pub type Checked<T> = Result<T, String>;

pub fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Checked<&'a T> {
    list.get(index).ok_or_else(|| format!("it names {what} {index}, and has only {}", list.len()))
}

/// Warnings about one file.
pub struct Notes<'a> {
    report: &'a mut Report,
    path: &'a Path,
}

impl<'a> Notes<'a> {
    pub fn new(report: &'a mut Report, path: &'a Path) -> Self {
        Self { report, path }
    }

    pub fn warn(&mut self, kind: &'static str, detail: impl std::fmt::Display) {
        self.report.warn((self.path, None), kind, detail);
    }

    pub fn repaired(&mut self, kind: &'static str, detail: impl std::fmt::Display) {
        self.report.repaired((self.path, None), kind, detail);
    }

    /// For what the model can do without: its error becomes a warning.
    pub fn unless_faulty<T>(&mut self, kind: &'static str, result: Checked<T>) -> Option<T> {
        result.inspect_err(|cause| self.warn(kind, cause)).ok()
    }
}
