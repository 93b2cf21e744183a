//! COLLADA 1.4 and 1.5. A `.zae` file is an archive like any other, with a manifest.

mod document;
mod effects;
mod geometry;
mod images;
mod nodes;
mod observers;
mod pieces;
mod skins;
mod sources;

use super::checked::{Checked, Notes};
use super::format::{Format, Head, Likeness};
use super::{Loader, settle, text, xml};
use crate::scene::{Model, Up};
use crate::{Error, Result};
use document::Document;
use std::path::Path;

pub const FORMAT: Format = Format { name: "COLLADA", extensions: &["dae"], likeness, read, note_references };

fn likeness(head: &Head) -> Option<Likeness> {
    let is_xml = head.start.starts_with('<');
    if is_xml && head.start.contains("<collada") {
        return Some(Likeness::Keywords);
    }
    // A long comment or declaration may come first.
    (is_xml && head.has_line(|word, _| word.contains("<collada"))).then_some(Likeness::Keywords)
}

/// The name of the document that a `.zae` file's manifest gives.
pub fn root_in_manifest(bytes: &[u8]) -> Option<String> {
    let text = text::decode(bytes).0;
    let (manifest, _) = xml::parse(&text).ok()?;
    manifest.find("dae_root")?.text().split('#').next().map(Into::into)
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    let text = loader.decode(path, &bytes);
    let line = |offset| Some(text::line_at(&text, offset));
    let (root, fault) = xml::parse(&text).map_err(|(cause, at)| Error::input_at(path, line(at), cause))?;
    if let Some((cause, at)) = fault {
        loader.report.warn((path, line(at)), "the XML is damaged, and only what comes before is read", cause);
    }
    convert(loader, path, &Document::new(&root)).map_err(|cause| Error::input(path, cause))
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let text = text::decode(bytes).0;
    let Ok((root, _)) = xml::parse(&text) else { return };
    let images = root.descendants().filter(|element| element.name == "image");
    images.filter_map(images::file_name).for_each(|name| loader.note_image(&name, path, path));
}

fn convert(loader: &mut Loader, path: &Path, document: &Document) -> Checked<Model> {
    let notes = &mut Notes::new(&mut loader.report, path);
    let (mut model, drafts) = nodes::read(document, notes)?;
    if document.root.all("library_animations").any(|library| library.find("channel").is_some()) {
        notes.warn("its animation is not played", "export it as glTF or FBX to see it move");
    }
    let asset = |name| document.root.at("asset").and_then(|asset| asset.at(name));
    let unit = asset("unit").and_then(|unit| text::number(unit.get("meter")?.trim()));
    model.metres_per_unit = Some(unit.filter(|&unit| unit.is_normal() && unit > 0.0).unwrap_or(1.0));
    model.up = match asset("up_axis").map(|axis| axis.text().to_ascii_uppercase()).as_deref() {
        Some("X_UP") => Up::X,
        Some("Z_UP") => Up::Z,
        _ => Up::Y,
    };
    model.materials = loader.finish_drafts(drafts, path);
    let notes = &mut Notes::new(&mut loader.report, path);
    settle::vertex_colors(&mut model, notes);
    settle::materials(&mut model, notes);
    Ok(model)
}
