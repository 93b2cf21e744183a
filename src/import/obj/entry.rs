//! A material as an MTL file states it.

use super::map_statement::MapStatement;
use crate::import::text;
use std::path::PathBuf;

/// One `newmtl`, as the file states it.
pub struct Entry {
    pub name: String,
    pub file: PathBuf,
    pub line: usize,
    pub exporter: Exporter,
    pub values: tobj::Material,
    pub maps: Vec<MapStatement>,
}

/// Those whose statements mean something of their own. Each signs the file in a comment at its top.
#[derive(Clone, Copy, PartialEq)]
pub enum Exporter {
    Blender,
    Cinema4d,
    Max,
    Other,
}

impl Exporter {
    pub fn of(library: &str) -> Self {
        let comments = text::lines(library).take(4).filter(|(_, line)| line.starts_with('#'));
        let signature: String = comments.map(|(_, line)| line.to_ascii_lowercase()).collect();
        let signs = [("blender", Self::Blender), ("cinema 4d", Self::Cinema4d), ("3ds max", Self::Max)];
        signs.into_iter().find(|(sign, _)| signature.contains(sign)).map_or(Self::Other, |(_, exporter)| exporter)
    }
}
