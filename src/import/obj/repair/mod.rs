//! Rewrites any OBJ text as the strict subset that tobj reads correctly, and keeps what tobj would lose:
//! line numbers, groups, materials, and which faces have which attributes.

mod elements;
pub mod state;

use super::parsers::Feed;
use crate::import::{Report, text};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use state::{Element, Named, Outline, Repair, Style};
use std::fmt::Write;
use std::path::Path;

/// Stands for the colour of a vertex that has none, in a file where others do.
pub const NO_COLOR: f64 = -1.0;

pub fn run(text: &str, path: &Path, report: &mut Report, feed: &mut Feed) -> Outline {
    let mut repair = Repair {
        path,
        line: 0,
        report,
        feed,
        outline: Outline { materials: vec![Named::default()], has_colors: has_colors(text), ..Outline::default() },
        style: Style::default(),
        material_slots: [(String::new(), 0)].into_iter().collect(),
        smoothing_groups: ["", "0", "off", "null"].into_iter().map(|name| (name.into(), 0)).collect(),
        counts: [0; 3],
        bad_positions: FxHashSet::default(),
        corners: Vec::new(),
        deferred: Vec::new(),
    };
    for (line, statement) in text::statements(text) {
        repair.line = line;
        repair.statement(&statement);
    }
    repair.finish()
}

/// tobj needs a colour on every vertex or on none, so this must be known before the first.
fn has_colors(text: &str) -> bool {
    let is_colored = |statement: &str| {
        let (keyword, rest) = text::split_keyword(statement);
        keyword.eq_ignore_ascii_case("v")
            && !is_plain_numbers(rest, 3)
            && text::numbers(rest).is_some_and(|values| values.len() >= 6)
    };
    let pieces = text::pieces_of_whole_statements(text, 1 << 20);
    pieces.into_par_iter().any(|piece| {
        text::statements(piece).any(|(_, statement)| statement.starts_with(['v', 'V']) && is_colored(&statement))
    })
}

/// Whether this is just `count` short decimals, which tobj can be given as they are.
fn is_plain_numbers(text: &str, count: usize) -> bool {
    let digits_at = |bytes: &[u8]| bytes.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(bytes.len());
    let mut rest = text.as_bytes();
    for left in (0..count).rev() {
        rest = rest.strip_prefix(b"-").unwrap_or(rest);
        let whole = digits_at(rest);
        rest = rest[whole..].strip_prefix(b".").unwrap_or(&rest[whole..]);
        let fraction = digits_at(rest);
        if !(1..25).contains(&(whole + fraction)) {
            return false;
        }
        match rest[fraction..].strip_prefix(b" ") {
            Some(next) => rest = next,
            None => return left == 0 && fraction == rest.len(),
        }
    }
    false
}

impl Repair<'_> {
    fn statement(&mut self, statement: &str) {
        let (keyword, rest) = text::split_keyword(statement);
        let lowered = keyword.bytes().any(|byte| byte.is_ascii_uppercase()).then(|| keyword.to_ascii_lowercase());
        match lowered.as_deref().unwrap_or(keyword) {
            "v" => self.position(rest),
            "f" | "fo" => self.element(Element::Face, rest),
            "vt" => self.attribute(1, rest),
            "vn" => self.attribute(2, rest),
            "l" => self.element(Element::Line, rest),
            "p" => self.element(Element::Points, rest),
            "s" => {
                let next = self.smoothing_groups.len() as u32;
                self.style.smoothing_group =
                    *self.smoothing_groups.entry(text::without_comment(rest).to_ascii_lowercase()).or_insert(next);
                self.outline.has_smoothing_groups = true;
            }
            "usemtl" => {
                self.style.material = *self.material_slots.entry(rest.into()).or_insert_with(|| {
                    self.outline.materials.push((rest.into(), Some(self.line)));
                    self.outline.materials.len() - 1
                });
            }
            "o" => self.style.group = self.outline.groups.begin_object(text::without_comment(rest)),
            "g" => self.style.group = self.outline.groups.begin_group(text::without_comment(rest)),
            "mtllib" => self.outline.libraries.push((rest.into(), Some(self.line))),
            "vp" | "mg" | "lod" | "bevel" | "usemap" | "maplib" => {}
            "c_interp" | "d_interp" | "shadow_obj" | "trace_obj" => {}
            "cstype" | "curv" | "curv2" | "surf" | "deg" | "parm" | "trim" | "hole" | "end" => {
                self.warn("skipped a free-form curve or surface", "export the model as polygons");
            }
            _ => self.warn("skipped a statement that is not OBJ", keyword.chars().take(40).collect::<String>()),
        }
    }

    fn write_numbers(&mut self, keyword: &str, values: &[f64]) {
        let mut numbers = String::new();
        values.iter().for_each(|value| write!(numbers, " {value:e}").unwrap_or_default());
        self.feed.add_attribute(keyword, &numbers);
    }

    fn numbers(&mut self, rest: &str) -> Vec<f64> {
        if text::without_comment(rest).contains(',') {
            self.report.repaired((self.path, Some(self.line)), "read numbers written with commas", "");
        }
        text::numbers(rest).unwrap_or_default()
    }

    fn position(&mut self, rest: &str) {
        self.counts[0] += 1;
        if is_plain_numbers(rest, if self.outline.has_colors { 6 } else { 3 }) {
            return self.feed.add_attribute("v ", rest);
        }
        let mut values = self.numbers(rest);
        if values.len() < 3 || !crate::geometry::precision::is_position(glam::DVec3::from_slice(&values)) {
            self.warn("a vertex is not three finite numbers, so what uses it is left out", "");
            self.bad_positions.insert(self.counts[0]);
            values = vec![0.0; 3];
        }
        // A fourth number is a weight, which only curves use.
        values.truncate(if values.len() < 6 { 3 } else { 6 });
        values.resize(if self.outline.has_colors { 6 } else { 3 }, NO_COLOR);
        self.write_numbers("v ", &values);
    }

    /// Coordinates are attribute 1 and have two numbers; normals are 2 and have three.
    fn attribute(&mut self, kind: usize, rest: &str) {
        self.counts[kind] += 1;
        let keyword = if kind == 1 { "vt " } else { "vn " };
        if is_plain_numbers(rest, kind + 1) {
            return self.feed.add_attribute(keyword, rest);
        }
        let mut values = self.numbers(rest);
        values.truncate(kind + 1);
        if values.len() < 2 * kind - 1 || !values.iter().all(|&value| (value as f32).is_finite()) {
            match kind {
                1 => self.warn("texture coordinates are not finite numbers", "using 0 0"),
                _ => self.report.repaired(
                    (self.path, Some(self.line)),
                    "a normal is not three finite numbers",
                    "computed from the faces",
                ),
            }
            values.clear();
        }
        values.resize(kind + 1, 0.0);
        self.write_numbers(keyword, &values);
    }

    fn finish(mut self) -> Outline {
        let last_style = self.style;
        for (line, element, style, mut corners) in std::mem::take(&mut self.deferred) {
            (self.line, self.style) = (line, style);
            self.write_element(element, &mut corners, None);
        }
        if self.feed.face_count == 0 {
            // A point cloud. Where there are as many normals as points, they belong together.
            let has_normals = self.counts[2] == self.counts[0];
            for index in 1..=self.counts[0] {
                if !self.bad_positions.contains(&index) {
                    self.write_face(
                        Style { has_normals, ..last_style },
                        &[[index, 0, if has_normals { index } else { 0 }]],
                        None,
                    );
                }
            }
        }
        self.outline
    }
}
