//! Hanging meshes on nodes, with their skins, their weights and their instances.

use super::buffers::Buffers;
use super::json::index;
use super::meshes::{Primitive, Reader};
use super::nodes::{Tree, rotation};
use crate::import::checked::{Checked, Notes, item};
use crate::limits;
use crate::scene::{Material, Model, Piece};
use glam::{DAffine3, DVec3};
use gltf::json::{Mesh, Node};
use serde_json::Value;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

pub fn add(model: &mut Model, mut reader: Reader, raw_nodes: &[Value], tree: &Tree, notes: &mut Notes) -> Checked<()> {
    let (root, buffers) = (reader.root, reader.buffers);
    let (mut meshes, mut plain_materials) = (HashMap::new(), HashMap::new());
    for (node, &source) in tree.sources.iter().enumerate() {
        let stated = &root.nodes[source];
        let Some(mesh) = stated.mesh.map(|mesh| mesh.value()) else { continue };
        let primitives = match meshes.entry(mesh) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(reader.read(mesh, notes)?),
        };
        model.nodes[node].state.weights = weights(stated, &root.meshes[mesh], notes);
        buffers.spend(model.nodes[node].state.weights.len() as u64)?;
        let instances =
            instances(&raw_nodes[source]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"], buffers, notes)?;
        let count = model.pieces.len() + primitives.len() * instances.len();
        if count > limits::OBJECTS {
            return Err(limits::exceeded("objects or more", count, limits::OBJECTS));
        }
        for primitive in primitives.iter() {
            let has_colors = !primitive.mesh.colors.is_empty();
            let material = primitive.material.unwrap_or_else(|| {
                *plain_materials.entry(has_colors).or_insert_with(|| {
                    model.materials.push(Material::neutral(has_colors));
                    model.materials.len() - 1
                })
            });
            let skin = stated.skin.and_then(|skin| usable_skin(model, skin.value(), primitive, notes));
            let piece = |&placing| Piece {
                node,
                skin,
                variant_materials: primitive.variant_materials.clone(),
                ..Piece::new(primitive.mesh.clone(), material, placing)
            };
            model.pieces.extend(instances.iter().map(piece));
        }
    }
    Ok(())
}

fn usable_skin(model: &Model, skin: usize, primitive: &Primitive, notes: &mut Notes) -> Option<usize> {
    let joints = &notes.unless_faulty("a mesh is drawn without its skin", item(&model.skins, skin, "skin"))?.joints;
    if joints.is_empty() || primitive.joint_count == 0 {
        return None;
    }
    if primitive.joint_count > joints.len() {
        let detail = format_args!("joint {} of skin {skin}, which has {}", primitive.joint_count - 1, joints.len());
        notes.warn("skipped a joint that is out of range", detail);
    }
    Some(skin)
}

/// One for each morph target: the node's, or else the mesh's.
fn weights(node: &Node, mesh: &Mesh, notes: &mut Notes) -> Vec<f32> {
    let count = mesh.primitives.iter().filter_map(|it| it.targets.as_ref().map(Vec::len)).max().unwrap_or(0);
    let mut weights = node.weights.clone().or_else(|| mesh.weights.clone()).unwrap_or_default();
    if count > 0 && !weights.is_empty() && weights.len() != count {
        notes.warn("a mesh's weights do not match its morph targets", format_args!("{} for {count}", weights.len()));
    }
    weights.resize(count, 0.0);
    weights
}

/// Each one's transform into the node's coordinates. A node without the extension has one.
fn instances(attributes: &Value, buffers: &Buffers, notes: &mut Notes) -> Checked<Vec<DAffine3>> {
    let [translations, rotations, scales] = ["TRANSLATION", "ROTATION", "SCALE"].map(|name| index(&attributes[name]));
    let Some(first) = translations.or(rotations).or(scales) else { return Ok(vec![DAffine3::IDENTITY]) };
    let count = item(&buffers.accessors, first, "accessor")?.count.0 as usize;
    if count > limits::OBJECTS {
        return Err(limits::exceeded("instances", count, limits::OBJECTS));
    }
    let vectors = |accessor: Option<usize>, default| match accessor {
        Some(accessor) => buffers.attribute(accessor, count, DVec3::from_array),
        None => Ok(vec![default; count]),
    };
    let (translations, scales) = (vectors(translations, DVec3::ZERO)?, vectors(scales, DVec3::ONE)?);
    let rotations =
        rotations.map_or(Ok(vec![Default::default(); count]), |it| buffers.attribute(it, count, rotation))?;
    let transforms =
        (0..count).map(|it| DAffine3::from_scale_rotation_translation(scales[it], rotations[it], translations[it]));
    let finite: Vec<_> = transforms.filter(DAffine3::is_finite).collect();
    if finite.len() < count {
        notes.warn("skipped instances whose place is not finite", count - finite.len());
    }
    Ok(finite)
}
