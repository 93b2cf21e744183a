//! Lists of calibrated cameras: a `transforms.json`, or a COLMAP text model.

mod colmap;
mod transforms;
mod view;

pub use view::View;

use super::{LoadOptions, Loader, folder_of};
use crate::{Error, Result, limits};
use glam::UVec2;
use std::path::{Path, PathBuf};

/// Also returns the files that were read, and the pictures that they name. `size` serves a camera that states none.
pub fn read(path: &Path, size: UVec2) -> Result<(Vec<View>, Vec<PathBuf>)> {
    let mut loader = Loader::new(path, LoadOptions::default());
    let path = if path.is_dir() { find_in(path)? } else { path.to_owned() };
    let mut text_of = |path: &Path| loader.read(path).map(|bytes| super::text::decode(&bytes).0.into_owned());
    let views = match path.file_name().and_then(|name| name.to_str()) {
        Some("cameras.bin" | "images.bin") => return Err(Error::input(&path, colmap::BINARY_ADVICE)),
        Some(colmap::LENSES | colmap::POSES) => {
            let [lenses, poses] = [colmap::LENSES, colmap::POSES].map(|name| folder_of(&path).join(name));
            colmap::read((&lenses, &text_of(&lenses)?), (&poses, &text_of(&poses)?))?
        }
        _ => transforms::read(&path, &text_of(&path)?, size)?,
    };
    match views.len() {
        0 => Err(Error::input(&path, "there is no view in it")),
        count if count > limits::VIEWS as usize => {
            Err(Error::input(&path, limits::exceeded("views", count, limits::VIEWS)))
        }
        _ => {
            let pictures = views.iter().filter_map(|view| Some(folder_of(&path).join(view.name.as_ref()?)));
            let files = loader.report.files.into_iter().chain(pictures).collect();
            Ok((views, files))
        }
    }
}

fn find_in(folder: &Path) -> Result<PathBuf> {
    let models = ["", "0", "sparse", "sparse/0"].map(|model| folder.join(model));
    let texts = models.iter().map(|model| model.join(colmap::POSES));
    let binaries = models.iter().map(|model| model.join("images.bin"));
    let found = [folder.join("transforms.json")].into_iter().chain(texts).chain(binaries).find(|path| path.is_file());
    found.ok_or_else(|| Error::input(folder, "it has no transforms.json, and no COLMAP model with images.txt"))
}
