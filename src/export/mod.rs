//! From a picture to a file.

mod animation;
mod file;
mod picture;

pub use animation::Animation;
pub use file::{safe_name, write_new, write_whole};
pub use picture::Picture;

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Exr,
    Gif,
}

impl Format {
    pub const ADVICE: &str = "its name must end in .png, .jpg, .exr or .gif";

    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" => Some(Self::Jpeg),
            "exr" => Some(Self::Exr),
            "gif" => Some(Self::Gif),
            _ => None,
        }
    }
}
