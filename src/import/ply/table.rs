//! The body of a PLY file, as a table for each element.

use super::header::{Element, Kind};
use crate::import::text;
use glam::DVec3;

/// The values that have not been read yet.
pub enum Body<'a> {
    Binary { rest: &'a [u8], is_big_endian: bool },
    Text { words: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>, line: usize },
}

impl Body<'_> {
    /// `None` at the end, or at a word that is no number.
    fn next(&mut self, kind: Kind) -> Option<f64> {
        match self {
            Self::Text { words, line } => {
                let word;
                (*line, word) = words.next()?;
                text::number(word)
            }
            Self::Binary { rest, is_big_endian } => Some(unpack(rest.split_off(..kind.size())?, kind, *is_big_endian)),
        }
    }

    pub fn line(&self) -> Option<usize> {
        if let Self::Text { line, .. } = self { Some(*line) } else { None }
    }
}

fn unpack(bytes: &[u8], kind: Kind, is_big_endian: bool) -> f64 {
    let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
    let bits = if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
    match kind {
        Kind::Unsigned(_) => bits as f64,
        Kind::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
        Kind::Float(4) => f32::from_bits(bits as u32).into(),
        Kind::Float(_) => f64::from_bits(bits),
    }
}

/// One property's values.
pub struct Column<'a> {
    pub kind: Kind,
    cells: Cells<'a>,
}

enum Cells<'a> {
    /// Binary rows of one size stay in the file's bytes, which spares a cloud a copy.
    Packed { bytes: &'a [u8], stride: usize, is_big_endian: bool },
    /// For a list, `ends` has the end of each row's values.
    Parsed { values: Vec<f64>, ends: Vec<usize> },
}

impl Column<'_> {
    pub fn get(&self, row: usize) -> f64 {
        match &self.cells {
            Cells::Packed { bytes, stride, is_big_endian } => {
                unpack(&bytes[row * stride..][..self.kind.size()], self.kind, *is_big_endian)
            }
            Cells::Parsed { values, .. } => values[row],
        }
    }

    pub fn list(&self, row: usize) -> &[f64] {
        match &self.cells {
            Cells::Packed { .. } => &[],
            Cells::Parsed { values, ends } => &values[row.checked_sub(1).map_or(0, |before| ends[before])..ends[row]],
        }
    }
}

pub struct Table<'a> {
    pub element: &'a Element,
    /// Those that were read whole, which may be fewer than the header says.
    pub rows: usize,
    columns: Vec<Column<'a>>,
    /// Of each row, in a text file.
    lines: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn read(element: &'a Element, body: &mut Body<'a>) -> Self {
        let has_lists = element.properties.iter().any(|property| property.length.is_some());
        match body {
            Body::Binary { rest, is_big_endian } if !has_lists => Self::packed(element, rest, *is_big_endian),
            _ => Self::parsed(element, body),
        }
    }

    fn packed(element: &'a Element, rest: &mut &'a [u8], is_big_endian: bool) -> Self {
        let stride: usize = element.properties.iter().map(|property| property.kind.size()).sum();
        let rows = element.count.min((rest.len() / stride) as u64) as usize;
        let (mut columns, mut bytes) = (Vec::new(), rest.split_off(..rows * stride).unwrap_or_default());
        for property in &element.properties {
            columns.push(Column { kind: property.kind, cells: Cells::Packed { bytes, stride, is_big_endian } });
            bytes = bytes.get(property.kind.size()..).unwrap_or_default();
        }
        Self { element, rows, columns, lines: Vec::new() }
    }

    fn parsed(element: &'a Element, body: &mut Body) -> Self {
        let mut cells = vec![(Vec::new(), Vec::new()); element.properties.len()];
        let mut read_row = |body: &mut Body| {
            for (property, (values, ends)) in element.properties.iter().zip(&mut cells) {
                for _ in 0..property.length.map_or(Some(1.0), |kind| body.next(kind))? as u64 {
                    values.push(body.next(property.kind)?);
                }
                ends.extend(property.length.map(|_| values.len()));
            }
            Some(())
        };
        let (mut rows, mut lines) = (0, Vec::new());
        for _ in 0..element.count {
            let Some(()) = read_row(body) else { break };
            rows += 1;
            lines.extend(body.line());
        }
        let columns = element.properties.iter().zip(cells);
        let columns =
            columns.map(|(it, (values, ends))| Column { kind: it.kind, cells: Cells::Parsed { values, ends } });
        Self { element, rows, columns: columns.collect(), lines }
    }

    fn find(&self, names: &[&str], is_list: bool) -> Option<&Column<'a>> {
        let mut properties = self.element.properties.iter();
        let index = properties.position(|it| names.contains(&it.name.as_str()) && it.length.is_some() == is_list)?;
        Some(&self.columns[index])
    }

    /// The property with any of these names.
    pub fn scalar(&self, names: &[&str]) -> Option<&Column<'a>> {
        self.find(names, false)
    }

    pub fn scalars<const N: usize>(&self, names: [&[&str]; N]) -> Option<[&Column<'a>; N]> {
        names.iter().map(|names| self.scalar(names)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    pub fn list(&self, names: &[&str]) -> Option<&Column<'a>> {
        self.find(names, true)
    }

    pub fn line(&self, row: usize) -> Option<usize> {
        self.lines.get(row).copied()
    }
}

pub fn vector(columns: [&Column; 3], row: usize) -> DVec3 {
    columns.map(|column| column.get(row)).into()
}
