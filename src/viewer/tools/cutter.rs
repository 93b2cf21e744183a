//! Placing the section's plane.

use crate::geometry::Bounds;
use crate::scene::{Depth, Scene, Section};
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Cutter {
    /// It comes back when the tool is next switched on.
    last: Option<Section>,
    /// Too slow to work out in every frame.
    room: Option<Bounds>,
    /// Whether it was simplified meshes that were cut.
    is_draft: bool,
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
        self.forget_room();
        if scene.section.is_some() {
            self.last = scene.section;
            return scene.set_section(None);
        }
        let last = self.last;
        let meets_scene =
            |last: &Section| matches!(last.depth, Depth::Coordinate(at) if self.span(scene, last.axis).contains(&at));
        let facing = scene.camera.world_from_view().z_axis.abs().max_position();
        let section = last.filter(meets_scene).unwrap_or_else(|| self.through_middle(scene, facing));
        self.cut(scene, section, None);
    }

    pub fn cut(&mut self, scene: &mut Scene, section: Section, tolerance: Option<f32>) {
        scene.draft_section(Some(section), tolerance);
        self.is_draft = tolerance.is_some();
    }

    /// Cuts the full meshes in place of a draft. Returns whether there was one.
    pub fn finish(&mut self, scene: &mut Scene) -> bool {
        let was_draft = std::mem::take(&mut self.is_draft);
        if was_draft {
            scene.set_section(scene.section);
        }
        was_draft
    }

    /// Takes away the half that is nearer to the camera.
    pub fn through_middle(&mut self, scene: &Scene, axis: usize) -> Section {
        let (least, greatest) = self.span(scene, axis).into_inner();
        let is_flipped = scene.camera.world_from_view().z_axis[axis] < 0.0;
        Section { axis, is_flipped, depth: Depth::Coordinate(least.midpoint(greatest)) }
    }

    /// The coordinates at which the plane meets the scene.
    pub fn span(&mut self, scene: &Scene, axis: usize) -> RangeInclusive<f64> {
        let room = self.room.get_or_insert_with(|| room_in_view(scene));
        scene.origin[axis] + f64::from(room.min[axis])..=scene.origin[axis] + f64::from(room.max[axis])
    }

    pub fn forget_room(&mut self) {
        self.room = None;
    }
}

/// Of a floor to the horizon, or a wide site, only what is near counts. Or one pixel of the slider would pass all that is seen.
fn room_in_view(scene: &Scene) -> Bounds {
    const VAST: f32 = 10.0;
    let (room, camera) = (scene.room(), scene.camera);
    let near = Bounds { min: camera.target, max: camera.target }.grown(camera.view_height());
    Some(room.intersection(near))
        .filter(|part| !part.is_empty() && room.radius() > VAST * near.radius())
        .unwrap_or(room)
}
