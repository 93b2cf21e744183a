//! The actions that move the camera or the key light, or switch how the scene is drawn.

use super::{Pointer, State};
use crate::document::Document;
use crate::scene::{Camera, Share};
use crate::viewer::action::{Action, Switch};
use crate::viewer::{navigation, walking};
use glam::{Vec2, Vec3};

impl State {
    /// Returns `None` if the picture stays as it is.
    pub(super) fn change_view(&mut self, action: &Action, pointer: Option<Pointer>) -> Option<()> {
        match *action {
            Action::Toggle(Switch::Walk) => return self.toggle_walking(),
            Action::Walk(way) => return self.steer(way),
            Action::Zoom(steps) if self.walk.is_some() => return self.change_speed(steps),
            _ => {}
        }
        let surface = match (action, self.zoomed_at) {
            (Action::Zoom(_), Some((there, surface))) if Some(there) == pointer => surface,
            (Action::Zoom(_) | Action::SetPivot, _) => self.hit(pointer).map(|hit| hit.position.as_vec3()),
            _ => None,
        };
        let Document { scene, is_studio, .. } = self.document.as_mut()?;
        let (camera, size) = (scene.camera, self.area.size.as_vec2().max(Vec2::ONE));
        let selected = self.tools.selected.as_ref().filter(|selected| !selected.shares.is_empty());
        match *action {
            Action::Orbit(drag) if self.walk.is_some() => {
                scene.camera = walking::look(camera, drag / size.y, self.vertical)
            }
            Action::Orbit(drag) => scene.camera = navigation::orbit(camera, drag / size.y, self.vertical),
            Action::Pan(drag) => scene.camera = navigation::pan(camera, drag / size.y),
            Action::MoveLight(drag) => {
                navigation::swing(scene.lights.first_mut()?, drag / size.y, &camera, self.vertical)
            }
            Action::Zoom(steps) => {
                let beside = navigation::point_at(&camera, (pointer?.place - 0.5 * size) / size.y);
                scene.camera = navigation::zoom(camera, steps, surface.unwrap_or(beside), scene.bounds().or_unit());
            }
            Action::SetPivot => scene.camera = navigation::pivot_on(camera, surface?),
            Action::FrameSelection if let Some(selected) = selected => {
                scene.camera = camera.framing(|| selected.shares.iter().flat_map(Share::points), size.x / size.y)
            }
            // A scene's own camera frames it better than its bounds would, with a floor to the horizon in them.
            Action::Reframe | Action::FrameSelection if !self.file_camera.is_framing && !*is_studio => {
                scene.camera = self.file_camera
            }
            Action::Reframe | Action::FrameSelection => scene.camera.is_framing = true,
            Action::LookFrom(side) if !self.file_camera.is_framing && !*is_studio => {
                let seen = camera.seen_from(side);
                scene.camera =
                    Camera { position: camera.target + seen.position * camera.distance(), up: seen.up, ..camera };
                self.vertical = Vec3::Y;
            }
            Action::LookFrom(side) => scene.camera = camera.seen_from(side),
            Action::Toggle(Switch::Ortho) => scene.camera = camera.with_ortho(camera.ortho_height.is_none()),
            Action::Toggle(Switch::Edges) => scene.settings.edges ^= true,
            Action::Toggle(Switch::Trace) => scene.settings.trace ^= true,
            Action::Toggle(Switch::Grid) => scene.settings.grid ^= true,
            _ => return None,
        }
        if scene.camera != camera {
            scene.release_camera();
        }
        self.forget_pointed();
        if let (Action::Zoom(_), Some(pointer)) = (action, pointer) {
            self.zoomed_at = Some((pointer, surface));
        }
        Some(())
    }
}
