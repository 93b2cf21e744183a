//! glTF 2.0 and GLB. The gltf crate reads the JSON; we check every index and range ourselves, because
//! its own validation refuses files that draw well and its accessors panic on ones that do not.

mod buffers;
mod checked;
mod materials;
mod meshes;
mod nodes;

use super::Loader;
use super::format::{Format, Head, Likeness};
use super::model::{Contents, Part, Up};
use crate::scene::Material;
use crate::{Error, Result, limits};
use buffers::Buffers;
use checked::Checked;
use glam::DAffine3;
use gltf::json::Root;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::Path;

const EXTENSIONS: [&str; 7] = [
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_texture_webp",
];

pub const FORMAT: Format = Format {
    name: "glTF",
    extensions: &["gltf", "glb"],
    up: Up::Y,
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

fn read(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Contents> {
    let (json, binary) = split_glb(bytes).map_err(|cause| Error::input(path, cause))?;
    let (root, local_transforms) = parse(loader, path, json)?;
    convert(loader, path, &root, &local_transforms, binary).map_err(|cause| Error::input(path, cause))
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let Ok((root, _)) = parse(loader, path, split_glb(bytes).unwrap_or_default().0) else { return };
    let uris = root.images.iter().map(|it| &it.uri).chain(root.buffers.iter().map(|it| &it.uri)).flatten();
    uris.filter(|uri| !uri.starts_with("data:"))
        .for_each(|uri| loader.note_image(&buffers::file_name(uri), path, path));
}

/// The JSON, and a GLB's binary chunk.
fn split_glb(bytes: &[u8]) -> Checked<(&[u8], Option<&[u8]>)> {
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.get(8..)?.split_at_checked(u32::from_le_bytes(*bytes.first_chunk()?) as usize)
    }
    match bytes.get(4) {
        _ if !bytes.starts_with(b"glTF") => Ok((bytes, None)),
        Some(1) => Err("this is glTF 1.0; export it as glTF 2.0".into()),
        _ => bytes
            .get(12..)
            .and_then(chunk)
            .map(|(json, rest)| (json, rest.get(8..)))
            .ok_or_else(|| "the file is cut short".into()),
    }
}

/// Also returns each node's own transform.
fn parse(loader: &mut Loader, path: &Path, json: &[u8]) -> Result<(Root, Vec<DAffine3>)> {
    let text = loader.decode(path, json);
    let text = text.trim_end_matches(super::text::is_blank);
    let invalid = |error: serde_json::Error| {
        Error::input_at(path, Some(error.line()).filter(|&line| line > 0), format!("this is not valid glTF: {error}"))
    };
    let mut json: serde_json::Value = serde_json::from_str(text).map_err(invalid)?;
    if json["asset"]["version"].as_str().is_some_and(|version| version.starts_with('1')) {
        return Err(Error::input(path, "this is glTF 1.0; export it as glTF 2.0"));
    }
    let unread = |key: &str| {
        json[key]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|name| name.as_str())
            .filter(|name| !EXTENSIONS.contains(name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    match (unread("extensionsRequired"), unread("extensionsUsed")) {
        (required, _) if !required.is_empty() => {
            return Err(Error::input(
                path,
                format!("it requires {required}, which shadelight does not read; export it without"),
            ));
        }
        (_, used) if !used.is_empty() => {
            loader.report.warn((path, None), "drawn without extensions that are not read", used)
        }
        _ => {}
    }
    if let Some(root) = json.as_object_mut() {
        // What is not drawn should not be able to spoil the file.
        root.retain(|key, _| !matches!(key.as_str(), "animations" | "cameras" | "extensions"));
        // The crate wants `nodes`, which a scene may leave out.
        let scenes = root.get_mut("scenes").and_then(|scenes| scenes.as_array_mut()).into_iter().flatten();
        scenes
            .filter_map(|scene| scene.as_object_mut())
            .for_each(|scene| _ = scene.entry("nodes").or_insert(serde_json::json!([])));
    }
    make_whole_numbers_integers(&mut json);
    let local_transforms = json["nodes"].as_array().into_iter().flatten().map(nodes::local_transform).collect();
    let root = serde_path_to_error::deserialize(json)
        .map_err(|error| Error::input(path, format!("this is not valid glTF: {error}")))?;
    Ok((root, local_transforms))
}

/// glTF lets an integer be written `4.0`, which serde does not.
fn make_whole_numbers_integers(value: &mut serde_json::Value) {
    use serde_json::Value::{Array, Number, Object};
    match value {
        Array(items) => items.iter_mut().for_each(make_whole_numbers_integers),
        Object(entries) => entries.values_mut().for_each(make_whole_numbers_integers),
        Number(number) if number.is_f64() => {
            if let Some(whole) = number.as_f64().filter(|it| it.fract() == 0.0 && (0.0..1e15).contains(it)) {
                *number = (whole as u64).into();
            }
        }
        _ => {}
    }
}

fn convert(
    loader: &mut Loader,
    path: &Path,
    root: &Root,
    local_transforms: &[DAffine3],
    binary: Option<&[u8]>,
) -> Checked<Contents> {
    let buffers = Buffers::load(loader, path, root, binary)?;
    let (mut materials, uv_sets) = materials::read(loader, path, root, &buffers)?;
    let nodes = nodes::walk(root, local_transforms)?;
    let mut reader = meshes::Reader::new(root, &buffers, &nodes, &uv_sets);
    let (mut parts, mut meshes, mut plain_materials) = (Vec::new(), HashMap::new(), HashMap::new());
    for &(node, transform) in &nodes {
        let Some(mesh) = root.nodes[node].mesh else { continue };
        let skin = root.nodes[node].skin.map(|skin| skin.value());
        let primitives = match meshes.entry((mesh.value(), skin)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(reader.read(mesh.value(), skin, &mut loader.report, path)?),
        };
        if parts.len() + primitives.len() > limits::OBJECTS {
            return Err(limits::exceeded("objects or more", parts.len() + primitives.len(), limits::OBJECTS));
        }
        for primitive in primitives.iter() {
            let has_colors = !primitive.mesh.colors.is_empty();
            let material = primitive.material.unwrap_or_else(|| {
                *plain_materials.entry(has_colors).or_insert_with(|| {
                    materials.push(Material::neutral(has_colors));
                    materials.len() - 1
                })
            });
            // A skin's joints have placed its vertices already.
            let transform = primitive.skin_origin.map_or(transform, DAffine3::from_translation);
            parts.push(Part::new(primitive.mesh.clone(), material, transform));
        }
    }
    Ok((parts, materials))
}
