//! The files that an input reads, found without building a mesh or decoding an image.

use super::sniff::{self, Format, ModelFormat};
use super::{LoadOptions, Loader, gltf, obj, ply, scene_file};
use std::path::{Path, PathBuf};

/// It may name a few more than a load would read. Of a faulty input it names what it can.
pub fn files_read_by(input: &Path, options: LoadOptions) -> Vec<PathBuf> {
    let mut loader = Loader::new(input, options);
    loader.note_references(input, true);
    loader.report.files
}

impl Loader {
    pub(super) fn note_references(&mut self, path: &Path, may_be_scene: bool) {
        let Ok(bytes) = self.read(path) else { return };
        match sniff::format(path, &bytes) {
            Ok(Format::Scene) if may_be_scene => scene_file::note_references(self, path, &bytes),
            Ok(Format::Model(ModelFormat::Obj)) => obj::note_references(self, path, &bytes),
            Ok(Format::Model(ModelFormat::Ply)) => ply::note_references(self, path, &bytes),
            Ok(Format::Model(ModelFormat::Gltf)) => gltf::note_references(self, path, &bytes),
            Ok(Format::Model(ModelFormat::TextStl | ModelFormat::BinaryStl) | Format::Scene) | Err(_) => {}
        }
    }
}
