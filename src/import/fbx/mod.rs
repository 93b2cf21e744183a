//! FBX, binary and text. ufbx parses it, composes the pivots, and samples the curves.

mod clips;
mod materials;
mod meshes;
mod nodes;
mod textures;
mod values;

use super::checked::{Checked, Notes};
use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::guard::guarded;
use super::{Loader, settle, text};
use crate::scene::Model;
use crate::{Error, Result, limits};
use std::path::Path;
use ufbx::{CoordinateAxes, CoordinateAxis, ErrorType, LoadOpts, SceneRoot, WarningType};

pub const FORMAT: Format = Format { name: "FBX", extensions: &["fbx"], likeness, read, note_references };

const SIGNATURE: &[u8] = b"Kaydara FBX Binary";

fn likeness(head: &Head) -> Option<Likeness> {
    if head.bytes.starts_with(SIGNATURE) {
        return Some(Likeness::Signature);
    }
    if head.start.starts_with("; fbx") || head.start.contains("fbxheaderextension:") {
        return Some(Likeness::Keywords);
    }
    (head.start.starts_with(';') && has_extension(head.path, &["fbx"])).then_some(Likeness::Guess)
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    let scene = parse(&bytes, false).map_err(|cause| Error::input(path, cause))?;
    let memory = values::memory_for(bytes.len());
    drop(bytes);
    guarded(|| convert(loader, path, &scene, memory)).map_err(|cause| Error::input(path, cause))
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let Ok(scene) = parse(bytes, true) else { return };
    scene.textures.iter().for_each(|texture| loader.note_image(&textures::file_name(texture), path, path));
}

fn parse(bytes: &[u8], only_names: bool) -> Checked<SceneRoot> {
    let looks_down_z = CoordinateAxes {
        right: CoordinateAxis::PositiveX,
        up: CoordinateAxis::PositiveY,
        front: CoordinateAxis::PositiveZ,
    };
    let options = LoadOpts {
        temp_allocator: values::allocator(values::memory_for(bytes.len())),
        result_allocator: values::allocator(values::memory_for(bytes.len())),
        file_format: ufbx::FileFormat::Fbx,
        ignore_all_content: only_names,
        skip_skin_vertices: true,
        skip_mesh_parts: true,
        use_blender_pbr_material: true,
        index_error_handling: ufbx::IndexErrorHandling::NoIndex,
        node_depth_limit: limits::NODE_DEPTH as u32,
        // Our nodes always inherit the whole of their parent's transform.
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        scale_helper_name: "scale".into(),
        target_camera_axes: looks_down_z,
        target_light_axes: looks_down_z,
        ..LoadOpts::default()
    };
    let loaded = match bytes.starts_with(SIGNATURE) {
        true => ufbx::load_memory(bytes, options),
        false => ufbx::load_memory(text::with_plain_line_ends(text::decode(bytes).0).as_bytes(), options),
    };
    loaded.map_err(|error| match error.type_ {
        ErrorType::MemoryLimit => {
            format!("it unpacks past the limit of {} bytes for a file of its size", values::memory_for(bytes.len()))
        }
        ErrorType::NodeDepthLimit => limits::exceeded("levels of nodes", limits::NODE_DEPTH + 1, limits::NODE_DEPTH),
        ErrorType::OutOfMemory => "there is not enough memory for it".into(),
        ErrorType::UnsupportedVersion => "its version of FBX is not read; export it as FBX 2020, or as glTF".into(),
        _ => format!("it is cut short or damaged ({}); download or export it again", error.description),
    })
}

fn convert(loader: &mut Loader, path: &Path, scene: &ufbx::Scene, memory: usize) -> Checked<Model> {
    let drafts = materials::drafts(scene, &mut Notes::new(&mut loader.report, path));
    let needs_second_uvs = drafts.iter().flat_map(|draft| &draft.maps).any(|map| map.uses_second_uv);
    let metres_per_unit = Some(scene.settings.unit_meters).filter(|&unit| unit.is_normal() && unit > 0.0);
    let mut model = Model { materials: loader.finish_drafts(drafts, path), metres_per_unit, ..Model::default() };

    let notes = &mut Notes::new(&mut loader.report, path);
    let places = nodes::add(&mut model, scene, notes)?;
    meshes::add(&mut model, scene, &places, needs_second_uvs, notes)?;
    model.clips = clips::read(scene, &places, memory, notes);
    settle::vertex_colors(&mut model, notes);
    settle::materials(&mut model, notes);
    note_losses(scene, notes);
    Ok(model)
}

fn note_losses(scene: &ufbx::Scene, notes: &mut Notes) {
    for warning in &scene.metadata.warnings {
        if matches!(warning.type_, WarningType::TruncatedArray | WarningType::BadBase64Content) {
            notes.warn("some of its data is damaged", &warning.description);
        }
    }
    let unread = [
        (scene.nurbs_trim_surfaces.len(), "trimmed NURBS surfaces are not drawn", "convert them to polygons"),
        (scene.nurbs_curves.len(), "NURBS curves are not drawn", ""),
        (scene.procedural_geometries.len(), "procedural geometry is not drawn", "convert it to polygons"),
        (scene.cache_deformers.len(), "geometry caches are not played", "export them as USD"),
        (scene.constraints.len(), "constraints are not solved", "bake the animation as you export it"),
    ];
    unread.into_iter().filter(|(count, ..)| *count > 0).for_each(|(_, kind, advice)| notes.warn(kind, advice));
}
