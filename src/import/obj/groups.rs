//! The names of `o` and `g` statements, as a tree: a group lies in the object that was begun last.

use crate::scene::Node;
use rustc_hash::FxHashMap;

/// A name, and the number of the object that it lies in.
type Group = (String, Option<u32>);

pub struct Groups {
    /// The first is for faces outside any.
    all: Vec<Group>,
    numbers: FxHashMap<Group, u32>,
    object: Option<u32>,
}

impl Default for Groups {
    fn default() -> Self {
        Self { all: vec![Group::default()], numbers: FxHashMap::default(), object: None }
    }
}

impl Groups {
    /// These two return the number for the faces that follow.
    pub fn begin_object(&mut self, name: &str) -> u32 {
        self.object = (!name.is_empty()).then(|| self.number_of((name.into(), None)));
        self.object.unwrap_or(0)
    }

    pub fn begin_group(&mut self, name: &str) -> u32 {
        if name.is_empty() { self.object.unwrap_or(0) } else { self.number_of((name.into(), self.object)) }
    }

    fn number_of(&mut self, group: Group) -> u32 {
        *self.numbers.entry(group).or_insert_with_key(|group| {
            self.all.push(group.clone());
            self.all.len() as u32 - 1
        })
    }

    /// A node for each group that has faces, and for their objects. Also returns each group's node.
    pub fn nodes(&self, with_faces: impl Iterator<Item = u32>, nameless: &str) -> (Vec<Node>, Vec<u32>) {
        let mut is_used = vec![false; self.all.len()];
        for group in with_faces.flat_map(|group| [Some(group), self.all[group as usize].1]).flatten() {
            is_used[group as usize] = true;
        }
        let (mut nodes, mut places) = (Vec::new(), Vec::new());
        for ((name, object), is_used) in self.all.iter().zip(is_used) {
            places.push(nodes.len() as u32);
            if is_used {
                let parent = object.map(|object| places[object as usize] as usize);
                // By the specification a `g` lists several names, but many exporters mean one with spaces.
                let other_names = name.split_whitespace().filter(|word| word != name).map(String::from).collect();
                nodes.push(Node { other_names, ..Node::new(if name.is_empty() { nameless } else { name }, parent) });
            }
        }
        (nodes, places)
    }
}
