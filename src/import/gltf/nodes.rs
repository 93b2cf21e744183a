//! The node hierarchy.

use super::json::numbers;
use crate::import::checked::{Checked, item};
use crate::limits;
use crate::names::name_or;
use crate::scene::{Node, NodeState, Steps, Transform};
use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use gltf::json::Root;
use serde_json::Value;

/// How the model's nodes stand to the file's. One that has several parents, against the rules, gets a copy under each.
pub struct Tree {
    /// The file's number of each node of the scene. After these come any that only a skin needs.
    pub sources: Vec<usize>,
    /// For each of the file's nodes.
    copies: Vec<Vec<usize>>,
}

impl Tree {
    pub fn walk(root: &Root, raw: &[Value]) -> Checked<(Self, Vec<Node>)> {
        let mut parents = vec![None; root.nodes.len()];
        for (parent, child) in
            (0..root.nodes.len()).flat_map(|node| children(root, node).map(move |child| (node, child)))
        {
            if let Some(place) = parents.get_mut(child) {
                *place = Some(parent);
            }
        }
        let scene =
            root.scenes.get(root.scene.map_or(0, |scene| scene.value())).filter(|scene| !scene.nodes.is_empty());
        let tops: Vec<_> = match scene {
            Some(scene) => scene.nodes.iter().map(|node| node.value()).collect(),
            None => (0..root.nodes.len()).filter(|&node| parents[node].is_none()).collect(),
        };
        let (mut tree, mut nodes) =
            (Self { sources: Vec::new(), copies: vec![Vec::new(); root.nodes.len()] }, Vec::new());
        tree.descend(root, raw, &tops, &mut nodes)?;

        let in_scene = nodes.len();
        for joint in root.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.value()) {
            if tree.copies.get(joint).is_some_and(Vec::is_empty) {
                let top = std::iter::successors(Some(joint), |&node| parents[node]).take(limits::NODE_DEPTH).last();
                tree.descend(root, raw, top.as_slice(), &mut nodes)?;
            }
        }
        tree.sources.truncate(in_scene);
        Ok((tree, nodes))
    }

    fn descend(&mut self, root: &Root, raw: &[Value], tops: &[usize], nodes: &mut Vec<Node>) -> Checked<()> {
        let mut pending: Vec<_> = tops.iter().rev().map(|&source| (source, 0, None)).collect();
        let (mut ancestors, mut is_ancestor) = (Vec::new(), std::collections::HashSet::new());
        while let Some((source, depth, parent)) = pending.pop() {
            let node = item(&root.nodes, source, "node")?;
            for left in ancestors.drain(depth..) {
                is_ancestor.remove(&left);
            }
            ancestors.push(source);
            let is_new = is_ancestor.insert(source);
            if !is_new {
                return Err(format!("its nodes form a cycle: node {source} is its own ancestor"));
            }
            if depth >= limits::NODE_DEPTH {
                return Err(limits::exceeded("levels of nodes", depth + 1, limits::NODE_DEPTH));
            }
            if nodes.len() + pending.len() >= limits::OBJECTS {
                return Err(limits::exceeded("nodes or more", nodes.len() + pending.len() + 1, limits::OBJECTS));
            }
            let mesh_name = node.mesh.and_then(|mesh| root.meshes.get(mesh.value())?.name.as_deref());
            let stated = node.name.as_deref().filter(|name| !name.is_empty()).or(mesh_name);
            let (place, raw) = (nodes.len(), &raw[source]);
            let is_visible = raw["extensions"]["KHR_node_visibility"]["visible"] != false;
            let state = NodeState { transform: transform(raw), weights: Vec::new(), is_visible };
            nodes.push(Node { state, ..Node::new(name_or(stated, "node", source), parent) });
            self.sources.push(source);
            self.copies[source].push(place);
            pending.extend(children(root, source).rev().map(|child| (child, depth + 1, Some(place))));
        }
        Ok(())
    }

    /// The model's nodes for one of the file's.
    pub fn copies_of(&self, source: usize) -> Checked<&[usize]> {
        item(&self.copies, source, "node").map(Vec::as_slice)
    }
}

fn children(root: &Root, node: usize) -> impl DoubleEndedIterator<Item = usize> {
    root.nodes[node].children.iter().flatten().map(|child| child.value())
}

fn transform(node: &Value) -> Transform {
    if let Some(matrix) = numbers(&node["matrix"]) {
        return Transform::Matrix(DAffine3::from_mat4(DMat4::from_cols_array(&matrix)));
    }
    Transform::Steps(Steps {
        scale: numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from_array),
        rotation: numbers(&node["rotation"]).map_or(DQuat::IDENTITY, rotation),
        translation: numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from_array),
    })
}

pub fn rotation(numbers: [f64; 4]) -> DQuat {
    DQuat::from_vec4(DVec4::from_array(numbers).normalize_or(DVec4::W))
}
