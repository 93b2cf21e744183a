//! The library's error type.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a scene could not be loaded, drawn or saved. Each message gives the cause and, where there
/// is one, the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read or drawn.
    #[error("{}: {}", Place(path, *line), printable(cause))]
    #[non_exhaustive]
    Input {
        /// The file at fault.
        path: PathBuf,
        /// The line at fault, counted from 1.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
    },
    /// An output cannot be written.
    #[error("cannot write {}: {}", Place(path, None), printable(cause))]
    #[non_exhaustive]
    Output {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
    /// An option makes no sense, or asks for more than a limit allows.
    #[error("{0}")]
    InvalidOption(String),
    /// There is no usable Vulkan device, or it cannot do what was asked.
    #[error("{0}")]
    Device(String),
    /// The device or the machine has run out of memory. The renderer can still draw something smaller.
    #[error("the device is out of memory; lower --size, --msaa or --shadow-size, or choose another with --device")]
    OutOfMemory,
    /// The driver has reset the device. Make a new renderer.
    #[error("the Vulkan device was lost, as when its driver resets; try again, or choose another with --device")]
    DeviceLost,
    /// The caller asked to stop.
    #[error("it was cancelled")]
    Cancelled,
    /// The validation layer reported these messages.
    #[error("the validation layer reported {} message(s):\n{}", .0.len(), .0.join("\n"))]
    Validation(Vec<String>),
}

impl Error {
    pub(crate) fn input(path: &Path, cause: impl Display) -> Self {
        Self::input_at(path, None, cause)
    }

    pub(crate) fn input_at(path: &Path, line: Option<usize>, cause: impl Display) -> Self {
        Self::Input { path: path.to_owned(), line, cause: cause.to_string() }
    }

    pub(crate) fn output(path: &Path, cause: impl Display) -> Self {
        Self::Output { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Shows as `file` or `file:line`, with `\xe9` for a byte that is not UTF-8.
pub(crate) struct Place<'a>(pub &'a Path, pub Option<usize>);

impl Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let runs = self.0.as_os_str().as_encoded_bytes().utf8_chunks();
        let text: String = runs.map(|run| format!("{}{}", run.valid(), run.invalid().escape_ascii())).collect();
        out.write_str(&printable(&text))?;
        self.1.map_or(Ok(()), |line| write!(out, ":{line}"))
    }
}

/// Whether a terminal would act on the character, or reorder text around it, instead of showing it.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text from a file, made safe for a terminal and cut to a readable length.
pub(crate) fn printable(text: &str) -> String {
    const LONGEST: usize = 1000;
    let mut shown = String::new();
    for (index, character) in text.chars().enumerate() {
        if index == LONGEST {
            return shown + "…";
        }
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
