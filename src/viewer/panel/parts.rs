//! The tree of parts, and the card of the one that is selected.

use super::exchange::Edits;
use super::rows::Rows;
use super::text::shown;
use crate::scene::{Hiding, Part, Scene};
use crate::viewer::action::Action;
use crate::viewer::tools::{Row, Selected, Tools, Unit};
use egui::{Button, Checkbox, Label, RichText, Sense, TextEdit, Ui};

const ROW_HEIGHT: f32 = 20.0;
const INDENT: f32 = 12.0;
/// Deeper levels would leave a name no room.
const MOST_INDENTS: usize = 10;

pub fn tree(ui: &mut Ui, scene: &Scene, tools: &mut Tools, actions: &mut Vec<Action>) {
    let (selected, tree) = (tools.selected_part(), &mut tools.tree);
    ui.horizontal(|ui| {
        let hint = format!(
            "Search {} part{}",
            indicatif::HumanCount(tree.rows.len() as u64),
            if tree.rows.len() == 1 { "" } else { "s" }
        );
        let width = (ui.available_width() - 72.0).max(0.0);
        let field = ui.add(TextEdit::singleline(&mut tree.search).hint_text(hint).desired_width(width));
        if field.changed() {
            tree.list();
            tree.scroll_to = Some(0);
        }
        let button = ui.add_enabled(scene.hides_any_part(), Button::new("Show all")).on_hover_text("U");
        actions.extend(button.clicked().then_some(Action::ChangeParts(Hiding::ShowAll)));
    });
    if tree.listed.is_empty() {
        ui.weak("No part has that name.");
    }
    ui.spacing_mut().item_spacing = egui::vec2(2.0, 0.0);
    let mut area = egui::ScrollArea::vertical().id_salt("parts").auto_shrink(false).min_scrolled_height(ROW_HEIGHT);
    if let Some(place) = tree.scroll_to.take() {
        area = area.vertical_scroll_offset(((place as f32 + 0.5) * ROW_HEIGHT - 0.5 * ui.available_height()).max(0.0));
    }
    let (can_fold, mut has_folded) = (!tree.is_searched(), false);
    area.show_rows(ui, ROW_HEIGHT, tree.listed.len(), |ui, in_view| {
        for &index in &tree.listed[in_view] {
            let (row, size) = (&mut tree.rows[index], egui::vec2(ui.available_width(), ROW_HEIGHT));
            ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.set_min_height(ROW_HEIGHT);
                has_folded |= fold_mark(ui, row, can_fold);
                actions.extend(part(ui, scene, row, selected));
            });
        }
    });
    if has_folded {
        tree.list();
    }
}

/// Returns whether it was clicked.
fn fold_mark(ui: &mut Ui, row: &mut Row, can_fold: bool) -> bool {
    ui.add_space(INDENT * row.depth.min(MOST_INDENTS) as f32);
    let (_, mark) = ui.allocate_exact_size(egui::Vec2::splat(14.0), Sense::CLICK);
    let folds = row.has_children && can_fold;
    if folds {
        egui::collapsing_header::paint_default_icon(
            ui,
            f32::from(row.is_unfolded),
            &mark.clone().with_new_rect(mark.rect.shrink(1.5)),
        );
        row.is_unfolded ^= mark.clicked();
    }
    folds && mark.clicked()
}

fn part(ui: &mut Ui, scene: &Scene, row: &Row, selected: Option<Part>) -> Option<Action> {
    let mut shows = !row.hides_any;
    let tick = ui.add(Checkbox::without_text(&mut shows).indeterminate(row.shows_any && row.hides_any));
    let name = RichText::new(shown(&scene.instances[row.part.instance].model.nodes[row.part.node].name));
    let name = ui
        .add(Button::selectable(selected == Some(row.part), if row.shows_any { name } else { name.weak() }).truncate());
    if tick.on_hover_text("Show or hide").changed() {
        Some(Action::ChangeParts(if shows { Hiding::Show(row.part) } else { Hiding::Hide(row.part) }))
    } else if name.double_clicked() {
        Some(Action::FrameSelection)
    } else {
        name.clicked().then_some(Action::Select(Some(row.part)))
    }
}

pub fn card(ui: &mut Ui, scene: &Scene, selected: &Selected, unit: Unit, edits: &mut Edits) {
    let (part, is_hidden) = (selected.part, selected.materials.is_empty());
    ui.add_space(4.0);
    ui.add(Label::new(RichText::new(shown(&selected.name)).strong()).truncate());
    ui.horizontal(|ui| {
        let hiding = match is_hidden {
            true => ("Show", "", Action::ChangeParts(Hiding::Show(part))),
            false => ("Hide", "Delete", Action::ChangeParts(Hiding::Hide(part))),
        };
        let isolating = ("Isolate", "I", Action::ChangeParts(Hiding::Isolate(part)));
        let others =
            [("Frame", "F", Action::FrameSelection), isolating, hiding, ("Deselect", "", Action::Select(None))];
        for (name, key, action) in others {
            let button = if key.is_empty() { ui.button(name) } else { ui.button(name).on_hover_text(key) };
            edits.actions.extend(button.clicked().then_some(action));
        }
    });
    Rows::show(ui, "selected", edits, &mut |rows| {
        let names = selected.materials.iter().take(8).map(|&material| shown(&scene.materials[material].name));
        let or_hidden = |text: String| if is_hidden { "hidden".into() } else { text };
        rows.text("Size", or_hidden(unit.size(selected.bounds.size().max(glam::Vec3::ZERO))));
        rows.text("Triangles", or_hidden(indicatif::HumanCount(selected.triangles).to_string()));
        let label = if selected.materials.len() > 1 {
            format!("{} materials", selected.materials.len())
        } else {
            "Material".into()
        };
        rows.text(&label, or_hidden(names.collect::<Vec<_>>().join(", ")));
    });
    ui.add_space(4.0);
}
