//! Naming a model's parts, and hiding them by name.

use super::{Model, Node, Piece};
use crate::names::composed;
use rustc_hash::FxHashMap;

/// A node of one of the scene's instances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Part {
    pub instance: usize,
    pub node: usize,
}

/// Names of nodes, as `Directory::find` reads them. Each takes in all that lies below its nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartFilter {
    pub hide: Vec<String>,
    /// With none, all show.
    pub only: Vec<String>,
}

/// A model's nodes by their names.
pub struct Directory<'a> {
    nodes: &'a [Node],
    by_name: FxHashMap<String, Vec<usize>>,
}

impl<'a> Directory<'a> {
    pub fn new(nodes: &'a [Node]) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        nodes.iter().enumerate().for_each(|(index, node)| by_name.entry(composed(&node.name)).or_default().push(index));
        Self { nodes, by_name }
    }

    /// `*` stands for anything. Where no node has just that name, `bolt#2` is the second of those called `bolt`.
    pub fn find(&self, name: &str) -> Vec<usize> {
        let name = composed(name);
        let numbered = || {
            let (name, number) = name.rsplit_once('#')?;
            self.by_name.get(name)?.get(number.parse::<usize>().ok()?.checked_sub(1)?)
        };
        match self.by_name.get(&name) {
            Some(namesakes) if !name.contains('*') => return namesakes.clone(),
            None if let Some(&node) = numbered() => return vec![node],
            _ => {}
        }
        let pattern = wildmatch::WildMatchPattern::<'*', '\0'>::new(&name);
        let by_whole_name = self.by_name.iter().filter(|(name, _)| pattern.matches(name)).flat_map(|(_, nodes)| nodes);
        let found: Vec<_> = by_whole_name.copied().collect();
        let has_it = |&node: &usize| self.nodes[node].other_names.iter().any(|name| pattern.matches(&composed(name)));
        if found.is_empty() { (0..self.nodes.len()).filter(has_it).collect() } else { found }
    }

    /// The name that finds this node and no other.
    pub fn address(&self, node: usize) -> String {
        let name = composed(&self.nodes[node].name);
        let namesakes = &self.by_name[&name];
        if namesakes.len() == 1 && !name.contains('*') {
            return name;
        }
        let mut number = (namesakes.partition_point(|&other| other < node) + 1).to_string();
        while self.by_name.contains_key(&format!("{name}#{number}")) {
            number.insert(0, '0');
        }
        format!("{name}#{number}")
    }

    /// For each node, whether it or one above it has one of the names.
    fn named(&self, names: &[String]) -> Vec<bool> {
        at_or_below(self.nodes, names.iter().flat_map(|name| self.find(name)))
    }
}

fn marked(nodes: &[Node], chosen: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut marks = vec![false; nodes.len()];
    for node in chosen {
        marks[node] = true;
    }
    marks
}

/// For each node, whether it is one of the `tops` or lies below one.
pub fn at_or_below(nodes: &[Node], tops: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut found = marked(nodes, tops);
    for (index, node) in nodes.iter().enumerate() {
        found[index] |= node.parent.is_some_and(|parent| found[parent]);
    }
    found
}

/// For each node, whether it is one of the `bottoms` or lies above one.
pub fn at_or_above(nodes: &[Node], bottoms: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut found = marked(nodes, bottoms);
    for (index, node) in nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            found[parent] |= found[index];
        }
    }
    found
}

impl Model {
    /// Those that have a mesh or a share of one, some of them many times over. A joint mostly has none.
    pub fn nodes_with_meshes(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().flat_map(|piece| {
            let sharers = piece.mesh.nodes.iter().map(|&node| node as usize);
            sharers.chain(piece.mesh.nodes.is_empty().then_some(piece.node))
        })
    }

    /// For each node, whether it is one of those.
    pub fn has_mesh(&self) -> Vec<bool> {
        marked(&self.nodes, self.nodes_with_meshes())
    }
}

/// What filters leave of a model.
#[derive(Default)]
pub struct Selection {
    /// Both are for each node, or empty.
    is_hidden: Vec<bool>,
    is_passed_over: Vec<bool>,
    /// For each piece whose mesh holds several parts, by its number: what is left of it.
    remains: FxHashMap<usize, Piece>,
}

impl Selection {
    /// A part must pass both filters.
    pub fn new(nodes: &[Node], pieces: &[Piece], filters: [&PartFilter; 2]) -> Self {
        if filters == [&PartFilter::default(); 2] {
            return Self::default();
        }
        let directory = Directory::new(nodes);
        let mut selection = Self {
            is_hidden: directory.named(&filters.map(|filter| filter.hide.clone()).concat()),
            is_passed_over: vec![false; nodes.len()],
            ..Self::default()
        };
        for filter in filters.iter().filter(|filter| !filter.only.is_empty()) {
            for (is_passed_over, is_named) in selection.is_passed_over.iter_mut().zip(directory.named(&filter.only)) {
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

    pub fn passes_over(&self, node: usize) -> bool {
        self.is_passed_over.get(node) == Some(&true)
    }

    pub fn shows(&self, node: usize) -> bool {
        !self.hides(node) && !self.passes_over(node)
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
