//! The parts as a list of rows that fold. Only a change goes through all of them; a frame looks at those in view.

use crate::import::text::folded;
use crate::scene::parts::at_or_above;
use crate::scene::{Part, Scene};

/// Levels unfold at first for as long as they fit in this many rows.
const FIRST_ROWS: usize = 40;

pub struct Row {
    pub part: Part,
    pub depth: usize,
    pub has_children: bool,
    pub is_unfolded: bool,
    /// Of the meshes at and below it.
    pub shows_any: bool,
    pub hides_any: bool,
    parent: Option<usize>,
    has_mesh: bool,
    /// As it is searched.
    key: String,
}

#[derive(Default)]
pub struct Tree {
    /// Each is followed by all below it. Nodes with no mesh below them, such as joints, are left out.
    pub rows: Vec<Row>,
    /// The rows that folding, or the search, leaves.
    pub listed: Vec<usize>,
    pub search: String,
    /// A place in `listed` that is to come into view.
    pub scroll_to: Option<usize>,
}

impl Tree {
    pub fn new(scene: &Scene) -> Self {
        let mut tree = Self::default();
        (0..scene.instances.len()).for_each(|instance| tree.add_rows(scene, instance));
        let mut counts = Vec::new();
        for row in &tree.rows {
            counts.resize(counts.len().max(row.depth + 1), 0);
            counts[row.depth] += 1;
        }
        // Under a lone root, even a long list is better than none.
        let unfolds = |depth: usize| counts[depth] == 1 || counts.iter().take(depth + 2).sum::<usize>() <= FIRST_ROWS;
        let first_folded = (0..counts.len()).find(|&depth| !unfolds(depth)).unwrap_or(usize::MAX);
        tree.rows.iter_mut().for_each(|row| row.is_unfolded = row.depth < first_folded);
        tree.mark_hidden(scene);
        tree.list();
        tree
    }

    fn add_rows(&mut self, scene: &Scene, instance: usize) {
        let model = &scene.instances[instance].model;
        let has_mesh = model.has_mesh();
        let is_listed = at_or_above(&model.nodes, (0..has_mesh.len()).filter(|&node| has_mesh[node]));
        let (mut children, mut waiting) = (vec![Vec::new(); model.nodes.len()], Vec::new());
        for node in (0..model.nodes.len()).rev().filter(|&node| is_listed[node]) {
            match model.nodes[node].parent {
                Some(parent) => children[parent].push(node),
                None => waiting.push((node, None::<usize>)),
            }
        }
        while let Some((node, parent)) = waiting.pop() {
            waiting.extend(children[node].iter().map(|&child| (child, Some(self.rows.len()))));
            self.rows.push(Row {
                part: Part { instance, node },
                depth: parent.map_or(0, |parent| self.rows[parent].depth + 1),
                has_children: !children[node].is_empty(),
                is_unfolded: false,
                shows_any: false,
                hides_any: false,
                parent,
                has_mesh: has_mesh[node],
                key: folded(&model.nodes[node].name),
            });
        }
    }

    pub fn mark_hidden(&mut self, scene: &Scene) {
        for row in &mut self.rows {
            let shows = scene.instances[row.part.instance].selection().shows(row.part.node);
            (row.shows_any, row.hides_any) = (row.has_mesh && shows, row.has_mesh && !shows);
        }
        for index in (0..self.rows.len()).rev() {
            if let Row { parent: Some(parent), shows_any, hides_any, .. } = self.rows[index] {
                self.rows[parent].shows_any |= shows_any;
                self.rows[parent].hides_any |= hides_any;
            }
        }
    }

    pub fn is_searched(&self) -> bool {
        !self.search.trim().is_empty()
    }

    /// Call it after a change to the search or the folding. A search lists what it finds, and all above that.
    pub fn list(&mut self) {
        let mut is_listed = vec![false; self.rows.len()];
        if self.is_searched() {
            let words = folded(&self.search);
            for (index, row) in self.rows.iter().enumerate().rev() {
                is_listed[index] |= words.split_whitespace().all(|word| row.key.contains(word));
                if let Some(parent) = row.parent {
                    is_listed[parent] |= is_listed[index];
                }
            }
        } else {
            for (index, row) in self.rows.iter().enumerate() {
                is_listed[index] = row.parent.is_none_or(|parent| is_listed[parent] && self.rows[parent].is_unfolded);
            }
        }
        self.listed = (0..self.rows.len()).filter(|&index| is_listed[index]).collect();
    }

    /// Unfolds all above the part, and scrolls to it.
    pub fn reveal(&mut self, part: Part) {
        let Some(index) = self.rows.iter().position(|row| row.part == part) else { return };
        let mut above = self.rows[index].parent;
        while let Some(parent) = above {
            self.rows[parent].is_unfolded = true;
            above = self.rows[parent].parent;
        }
        self.list();
        self.scroll_to = self.listed.binary_search(&index).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::shapes::Shape;
    use crate::scene::{Hiding, Instance, Material, Model, Node, Piece};

    #[test]
    fn a_hundred_thousand_nodes_fold_are_searched_and_show_what_is_hidden() {
        let mut nodes = vec![Node::new("site", None), Node::new("joint", Some(0))];
        nodes.extend((0..100).map(|number| Node::new(format!("Rack {number}"), Some(0))));
        nodes.extend((0..100_000).map(|number| Node::new(format!("Tu\u{308}r {number}"), Some(2 + number % 100))));
        let piece = Piece::new(Shape::Cube.mesh(Some(1)).finish(), 0, glam::DAffine3::IDENTITY);
        let pieces = (102..nodes.len()).map(|node| Piece { node, ..piece.clone() }).collect();
        let mut scene = Scene { materials: vec![Material::default()], ..Scene::default() };
        scene.assemble(vec![Instance::new(Model::still(nodes, pieces, Vec::new()))]);

        let mut tree = Tree::new(&scene);
        assert_eq!((tree.rows.len(), tree.listed.len()), (100_101, 101));
        let last = Part { instance: 0, node: 100_101 };
        tree.reveal(last);
        assert_eq!((tree.listed.len(), tree.scroll_to), (1101, Some(1100)));

        scene.change_parts(Hiding::Hide(last));
        tree.mark_hidden(&scene);
        tree.search = "99999 TÜR".into();
        tree.list();
        let listed =
            tree.listed.iter().map(|&index| &tree.rows[index]).map(|it| (&*it.key, it.shows_any, it.hides_any));
        assert_eq!(Vec::from_iter(listed), [("site", true, true), ("rack 99", true, true), ("tür 99999", false, true)]);
    }
}
