//! glTF 2.0 and GLB. The gltf crate reads the JSON; we check every index and range ourselves, because
//! its own validation refuses files that draw well and its accessors panic on ones that do not.

mod buffers;
mod cameras;
mod clips;
mod draco;
mod json;
mod layout;
mod lights;
mod maps;
mod material_values;
mod materials;
mod meshes;
mod meshopt;
mod nodes;
mod pieces;
mod rigs;
mod skins;
mod variants;

use super::Loader;
use super::checked::{Checked, Notes};
use super::format::{Format, Head, Likeness};
use crate::scene::Model;
use crate::{Error, Result};
use buffers::Buffers;
use gltf::json::Root;
use json::Raw;
use nodes::Tree;
use std::path::Path;

pub const FORMAT: Format = Format {
    name: "glTF",
    extensions: &["gltf", "glb"],
    likeness,
    read: |loader, path, bytes| read(loader, path, &bytes),
    note_references,
};

fn likeness(head: &Head) -> Option<Likeness> {
    if head.bytes.starts_with(b"glTF") {
        return Some(Likeness::Signature);
    }
    (head.is_text && head.start.starts_with('{')).then_some(Likeness::Keywords)
}

fn read(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Model> {
    let (text, binary) = json::split_glb(bytes).map_err(|cause| Error::input(path, cause))?;
    let (root, raw) = json::parse(loader, path, text)?;
    convert(loader, path, root, &raw, binary).map_err(|cause| Error::input(path, cause))
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let Ok((root, _)) = json::parse(loader, path, json::split_glb(bytes).unwrap_or_default().0) else { return };
    let uris = root.images.iter().map(|it| &it.uri).chain(root.buffers.iter().map(|it| &it.uri)).flatten();
    uris.filter(|uri| !uri.starts_with("data:"))
        .for_each(|uri| loader.note_image(&buffers::file_name(uri), path, path));
}

fn convert(loader: &mut Loader, path: &Path, mut root: Root, raw: &Raw, binary: Option<&[u8]>) -> Checked<Model> {
    let mut buffers = Buffers::load(loader, path, &mut root, binary)?;
    // After these two it is a file without compression.
    meshopt::unpack(&mut buffers)?;
    draco::unpack(&mut root, &mut buffers, &mut Notes::new(&mut loader.report, path));

    let (materials, needs) = materials::read(loader, path, &root, raw, &buffers)?;
    let notes = &mut Notes::new(&mut loader.report, path);
    let (tree, nodes) = Tree::walk(&root, &raw.nodes)?;
    let mut model = Model { nodes, materials, metres_per_unit: Some(1.0), ..Model::default() };
    model.skins = skins::read(&root, &buffers, &tree, notes)?;
    model.variants = variants::names(raw);
    let meshes = meshes::Reader::new(&root, &buffers, &needs, model.variants.len());
    pieces::add(&mut model, meshes, &raw.nodes, &tree, notes)?;
    model.clips = clips::read(&raw.animations, &buffers, &tree, &model.nodes, notes);
    model.cameras = cameras::read(raw, &tree, notes);
    model.lights = lights::read(raw, &tree, notes);
    Ok(model)
}
