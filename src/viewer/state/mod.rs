//! What the viewer shows, apart from any device: the panel edits it, and actions change it.

use super::input::{Action, Switch};
use super::navigation;
use super::player::{Player, Stopwatch};
use crate::document::Document;
use crate::render::Probe;
use crate::scene::{Camera, Choices, Pick, Scene, Settings};
use glam::{UVec2, Vec2, Vec3};
use std::time::{Duration, Instant};

const SPIN_RADIANS_PER_SECOND: f32 = 0.6;
const DEMO_ASPECT: f32 = 16.0 / 9.0;
const NOTICE_TIME: Duration = Duration::from_secs(6);

/// What the user has set stays over a reload, unless the file sets it.
fn carry_over(old: Document, new: &mut Document, is_same_camera: bool) {
    let scene = &mut new.scene;
    if is_same_camera && old.scene.instances.iter().all(|instance| instance.camera.is_none()) {
        let (camera, shift) = (old.scene.camera, (old.scene.origin - scene.origin).as_vec3());
        scene.release_camera();
        scene.camera = Camera { position: camera.position + shift, target: camera.target + shift, ..camera };
    }
    if let ([instance], true) = (&old.scene.instances[..], old.is_studio && new.is_studio) {
        scene.choose_clip(instance.clip_name());
        (scene.settings.time, scene.instances[0].uses_lights) = (old.scene.settings.time, instance.uses_lights);
        (scene.lights, scene.environment) = (old.scene.lights, old.scene.environment);
        scene.settle();
    }
}

#[derive(Default)]
pub struct State {
    pub document: Option<Document>,
    pub area: Area,
    pub hides_panel: bool,
    pub shows_help: bool,
    pub shows_timings: bool,
    pub player: Player,
    /// It runs while the camera goes round by itself.
    orbit: Stopwatch,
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
    /// As it was last framed. If it is still there, another clip is framed anew.
    framed_camera: Camera,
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
            new.scene.settings = Settings { time: new.scene.settings.time, ..old.scene.settings };
        }
        match self.document.take().filter(|old| old.input == new.input) {
            Some(old) => carry_over(old, &mut new, file_camera == self.file_camera),
            None => {
                (self.selected_light, self.selected_material) = (0, 0);
                self.orbit.set_running(false);
                self.player.watch.set_running(new.scene.is_spinning() || (new.scene.has_clip() && !new.is_paused));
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
        if scene.camera.is_framing {
            scene.camera = scene.camera_for_motion(aspect);
            self.framed_camera = scene.camera;
        }
    }

    /// Whether the picture changes by itself.
    pub fn is_running(&self) -> bool {
        self.player.watch.is_running() || self.orbit.is_running()
    }

    /// Moves on to the present. Returns whether anything ran.
    pub fn step(&mut self) -> bool {
        let Some(Document { scene, is_studio, .. }) = &mut self.document else { return false };
        let has_played = self.player.step(scene);
        let Some(seconds) = self.orbit.lap() else { return has_played };
        let turn = glam::Quat::from_axis_angle(self.vertical, -SPIN_RADIANS_PER_SECOND * seconds);
        scene.release_camera();
        scene.camera = scene.camera.turned(turn, scene.camera.target);
        if *is_studio {
            scene.lights.iter_mut().for_each(|light| light.turn(turn, scene.camera.target));
        }
        true
    }

    /// Returns whether the picture changes. `pointer` is in the picture's pixels.
    pub fn apply(&mut self, action: &Action, pointer: Option<UVec2>) -> bool {
        match action {
            Action::Toggle(Switch::Panel) => self.hides_panel ^= true,
            Action::Toggle(Switch::Help) => self.shows_help ^= true,
            Action::Toggle(Switch::Timings) => self.shows_timings ^= true,
            // What spins by itself is better seen from one place.
            Action::Toggle(Switch::Spin) if self.scene().is_some_and(Scene::is_spinning) => return self.toggle_play(),
            Action::Toggle(Switch::Spin) => self.orbit.set_running(!self.orbit.is_running()),
            Action::Toggle(Switch::Play) => return self.toggle_play(),
            Action::ChooseClip(_) | Action::ChooseVariant(_) | Action::UseCamera(_) | Action::UseLights(_) => {
                return self.choose(action).is_some();
            }
            _ => return self.change_scene(action, pointer).is_some(),
        }
        false
    }

    fn toggle_play(&mut self) -> bool {
        let Some(Document { scene, .. }) = &mut self.document else { return false };
        let first_clip = scene.instances.iter().find_map(|instance| instance.model.clips.first());
        if self.player.watch.is_running() {
            self.player.watch.set_running(false);
        } else if scene.moves() {
            self.player.play(scene);
        } else if let Some(name) = first_clip.map(|clip| clip.name.clone()) {
            self.choose(&Action::ChooseClip(Some(name)));
        } else {
            self.tell("This scene has no animation; Space spins it".into());
        }
        true
    }

    fn choose(&mut self, action: &Action) -> Option<()> {
        let document = self.document.as_mut()?;
        let scene = &mut document.scene;
        match action {
            Action::ChooseClip(name) => {
                scene.choose_clip(name.as_deref());
                scene.settings.time = 0.0;
                scene.settle();
                scene.camera.is_framing |= scene.camera == self.framed_camera;
                self.player.play(scene);
            }
            Action::ChooseVariant(name) => scene.choose_variant(name.as_deref()),
            Action::UseCamera(name) => {
                scene.choose(&Choices { camera: Some(Pick::Text(name.clone())), ..Choices::default() }).ok()?;
                scene.pose();
                self.orbit.set_running(false);
                self.vertical = navigation::vertical(&scene.camera);
            }
            &Action::UseLights(is_on) => document.use_lights(is_on),
            _ => return None,
        }
        self.probe = None;
        Some(())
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
            Action::Toggle(Switch::Trace) => scene.settings.trace ^= true,
            Action::Toggle(Switch::Grid) => scene.settings.grid ^= true,
            _ => return None,
        }
        if scene.camera != camera {
            scene.release_camera();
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
