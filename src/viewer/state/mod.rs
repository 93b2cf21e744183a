//! What the viewer shows, apart from any device: the panel edits it, and actions change it.

mod inspecting;
mod view;
mod walk;

use super::action::{Action, Switch};
use super::navigation;
use super::player::{Player, Stopwatch};
use super::preferences::Preferences;
use super::tools::Tools;
use super::walking::Walk;
use crate::document::Document;
use crate::render::Probe;
use crate::scene::{Camera, Choices, PartFilter, Pick, Scene, Settings};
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
        // The flags' patterns hold until the user takes over, which clears them.
        if old.scene.parts == PartFilter::default() {
            scene.instances[0].hide_like(instance);
            scene.parts = PartFilter::default();
        }
        scene.section = old.scene.section;
        (scene.lights, scene.environment) = (old.scene.lights, old.scene.environment);
        scene.settle();
    }
}

#[derive(Default)]
pub struct State {
    pub document: Option<Document>,
    pub area: Area,
    pub preferences: Preferences,
    pub tools: Tools,
    /// While the box for it is open.
    pub typed_path: Option<String>,
    pub is_probe_shown: bool,
    pub shows_help: bool,
    pub shows_timings: bool,
    pub player: Player,
    /// It runs while the camera goes round by itself.
    orbit: Stopwatch,
    /// While the camera is a first person's.
    pub walk: Option<Walk>,
    /// Stays until something opens.
    pub error: Option<String>,
    /// With the time at which it goes.
    pub notice: Option<(String, Instant)>,
    /// The pixel that was last probed, and what is there.
    pub probe: Option<(UVec2, Option<Probe>)>,
    pub pass_times: Vec<(&'static str, f64)>,
    pub selected_light: usize,
    pub selected_material: usize,
    /// Where the wheel was last turned, and the surface there, which stays under the pointer.
    zoomed_at: Option<(Pointer, Option<Vec3>)>,
    /// Where the pointer was when the ruler last looked under it.
    aimed_from: Option<Option<Pointer>>,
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
                (self.selected_light, self.selected_material, self.walk) = (0, 0, None);
                self.orbit.set_running(false);
                self.player.watch.set_running(new.scene.is_spinning() || (new.scene.has_clip() && !new.is_paused));
            }
        }
        self.vertical = navigation::vertical(&self.file_camera);
        self.tools = self.tools.for_scene(&mut new.scene);
        (self.document, self.error) = (Some(new), None);
        self.forget_pointed();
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
        self.player.watch.is_running()
            || self.orbit.is_running()
            || self.walk.as_ref().is_some_and(|it| it.watch.is_running())
    }

    /// Moves on to the present. Returns whether anything ran.
    pub fn step(&mut self) -> bool {
        let has_walked = self.walk_on().is_some();
        let Some(Document { scene, is_studio, .. }) = &mut self.document else { return false };
        let has_played = self.player.step(scene);
        let Some(seconds) = self.orbit.lap() else { return has_played || has_walked };
        let turn = glam::Quat::from_axis_angle(self.vertical, -SPIN_RADIANS_PER_SECOND * seconds);
        scene.release_camera();
        scene.camera = scene.camera.turned(turn, scene.camera.target);
        if *is_studio {
            scene.lights.iter_mut().for_each(|light| light.turn(turn, scene.camera.target));
        }
        true
    }

    /// Returns whether the picture changes.
    pub fn apply(&mut self, action: &Action, pointer: Option<Pointer>) -> bool {
        if action.needs_a_pivot() {
            self.walk = None;
        }
        match action {
            Action::Toggle(Switch::Panel) => self.preferences.hides_panel ^= true,
            Action::TypePath => self.typed_path = Some(String::new()),
            Action::Toggle(Switch::Help) => self.shows_help ^= true,
            Action::Toggle(Switch::Timings) => self.shows_timings ^= true,
            // What spins by itself is better seen from one place.
            Action::Toggle(Switch::Spin) if self.scene().is_some_and(Scene::is_spinning) => return self.toggle_play(),
            Action::Toggle(Switch::Spin) => self.orbit.set_running(!self.orbit.is_running()),
            Action::Toggle(Switch::Play) => return self.toggle_play(),
            Action::ChooseClip(_) | Action::ChooseVariant(_) | Action::UseCamera(_) | Action::UseLights(_) => {
                return self.choose(action).is_some();
            }
            _ => {
                self.settle_camera();
                return self.inspect(action, pointer).or_else(|| self.change_view(action, pointer)).is_some();
            }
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
                if let Some(ruler) = &mut self.tools.ruler {
                    ruler.marks.clear();
                }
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
        self.tools.cutter.forget_room();
        self.forget_pointed();
        Some(())
    }

    /// Call it when something else may lie under the pointer.
    pub fn forget_pointed(&mut self) {
        (self.probe, self.zoomed_at, self.aimed_from) = (None, None, None);
    }

    pub fn is_orbiting(&self) -> bool {
        self.orbit.is_running()
    }
}

/// The pointer, while it is on the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pointer {
    /// The centre of its pixel, from the picture's corner.
    pub place: Vec2,
    pub scale_factor: f32,
}

/// The part of the window that shows the picture, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub corner: UVec2,
    pub size: UVec2,
}
