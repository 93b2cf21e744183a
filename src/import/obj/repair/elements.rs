//! Faces, lines and points: their indices are checked here, since one bad one makes tobj refuse the file.

use super::state::{Corner, Element, Repair, Style};
use crate::import::text;
use std::io::Write;

/// tobj holds a hundred bytes for each face until a group ends, so we end one this often.
const FACES_PER_GROUP: usize = 100_000;

impl Repair<'_> {
    pub(super) fn element(&mut self, element: Element, rest: &str) {
        let is_plain = rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'/' | b' ' | b'-'));
        let cleaned = if is_plain {
            String::new()
        } else {
            rest.split('#').next().unwrap_or_default().replace(text::is_blank, " ")
        };
        let mut corners = std::mem::take(&mut self.corners);
        corners.clear();
        let words = if is_plain { rest } else { &cleaned }
            .as_bytes()
            .split(|&byte| byte == b' ')
            .filter(|word| !word.is_empty());
        corners.extend(words.map(|word| self.corner(word).unwrap_or([-1; 3])));
        if corners.iter().any(|corner| (0..3).any(|kind| corner[kind] > self.counts[kind])) {
            self.deferred.push((self.line, element, self.style, corners.clone()));
        } else {
            self.write_element(element, &mut corners, is_plain.then_some(rest));
        }
        self.corners = corners;
    }

    fn corner(&self, word: &[u8]) -> Option<Corner> {
        let mut corner = [0; 3];
        for (kind, part) in word.split(|&byte| byte == b'/').enumerate() {
            let digits = part.strip_prefix(b"-").or(part.strip_prefix(b"+")).unwrap_or(part);
            let value = digits.iter().try_fold(0i64, |sum, digit| {
                digit.is_ascii_digit().then(|| sum.saturating_mul(10).saturating_add(i64::from(digit - b'0')))
            })?;
            *corner.get_mut(kind)? = match part.first() {
                Some(b'-') if value == 0 || value > self.counts[kind] => -1,
                Some(b'-') => self.counts[kind] + 1 - value,
                // tobj reads a written 0 as a missing index too.
                _ => value,
            };
        }
        Some(corner)
    }

    /// `original` is the text of the corners, if tobj can read it as it is.
    pub(super) fn write_element(&mut self, element: Element, corners: &mut [Corner], original: Option<&str>) {
        let least = match element {
            Element::Face => 3,
            Element::Line => 2,
            Element::Points => 1,
        };
        let (counts, is_in_range) = (self.counts, |index: i64, count: i64| (1..=count).contains(&index));
        if corners.len() < least {
            return self.warn("skipped a face or line with too few corners", "");
        }
        if !corners.iter().all(|corner| is_in_range(corner[0], counts[0])) {
            return self.warn(
                "skipped a face that names a vertex which does not exist",
                format_args!("the file has {}", counts[0]),
            );
        }
        if !self.bad_positions.is_empty() && corners.iter().any(|corner| self.bad_positions.contains(&corner[0])) {
            return;
        }
        let mut original = original.filter(|_| element == Element::Face);
        let [has_uvs, has_normals] = [1, 2].map(|kind| {
            let has_all = corners.iter().all(|corner| is_in_range(corner[kind], counts[kind]));
            if !has_all && corners.iter().any(|corner| corner[kind] != 0) {
                self.warn("a face names coordinates or normals which do not exist", "drawn without them");
                corners.iter_mut().for_each(|corner| corner[kind] = 0);
                original = None;
            }
            has_all
        });
        let style = Style { has_uvs, has_normals, ..self.style };
        match element {
            Element::Face => self.write_face(style, corners, original),
            Element::Line | Element::Points => {
                corners.windows(least).for_each(|piece| self.write_face(style, piece, None))
            }
        }
    }

    /// tobj takes a "face" of two corners for a line, and of one for a point.
    pub(super) fn write_face(&mut self, style: Style, corners: &[Corner], original: Option<&str>) {
        match original {
            Some(original) => self.copy("f ", original),
            None => {
                self.out.push(b'f');
                corners.iter().for_each(|[position, uv, normal]| {
                    write!(self.out, " {position}/{uv}/{normal}").unwrap_or_default()
                });
                self.copy("", "");
            }
        }
        match self.outline.runs.last_mut() {
            Some((last, count)) if *last == style => *count += 1,
            _ => self.outline.runs.push((style, 1)),
        }
        self.faces_written += 1;
        if self.faces_written.is_multiple_of(FACES_PER_GROUP) {
            self.copy("g", "");
        }
    }
}
