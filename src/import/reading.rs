//! From a file to a model, whatever its format.

use super::format::Format;
use super::model::Model;
use super::sniff::{Kind, kind_of};
use super::{Loader, mend};
use crate::{Error, Result};
use std::path::Path;

impl Loader {
    pub fn model(&mut self, path: &Path) -> Result<Model> {
        let bytes = self.read(path)?;
        match kind_of(path, &bytes)? {
            Kind::Model(format) => self.parse_model(path, format, bytes),
            Kind::Scene => {
                Err(Error::input(path, "this is a scene file, and one scene cannot hold another; name a model"))
            }
        }
    }

    /// Adds to the report the files that `model` would read.
    pub fn note_model(&mut self, path: &Path) {
        if let Ok(bytes) = self.read(path)
            && let Ok(Kind::Model(format)) = kind_of(path, &bytes)
        {
            (format.note_references)(self, path, &bytes);
        }
    }

    pub fn parse_model(&mut self, path: &Path, format: &Format, bytes: Vec<u8>) -> Result<Model> {
        let (mut parts, mut materials) = (format.read)(self, path, bytes)?;
        parts.retain(|part| !part.mesh.indices.is_empty());
        if parts.is_empty() {
            return Err(self.why_empty(path));
        }
        let mut taken = std::collections::HashSet::new();
        for (index, material) in materials.iter_mut().enumerate() {
            while !taken.insert(material.name.clone()) {
                material.name = format!("{} {index}", material.name);
            }
        }
        if format.name != "glTF" {
            mend::drop_colors_under_textures(&mut parts, &materials, path, &mut self.report);
        }
        mend::part_twins(&mut parts, &materials, path, &mut self.report);
        mend::shade_clouds(&mut parts, &materials);
        mend::find_substance(&mut parts, &materials, path, &mut self.report);
        Ok(Model { format: format.name, parts, materials, up: self.options.up.unwrap_or(format.up) })
    }

    fn why_empty(&self, path: &Path) -> Error {
        match self.report.warnings.iter().find(|warning| warning.file == path) {
            Some(why) => {
                Error::input_at(path, why.line, format!("there is no geometry that can be drawn ({})", why.text))
            }
            None => Error::input(path, "there is no geometry in it"),
        }
    }
}
