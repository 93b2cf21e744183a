//! The node hierarchy.

use super::{Checked, item};
use crate::limits;
use glam::{DAffine3, DMat4, DQuat, DVec3};
use gltf::json::{Node, Root};

/// Each node of the scene, with its transform to the file's coordinates.
pub fn walk(root: &Root) -> Checked<Vec<(usize, DAffine3)>> {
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
        let transform = parent * local_transform(node);
        found.push((index, transform));
        pending.extend(children(node).into_iter().rev().map(|child| (child, depth + 1, transform)));
    }
    Ok(found)
}

fn local_transform(node: &Node) -> DAffine3 {
    if let Some(matrix) = node.matrix {
        return DAffine3::from_mat4(DMat4::from_cols_array(&matrix.map(f64::from)));
    }
    let vector =
        |stated: Option<[f32; 3]>, default| stated.map_or(default, |values| DVec3::from(values.map(f64::from)));
    let rotation = node
        .rotation
        .and_then(|rotation| glam::DVec4::from(rotation.0.map(f64::from)).try_normalize())
        .map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DAffine3::from_scale_rotation_translation(
        vector(node.scale, DVec3::ONE),
        rotation,
        vector(node.translation, DVec3::ZERO),
    )
}
