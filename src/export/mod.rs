//! From pictures to files: single ones, films and datasets.

mod dataset;
mod encoding;
mod file;
mod film;
mod format;
mod frame;
mod gif;
mod json;
mod listing;
mod palette;
mod passes;
mod picture;
mod video;

pub use file::{safe_name, write_new, write_whole};
pub use film::write_film;
pub use format::{FilmFormat, Format};
pub use frame::{Frame, Pass};
pub use json::json_line;
pub use listing::{Entry, Listing};
pub use picture::Picture;
