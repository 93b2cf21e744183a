//! A PLY file's header.

use crate::import::text;
use crate::{Error, Result};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Kind {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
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
    /// Each with its line.
    pub textures: Vec<(String, usize)>,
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
                self.textures.push((text::split_keyword(text::split_keyword(statement).1).1.into(), line));
            }
            ["format" | "element" | "property", ..] => return None,
            _ => {}
        }
        Some(())
    }
}
