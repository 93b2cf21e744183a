//! The numbers by which a mask tells parts apart.

use super::{Model, Part, Scene};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// They count the nodes that have meshes, from 1. Hidden ones count too, so no pose or choice changes a number.
pub struct PartNumbers {
    /// For each instance: how many numbers come before its own, and its model's nodes that have meshes, in order.
    instances: Vec<(u32, Rc<[usize]>)>,
}

impl PartNumbers {
    pub fn of(scene: &Scene) -> Self {
        let (mut of_models, mut instances, mut count) = (FxHashMap::default(), Vec::new(), 0);
        for instance in &scene.instances {
            let nodes = of_models.entry(Arc::as_ptr(&instance.model)).or_insert_with(|| numbered(&instance.model));
            instances.push((count, nodes.clone()));
            count += nodes.len() as u32;
        }
        Self { instances }
    }

    pub fn get(&self, part: Part) -> Option<u32> {
        let (before, nodes) = &self.instances[part.instance];
        Some(before + 1 + nodes.binary_search(&part.node).ok()? as u32)
    }
}

fn numbered(model: &Model) -> Rc<[usize]> {
    let has_mesh = model.has_mesh();
    (0..has_mesh.len()).filter(|&node| has_mesh[node]).collect()
}
