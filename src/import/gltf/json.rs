//! From the file's bytes to its JSON.

use crate::import::checked::Checked;
use crate::import::{Loader, text};
use crate::{Error, Result};
use gltf::json::Root;
use serde_json::Value;
use std::path::Path;

const EXTENSIONS: &[&str] = &[
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// How the names begin of extensions that say nothing about the picture.
const METADATA: &[&str] = &[
    "KHR_xmp",
    "EXT_structural_metadata",
    "EXT_mesh_features",
    "EXT_instance_features",
    "EXT_feature_metadata",
    "KHR_node_selectability",
    "KHR_node_hoverability",
];

/// What the crate's types cannot hold, or would refuse a whole file for.
pub struct Raw {
    /// The crate keeps only 32 bits of a transform, which at map coordinates are half a metre apart.
    pub nodes: Vec<Value>,
    pub materials: Vec<Value>,
    pub animations: Vec<Value>,
    pub cameras: Vec<Value>,
    pub extensions: Value,
}

/// The JSON, and a GLB's binary chunk.
pub fn split_glb(bytes: &[u8]) -> Checked<(&[u8], Option<&[u8]>)> {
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

pub fn parse(loader: &mut Loader, path: &Path, json: &[u8]) -> Result<(Root, Raw)> {
    let text = loader.decode(path, json);
    let invalid = |error: serde_json::Error| {
        Error::input_at(path, Some(error.line()).filter(|&line| line > 0), format!("this is not valid glTF: {error}"))
    };
    let mut json: Value = serde_json::from_str(text.trim_end_matches(text::is_blank)).map_err(invalid)?;
    if json["asset"]["version"].as_str().is_some_and(|version| version.starts_with('1')) {
        return Err(Error::input(path, "this is glTF 1.0; export it as glTF 2.0"));
    }
    check_extensions(loader, path, &json)?;
    make_whole_numbers_integers(&mut json);
    let mut take = |key: &str| json.as_object_mut().and_then(|root| root.remove(key)).unwrap_or_default();
    let (animations, cameras, extensions) = (take("animations"), take("cameras"), take("extensions"));
    let raw = Raw {
        nodes: list(&json["nodes"]).to_vec(),
        materials: list(&json["materials"]).to_vec(),
        animations: list(&animations).to_vec(),
        cameras: list(&cameras).to_vec(),
        extensions,
    };
    // The crate wants `nodes`, which a scene may leave out.
    let scenes = json.get_mut("scenes").and_then(Value::as_array_mut).into_iter().flatten();
    for scene in scenes.filter_map(Value::as_object_mut) {
        scene.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let primitives = list(&json["meshes"]).iter().flat_map(|mesh| list(&mesh["primitives"]));
    let mut morphed =
        primitives.flat_map(|it| list(&it["targets"])).filter_map(Value::as_object).flat_map(|it| it.keys());
    if let Some(name) = morphed.find(|name| name.starts_with("TEXCOORD") || name.starts_with("COLOR")) {
        loader.report.warn(
            (path, None),
            "morph targets change only positions, normals and tangents",
            format_args!("not {name}"),
        );
    }
    let root = serde_path_to_error::deserialize(json)
        .map_err(|error| Error::input(path, format!("this is not valid glTF: {error}")))?;
    Ok((root, raw))
}

fn check_extensions(loader: &mut Loader, path: &Path, json: &Value) -> Result<()> {
    let is_unread = |name: &&str| !EXTENSIONS.contains(name) && !METADATA.iter().any(|start| name.starts_with(start));
    let unread =
        |key| list(&json[key]).iter().filter_map(Value::as_str).filter(is_unread).collect::<Vec<_>>().join(", ");
    let (required, used) = (unread("extensionsRequired"), unread("extensionsUsed"));
    if !required.is_empty() {
        return Err(Error::input(
            path,
            format!("it requires {required}, which shadelight does not read; export it without"),
        ));
    }
    if !used.is_empty() {
        loader.report.warn((path, None), "drawn without extensions that are not read", used);
    }
    Ok(())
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

/// Anything but a list reads as an empty one.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    list(value).iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub fn index(value: &Value) -> Option<usize> {
    value.as_u64()?.try_into().ok()
}
