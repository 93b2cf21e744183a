//! The top of the panel: the model's name and size, the files, the tools and the tabs.

use super::text::shown;
use crate::names::name_of;
use crate::scene::{Scene, Side};
use crate::scene_file::demos;
use crate::viewer::action::{Action, Switch};
use crate::viewer::preferences::Tab;
use crate::viewer::state::State;
use clap::ValueEnum;
use egui::{Button, Label, RichText, Ui};
use std::path::Path;

pub fn show(ui: &mut Ui, state: &mut State, warning_count: usize, actions: &mut Vec<Action>) {
    ui.add_space(6.0);
    let title = state.document.as_ref().map_or("shadelight".into(), |it| shown(&it.title()));
    ui.add(Label::new(RichText::new(title).heading().strong()).truncate());
    if state.document.is_some() {
        let size = Label::new(format!("Size  {}", state.tools.unit.size(state.tools.size))).truncate();
        ui.add(size).on_hover_text("Along x, y and z, with y up");
    }
    ui.add_space(2.0);
    ui.horizontal(|ui| files(ui, state, actions));
    let Some(scene) = state.scene() else { return };
    ui.horizontal(|ui| tools(ui, state, scene, actions));
    ui.add_space(4.0);
    ui.horizontal(|ui| tabs(ui, &mut state.preferences.tab, warning_count));
    ui.separator();
}

fn files(ui: &mut Ui, state: &State, actions: &mut Vec<Action>) {
    actions.extend(ui.button("Open…").on_hover_text("Ctrl-O").clicked().then_some(Action::AskForFile));
    menu(ui, "Recent", |ui| {
        for path in state.preferences.recent.iter().map(Path::new) {
            let name = shown(&path.file_name().unwrap_or_default().to_string_lossy());
            let button = ui.add(Button::new(name).truncate()).on_hover_text(shown(&path.to_string_lossy()));
            actions.extend(button.clicked().then(|| Action::Open(path.into())));
        }
        if !state.preferences.recent.is_empty() {
            ui.separator();
        }
        actions.extend(item(ui, "Type a path…", "", Action::TypePath));
        actions.extend(item(ui, "Next in the folder", "Right", Action::Step(1)));
        actions.extend(item(ui, "Previous", "Left", Action::Step(-1)));
    });
    menu(ui, "Demos", |ui| {
        let chosen = demos::ALL.iter().filter(|demo| ui.button(demo.name).on_hover_text(demo.summary()).clicked());
        actions.extend(chosen.map(|demo| Action::Open(demo.input())));
    });
    menu(ui, "Save", |ui| {
        actions.extend(item(ui, "Screenshot", "F12", Action::Screenshot));
        actions.extend(item(ui, "Scene, as it is now", "Ctrl-S", Action::SaveScene));
    });
    actions.extend(ui.button("Help").on_hover_text("H").clicked().then_some(Action::Toggle(Switch::Help)));
}

fn tools(ui: &mut Ui, state: &State, scene: &Scene, actions: &mut Vec<Action>) {
    for (name, is_on, switch, hint) in [
        ("Measure", state.tools.ruler.is_some(), Switch::Measure, "The distance between two points (M)"),
        ("Section", scene.section.is_some(), Switch::Section, "Cut the model open (X)"),
        ("Walk", state.walk.is_some(), Switch::Walk, "Move as a first person, by W, A, S and D (V)"),
        ("Trace", scene.settings.trace, Switch::Trace, "Light that bounces, once the camera rests (T)"),
    ] {
        actions.extend(
            ui.add(Button::new(name).selected(is_on)).on_hover_text(hint).clicked().then_some(Action::Toggle(switch)),
        );
    }
    menu(ui, "View", |ui| {
        actions.extend(item(ui, "Frame all", "Enter", Action::Reframe));
        let keys = ["1", "Ctrl-1", "Ctrl-3", "3", "7", "Ctrl-7", ""];
        for (&side, key) in Side::value_variants().iter().zip(keys) {
            actions.extend(item(
                ui,
                &format!("From the {}", name_of(&side)).replace("the iso", "a corner"),
                key,
                Action::LookFrom(side),
            ));
        }
        ui.separator();
        for (name, key, is_on, switch) in [
            ("Orthographic", "5", scene.camera.ortho_height.is_some(), Switch::Ortho),
            ("Edges", "E", scene.settings.edges, Switch::Edges),
            ("Grid", "G", scene.settings.grid, Switch::Grid),
            ("Spin", "Space", state.is_orbiting(), Switch::Spin),
            ("Timings", "Z", state.shows_timings, Switch::Timings),
            ("Hide the panel", "Tab", false, Switch::Panel),
        ] {
            let button = Button::new(name).shortcut_text(key).selected(is_on);
            actions.extend(ui.add(button).clicked().then_some(Action::Toggle(switch)));
        }
    });
}

fn tabs(ui: &mut Ui, chosen: &mut Tab, warning_count: usize) {
    ui.spacing_mut().item_spacing.x = 2.0;
    for tab in [Tab::Parts, Tab::Look, Tab::Lights, Tab::Materials, Tab::Info] {
        let name = match tab {
            Tab::Info if warning_count > 0 => {
                RichText::new(format!("Info ({warning_count})")).color(ui.visuals().warn_fg_color)
            }
            _ => RichText::new(format!("{tab:?}")),
        };
        ui.selectable_value(chosen, tab, name);
    }
}

/// It scrolls where the window is too low for it.
fn menu(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    let room = (ui.ctx().content_rect().bottom() - ui.cursor().top() - 44.0).max(44.0);
    ui.menu_button(name, |ui| {
        ui.set_max_width(260.0);
        egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, contents)
    });
}

fn item(ui: &mut Ui, name: &str, key: &str, action: Action) -> Option<Action> {
    ui.add(Button::new(name).shortcut_text(key)).clicked().then_some(action)
}
