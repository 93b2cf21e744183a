//! Rows of a label and a control, which note when they change the scene.

use super::exchange::Edits;
use crate::names::name_of;
use egui::{ComboBox, DragValue, Slider, SliderClamping, Ui, Widget};
use glam::Vec3;
use std::ops::RangeInclusive;

pub struct Rows<'a> {
    ui: &'a mut Ui,
    pub edits: &'a mut Edits,
}

impl Rows<'_> {
    pub fn show(ui: &mut Ui, id: &str, edits: &mut Edits, fill: &mut dyn FnMut(&mut Rows)) {
        egui::Grid::new(id).num_columns(2).min_col_width(92.0).show(ui, |ui| fill(&mut Rows { ui, edits }));
    }

    fn row<T>(&mut self, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
        self.ui.label(label);
        let result = control(self.ui);
        self.ui.end_row();
        result
    }

    fn edit(&mut self, label: &str, widget: impl Widget) {
        self.edits.changed_scene |= self.row(label, |ui| ui.add(widget).changed());
    }

    pub fn whole_text(&mut self, label: &str, text: &str) {
        self.row(label, |ui| ui.add(egui::Label::new(text).extend()));
    }

    /// Cut to the panel's width.
    pub fn text(&mut self, label: &str, text: impl ToString) {
        self.row(label, |ui| ui.add(egui::Label::new(text.to_string()).truncate()));
    }

    pub fn flag(&mut self, label: &str, value: &mut bool) {
        self.edit(label, egui::Checkbox::without_text(value));
    }

    /// A file's value outside the range stays until the slider is touched.
    pub fn slider(&mut self, label: &str, value: &mut f32, range: RangeInclusive<f32>) {
        let is_wide = *range.end() >= 100.0;
        self.edit(
            label,
            Slider::new(value, range).clamping(SliderClamping::Edits).logarithmic(is_wide).smallest_positive(0.01),
        );
    }

    pub fn color(&mut self, label: &str, value: &mut Vec3) {
        // The picker ends at 1, and brighter colours keep their strength.
        let strength = value.max_element().max(1.0);
        let mut color = (*value / strength).to_array();
        if self.row(label, |ui| ui.color_edit_button_rgb(&mut color).changed()) {
            (*value, self.edits.changed_scene) = (Vec3::from(color).max(Vec3::ZERO) * strength, true);
        }
    }

    pub fn vector(&mut self, label: &str, value: &mut Vec3, step: f32) {
        let mut parts = value.to_array();
        let field = |ui: &mut Ui, part: &mut f32| ui.add(DragValue::new(part).speed(step).max_decimals(3)).changed();
        let changed = self.row(label, |ui| {
            ui.horizontal(|ui| parts.iter_mut().fold(false, |changed, part| field(ui, part) | changed)).inner
        });
        if changed && Vec3::from(parts).length() < crate::limits::COORDINATE {
            (*value, self.edits.changed_scene) = (parts.into(), true);
        }
    }

    /// Returns the option that was clicked. It changes nothing by itself.
    pub fn menu<T>(&mut self, label: &str, current: &str, options: impl Iterator<Item = (T, String)>) -> Option<T> {
        self.row(label, |ui| list(ui, label, current, options))
    }

    /// `current` is `None` where the scene has several.
    pub fn choose<T: clap::ValueEnum>(&mut self, label: &str, current: Option<T>) -> Option<T> {
        let options = T::value_variants().iter().map(|option| (option.clone(), name_of(option)));
        let chosen = self.menu(label, &current.as_ref().map_or("various".into(), name_of), options);
        self.edits.changed_scene |= chosen.is_some();
        chosen
    }

    pub fn choice<T: clap::ValueEnum>(&mut self, label: &str, value: &mut T) {
        *value = self.choose(label, Some(value.clone())).unwrap_or(value.clone());
    }

    /// `in_use` is what the device makes of `value`.
    pub fn count(&mut self, label: &str, value: &mut Option<u32>, in_use: u32, options: impl Iterator<Item = u32>) {
        let chosen = self.menu(label, &in_use.to_string(), options.map(|option| (option, option.to_string())));
        self.edits.changed_scene |= chosen.is_some();
        *value = chosen.or(*value);
    }
}

/// A list that drops down. Returns the option that was clicked.
pub fn list<T>(ui: &mut Ui, id: &str, current: &str, options: impl Iterator<Item = (T, String)>) -> Option<T> {
    let items = |ui: &mut Ui| options.filter(|(_, name)| ui.selectable_label(name == current, name).clicked()).last();
    let menu = ComboBox::from_id_salt(id).selected_text(current).truncate().height(320.0);
    menu.show_ui(ui, items).inner.flatten().map(|(option, _)| option)
}

/// For a line that wraps, which must know its width. Returns whether it was moved.
pub fn slider(ui: &mut Ui, slider: Slider) -> bool {
    let size = egui::vec2(ui.spacing().slider_width + 72.0, ui.spacing().interact_size.y);
    ui.allocate_ui(size, |ui| ui.add(slider.clamping(SliderClamping::Edits).smart_aim(false)).changed()).inner
}
