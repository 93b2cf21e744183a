//! The controls for what a model brings with it: clips, variants, cameras and lights.

use super::exchange::Edits;
use super::rows::{Rows, list, slider};
use super::text::shown;
use crate::scene::{Instance, Model, Scene};
use crate::viewer::action::{Action, Switch};
use crate::viewer::player::Player;
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, Slider, Ui};

fn models(scene: &Scene) -> impl Iterator<Item = &Model> {
    scene.instances.iter().map(|instance| &*instance.model)
}

/// Each name once, with how it is shown.
fn options<'a>(names: impl Iterator<Item = &'a String>) -> impl Iterator<Item = (String, String)> {
    let mut seen = std::collections::HashSet::new();
    names.filter(move |&name| seen.insert(name)).map(|name| (name.clone(), shown(name)))
}

const NONE: &str = "none";

/// "none" and the names, if there are any names.
fn one_or_none<'a>(names: impl Iterator<Item = &'a String>) -> Option<impl Iterator<Item = (Option<String>, String)>> {
    let mut named = options(names).map(|(name, shown)| (Some(name), shown)).peekable();
    named.peek()?;
    Some([(None, NONE.into())].into_iter().chain(named))
}

pub fn can_play(scene: &Scene) -> bool {
    scene.is_spinning() || models(scene).any(|model| !model.clips.is_empty())
}

pub fn player(ui: &mut Ui, scene: &mut Scene, player: &mut Player, edits: &mut Edits) {
    let button = Button::new(if player.watch.is_running() { "Pause" } else { "Play" }).min_size(egui::vec2(48.0, 0.0));
    edits.actions.extend(ui.add(button).on_hover_text("P").clicked().then_some(Action::Toggle(Switch::Play)));
    if let Some(clips) = one_or_none(models(scene).flat_map(|model| &model.clips).map(|clip| &clip.name)) {
        let current = scene.instances.iter().find_map(Instance::clip_name).map_or("Choose a clip".into(), shown);
        ui.spacing_mut().combo_width = 110.0;
        let chosen =
            ui.allocate_ui(egui::vec2(110.0, ui.spacing().interact_size.y), |ui| list(ui, "clip", &current, clips));
        edits.actions.extend(chosen.inner.map(Action::ChooseClip));
    }
    let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new("Speed").config(stays_open).ui(ui, |ui| {
        ui.add(Slider::new(&mut player.speed, 0.1..=4.0).suffix(" ×"));
        ui.checkbox(&mut player.loops, "Loop");
    });
    let (now, end) = (scene.settings.time, scene.duration());
    if end > 0.0 {
        let mut seconds = if (0.0..=end).contains(&now) { now } else { now.rem_euclid(end) };
        if slider(ui, Slider::new(&mut seconds, 0.0..=end).custom_formatter(|it, _| format!("{it:.2}")).suffix(" s")) {
            player.watch.set_running(false);
            scene.set_time(seconds);
            edits.changed_scene = true;
        }
    }
}

pub fn variants(rows: &mut Rows, scene: &Scene) {
    if let Some(variants) = one_or_none(models(scene).flat_map(|model| &model.variants)) {
        let current = shown(scene.instances.iter().find_map(Instance::variant_name).unwrap_or(NONE));
        let chosen = rows.menu("Variant", &current, variants);
        rows.edits.actions.extend(chosen.map(Action::ChooseVariant));
    }
}

pub fn camera(rows: &mut Rows, scene: &Scene) {
    if models(scene).any(|model| !model.cameras.is_empty()) {
        let cameras = options(models(scene).flat_map(|model| &model.cameras).map(|lens| &lens.name));
        let current = shown(scene.instances.iter().find_map(Instance::camera_name).unwrap_or("free"));
        let chosen = rows.menu("Camera", &current, cameras);
        rows.edits.actions.extend(chosen.map(Action::UseCamera));
    }
}

pub fn own_lights(rows: &mut Rows, scene: &Scene) {
    if models(scene).any(|model| !model.lights.is_empty()) {
        let was_on = scene.instances.iter().any(|instance| instance.uses_lights);
        let mut is_on = was_on;
        rows.flag("Its own lights", &mut is_on);
        rows.edits.actions.extend((is_on != was_on).then_some(Action::UseLights(is_on)));
    }
}
