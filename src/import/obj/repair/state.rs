//! What the rewriting has seen so far, and where its text goes.

use crate::import::Report;
use crate::import::obj::groups::Groups;
use crate::import::obj::parsers::Feed;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// What consecutive faces have in common.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Style {
    /// An index into `Outline::materials`.
    pub material: usize,
    pub smoothing_group: u32,
    /// A number from `Outline::groups`.
    pub group: u32,
    pub has_uvs: bool,
    pub has_normals: bool,
}

/// A name, with the line that first gave it.
pub type Named = (String, Option<usize>);

#[derive(Default)]
pub struct Outline {
    /// For the faces in the order that tobj returns them, with how many there are of each style.
    pub runs: Vec<(Style, usize)>,
    /// The first has no name, and is for faces before any `usemtl`.
    pub materials: Vec<Named>,
    pub libraries: Vec<Named>,
    pub groups: Groups,
    pub has_smoothing_groups: bool,
    pub has_colors: bool,
}

pub struct Repair<'a> {
    pub path: &'a Path,
    pub line: usize,
    pub report: &'a mut Report,
    pub feed: &'a mut Feed,
    pub outline: Outline,
    pub style: Style,
    pub material_slots: FxHashMap<String, usize>,
    pub smoothing_groups: FxHashMap<String, u32>,
    /// Of positions, coordinates and normals so far.
    pub counts: [i64; 3],
    pub bad_positions: FxHashSet<i64>,
    pub corners: Vec<Corner>,
    /// Elements that name something further down the file.
    pub deferred: Vec<(usize, Element, Style, Vec<Corner>)>,
}

/// Indices of a position, coordinates and a normal, from 1. Zero is none, and below zero is out of range.
pub type Corner = [i64; 3];

#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Face,
    Line,
    Points,
}

impl Repair<'_> {
    pub fn warn(&mut self, kind: &'static str, detail: impl std::fmt::Display) {
        self.report.warn((self.path, Some(self.line)), kind, detail);
    }
}
