//! The node hierarchy.

use super::checked::{Checked, item};
use crate::limits;
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use gltf::json::{Node, Root};
use serde_json::Value;

/// Each node of the scene, with its transform to the file's coordinates.
pub fn walk(root: &Root, local_transforms: &[DAffine3]) -> Checked<Vec<(usize, DAffine3)>> {
    let children = |node: &Node| node.children.iter().flatten().map(|child| child.value()).collect::<Vec<_>>();
    let tops =
        match root.scenes.get(root.scene.map_or(0, |scene| scene.value())).filter(|scene| !scene.nodes.is_empty()) {
            Some(scene) => scene.nodes.iter().map(|node| node.value()).collect(),
            None => {
                let has_parent: std::collections::HashSet<_> = root.nodes.iter().flat_map(children).collect();
                (0..root.nodes.len()).filter(|node| !has_parent.contains(node)).collect::<Vec<_>>()
            }
        };
    let mut pending: Vec<_> = tops.into_iter().rev().map(|node| (node, 0, DAffine3::IDENTITY)).collect();
    let (mut found, mut ancestors, mut is_ancestor) = (Vec::new(), Vec::new(), vec![false; root.nodes.len()]);
    while let Some((index, depth, parent)) = pending.pop() {
        let node = item(&root.nodes, index, "node")?;
        ancestors.drain(depth..).for_each(|left: usize| is_ancestor[left] = false);
        if std::mem::replace(&mut is_ancestor[index], true) {
            return Err(format!("its nodes form a cycle: node {index} is its own ancestor"));
        }
        ancestors.push(index);
        if depth >= limits::NODE_DEPTH {
            return Err(limits::exceeded("levels of nodes", depth + 1, limits::NODE_DEPTH));
        }
        if found.len() + pending.len() >= limits::OBJECTS {
            return Err(limits::exceeded("nodes or more", found.len() + pending.len() + 1, limits::OBJECTS));
        }
        let transform = parent * local_transforms[index];
        found.push((index, transform));
        pending.extend(children(node).into_iter().rev().map(|child| (child, depth + 1, transform)));
    }
    Ok(found)
}

/// From the JSON itself, because the gltf crate keeps only 32 bits, which at map coordinates are half a metre apart.
pub fn local_transform(node: &Value) -> DAffine3 {
    fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
        list.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
    if let Some(matrix) = numbers(&node["matrix"]) {
        return DAffine3::from_mat4(DMat4::from_cols_array(&matrix));
    }
    let rotation = numbers(&node["rotation"]).and_then(|rotation| DVec4::from_array(rotation).try_normalize());
    DAffine3::from_scale_rotation_translation(
        numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from_array),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from_array),
    )
}
