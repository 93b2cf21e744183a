//! Skins: their joints and inverse bind matrices.

use super::buffers::Buffers;
use super::nodes::Tree;
use crate::import::checked::{Checked, Notes};
use crate::scene::{Joint, Skin};
use glam::{DAffine3, DMat4};
use gltf::json::Root;

/// One that cannot be used has no joints.
pub fn read(root: &Root, buffers: &Buffers, tree: &Tree, notes: &mut Notes) -> Checked<Vec<Skin>> {
    let mut skins = Vec::new();
    for (number, skin) in root.skins.iter().enumerate() {
        buffers.spend(16 * skin.joints.len() as u64)?;
        let joints = joints(skin, buffers, tree).map_err(|cause| format!("in skin {number}, {cause}"));
        skins
            .push(Skin { joints: notes.unless_faulty("a mesh is drawn without its skin", joints).unwrap_or_default() });
    }
    Ok(skins)
}

fn joints(skin: &gltf::json::Skin, buffers: &Buffers, tree: &Tree) -> Checked<Vec<Joint>> {
    let matrices = match skin.inverse_bind_matrices {
        Some(accessor) => buffers.read(accessor.value(), |it| DAffine3::from_mat4(DMat4::from_cols_array(&it)))?,
        None => vec![DAffine3::IDENTITY; skin.joints.len()],
    };
    if matrices.len() < skin.joints.len() {
        return Err(format!("there are {} inverse bind matrices for {} joints", matrices.len(), skin.joints.len()));
    }
    let joint = |(node, node_from_mesh): (&gltf::json::Index<_>, DAffine3)| {
        if !node_from_mesh.is_finite() {
            return Err("an inverse bind matrix is not finite".to_owned());
        }
        let node = *tree.copies_of(node.value())?.first().ok_or("a joint lies in no tree of nodes")?;
        Ok(Joint { node, node_from_mesh })
    };
    skin.joints.iter().zip(matrices).map(joint).collect()
}
