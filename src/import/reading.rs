//! From a file to a model, whatever its format.

use super::format::Format;
use super::sniff::{Kind, kind_of};
use super::{Loader, mend};
use crate::names::tell_apart;
use crate::scene::{Model, Piece, Pose};
use crate::{Error, Result, limits};
use std::path::Path;

impl Loader {
    pub fn model(&mut self, path: &Path) -> Result<Model> {
        let bytes = self.read(path)?;
        Ok(self.parse_model(path, kind_of(path, &bytes)?, bytes)?.1)
    }

    /// Adds to the report the files that `model` would read.
    pub fn note_model(&mut self, path: &Path) {
        if let Ok(bytes) = self.read(path)
            && let Ok(Kind::Model(format)) = kind_of(path, &bytes)
        {
            (format.note_references)(self, path, &bytes);
        }
    }

    /// Also returns the name of its format.
    pub fn parse_model(&mut self, path: &Path, kind: Kind, bytes: Vec<u8>) -> Result<(&'static str, Model)> {
        let (format, model) = match kind {
            Kind::Model(format) => (format, self.read_as(format, path, bytes)?),
            Kind::Archive => self.model_in_archive(path, bytes)?,
            Kind::Scene => {
                return Err(Error::input(
                    path,
                    "this is a scene file, and one scene cannot hold another; name a model",
                ));
            }
        };
        Ok((format.name, self.complete(path, model)?))
    }

    /// What every model gets, wherever it came from.
    pub fn complete(&mut self, path: &Path, mut model: Model) -> Result<Model> {
        check_deformations(&model, path)?;
        tell_apart(model.materials.iter_mut().map(|material| &mut material.name));
        tell_apart(model.clips.iter_mut().map(|clip| &mut clip.name));
        tell_apart(model.cameras.iter_mut().map(|camera| &mut camera.name));
        tell_apart(model.variants.iter_mut());
        model.up = self.options.up.unwrap_or(model.up);

        let pose = Pose::new(&model, None);
        mend::part_twins(&mut model, &pose, path, &mut self.report);
        mend::shade_clouds(&mut model);
        mend::find_substance(&mut model, &pose, path, &mut self.report);
        Ok(model)
    }

    /// The model as its reader gives it, if that has anything to draw.
    pub(super) fn read_as(&mut self, format: &Format, path: &Path, bytes: Vec<u8>) -> Result<Model> {
        let mut model = (format.read)(self, path, bytes)?;
        model.pieces.retain(|piece| !piece.mesh.indices.is_empty());
        if model.pieces.is_empty() { Err(self.why_empty(path)) } else { Ok(model) }
    }

    fn why_empty(&self, path: &Path) -> Error {
        let warnings: Vec<_> = self.report.warnings.iter().filter(|warning| warning.file == path).collect();
        let Some(first) = warnings.first() else { return Error::input(path, "there is no geometry in it") };
        let causes: Vec<_> = warnings.iter().map(|warning| warning.text.as_str()).collect();
        Error::input_at(path, first.line, format!("there is no geometry that can be drawn ({})", causes.join("; ")))
    }
}

/// Instances share a mesh's vertices, but not where each has its own skin or its own weights.
fn check_deformations(model: &Model, path: &Path) -> Result<()> {
    let (mut seen, mut vertices) = (std::collections::HashSet::new(), 0);
    for Piece { mesh, node, skin, .. } in model.pieces.iter().filter(|piece| !piece.mesh.rig.is_empty()) {
        let may_have_weight = !model.clips.is_empty() || model.nodes[*node].state.weights.iter().any(|&it| it != 0.0);
        let morphs = !mesh.rig.shifts.is_empty() && may_have_weight;
        let is_new = seen.insert((std::sync::Arc::as_ptr(mesh), *skin, morphs.then_some(*node)));
        if is_new {
            // A vertex with hundreds of joints or targets takes as long as many.
            let entries = mesh.rig.influences.items().len() + mesh.rig.shifts.items().len();
            vertices += mesh.positions.len().max(entries / 32) as u64;
        }
    }
    if vertices > limits::DEFORMED_VERTICES {
        return Err(Error::input(path, limits::exceeded("deformed vertices", vertices, limits::DEFORMED_VERTICES)));
    }
    Ok(())
}
