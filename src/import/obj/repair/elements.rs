//! Faces, lines and points: their indices are checked here, since one bad one makes tobj refuse the file.

use super::state::{Corner, Element, Repair, Style};
use crate::import::text;
use std::fmt::Write;

impl Repair<'_> {
    pub(super) fn element(&mut self, element: Element, rest: &str) {
        let mut corners = std::mem::take(&mut self.corners);
        let is_plain = read_plain_corners(rest, &mut corners);
        let is_readable = is_plain || rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'/' | b' ' | b'-'));
        if !is_plain {
            let words = rest.split('#').next().unwrap_or_default().split(text::is_blank);
            corners.clear();
            corners
                .extend(words.filter(|word| !word.is_empty()).map(|it| self.corner(it.as_bytes()).unwrap_or([-1; 3])));
        }
        if corners.iter().any(|corner| (0..3).any(|kind| corner[kind] > self.counts[kind])) {
            self.deferred.push((self.line, element, self.style, corners.clone()));
        } else {
            self.write_element(element, &mut corners, is_readable.then_some(rest));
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
            Some(original) => self.feed.add_face(original),
            None => {
                let mut words = String::new();
                for [position, uv, normal] in corners {
                    write!(words, " {position}/{uv}/{normal}").unwrap_or_default();
                }
                self.feed.add_face(&words);
            }
        }
        match self.outline.runs.last_mut() {
            Some((last, count)) if *last == style => *count += 1,
            _ => self.outline.runs.push((style, 1)),
        }
    }
}

/// Reads corners as nearly all files write them, with one space between and no sign, and says whether they were so.
fn read_plain_corners(text: &str, corners: &mut Vec<Corner>) -> bool {
    corners.clear();
    let (mut corner, mut kind, mut index) = ([0; 3], 0, 0i64);
    for &byte in text.as_bytes() {
        match byte {
            b'0'..=b'9' if index < i64::from(u32::MAX) => index = 10 * index + i64::from(byte - b'0'),
            b'/' if kind < 2 => {
                corner[kind] = index;
                (kind, index) = (kind + 1, 0);
            }
            b' ' => {
                corner[kind] = index;
                corners.push(corner);
                (corner, kind, index) = ([0; 3], 0, 0);
            }
            _ => return false,
        }
    }
    corner[kind] = index;
    corners.push(corner);
    corners.iter().all(|corner| corner[0] > 0)
}
