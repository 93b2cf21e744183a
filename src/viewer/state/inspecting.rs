//! The actions of the tools.

use super::{Pointer, State};
use crate::scene::{Hiding, Hit, Part, Sight};
use crate::viewer::action::{Action, Switch};
use crate::viewer::tools::Ruler;

/// How near a vertex draws the ruler to it, before the display's scale factor.
const SNAP_PIXELS: f32 = 12.0;

impl State {
    fn sight(&self, pointer: Option<Pointer>) -> Option<Sight> {
        let scene = self.scene()?;
        Some(Sight::new(&scene.camera, self.area.size, pointer?.place).beyond(scene.settings.near, &scene.camera))
    }

    pub(super) fn hit(&self, pointer: Option<Pointer>) -> Option<Hit> {
        self.scene()?.hit(self.sight(pointer)?)
    }

    /// Brings the tools up to date with the scene and the pointer.
    pub fn follow(&mut self, pointer: Option<Pointer>) {
        let sight = self.sight(pointer);
        let Some(document) = &self.document else { return };
        self.tools.follow(&document.scene);
        if let Some(ruler) = &mut self.tools.ruler
            && self.aimed_from != Some(pointer)
        {
            self.aimed_from = Some(pointer);
            ruler.aim(&document.scene, sight, SNAP_PIXELS * pointer.map_or(1.0, |it| it.scale_factor));
        }
    }

    /// Call it while no button is held. Returns whether the picture changes.
    pub fn let_go(&mut self) -> bool {
        let is_running = self.is_running();
        let Some(document) = &mut self.document else { return false };
        let has_changed = self.tools.cutter.finish(&mut document.scene);
        if !is_running {
            self.tools.detail.follow(&document.scene);
        }
        has_changed
    }

    /// Returns whether there was one to leave.
    pub fn leave_tool(&mut self) -> bool {
        self.typed_path.take().is_some() || self.tools.ruler.take().is_some() || self.walk.take().is_some()
    }

    /// Returns `None` if the picture stays as it is.
    pub(super) fn inspect(&mut self, action: &Action, pointer: Option<Pointer>) -> Option<()> {
        let (scene, selected) = (&mut self.document.as_mut()?.scene, self.tools.selected_part());
        match *action {
            Action::ChangeParts(change) => self.tools.change_parts(scene, change),
            Action::HideSelection => self.tools.change_parts(scene, Hiding::Hide(selected?)),
            Action::IsolateSelection => self.tools.change_parts(scene, Hiding::Isolate(selected?)),
            Action::Toggle(Switch::Section) => self.tools.cutter.toggle(scene),
            Action::Cut(section) => self.tools.cutter.cut(scene, section, None),
            Action::DraftCut(section) => {
                let pixel = scene.camera.view_height() / self.area.size.y as f32;
                self.tools.cutter.cut(scene, section, Some(pixel));
            }
            _ => {
                self.point(action, pointer);
                return None;
            }
        }
        self.forget_pointed();
        Some(())
    }

    fn point(&mut self, action: &Action, pointer: Option<Pointer>) {
        match *action {
            Action::Toggle(Switch::Measure) if self.tools.ruler.is_some() => self.tools.ruler = None,
            Action::Toggle(Switch::Measure) => {
                (self.tools.ruler, self.aimed_from) = (Some(Ruler::default()), None);
                self.player.watch.set_running(false);
                self.orbit.set_running(false);
            }
            Action::Click if self.tools.ruler.is_some() => self.mark(pointer),
            Action::Click => {
                let part = self.hit(pointer).map(|hit| hit.part);
                self.select(part);
                if let Some(part) = part {
                    self.tools.tree.reveal(part);
                }
            }
            Action::Select(part) => self.select(part),
            _ => {}
        }
    }

    fn select(&mut self, part: Option<Part>) {
        let Some(document) = &self.document else { return };
        self.tools.select(&document.scene, part);
        if let Some(&material) = self.tools.selected.as_ref().and_then(|selected| selected.materials.first()) {
            self.selected_material = material;
        }
    }

    fn mark(&mut self, pointer: Option<Pointer>) {
        self.follow(pointer);
        let (Some(ruler), Some(document)) = (&mut self.tools.ruler, &self.document) else { return };
        ruler.mark(&document.scene);
        if let [from, to] = ruler.marks[..] {
            log::debug!("measured {}", self.tools.unit.length(from.position.distance(to.position)));
        }
    }
}
