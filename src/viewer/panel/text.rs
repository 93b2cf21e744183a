//! A file's names as the panel can show them.

use crate::error::printable;
use crate::names::composed;
use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

/// egui joins and turns the letters of an Arabic or Hebrew word, but sets the words from left to right. So they are given
/// to it in the order in which they are to stand.
pub fn shown(name: &str) -> String {
    let text = printable(&composed(name));
    if text.is_ascii() {
        return text;
    }
    let (levels, runs) = ParagraphBidiInfo::new(&text, None).visual_runs(0..text.len());
    let in_order = |run: std::ops::Range<usize>| {
        let characters: Vec<_> = text[run.clone()].chars().collect();
        if levels[run.start].is_ltr() {
            return characters;
        }
        let is_letter =
            |it: &char| matches!(bidi_class(*it), BidiClass::R | BidiClass::AL | BidiClass::NSM | BidiClass::BN);
        characters.chunk_by(|a, b| is_letter(a) && is_letter(b)).rev().flatten().map(|&it| mirrored(it)).collect()
    };
    runs.into_iter().flat_map(in_order).collect()
}

fn mirrored(character: char) -> char {
    const BRACKETS: &[u8] = b"()[]{}<>";
    BRACKETS.iter().position(|&it| char::from(it) == character).map_or(character, |place| BRACKETS[place ^ 1].into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_run_leftward_change_places_and_keep_their_letters() {
        let (wheel, left) = ("\u{5d2}\u{5dc}\u{5d2}\u{5dc}", "\u{5e9}\u{5de}\u{5d0}\u{5dc}");
        assert_eq!(shown(&format!("{wheel} ({left}) 12")), format!("12 ({left}) {wheel}"));
        assert_eq!(shown(&format!("car {wheel} {left}")), format!("car {left} {wheel}"));
        assert_eq!(shown("Vie\u{323}\u{302}t\n"), "Việt\\n");
    }
}
