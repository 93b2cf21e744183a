//! The model as it grows, in which a branch can be copied for an instance or taken back.

use crate::import::checked::Checked;
use crate::limits;
use crate::scene::{Model, Motion, Piece, Transform};
use std::ops::Range;

#[derive(Default)]
pub struct Tree {
    pub model: Model,
    /// Of its one clip.
    pub motions: Vec<Motion>,
    /// How many skeletons and deformed meshes there are. They are tied up once all are known.
    pub rig_count: usize,
    keys: usize,
}

/// How far a tree had grown.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: usize,
    pieces: usize,
    motions: usize,
    /// Of the things that name nodes, and are not copied.
    others: usize,
}

#[derive(Clone, Default)]
pub struct Branch {
    nodes: Range<usize>,
    pieces: Range<usize>,
    motions: Range<usize>,
}

impl Tree {
    pub fn mark(&self) -> Mark {
        let Model { nodes, pieces, cameras, lights, .. } = &self.model;
        let others = cameras.len() + lights.len() + self.rig_count;
        Mark { nodes: nodes.len(), pieces: pieces.len(), motions: self.motions.len(), others }
    }

    pub fn add_motions(&mut self, motions: impl IntoIterator<Item = Motion>) -> Checked<()> {
        for motion in motions {
            self.keys += motion.track.times.len();
            self.motions.push(motion);
        }
        if self.keys > limits::KEYS { Err(limits::exceeded("keys", self.keys, limits::KEYS)) } else { Ok(()) }
    }

    /// Takes back the nodes since the mark if nothing hangs on them, as with a scope of materials.
    pub fn prune(&mut self, since: Mark) {
        let now = self.mark();
        if (now.pieces, now.others) == (since.pieces, since.others) {
            self.model.nodes.truncate(since.nodes);
            self.motions.truncate(since.motions);
        }
    }

    /// What has grown since the mark, if it can be copied.
    pub fn branch(&self, since: Mark) -> Option<Branch> {
        let now = self.mark();
        let branch = Branch {
            nodes: since.nodes..now.nodes,
            pieces: since.pieces..now.pieces,
            motions: since.motions..now.motions,
        };
        (now.others == since.others).then(|| if branch.pieces.is_empty() { Branch::default() } else { branch })
    }

    pub fn copy(&mut self, branch: &Branch, parent: usize) -> Checked<()> {
        let first = self.model.nodes.len();
        let moved = |node: usize| if branch.nodes.contains(&node) { node - branch.nodes.start + first } else { parent };
        for original in branch.nodes.clone() {
            let node = self.model.nodes[original].clone();
            let copy = self.model.add_node(node.name, node.parent.map(moved), Transform::IDENTITY)?;
            self.model.nodes[copy].state = node.state;
        }
        for original in branch.pieces.clone() {
            let piece = self.model.pieces[original].clone();
            self.model.pieces.push(Piece { node: moved(piece.node), ..piece });
        }
        for original in branch.motions.clone() {
            let motion = self.motions[original].clone();
            self.motions.push(Motion { node: moved(motion.node), ..motion });
        }
        match self.motions.len() {
            count if count > limits::KEYS / 4 => Err(limits::exceeded("motions", count, limits::KEYS / 4)),
            _ => Ok(()),
        }
    }
}
