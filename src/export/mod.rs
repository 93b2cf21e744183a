//! From pictures to files.

mod file;
mod film;
mod format;
mod gif;
mod picture;
mod video;

pub use file::{safe_name, write_new, write_whole};
pub use film::write_film;
pub use format::{FilmFormat, Format};
pub use picture::Picture;
