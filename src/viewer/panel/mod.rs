//! The panel beside the picture, and what floats over it.

mod bars;
mod exchange;
mod facts;
mod header;
mod lights;
mod look;
mod marks;
mod materials;
mod motion;
mod overlays;
mod parts;
mod rows;
mod text;

pub use exchange::{Edits, Status};

use super::preferences::Tab;
use super::state::{Area, State};
use egui::{CollapsingHeader, Panel, ScrollArea, Ui};
use glam::Vec2;
use rows::Rows;

const WIDTH: f32 = 290.0;
/// In a lower window the whole panel scrolls, since its fixed parts would leave the rest no room.
const LEAST_HEIGHT: f32 = 420.0;

pub fn set_style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        // Each step of an animation would be a frame, which a CPU driver feels.
        (style.animation_time, style.spacing.slider_width, style.spacing.combo_width) = (0.0, 96.0, 148.0);
        style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(190);
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
    });
}

pub fn show(ui: &mut Ui, state: &mut State, status: &Status, edits: &mut Edits) {
    state.is_probe_shown = false;
    if !state.preferences.hides_panel {
        Panel::left("panel").resizable(false).exact_size(WIDTH).show(ui, |ui| {
            if ui.available_height() >= LEAST_HEIGHT {
                return contents(ui, state, status, edits);
            }
            let size = egui::vec2((ui.available_width() - 8.0).max(0.0), LEAST_HEIGHT);
            ScrollArea::vertical()
                .id_salt("low")
                .auto_shrink(false)
                .show(ui, |ui| ui.allocate_ui(size, |ui| contents(ui, state, status, edits)));
        });
    }
    let free = ui.available_rect_before_wrap();
    let [min, max] =
        [free.min, free.max].map(|point| (Vec2::new(point.x, point.y) * ui.pixels_per_point()).round().as_uvec2());
    state.area = Area { corner: min, size: max.saturating_sub(min).max(glam::UVec2::ONE) };
    // The marks follow the camera, which must by now be the one that this frame is drawn with.
    state.settle_camera();
    overlays::show(ui, free, state, status, edits);
    edits.is_dragging = ui.input(|input| input.pointer.any_down());
}

fn contents(ui: &mut Ui, state: &mut State, status: &Status, edits: &mut Edits) {
    let warnings = facts::warnings(state.document.as_ref(), status.quality.as_ref());
    header::show(ui, state, warnings.len(), &mut edits.actions);
    let Some(document) = &state.document else { return };
    if let Some(selected) = &state.tools.selected {
        let card = Panel::bottom("selected").resizable(false).frame(egui::Frame::NONE);
        card.show(ui, |ui| parts::card(ui, &document.scene, selected, state.tools.unit, edits));
    }
    match state.preferences.tab {
        Tab::Parts => parts::tree(ui, &document.scene, &mut state.tools, &mut edits.actions),
        tab => {
            let area = ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false);
            area.show(ui, |ui| settings(ui, state, status, &warnings, edits));
        }
    }
}

fn settings(ui: &mut Ui, state: &mut State, status: &Status, warnings: &[String], edits: &mut Edits) {
    let (Some(document), Some(quality), tab) = (&mut state.document, &status.quality, state.preferences.tab) else {
        return;
    };
    if tab == Tab::Info {
        for warning in warnings {
            ui.add(egui::Label::new(egui::RichText::new(warning).color(ui.visuals().warn_fg_color)).wrap());
        }
    }
    let mut heading = |title: &str, is_open_at_first, fill: &mut dyn FnMut(&mut Rows)| {
        let is_open = state.preferences.headings.get(title).copied().unwrap_or(is_open_at_first);
        let header = CollapsingHeader::new(title).open(Some(is_open));
        if header.show_unindented(ui, |ui| Rows::show(ui, title, edits, fill)).header_response.clicked() {
            state.preferences.headings.insert(title.into(), !is_open);
        }
    };
    let scene = &mut document.scene;
    match tab {
        Tab::Parts => {}
        Tab::Look => {
            heading("Picture", true, &mut |rows| {
                motion::variants(rows, scene);
                motion::camera(rows, scene);
                look::look(rows, scene);
            });
            heading("Tracing", true, &mut |rows| look::tracing(rows, scene, status));
            heading("Quality", false, &mut |rows| look::quality(rows, scene, quality, status));
        }
        Tab::Lights => heading("Lights", true, &mut |rows| {
            motion::own_lights(rows, scene);
            lights::show(rows, scene, &mut state.selected_light);
        }),
        Tab::Materials => {
            heading("Material", true, &mut |rows| materials::show(rows, scene, &mut state.selected_material))
        }
        Tab::Info => {
            heading("Under the pointer", true, &mut |rows| {
                state.is_probe_shown = true;
                facts::probe(rows, document, state.probe.and_then(|(_, probe)| probe));
            });
            heading("Model", true, &mut |rows| facts::counts(rows, &state.tools.counts));
            heading("GPU time", true, &mut |rows| {
                rows.text("Device", &status.device.name);
                facts::pass_times(rows, &state.pass_times);
            });
        }
    }
}
