//! The tools for inspecting a model: the tree of parts, the selection, the ruler and the section.

mod cutter;
mod detail;
mod ruler;
mod selected;
mod tree;
mod unit;

pub use cutter::Cutter;
pub use ruler::Ruler;
pub use selected::Selected;
pub use tree::{Row, Tree};
pub use unit::Unit;

use crate::scene::{Hiding, Part, Scene};
use glam::Vec3;

#[derive(Default)]
pub struct Tools {
    pub tree: Tree,
    pub selected: Option<Selected>,
    /// While measuring.
    pub ruler: Option<Ruler>,
    pub cutter: Cutter,
    pub detail: detail::DetailBuilder,
    pub unit: Unit,
    /// Of the parts that show, uncut.
    pub size: Vec3,
    pub counts: Vec<(&'static str, u64)>,
    /// Those of the scene that all this is of.
    revision: Option<u64>,
    pose_count: Option<u64>,
}

impl Tools {
    /// For a scene that has just been loaded. The ruler stays in the hand, without its points.
    pub fn for_scene(&self, scene: &mut Scene) -> Self {
        let ruler = self.ruler.as_ref().map(|_| Ruler::default());
        Self { tree: Tree::new(scene), ruler, cutter: Cutter::new(scene), unit: Unit::of(scene), ..Self::default() }
    }

    /// Catches up with a scene that has been posed or cut anew.
    pub fn follow(&mut self, scene: &Scene) {
        if self.revision == Some(scene.revision) {
            return;
        }
        self.revision = Some(scene.revision);
        if self.pose_count != Some(scene.pose_count) {
            self.pose_count = Some(scene.pose_count);
            let uncut = scene.section.map(|_| scene.without_section());
            let whole = uncut.as_ref().unwrap_or(scene);
            (self.size, self.counts) = (whole.vertex_bounds().size().max(Vec3::ZERO), whole.counts().into());
            self.selected = self.selected.take().map(|selected| Selected::new(scene, selected.part));
        } else if let Some(selected) = &mut self.selected {
            // Only the plane has moved, of which the facts take no notice.
            selected.shares = scene.shares_of(selected.part, &scene.objects);
        }
        if let Some(ruler) = &mut self.ruler {
            ruler.follow(scene);
        }
    }

    pub fn select(&mut self, scene: &Scene, part: Option<Part>) {
        self.selected = part.map(|part| Selected::new(scene, part));
        log::debug!("selected {}", self.selected.as_ref().map_or("nothing".into(), |it| it.summary(self.unit)));
    }

    pub fn selected_part(&self) -> Option<Part> {
        self.selected.as_ref().map(|selected| selected.part)
    }

    pub fn change_parts(&mut self, scene: &mut Scene, change: Hiding) {
        scene.change_parts(change);
        self.tree.mark_hidden(scene);
        self.cutter.forget_room();
    }
}
