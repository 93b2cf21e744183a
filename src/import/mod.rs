//! Reading models, images and skies. `docs/formats.md` says what is read, and each rule by which we guess.
//!
//! Each format has a folder, and a line in `sniff::FORMATS`.

mod files;
mod folders;
mod format;
mod gltf;
mod guard;
pub mod images;
mod loader;
mod mend;
mod meshes;
mod obj;
mod ply;
mod reading;
mod report;
mod search;
mod sky;
mod sniff;
mod stl;
pub mod text;

pub use files::{check_readable, folder_of, has_sky_extension};
pub use folders::inputs_in;
pub use loader::{LoadOptions, Loader};
pub use mend::note_survey;
pub use report::{Report, TextureSearch};
pub use sniff::{Kind, kind_of};
