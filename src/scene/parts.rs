//! Hiding a model's parts by name.

use super::Model;
use super::{Node, Piece};
use crate::names::composed;

/// Names of nodes, in which `*` stands for anything. Each takes in all that lies below its nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartFilter {
    pub hide: Vec<String>,
    /// With none, all show.
    pub only: Vec<String>,
}

/// What filters leave of a model.
#[derive(Default)]
pub struct Selection {
    /// Both are for each node, or empty.
    is_hidden: Vec<bool>,
    is_passed_over: Vec<bool>,
    /// For each piece whose mesh holds several parts, by its number: what is left of it.
    remains: rustc_hash::FxHashMap<usize, Piece>,
}

/// For each node, whether it or one above it has one of the names.
pub fn named(nodes: &[Node], names: &[String]) -> Vec<bool> {
    let mut found = vec![false; nodes.len()];
    for name in names {
        let pattern = wildmatch::WildMatchPattern::<'*', '\0'>::new(&composed(name));
        let is_wanted = |name: &String| pattern.matches(&composed(name));
        let is_whole_name = nodes.iter().any(|node| is_wanted(&node.name));
        for (node, is_found) in nodes.iter().zip(&mut found) {
            *is_found |= if is_whole_name { is_wanted(&node.name) } else { node.other_names.iter().any(is_wanted) };
        }
    }
    for (index, node) in nodes.iter().enumerate() {
        found[index] |= node.parent.is_some_and(|parent| found[parent]);
    }
    found
}

/// Whether a mesh or a light lies at or below a node of this name. A joint mostly has none.
pub fn holds_anything(model: &Model, name: &String) -> bool {
    let is_named = named(&model.nodes, std::slice::from_ref(name));
    let holds = |piece: &Piece| match &piece.mesh.nodes[..] {
        [] => is_named[piece.node],
        nodes => nodes.iter().any(|&node| is_named[node as usize]),
    };
    model.pieces.iter().any(holds) || model.lights.iter().any(|&(node, _)| is_named[node])
}

impl Selection {
    /// A part must pass both filters.
    pub fn new(nodes: &[Node], pieces: &[Piece], filters: [&PartFilter; 2]) -> Self {
        if filters == [&PartFilter::default(); 2] {
            return Self::default();
        }
        let mut selection = Self {
            is_hidden: named(nodes, &filters.map(|filter| filter.hide.clone()).concat()),
            is_passed_over: vec![false; nodes.len()],
            ..Self::default()
        };
        for filter in filters.iter().filter(|filter| !filter.only.is_empty()) {
            for (is_passed_over, is_named) in selection.is_passed_over.iter_mut().zip(named(nodes, &filter.only)) {
                *is_passed_over |= !is_named;
            }
        }
        let joined = pieces.iter().enumerate().filter(|(_, piece)| !piece.mesh.nodes.is_empty());
        selection.remains = joined.map(|(index, piece)| (index, selection.remains_of(piece))).collect();
        selection
    }

    /// Whether it is hidden outright. What is merely not among the only parts keeps its lights on.
    pub fn hides(&self, node: usize) -> bool {
        self.is_hidden.get(node) == Some(&true)
    }

    fn shows(&self, node: usize) -> bool {
        !self.hides(node) && self.is_passed_over.get(node) != Some(&true)
    }

    /// What is to be drawn of the piece that has this number.
    pub fn shown<'a>(&'a self, index: usize, piece: &'a Piece) -> Option<&'a Piece> {
        match self.remains.get(&index) {
            Some(remains) => (!remains.mesh.indices.is_empty()).then_some(remains),
            None => self.shows(piece.node).then_some(piece),
        }
    }

    fn remains_of(&self, piece: &Piece) -> Piece {
        let mesh = &piece.mesh;
        let kept = mesh.primitives().filter(|corners| self.shows(mesh.nodes[corners[0] as usize] as usize));
        let indices: Vec<u32> = kept.flatten().copied().collect();
        if indices.len() == mesh.indices.len() {
            return piece.clone();
        }
        let (subset, sources) = mesh.subset_with_sources(mesh.topology, &indices);
        let mesh = subset.finish();
        Piece { substance: piece.substance.of_subset(&mesh, &sources), mesh, ..piece.clone() }
    }
}
