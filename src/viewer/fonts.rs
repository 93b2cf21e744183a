//! The system's fonts, for the characters that egui's own lack. None is looked for until such a character is shown.

use egui::epaint::text::{FontData, FontInsert, FontPriority, InsertFontFamily};
use egui::epaint::{ClippedShape, Shape};
use skrifa::MetadataProvider;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Fallbacks {
    /// Each character is looked into once, whether or not a font has it.
    seen: BTreeSet<char>,
    search: Option<std::thread::JoinHandle<()>>,
}

impl Fallbacks {
    /// Looks on another thread for fonts that these shapes need. Returns whether it is still looking.
    pub fn complete(&mut self, context: &egui::Context, shapes: &[ClippedShape]) -> bool {
        if let Some(search) = self.search.take() {
            // Even once it has finished, egui needs one more frame to take the fonts in.
            self.search = Some(search).filter(|search| !search.is_finished());
            return true;
        }
        let texts = shapes
            .iter()
            .filter_map(|it| if let Shape::Text(text) = &it.shape { Some(text.galley.text()) } else { None });
        let mut lacking: Vec<_> =
            texts.flat_map(str::chars).filter(|&it| !it.is_ascii() && self.seen.insert(it)).collect();
        if !lacking.is_empty() {
            let own = context.fonts(|fonts| fonts.definitions().clone());
            for font in own.families[&egui::FontFamily::Proportional].iter().map(|name| &own.font_data[name]) {
                lacking = not_in(&font.font, font.index, &lacking);
            }
        }
        if !lacking.is_empty() {
            let context = context.clone();
            self.search =
                Some(std::thread::spawn(move || find(lacking).into_iter().for_each(|it| context.add_font(it))));
        }
        self.search.is_some()
    }
}

/// A font that egui could not draw has none of them.
fn not_in(data: &[u8], index: u32, characters: &[char]) -> Vec<char> {
    let font = skrifa::FontRef::from_index(data, index).ok().filter(|font| font.outline_glyphs().format().is_some());
    let map = font.map(|font| font.charmap());
    characters.iter().copied().filter(|&it| map.as_ref().is_none_or(|map| map.map(it).is_none())).collect()
}

fn find(mut lacking: Vec<char>) -> Vec<FontInsert> {
    let mut system = fontdb::Database::new();
    system.load_system_fonts();
    // The last resort of macOS has a box for every character.
    let mut faces: Vec<_> = system.faces().filter(|face| !face.post_script_name.contains("LastResort")).collect();
    faces.sort_by_key(|face| oddness(face));
    let mut found = Vec::new();
    for face in faces {
        let take = |data: &[u8], index| {
            let left = not_in(data, index, &lacking);
            (left.len() < lacking.len()).then(|| (left, FontData { index, ..FontData::from_owned(data.to_vec()) }))
        };
        let Some((left, data)) = system.with_face_data(face.id, take).flatten() else { continue };
        let families = [egui::FontFamily::Proportional, egui::FontFamily::Monospace];
        let families = families.map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
        found.push(FontInsert::new(&face.post_script_name, data, families.into()));
        lacking = left;
        if lacking.is_empty() {
            break;
        }
    }
    log::debug!("added {} system font(s); none has {lacking:?}", found.len());
    found
}

/// Least for a plain, upright sans serif.
fn oddness(face: &fontdb::FaceInfo) -> impl Ord + use<> {
    let name = &face.post_script_name;
    let is_sans = ["Sans", "Gothic", "Hei", "Arial", "Segoe", "PingFang"].iter().any(|word| name.contains(word));
    let is_slanted = face.style != fontdb::Style::Normal;
    let is_stretched = face.monospaced || face.stretch != fontdb::Stretch::Normal;
    (is_slanted, face.weight.0.abs_diff(400) / 150, is_stretched, !is_sans, name.len(), name.clone())
}
