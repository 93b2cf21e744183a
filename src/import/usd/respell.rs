//! Rewriting a text layer in the subset that openusd parses. Every line keeps its number.

use crate::import::checked::Checked;
use crate::limits;
use std::fmt::Write;

/// Also refuses brackets that go too deep, since the parser recurses with each.
pub fn respelled(text: &str) -> Checked<String> {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    let (mut at, mut depth) = (0, 0usize);
    while at < text.len() {
        let rest = &text[at..];
        let (length, replacement) = match rest.as_bytes()[0] {
            b'{' | b'[' if depth == limits::REFERENCE_DEPTH => {
                return Err(limits::exceeded("levels of brackets", depth + 1, limits::REFERENCE_DEPTH));
            }
            b'{' | b'[' => {
                depth += 1;
                (1, None)
            }
            b'}' | b']' => {
                depth = depth.saturating_sub(1);
                (1, None)
            }
            b'#' if at == 0 && text.get(..5).is_some_and(|it| it.eq_ignore_ascii_case("#usda")) => {
                (length_to("\n", rest, 1), Some("#usda 1.0\n".into()))
            }
            b'#' => (length_to("\n", rest, 1), None),
            b'/' if rest.starts_with("//") => (length_to("\n", rest, 2), Some("\n".into())),
            b'/' if rest.starts_with("/*") => (length_to("*/", rest, 2), None),
            b'@' if takes_no_asset(&text[..at]) => {
                let length = quoted_length(rest);
                (length, Some(format!("'''{}'''", rest[..length].trim_matches('@'))))
            }
            b'"' | b'\'' | b'@' => (quoted_length(rest), None),
            b'<' => path(rest),
            b'0'..=b'9' | b'.' => number(rest, &text[..at]),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => {
                let length =
                    rest.find(|it: char| it.is_ascii() && !it.is_ascii_alphanumeric() && it != '_' && it != ':');
                let (name, after) = rest.split_at(length.unwrap_or(rest.len()));
                (name.len(), word(name, after.trim_start_matches([' ', '\t'])))
            }
            _ => (1, None),
        };
        if let Some(replacement) = replacement {
            result.extend([&text[copied..at], &replacement]);
            copied = at + length;
        }
        at += length;
    }
    Ok(result + &text[copied..])
}

/// The name that a property has once its layer is respelled. The parser knows only ASCII.
pub fn ascii_name(name: &str) -> String {
    let mut result = String::new();
    for character in name.chars() {
        match character.is_ascii() {
            true => result.push(character),
            false => write!(result, "_u{:x}", u32::from(character)).expect("a string can be written to"),
        }
    }
    result
}

/// Up to and with the first `end` from `start` on.
fn length_to(end: &str, text: &str, start: usize) -> usize {
    text[start..].find(end).map_or(text.len(), |at| start + at + end.len())
}

/// Of a string or an asset's path, in one mark or three.
fn quoted_length(text: &str) -> usize {
    let mark = text.as_bytes()[0];
    if text.as_bytes().starts_with(&[mark; 3]) {
        return length_to(&text[..3], text, 3);
    }
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        if byte == mark {
            return at + 1;
        }
        if byte == b'\\' && mark != b'@' {
            bytes.next();
        }
    }
    text.len()
}

/// In a time sample, or in a layer's colour configuration, the parser takes only a string.
fn takes_no_asset(before: &str) -> bool {
    let before = before.trim_ascii_end();
    before.ends_with(':')
        || before.strip_suffix('=').is_some_and(|it| it.trim_ascii_end().ends_with("colorConfiguration"))
}

fn path(text: &str) -> (usize, Option<String>) {
    let path = &text[..length_to(">", text, 1)];
    let parts = path.rsplit_once('.').filter(|(_, property)| !property.is_ascii() && !property.contains('/'));
    (path.len(), parts.map(|(prim, property)| format!("{prim}.{}", ascii_name(property))))
}

/// `.5` and `5.` get their zeros, and the flag `active` its word.
fn number(text: &str, before: &str) -> (usize, Option<String>) {
    let number = &text[..text.bytes().position(|it| !it.is_ascii_digit() && it != b'.').unwrap_or(text.len())];
    let replacement = match number.as_bytes() {
        [b'.', b'0'..=b'9', ..] => Some(format!("0{number}")),
        [b'0'..=b'9', .., b'.'] => Some(format!("{number}0")),
        [digit @ (b'0' | b'1')] if ends_with_active_flag(before) => Some((*digit == b'1').to_string()),
        _ => None,
    };
    (number.len(), replacement)
}

/// An attribute of that name has its type before it.
fn ends_with_active_flag(text: &str) -> bool {
    let before_name = text.trim_ascii_end().strip_suffix('=').and_then(|it| it.trim_ascii_end().strip_suffix("active"));
    before_name.is_some_and(|it| it.trim_end_matches([' ', '\t']).ends_with(['(', '\n', ';']))
}

fn word(word: &str, after: &str) -> Option<String> {
    let is_before_name = after.starts_with(|it: char| it.is_ascii_alphabetic());
    match word {
        "config" | "varying" if is_before_name => Some(String::new()),
        "inf" if after.starts_with([',', '}', '\r', '\n']) => Some("1e38".into()),
        "uint" | "uint64" if after.starts_with('[') => Some("double".into()),
        "prepend" | "append" | "add" if after.starts_with("inactiveIds") => Some(String::new()),
        "pathExpression" if is_before_name || after.starts_with('[') => Some("string".into()),
        _ => (!word.is_ascii()).then(|| ascii_name(word)),
    }
}
