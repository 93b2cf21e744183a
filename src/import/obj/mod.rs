//! Wavefront OBJ. tobj parses; `repair` rewrites the text for it first, and `build` makes meshes after.

mod build;
mod entry;
mod groups;
mod illumination;
mod library;
mod map_statement;
mod material;
mod parsers;
mod repair;

use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::{Loader, mend};
use crate::scene::{Model, Piece};
use crate::{Error, Result};
use std::path::Path;

pub const FORMAT: Format =
    Format { name: "OBJ", extensions: &["obj"], likeness, read, note_references: library::note_references };

fn likeness(head: &Head) -> Option<Likeness> {
    if head.has_line(|word, rest| word == "v" && !rest.starts_with('=')) {
        return Some(Likeness::Keywords);
    }
    (head.is_text && has_extension(head.path, &["obj"])).then_some(Likeness::Guess)
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    let text = loader.decode(path, &bytes);
    let rewrite = |feed: &mut parsers::Feed| repair::run(&text, path, &mut loader.report, feed);
    let (outline, parsed) = parsers::parse(parsers::count_for(text.len()), rewrite);
    drop(text);
    drop(bytes);
    let batches = parsed.map_err(|error| Error::input(path, error))?;

    let geometry = build::meshes(path, batches, &outline)?;
    let mut used: Vec<_> = geometry.meshes.iter().map(|(slot, _)| *slot).collect();
    used.sort_unstable();
    used.dedup();
    let wanted: Vec<_> = used.iter().map(|&slot| outline.materials[slot].clone()).collect();
    let materials = library::materials(loader, path, &outline, &wanted, geometry.size);
    let transform = glam::DAffine3::from_translation(geometry.origin);
    let piece = |(slot, mesh): (usize, crate::geometry::Mesh)| {
        Piece::new(mesh.finish(), used.partition_point(|&it| it < slot), transform)
    };
    let mut model = Model::still(geometry.nodes, geometry.meshes.into_iter().map(piece).collect(), materials);
    mend::drop_colors_under_textures(&mut model, path, &mut loader.report);
    Ok(model)
}
