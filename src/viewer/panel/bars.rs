//! The controls at the foot of the picture: of the ruler, the section and the player.

use super::exchange::Edits;
use super::motion;
use super::rows::slider;
use crate::scene::{Depth, Scene, Section};
use crate::viewer::action::{Action, Switch};
use crate::viewer::state::State;
use crate::viewer::tools::{Ruler, Tools, Unit};
use egui::{Button, RichText, Slider, Ui};

/// What the other controls of a bar take, beside its slider.
const BESIDE_SLIDER: f32 = 310.0;

fn shows_player(state: &State) -> bool {
    !state.preferences.hides_panel && state.scene().is_some_and(motion::can_play)
}

pub fn are_needed(state: &State) -> bool {
    state.scene().is_some_and(|scene| scene.section.is_some() || state.tools.ruler.is_some()) || shows_player(state)
}

pub fn show(ui: &mut Ui, state: &mut State, edits: &mut Edits) {
    let shows_player = shows_player(state);
    let Some(scene) = state.document.as_mut().map(|document| &mut document.scene) else { return };
    ui.set_width(ui.available_width());
    // In a narrow picture the slider takes a line of its own.
    let width = ui.available_width();
    ui.spacing_mut().slider_width = if width > BESIDE_SLIDER + 100.0 { width - BESIDE_SLIDER } else { width - 80.0 };
    if let Some(ruler) = &mut state.tools.ruler {
        ui.horizontal_wrapped(|ui| measure(ui, ruler, state.tools.unit, edits));
    }
    if let Some(current) = scene.section {
        ui.horizontal_wrapped(|ui| section(ui, scene, current, &mut state.tools, edits));
    }
    if shows_player {
        ui.horizontal_wrapped(|ui| motion::player(ui, scene, &mut state.player, edits));
    }
}

fn title(ui: &mut Ui, name: &str, switch: Switch, edits: &mut Edits) {
    let button = ui.add(Button::new(format!("× {name}")).selected(true)).on_hover_text("Close");
    edits.actions.extend(button.clicked().then_some(Action::Toggle(switch)));
}

fn measure(ui: &mut Ui, ruler: &mut Ruler, unit: Unit, edits: &mut Edits) {
    title(ui, "Measure", Switch::Measure, edits);
    ui.checkbox(&mut ruler.snaps, "Snap").on_hover_text("To the nearest vertex");
    match ruler.ends() {
        Some([from, to]) => {
            ui.label(RichText::new(unit.length(from.distance(to))).strong());
            ui.add(
                egui::Label::new(format!("along x, y, z:  {}", unit.lengths(&(to - from).abs().to_array(), ", ")))
                    .extend(),
            );
        }
        None => _ = ui.label(if ruler.marks.is_empty() { "Click the first point" } else { "Click the second point" }),
    }
}

fn section(ui: &mut Ui, scene: &Scene, current: Section, tools: &mut Tools, edits: &mut Edits) {
    title(ui, "Section", Switch::Section, edits);
    let mut next = current;
    for (axis, name) in Section::AXES.into_iter().enumerate() {
        if ui.add(Button::new(name).selected(axis == current.axis)).clicked() && axis != current.axis {
            next = tools.cutter.through_middle(scene, axis);
        }
    }
    next.is_flipped ^= ui.button("Flip").on_hover_text("Keep the other side").clicked();
    if let Depth::Coordinate(coordinate) = &mut next.depth {
        let span = tools.cutter.span(scene, next.axis);
        let decimals = (3.0 - (span.end() - span.start()).log10().floor()).clamp(0.0, 12.0) as usize;
        slider(ui, Slider::new(coordinate, span).custom_formatter(move |value, _| format!("{value:.decimals$}")));
    }
    let action = if ui.input(|input| input.pointer.any_down()) { Action::DraftCut } else { Action::Cut };
    edits.actions.extend((next != current).then(|| action(next)));
}
