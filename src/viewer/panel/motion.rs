//! The controls for what a model brings with it: clips, variants, cameras and lights.

use super::rows::Rows;
use crate::error::printable;
use crate::scene::{Instance, Model, Scene};
use crate::viewer::input::{Action, Switch};
use crate::viewer::player::Player;

fn models(scene: &Scene) -> impl Iterator<Item = &Model> {
    scene.instances.iter().map(|instance| &*instance.model)
}

/// Each name once, with how it is shown.
fn options<'a>(names: impl Iterator<Item = &'a String>) -> impl Iterator<Item = (String, String)> {
    let mut seen = std::collections::HashSet::new();
    names.filter(move |&name| seen.insert(name)).map(|name| (name.clone(), printable(name)))
}

/// A menu of the names and "none", if there are any names. Returns what was clicked.
fn one_or_none<'a>(
    rows: &mut Rows,
    label: &str,
    current: Option<&str>,
    names: impl Iterator<Item = &'a String>,
) -> Option<Option<String>> {
    const NONE: &str = "none";
    let mut named = options(names).map(|(name, shown)| (Some(name), shown)).peekable();
    named.peek()?;
    rows.menu(label, &printable(current.unwrap_or(NONE)), [(None, NONE.into())].into_iter().chain(named))
}

pub fn can_play(scene: &Scene) -> bool {
    scene.is_spinning() || models(scene).any(|model| !model.clips.is_empty())
}

pub fn player(rows: &mut Rows, scene: &mut Scene, player: &mut Player) {
    let clips = models(scene).flat_map(|model| &model.clips).map(|clip| &clip.name);
    let chosen = one_or_none(rows, "Clip", scene.instances.iter().find_map(Instance::clip_name), clips);
    rows.edits.actions.extend(chosen.map(Action::ChooseClip));
    rows.button("", if player.watch.is_running() { "Pause (P)" } else { "Play (P)" }, Action::Toggle(Switch::Play));
    let end = scene.duration();
    if end > 0.0 {
        let now = scene.settings.time;
        let shown = if (0.0..=end).contains(&now) { now } else { now.rem_euclid(end) };
        if let Some(seconds) = rows.time_slider("Time", shown, end) {
            player.watch.set_running(false);
            scene.set_time(seconds);
        }
    }
    rows.slider("Speed", &mut player.speed, 0.1..=4.0);
    rows.flag("Loop", &mut player.loops);
}

pub fn variants(rows: &mut Rows, scene: &Scene) {
    let current = scene.instances.iter().find_map(Instance::variant_name);
    let chosen = one_or_none(rows, "Variant", current, models(scene).flat_map(|model| &model.variants));
    rows.edits.actions.extend(chosen.map(Action::ChooseVariant));
}

pub fn camera_and_lights(rows: &mut Rows, scene: &Scene) {
    if models(scene).any(|model| !model.cameras.is_empty()) {
        let cameras = options(models(scene).flat_map(|model| &model.cameras).map(|lens| &lens.name));
        let current = printable(scene.instances.iter().find_map(Instance::camera_name).unwrap_or("free"));
        let chosen = rows.menu("Camera", &current, cameras);
        rows.edits.actions.extend(chosen.map(Action::UseCamera));
    }
    if models(scene).any(|model| !model.lights.is_empty()) {
        let was_on = scene.instances.iter().any(|instance| instance.uses_lights);
        let mut is_on = was_on;
        rows.flag("Its own lights", &mut is_on);
        rows.edits.actions.extend((is_on != was_on).then_some(Action::UseLights(is_on)));
    }
}
