//! The objects, or the faces of them, that belong to one part.

use super::parts::at_or_below;
use super::{Object, Part, Scene};
use crate::geometry::Substance;
use glam::Vec3;

#[derive(Clone)]
pub struct Share {
    pub object: Object,
    /// The corners of some primitives, where the mesh holds other parts too.
    pub indices: Option<Vec<u32>>,
}

impl Scene {
    /// Those among `objects` of the part and all below it.
    pub fn shares_of(&self, part: Part, objects: &[Object]) -> Vec<Share> {
        let is_below = at_or_below(&self.instances[part.instance].model.nodes, [part.node]);
        let share = |object: &Object| {
            let mesh = &object.mesh;
            if mesh.nodes.is_empty() {
                return is_below[object.part.node].then(|| Share { object: object.clone(), indices: None });
            }
            let own = mesh.primitives().filter(|corners| is_below[object.node_at(corners[0])]);
            let indices: Vec<_> = own.flatten().copied().collect();
            let is_some = indices.len() < mesh.indices.len();
            (!indices.is_empty()).then(|| Share { object: object.clone(), indices: is_some.then_some(indices) })
        };
        objects.iter().filter(|object| object.part.instance == part.instance).filter_map(share).collect()
    }
}

impl Share {
    /// In the world, and without strays.
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        let (positions, transform) = (self.object.positions(), self.object.world_from_object);
        let substance = if self.indices.is_some() { &Substance::Nothing } else { &self.object.substance };
        let listed = self.indices.iter().flatten().map(|&vertex| positions[vertex as usize]);
        listed.chain(substance.points(positions)).map(move |point| transform.transform_point3(point))
    }

    pub fn triangle_count(&self) -> usize {
        let all = self.object.mesh.triangle_count();
        self.indices.as_ref().map_or(all, |indices| all.min(indices.len() / 3))
    }
}
