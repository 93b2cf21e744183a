//! Rewrites any OBJ text as the strict subset that tobj reads correctly, and keeps what tobj would lose:
//! line numbers, groups, materials, and which faces have which attributes.

mod elements;
pub mod state;

use crate::import::{Report, text};
use rustc_hash::FxHashSet;
use state::{Element, Named, Outline, Repair, Style};
use std::io::Write;
use std::path::Path;
use std::sync::mpsc::SyncSender;

/// Stands for the colour of a vertex that has none, in a file where others do.
pub const NO_COLOR: f64 = -1.0;

pub fn run(text: &str, path: &Path, report: &mut Report, sink: SyncSender<Vec<u8>>) -> Outline {
    let mut repair = Repair {
        path,
        line: 0,
        report,
        sink,
        out: Vec::new(),
        outline: Outline { materials: vec![Named::default()], has_colors: has_colors(text), ..Outline::default() },
        style: Style::default(),
        material_slots: [(String::new(), 0)].into_iter().collect(),
        smoothing_groups: ["", "0", "off", "null"].into_iter().map(|name| (name.into(), 0)).collect(),
        counts: [0; 3],
        bad_positions: FxHashSet::default(),
        corners: Vec::new(),
        deferred: Vec::new(),
        faces_written: 0,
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
    text::statements(text).any(|(_, statement)| statement.starts_with(['v', 'V']) && is_colored(&statement))
}

/// Whether this is just `count` short decimals, which tobj can be given as they are.
fn is_plain_numbers(text: &str, count: usize) -> bool {
    let is_decimal = |word: &[u8]| {
        let word = word.strip_prefix(b"-").unwrap_or(word);
        let digits = word.iter().filter(|byte| byte.is_ascii_digit()).count();
        (1..25).contains(&digits) && (digits == word.len() || (digits + 1 == word.len() && word.contains(&b'.')))
    };
    let mut words = text.as_bytes().split(|&byte| byte == b' ');
    (0..count).all(|_| words.next().is_some_and(is_decimal)) && words.next().is_none()
}

impl Repair<'_> {
    fn statement(&mut self, statement: &str) {
        let (keyword, rest) = text::split_keyword(statement);
        let is = |word: &str| keyword.eq_ignore_ascii_case(word);
        match () {
            _ if is("v") => self.position(rest),
            _ if is("f") || is("fo") => self.element(Element::Face, rest),
            _ if is("vt") => self.attribute(1, rest),
            _ if is("vn") => self.attribute(2, rest),
            _ if is("l") => self.element(Element::Line, rest),
            _ if is("p") => self.element(Element::Points, rest),
            _ if is("s") => {
                let next = self.smoothing_groups.len() as u32;
                self.style.smoothing_group =
                    *self.smoothing_groups.entry(text::without_comment(rest).to_ascii_lowercase()).or_insert(next);
                self.outline.has_smoothing_groups = true;
            }
            _ if is("usemtl") => {
                self.style.material = *self.material_slots.entry(rest.into()).or_insert_with(|| {
                    self.outline.materials.push((rest.into(), Some(self.line)));
                    self.outline.materials.len() - 1
                });
            }
            _ if is("o") => self.style.group = self.outline.groups.begin_object(text::without_comment(rest)),
            _ if is("g") => self.style.group = self.outline.groups.begin_group(text::without_comment(rest)),
            _ if is("mtllib") => self.outline.libraries.push((rest.into(), Some(self.line))),
            _ if [
                "vp",
                "mg",
                "lod",
                "bevel",
                "usemap",
                "maplib",
                "c_interp",
                "d_interp",
                "shadow_obj",
                "trace_obj",
            ]
            .into_iter()
            .any(is) => {}
            _ if ["cstype", "curv", "curv2", "surf", "deg", "parm", "trim", "hole", "end"].into_iter().any(is) => {
                self.warn("skipped a free-form curve or surface", "export the model as polygons");
            }
            _ => self.warn("skipped a statement that is not OBJ", keyword.chars().take(40).collect::<String>()),
        }
    }

    fn write_numbers(&mut self, keyword: &str, values: &[f64]) {
        self.out.extend(keyword.as_bytes());
        values.iter().for_each(|value| write!(self.out, " {value:e}").unwrap_or_default());
        self.copy("", "");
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
            return self.copy("v ", rest);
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
        self.write_numbers("v", &values);
    }

    /// Coordinates are attribute 1 and have two numbers; normals are 2 and have three.
    fn attribute(&mut self, kind: usize, rest: &str) {
        self.counts[kind] += 1;
        let keyword = if kind == 1 { "vt " } else { "vn " };
        if is_plain_numbers(rest, kind + 1) {
            return self.copy(keyword, rest);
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
        if self.faces_written == 0 {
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
        self.send();
        self.outline
    }
}
