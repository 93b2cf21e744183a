//! What the viewer shows, apart from any device: the panel edits it, and actions change it.

use super::input::{Action, Switch};
use super::navigation;
use crate::document::Document;
use crate::render::Probe;
use crate::scene::{Camera, Scene};
use glam::{UVec2, Vec2, Vec3};
use std::time::{Duration, Instant};

const SPIN_RADIANS_PER_SECOND: f32 = 0.6;
const DEMO_ASPECT: f32 = 16.0 / 9.0;
const NOTICE_TIME: Duration = Duration::from_secs(6);

#[derive(Default)]
pub struct State {
    pub document: Option<Document>,
    pub area: Area,
    pub hides_panel: bool,
    pub shows_help: bool,
    pub shows_timings: bool,
    /// While spinning, the time of the last step.
    pub spun_at: Option<Instant>,
    /// Stays until something opens.
    pub error: Option<String>,
    /// With the time at which it goes.
    pub notice: Option<(String, Instant)>,
    /// The pixel that was last probed, and what is there.
    pub probe: Option<(UVec2, Option<Probe>)>,
    pub pass_times: Vec<(&'static str, f64)>,
    pub selected_light: usize,
    pub selected_material: usize,
    vertical: Vec3,
    /// As it was loaded, to tell whether a reload has changed it.
    file_camera: Camera,
}

impl State {
    pub fn scene(&self) -> Option<&Scene> {
        self.document.as_ref().map(|document| &document.scene)
    }

    pub fn tell(&mut self, notice: String) {
        log::info!("{notice}");
        self.notice = Some((notice, Instant::now() + NOTICE_TIME));
    }

    pub fn show(&mut self, mut new: Document) {
        let file_camera = std::mem::replace(&mut self.file_camera, new.scene.camera);
        // From model to model in a folder, the view and the quality stay as the user set them.
        if let Some(old) = self.document.as_ref().filter(|old| old.is_studio && new.is_studio) {
            new.scene.settings = old.scene.settings;
        }
        match self.document.take().filter(|old| old.input == new.input) {
            Some(old) => {
                if file_camera == new.scene.camera {
                    let (camera, shift) = (old.scene.camera, (old.scene.origin - new.scene.origin).as_vec3());
                    new.scene.camera =
                        Camera { position: camera.position + shift, target: camera.target + shift, ..camera };
                }
                // A model's file says nothing of these, so they stay as the user left them.
                if old.is_studio && new.is_studio {
                    (new.scene.lights, new.scene.environment) = (old.scene.lights, old.scene.environment);
                }
            }
            None => {
                (self.selected_light, self.selected_material, self.spun_at) =
                    (0, 0, new.scene.is_spinning().then(Instant::now))
            }
        }
        self.vertical = navigation::vertical(&self.file_camera);
        (self.document, self.error, self.probe) = (Some(new), None, None);
    }

    /// Fits a camera that asks for it, now that the picture's shape is known.
    pub fn settle_camera(&mut self) {
        let aspect = self.area.size.x as f32 / self.area.size.y as f32;
        let Some(Document { scene, input, .. }) = self.document.as_mut().filter(|_| aspect > 0.0) else { return };
        // The demos are composed for a wide picture, whose sides the panel would cut off.
        if crate::scene_file::demos::name_in(input).is_some()
            && scene.camera == self.file_camera
            && aspect < DEMO_ASPECT
        {
            scene.camera = scene.camera.widened(DEMO_ASPECT / aspect);
        }
        scene.camera = scene.camera_for(aspect);
    }

    /// Runs the scene's clock if anything in it spins, and else turns the whole.
    pub fn spin(&mut self) -> bool {
        let (Some(then), Some(Document { scene, is_studio, .. })) = (&mut self.spun_at, &mut self.document) else {
            return false;
        };
        let seconds = std::mem::replace(then, Instant::now()).elapsed().as_secs_f32().min(0.5);
        if scene.is_spinning() {
            scene.settings.time += seconds;
        } else {
            let turn = glam::Quat::from_axis_angle(self.vertical, -SPIN_RADIANS_PER_SECOND * seconds);
            scene.camera = scene.camera.turned(turn, scene.camera.target);
            if *is_studio {
                scene.lights.iter_mut().for_each(|light| light.turn(turn, scene.camera.target));
            }
        }
        true
    }

    /// Returns whether the picture changes. `pointer` is in the picture's pixels.
    pub fn apply(&mut self, action: &Action, pointer: Option<UVec2>) -> bool {
        match action {
            Action::Toggle(Switch::Panel) => self.hides_panel ^= true,
            Action::Toggle(Switch::Help) => self.shows_help ^= true,
            Action::Toggle(Switch::Timings) => self.shows_timings ^= true,
            Action::Toggle(Switch::Spin) => self.spun_at = self.spun_at.xor(Some(Instant::now())),
            _ => return self.change_scene(action, pointer).is_some(),
        }
        false
    }

    fn change_scene(&mut self, action: &Action, pointer: Option<UVec2>) -> Option<()> {
        self.settle_camera();
        let Document { scene, is_studio, .. } = self.document.as_mut()?;
        let (camera, size) = (scene.camera, self.area.size.as_vec2().max(Vec2::ONE));
        let surface =
            self.probe.and_then(|(pixel, probe)| probe.filter(|_| Some(pixel) == pointer)).map(|probe| probe.position);
        match *action {
            Action::Orbit(drag) => scene.camera = navigation::orbit(camera, drag / size.y, self.vertical),
            Action::Pan(drag) => scene.camera = navigation::pan(camera, drag / size.y),
            Action::MoveLight(drag) => {
                navigation::swing(scene.lights.first_mut()?, drag / size.y, &camera, self.vertical)
            }
            Action::Zoom(steps) => {
                let beside = navigation::point_at(&camera, (pointer?.as_vec2() - 0.5 * size) / size.y);
                scene.camera = navigation::zoom(camera, steps, surface.unwrap_or(beside), scene.bounds().or_unit());
            }
            Action::SetPivot => scene.camera = navigation::pivot_on(camera, surface?),
            // A scene's own camera frames it better than its bounds would, with a floor to the horizon in them.
            Action::Reframe if !self.file_camera.is_framing && !*is_studio => scene.camera = self.file_camera,
            Action::Reframe => scene.camera.is_framing = true,
            Action::LookFrom(side) if !self.file_camera.is_framing && !*is_studio => {
                let seen = camera.seen_from(side);
                scene.camera =
                    Camera { position: camera.target + seen.position * camera.distance(), up: seen.up, ..camera };
                self.vertical = Vec3::Y;
            }
            Action::LookFrom(side) => scene.camera = camera.seen_from(side),
            Action::Toggle(Switch::Ortho) => scene.camera = camera.with_ortho(camera.ortho_height.is_none()),
            Action::Toggle(Switch::Edges) => scene.settings.edges ^= true,
            Action::Toggle(Switch::Grid) => scene.settings.grid ^= true,
            _ => return None,
        }
        // Zooming keeps the same point under the pointer.
        self.probe.take_if(|_| !matches!(action, Action::Zoom(_)));
        Some(())
    }
}

/// The part of the window that shows the picture, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub corner: UVec2,
    pub size: UVec2,
}
