//! Reading models, images and skies. `docs/formats.md` says what is read, and each rule by which we guess.
//!
//! Each format has a folder, and a line in `sniff::FORMATS`.

mod archive;
mod blocks;
pub mod cameras;
mod checked;
mod collada;
mod downloads;
mod fbx;
mod files;
mod folders;
mod format;
mod gltf;
mod guard;
pub mod images;
mod loader;
mod looks;
mod mend;
mod meshes;
mod obj;
mod ply;
mod polygons;
mod reading;
mod report;
mod search;
mod settle;
mod sky;
mod sniff;
mod stl;
pub mod text;
mod three_mf;
mod usd;
mod xml;

pub use files::{check_readable, file_on_disk, folder_of, has_sky_extension};
pub use folders::{inputs_in, is_of_first_release};
pub use guard::silence_guarded_panics;
pub use loader::{LoadOptions, Loader};
pub use mend::note_survey;
pub use report::{Report, TextureSearch};
pub use sniff::{Kind, input_extensions, kind_of};
