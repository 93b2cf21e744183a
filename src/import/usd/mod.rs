//! USD: text, binary and packages. We find and check the layers, openusd composes them, and we read the stage.

mod arcs;
mod bindings;
mod crate_check;
mod growth;
mod instancers;
mod layers;
mod materials;
mod meshes;
mod network;
mod observers;
mod pieces;
mod prim;
mod prototypes;
mod resolver;
mod respell;
mod shapes;
mod skeletons;
mod transforms;
mod tree;
mod values;
mod walk;

use super::checked::{Checked, Notes};
use super::format::{Format, Head, Likeness};
use super::guard::on_a_deep_stack;
use super::{Loader, settle};
use crate::scene::{Model, Up};
use crate::{Error, Result};
use layers::Layers;
use openusd::pcp;
use openusd::usd::Stage;
use resolver::Resolver;
use std::path::Path;

pub use layers::{is_layer, named_by};

pub const FORMAT: Format = Format { name: "USD", extensions: layers::EXTENSIONS, likeness, read, note_references };

fn likeness(head: &Head) -> Option<Likeness> {
    if head.bytes.starts_with(openusd::usdc::MAGIC) || layers::is_package(head.path, head.bytes) {
        return Some(Likeness::Signature);
    }
    head.start.starts_with("#usda").then_some(Likeness::Keywords)
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    on_a_deep_stack(|| Ok(convert(loader, path, bytes))).map_err(|cause| Error::input(path, cause))?
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    // Of a faulty file, what has been noted so far will do.
    let _ = on_a_deep_stack(|| Ok(Layers::gather(loader, path, bytes.into()).map(|all| all.note_images(loader, path))));
}

fn convert(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    let failure = |cause| Error::input(path, cause);
    let mut layers = Layers::gather(loader, path, bytes)?;
    growth::check(&layers).map_err(failure)?;

    layers.forget_data();
    let opened = Stage::builder().resolver(Resolver::new(&layers)).open(&layers.id(0));
    let stage =
        opened.map_err(|error| layers.explain(0).unwrap_or_else(|| failure(format!("it is damaged: {error:#}"))))?;

    let notes = &mut Notes::new(&mut loader.report, path);

    let (mut model, mut drafts) = walk::read(&stage, &layers, notes).map_err(failure)?;
    note_composition_errors(&stage, &layers, notes).map_err(failure)?;
    let metadata = |name| stage.stage_metadata(name).ok().flatten();
    let unit = metadata("metersPerUnit").and_then(|value| values::numbers(value).first().copied());
    model.metres_per_unit = Some(unit.filter(|&unit| unit.is_normal() && unit > 0.0).unwrap_or(0.01));
    model.up = if metadata("upAxis").and_then(values::text).is_some_and(|axis| axis == "Z") { Up::Z } else { Up::Y };
    drop((stage, layers));

    for map in drafts.iter_mut().flat_map(|draft| &mut draft.maps) {
        map.name = layers::unbracketed(loader, &map.name, map.file.as_deref().unwrap_or(path));
    }
    model.materials = loader.finish_drafts(drafts, path);
    settle::materials(&mut model, &mut Notes::new(&mut loader.report, path));
    Ok(model)
}

fn note_composition_errors(stage: &Stage, layers: &Layers, notes: &mut Notes) -> Checked<()> {
    use pcp::Error::*;
    for error in stage.composition_errors() {
        match &error {
            ArcCycle(_) | SublayerCycle { .. } => return Err(format!("its references form a cycle ({error})")),
            UnresolvedLayer { asset_path, .. }
            | MalformedLayer { asset_path, .. }
            | UnresolvedSublayer { asset_path, .. }
            | MalformedSublayer { asset_path, .. } => match resolver::asset_in(asset_path) {
                name if name.to_ascii_lowercase().ends_with(".mtlx") => {
                    notes.warn("a MaterialX file is not read", name)
                }
                name => notes.warn("a layer cannot be used", layers.why_unread(name)),
            },
            _ => notes.warn("something that is named is not there", layers.with_file_names(&error.to_string())),
        }
    }
    Ok(())
}
