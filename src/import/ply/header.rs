//! A PLY file's header, and the values that it describes.

use crate::import::text;
use crate::{Error, Result};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

pub struct Property {
    /// In lower case.
    pub name: String,
    pub kind: Kind,
    /// For a list, the kind of its length.
    pub length: Option<Kind>,
}

pub struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

#[derive(Default)]
pub struct Header {
    /// `None` for text.
    pub is_big_endian: Option<bool>,
    pub elements: Vec<Element>,
    /// With its line.
    pub texture: Option<(String, usize)>,
    pub line_count: usize,
}

fn kind(name: &str) -> Option<Kind> {
    Some(match name {
        "char" | "int8" => Kind::Signed(1),
        "short" | "int16" => Kind::Signed(2),
        "int" | "int32" => Kind::Signed(4),
        "int64" => Kind::Signed(8),
        "uchar" | "uint8" => Kind::Unsigned(1),
        "ushort" | "uint16" => Kind::Unsigned(2),
        "uint" | "uint32" => Kind::Unsigned(4),
        "uint64" => Kind::Unsigned(8),
        "float" | "float32" => Kind::Float(4),
        "double" | "float64" => Kind::Float(8),
        _ => return None,
    })
}

impl Header {
    /// Returns the header and the body.
    pub fn parse<'a>(path: &Path, bytes: &'a [u8]) -> Result<(Self, &'a [u8])> {
        const END: &[u8] = b"end_header";
        let starts_line =
            |&at: &usize| matches!(bytes[..at].iter().rfind(|byte| !b" \t".contains(byte)), Some(b'\n' | b'\r'));
        let end = memchr::memchr2_iter(b'e', b'E', bytes).find(|at| {
            bytes[*at..].get(..END.len()).is_some_and(|word| word.eq_ignore_ascii_case(END)) && starts_line(at)
        });
        let (head, rest) = bytes.split_at(
            end.ok_or_else(|| Error::input(path, "the header has no end_header, so the file is cut short"))?
                + END.len(),
        );
        let rest = &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        // Binary data may itself begin with a line feed, so only a header in CRLF gives up two bytes.
        let body = rest.strip_prefix(b"\r\n").filter(|_| head.contains(&b'\n')).or(rest.get(1..)).unwrap_or_default();

        let mut header = Self::default();
        for (line, statement) in text::lines(&text::decode(head).0) {
            header.line_count = line;
            header.add(statement.trim_matches(text::is_blank), line).ok_or_else(|| {
                Error::input_at(path, Some(line), format!("the header's line `{statement}` cannot be read"))
            })?;
        }
        Ok((header, body))
    }

    fn add(&mut self, statement: &str, line: usize) -> Option<()> {
        let lower = statement.to_lowercase();
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["format", "ascii", ..] => self.is_big_endian = None,
            ["format", "binary_little_endian", ..] => self.is_big_endian = Some(false),
            ["format", "binary_big_endian", ..] => self.is_big_endian = Some(true),
            ["element", name, count, ..] => {
                self.elements.push(Element { name: name.into(), count: count.parse().ok()?, properties: Vec::new() })
            }
            ["property", "list", length, item, name, ..] => {
                self.elements.last_mut()?.properties.push(Property {
                    name: name.into(),
                    kind: kind(item)?,
                    length: Some(kind(length)?),
                });
            }
            ["property", item, name, ..] => self.elements.last_mut()?.properties.push(Property {
                name: name.into(),
                kind: kind(item)?,
                length: None,
            }),
            ["comment", "texturefile", _, ..] => {
                self.texture.get_or_insert((text::split_keyword(text::split_keyword(statement).1).1.into(), line));
            }
            ["format" | "element" | "property", ..] => return None,
            _ => {}
        }
        Some(())
    }
}

/// The body's values, one after another.
pub enum Values<'a> {
    Binary { rest: &'a [u8], is_big_endian: bool },
    Text { words: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>, line: usize },
}

impl Values<'_> {
    /// `None` at the end, or at a word that is no number.
    pub fn next(&mut self, kind: Kind) -> Option<f64> {
        match self {
            Self::Text { words, line } => {
                let word;
                (*line, word) = words.next()?;
                text::number(word)
            }
            Self::Binary { rest, is_big_endian } => {
                let (Kind::Signed(size) | Kind::Unsigned(size) | Kind::Float(size)) = kind;
                let (bytes, push) = (rest.split_off(..size)?, |bits: u64, byte: &u8| bits << 8 | u64::from(*byte));
                let bits = if *is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
                Some(match kind {
                    Kind::Unsigned(_) => bits as f64,
                    Kind::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
                    Kind::Float(4) => f32::from_bits(bits as u32).into(),
                    Kind::Float(_) => f64::from_bits(bits),
                })
            }
        }
    }

    pub fn line(&self) -> Option<usize> {
        if let Self::Text { line, .. } = self { Some(*line) } else { None }
    }
}
