//! What floats over the picture: help, timings, progress and messages.

use super::exchange::{Edits, Status};
use super::facts;
use super::rows::Rows;
use crate::viewer::input::HELP;
use crate::viewer::state::State;
use egui::{Align2, Context, Rect, Ui};
use std::time::{Duration, Instant};

fn float(context: &Context, over: Rect, place: Align2, takes_clicks: bool, contents: impl FnOnce(&mut Ui)) {
    let area = egui::Area::new(egui::Id::new(place)).pivot(place).fixed_pos(place.pos_in_rect(&over.shrink(12.0)));
    area.interactable(takes_clicks).fade_in(false).show(context, |ui| {
        ui.set_max_width((over.width() - 48.0).clamp(100.0, 640.0));
        egui::Frame::popup(ui.style()).shadow(egui::Shadow::NONE).inner_margin(10).show(ui, contents);
    });
}

pub fn show(context: &Context, over: Rect, state: &mut State, status: &Status) {
    let table = |place, id, fill: &mut dyn FnMut(&mut Rows)| {
        float(context, over, place, false, |ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            Rows::show(ui, id, &mut Edits::default(), fill);
        });
    };
    if state.shows_help {
        table(Align2::CENTER_CENTER, "help", &mut |rows| {
            HELP.iter().for_each(|(keys, effect)| rows.whole_text(keys, effect))
        });
    }
    if state.shows_timings {
        table(Align2::RIGHT_TOP, "timings", &mut |rows| facts::pass_times(rows, &state.pass_times));
    }
    if let Some(error) = state.error.clone() {
        float(context, over, Align2::CENTER_TOP, true, |ui| {
            ui.colored_label(egui::Color32::from_rgb(255, 130, 120), error);
            state.error.take_if(|_| ui.button("Dismiss").clicked());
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
                && !state.hides_panel
                && !state.is_running() =>
        {
            context.request_repaint_after(Duration::from_millis(500));
            format!("Tracing: {done} of {count} samples")
        }
        (.., (done @ 1.., count)) if done < count && !state.hides_panel => {
            format!("Refining: {done} of {count} samples")
        }
        _ => return,
    };
    float(context, over, Align2::LEFT_BOTTOM, false, |ui| _ = ui.label(message));
}
