//! How a subcommand ends.

use crate::{Error, Result};

/// Why a subcommand stopped.
pub enum Stop {
    /// Exit status 1, with this message.
    Failed(Error),
    /// Exit status 1, with nothing more to say.
    Reported,
    /// Exit status 2.
    Usage(String),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;
