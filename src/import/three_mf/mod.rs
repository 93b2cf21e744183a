//! 3MF: the core, with its materials and production extensions, and what slicers keep beside it.

mod assembly;
mod meshes;
mod package;
mod paint;
mod part;
mod properties;
mod slicer;
mod surfaces;

use super::checked::{Checked, Notes};
use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::{Loader, archive, settle};
use crate::scene::{Model, Up};
use crate::{Error, Result};
use package::Package;
use slicer::Project;
use std::path::Path;

pub const FORMAT: Format = Format { name: "3MF", extensions: &["3mf"], likeness, read, note_references: |_, _, _| () };

fn likeness(head: &Head) -> Option<Likeness> {
    if !archive::is_zip(head.bytes) {
        return None;
    }
    let names = archive::names_in(std::io::Cursor::new(head.bytes));
    let has_model = names.iter().any(|name| has_extension(name.as_ref(), &["model"]));
    let has = |wanted: &str| names.iter().any(|name| name.trim_start_matches('/').eq_ignore_ascii_case(wanted));
    (has_model && (has(package::RELATIONS) || has(package::USUAL_ROOT))).then_some(Likeness::Signature)
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    convert(loader, path, bytes).map_err(|cause| Error::input(path, cause))
}

fn convert(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Checked<Model> {
    let archive = loader.files.mount(path, bytes)?;
    let notes = &mut Notes::new(&mut loader.report, path);
    let package = Package::read(&archive, notes)?;
    let project = Project::read(&archive, notes);
    let (mut model, drafts) = assembly::assemble(&package, &project, notes)?;
    if model.pieces.is_empty() && archive.files.iter().any(|file| has_extension(file, &["gcode"])) {
        return Err("it is sliced, and holds G-code but no mesh; open the project that it was sliced from".into());
    }
    (model.up, model.metres_per_unit) = (Up::Z, Some(package.root().metres_per_unit));
    model.materials = loader.finish_drafts(drafts, path);
    settle::materials(&mut model, &mut Notes::new(&mut loader.report, path));
    Ok(model)
}
