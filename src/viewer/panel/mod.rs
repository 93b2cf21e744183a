//! The panel beside the picture, and what floats over it.

mod exchange;
mod facts;
mod lights;
mod look;
mod materials;
mod motion;
mod overlays;
mod rows;

pub use exchange::{Edits, Status};

use super::input::{Action, Switch};
use super::state::{Area, State};
use crate::scene_file::demos;
use egui::{CollapsingHeader, Ui};
use glam::Vec2;
use rows::Rows;

const WIDTH: f32 = 290.0;

pub fn set_style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        // Each step of an animation would be a frame, which a CPU driver feels.
        (style.animation_time, style.spacing.slider_width, style.spacing.combo_width) = (0.0, 96.0, 148.0);
        style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(190);
        style.interaction.selectable_labels = false;
    });
}

pub fn show(ui: &mut Ui, state: &mut State, status: &Status, edits: &mut Edits) {
    if !state.hides_panel {
        let panel = egui::Panel::left("panel").resizable(false).exact_size(WIDTH);
        panel.show(ui, |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| contents(ui, state, status, edits))
        });
    }
    let free = ui.available_rect_before_wrap();
    let [min, max] =
        [free.min, free.max].map(|point| (Vec2::new(point.x, point.y) * ui.pixels_per_point()).round().as_uvec2());
    state.area = Area { corner: min, size: max.saturating_sub(min).max(glam::UVec2::ONE) };
    overlays::show(ui.ctx(), free, state, status);
    edits.is_dragging = edits.changed_scene && ui.input(|input| input.pointer.any_down());
}

fn contents(ui: &mut Ui, state: &mut State, status: &Status, edits: &mut Edits) {
    ui.add_space(6.0);
    ui.add(
        egui::Label::new(
            egui::RichText::new(state.document.as_ref().map_or("shadelight".into(), |it| it.title())).heading(),
        )
        .truncate(),
    );
    ui.horizontal(|ui| buttons(ui, &mut edits.actions));
    ui.separator();
    let (Some(document), Some(quality)) = (&mut state.document, &status.quality) else { return };
    facts::warnings(ui, document, quality);
    let mut section = |title: &str, is_open, fill: &mut dyn FnMut(&mut Rows)| {
        CollapsingHeader::new(title).default_open(is_open).show_unindented(ui, |ui| Rows::show(ui, title, edits, fill));
    };
    if motion::can_play(&document.scene) {
        section("Animation", true, &mut |rows| motion::player(rows, &mut document.scene, &mut state.player));
    }
    section("Look", true, &mut |rows| {
        motion::variants(rows, &document.scene);
        motion::camera_and_lights(rows, &document.scene);
        look::look(rows, &mut document.scene);
    });
    section("Quality", false, &mut |rows| look::quality(rows, &mut document.scene, quality, status));
    section("Lights", false, &mut |rows| lights::show(rows, &mut document.scene, &mut state.selected_light));
    section("Materials", false, &mut |rows| materials::show(rows, &mut document.scene, &mut state.selected_material));
    section("Pixel probe", true, &mut |rows| facts::probe(rows, document, state.probe.and_then(|(_, probe)| probe)));
    section("Model", true, &mut |rows| facts::counts(rows, document));
    section("GPU time", true, &mut |rows| {
        rows.text("Device", &status.device.name);
        facts::pass_times(rows, &state.pass_times);
    });
}

fn buttons(ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.menu_button("Demos", |ui| {
        let chosen = demos::ALL.iter().filter(|demo| ui.button(demo.name).on_hover_text(demo.summary()).clicked());
        actions.extend(chosen.map(|demo| Action::Open(demo.input())));
    });
    for (label, action) in
        [("Screenshot", Action::Screenshot), ("Save scene", Action::SaveScene), ("Help", Action::Toggle(Switch::Help))]
    {
        actions.extend(ui.button(label).clicked().then_some(action));
    }
}
