//! What floats over the picture: marks, the tools' bars, help, timings, progress and messages.

use super::exchange::{Edits, Status};
use super::marks::{AXES_SIDE, Marks};
use super::rows::Rows;
use super::{bars, facts};
use crate::viewer::action::Action;
use crate::viewer::dialog::typed_path;
use crate::viewer::input::HELP;
use crate::viewer::state::State;
use egui::{Align2, Context, Rect, Ui};
use std::time::{Duration, Instant};

fn float(
    context: &Context,
    id: &str,
    (over, place): (Rect, Align2),
    takes_clicks: bool,
    contents: impl FnOnce(&mut Ui),
) {
    let area = egui::Area::new(egui::Id::new(id)).pivot(place).fixed_pos(place.pos_in_rect(&over.shrink(12.0)));
    area.interactable(takes_clicks).fade_in(false).show(context, |ui| {
        ui.set_max_width((over.width() - 24.0).clamp(190.0, 640.0));
        egui::Frame::popup(ui.style()).shadow(egui::Shadow::NONE).inner_margin(10).show(ui, contents);
    });
}

pub fn show(ui: &Ui, picture: Rect, state: &mut State, status: &Status, edits: &mut Edits) {
    let context = ui.ctx();
    if let Some(scene) = state.scene() {
        let marks = Marks { painter: ui.painter_at(picture), picture, camera: &scene.camera };
        if !state.preferences.hides_panel {
            marks.contours(scene);
            marks.axes();
        }
        if let Some(selected) = &state.tools.selected {
            marks.selection(selected);
        }
        if let Some(ruler) = &state.tools.ruler {
            marks.ruler(ruler, state.tools.unit);
        }
    }
    if bars::are_needed(state) {
        float(context, "bars", (picture, Align2::CENTER_BOTTOM), true, |ui| bars::show(ui, state, edits));
    }
    if state.shows_timings {
        let below_axes = picture.with_min_y(picture.top() + AXES_SIDE - 12.0);
        float(context, "timings", (below_axes, Align2::RIGHT_TOP), false, |ui| {
            Rows::show(ui, "timings", edits, &mut |rows| facts::pass_times(rows, &state.pass_times))
        });
    }
    if state.shows_help {
        float(context, "help", (picture, Align2::CENTER_CENTER), true, |ui| {
            help(ui, (picture.height() - 48.0).max(48.0), edits)
        });
    }
    if let Some(text) = &mut state.typed_path {
        let mut is_done = false;
        float(context, "path", (context.content_rect(), Align2::CENTER_CENTER), true, |ui| {
            is_done = path_box(ui, text, edits)
        });
        if is_done {
            state.typed_path = None;
        }
    }
    messages(context, picture, state, status);
}

fn help(ui: &mut Ui, height: f32, edits: &mut Edits) {
    ui.spacing_mut().item_spacing = egui::vec2(16.0, 1.0);
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        Rows::show(ui, "help", edits, &mut |rows| HELP.iter().for_each(|(keys, effect)| rows.whole_text(keys, effect)))
    });
}

/// Returns whether it is to close. It stays open over a mistyped path.
fn path_box(ui: &mut Ui, text: &mut String, edits: &mut Edits) -> bool {
    ui.label("The path of a model, a scene file, a folder or a sky:");
    let field = ui.add(egui::TextEdit::singleline(text).desired_width(f32::INFINITY));
    let [is_entered, is_escaped] = [egui::Key::Enter, egui::Key::Escape].map(|key| ui.input(|it| it.key_pressed(key)));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let path = typed_path(text);
    let is_there = crate::import::file_on_disk(&path).exists() || crate::scene_file::demos::name_in(&path).is_some();
    let buttons = |ui: &mut Ui| {
        let opens = ui.add_enabled(is_there, egui::Button::new("Open")).clicked() || (is_entered && is_there);
        let cancels = ui.button("Cancel").clicked() || is_escaped;
        if !is_there && !text.is_empty() {
            ui.weak("There is no such file.");
        }
        edits.actions.extend(opens.then_some(Action::Open(path)));
        opens || cancels
    };
    ui.horizontal(buttons).inner
}

fn messages(context: &Context, over: Rect, state: &mut State, status: &Status) {
    if let Some(error) = state.error.clone() {
        float(context, "error", (over.with_min_y(over.top() + 44.0), Align2::CENTER_TOP), true, |ui| {
            ui.colored_label(egui::Color32::from_rgb(255, 130, 120), error);
            if ui.button("Dismiss").clicked() {
                state.error = None;
            }
        });
    }
    state.notice.take_if(|(_, until)| *until <= Instant::now());
    let message = match (status.loading, &state.notice, status.samples) {
        (Some((name, since)), ..) => {
            context.request_repaint_after(Duration::from_millis(200));
            format!("Loading {name}… {:.1} s", since.elapsed().as_secs_f32())
        }
        (_, Some((notice, until)), _) => {
            context.request_repaint_after(until.saturating_duration_since(Instant::now()));
            notice.clone()
        }
        (.., (done, count))
            if done < count
                && state.scene().is_some_and(|scene| scene.settings.is_traced())
                && !state.preferences.hides_panel
                && !state.is_running() =>
        {
            context.request_repaint_after(Duration::from_millis(500));
            format!("Tracing: {done} of {count} samples")
        }
        (.., (done @ 1.., count)) if done < count && !state.preferences.hides_panel => {
            format!("Refining: {done} of {count} samples")
        }
        _ => return,
    };
    float(context, "message", (over.with_max_x(over.right() - AXES_SIDE), Align2::LEFT_TOP), false, |ui| {
        _ = ui.label(message)
    });
}
