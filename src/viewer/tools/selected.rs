//! The selected part, with what the panel says of it.

use super::Unit;
use crate::error::printable;
use crate::geometry::Bounds;
use crate::scene::{Part, Scene, Share};
use std::collections::BTreeSet;

pub struct Selected {
    pub part: Part,
    pub name: String,
    /// Of what is drawn.
    pub shares: Vec<Share>,
    /// These three take no notice of a section. They are empty while the part is hidden.
    pub bounds: Bounds,
    pub triangles: u64,
    pub materials: BTreeSet<usize>,
}

impl Selected {
    pub fn new(scene: &Scene, part: Part) -> Self {
        let shares = scene.shares_of(part, &scene.objects);
        let uncut = scene.uncut.as_ref().map(|objects| scene.shares_of(part, objects));
        let whole = uncut.as_ref().unwrap_or(&shares);
        Self {
            part,
            name: scene.instances[part.instance].model.nodes[part.node].name.clone(),
            bounds: whole.iter().flat_map(Share::points).collect(),
            triangles: whole.iter().map(|share| share.triangle_count() as u64).sum(),
            materials: whole.iter().map(|share| share.object.material).collect(),
            shares,
        }
    }

    pub fn summary(&self, unit: Unit) -> String {
        let size = unit.size(self.bounds.size().max(glam::Vec3::ZERO));
        format!("{}: {size}, {} triangles", printable(&self.name), self.triangles)
    }
}
