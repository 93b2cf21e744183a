//! Placing the section's plane.

use crate::geometry::Bounds;
use crate::scene::{Depth, Scene, Section};
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Cutter {
    /// It comes back when the tool is next switched on.
    last: Option<Section>,
    /// `Scene::room`, which is too slow to ask for in every frame.
    room: Option<Bounds>,
}

impl Cutter {
    /// A percentage becomes a coordinate, so that hiding a part leaves the plane where it is.
    pub fn new(scene: &mut Scene) -> Self {
        if let (Some(section), Some(plane)) = (&mut scene.section, scene.plane) {
            section.depth = Depth::Coordinate((plane.normal * plane.offset + scene.origin)[section.axis]);
        }
        Self::default()
    }

    pub fn toggle(&mut self, scene: &mut Scene) {
        let facing = scene.camera.world_from_view().z_axis.abs().max_position();
        let next = scene.section.is_none().then(|| self.last.unwrap_or_else(|| self.through_middle(scene, facing)));
        self.last = scene.section;
        scene.set_section(next);
    }

    /// Takes away the half that is nearer to the camera.
    pub fn through_middle(&mut self, scene: &Scene, axis: usize) -> Section {
        let (least, greatest) = self.span(scene, axis).into_inner();
        let is_flipped = scene.camera.world_from_view().z_axis[axis] < 0.0;
        Section { axis, is_flipped, depth: Depth::Coordinate(least.midpoint(greatest)) }
    }

    /// The coordinates at which the plane meets the scene.
    pub fn span(&mut self, scene: &Scene, axis: usize) -> RangeInclusive<f64> {
        let room = self.room.get_or_insert_with(|| scene.room());
        scene.origin[axis] + f64::from(room.min[axis])..=scene.origin[axis] + f64::from(room.max[axis])
    }

    pub fn forget_room(&mut self) {
        self.room = None;
    }
}
