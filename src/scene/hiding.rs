//! Hiding and showing single parts, as the viewer's tree does. The result is a filter that a scene file can hold.

use super::parts::{Directory, at_or_above, at_or_below};
use super::{Instance, Node, Part, PartFilter, Scene};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hiding {
    Hide(Part),
    /// With all below it.
    Show(Part),
    Isolate(Part),
    ShowAll,
}

impl Scene {
    pub fn change_parts(&mut self, change: Hiding) {
        for (index, instance) in self.instances.iter_mut().enumerate() {
            let mut marks = Marks::of(instance);
            match change {
                Hiding::Hide(part) if part.instance == index => marks.hide(part.node),
                Hiding::Show(part) if part.instance == index => marks.show(part.node),
                Hiding::Isolate(part) if part.instance == index => {
                    marks.is_wanted.fill(false);
                    marks.show(part.node);
                }
                Hiding::Isolate(_) => marks.is_wanted.fill(false),
                Hiding::ShowAll => (0..marks.nodes.len()).for_each(|node| marks.reset(node)),
                Hiding::Hide(_) | Hiding::Show(_) => {}
            }
            instance.parts = marks.filter();
        }
        self.parts = PartFilter::default();
        self.settle();
    }

    pub fn hides_any_part(&self) -> bool {
        self.instances.iter().map(|it| &it.parts).chain([&self.parts]).any(|it| *it != PartFilter::default())
    }
}

impl Instance {
    /// Takes the own filter of an earlier reading of its model, as far as the names are still there.
    pub fn hide_like(&mut self, earlier: &Self) {
        let (directory, mut filter) = (Directory::new(&self.model.nodes), earlier.parts.clone());
        filter.hide.retain(|name| !directory.find(name).is_empty());
        filter.only.retain(|name| !directory.find(name).is_empty());
        self.parts = filter;
    }
}

/// What `hide` and `only` make of each node. All below a marked node is marked too.
struct Marks<'a> {
    nodes: &'a [Node],
    is_hidden: Vec<bool>,
    is_wanted: Vec<bool>,
}

impl<'a> Marks<'a> {
    fn of(instance: &'a Instance) -> Self {
        let (nodes, selection) = (&instance.model.nodes, instance.selection());
        let is_hidden = (0..nodes.len()).map(|node| selection.hides(node)).collect();
        Self { nodes, is_hidden, is_wanted: (0..nodes.len()).map(|node| !selection.passes_over(node)).collect() }
    }

    fn reset(&mut self, node: usize) {
        (self.is_hidden[node], self.is_wanted[node]) = (false, true);
    }

    fn hide(&mut self, top: usize) {
        for (is_hidden, is_below) in self.is_hidden.iter_mut().zip(at_or_below(self.nodes, [top])) {
            *is_hidden |= is_below;
        }
    }

    /// The nodes above it can no longer be hidden, but their other children stay so.
    fn show(&mut self, top: usize) {
        let (is_below, is_above) = (at_or_below(self.nodes, [top]), at_or_above(self.nodes, [top]));
        for node in 0..self.nodes.len() {
            self.is_hidden[node] &= !is_above[node];
            if is_below[node] {
                self.reset(node);
            }
        }
    }

    fn filter(&self) -> PartFilter {
        let directory = Directory::new(self.nodes);
        let topmost = |marks: &[bool]| {
            let is_topmost = |&node: &usize| marks[node] && self.nodes[node].parent.is_none_or(|parent| !marks[parent]);
            (0..marks.len()).filter(is_topmost).map(|node| directory.address(node)).collect()
        };
        match (self.is_wanted.contains(&true), self.is_wanted.contains(&false)) {
            (true, true) => PartFilter { hide: topmost(&self.is_hidden), only: topmost(&self.is_wanted) },
            (false, true) => PartFilter { hide: topmost(&vec![true; self.nodes.len()]), only: Vec::new() },
            (_, false) => PartFilter { hide: topmost(&self.is_hidden), only: Vec::new() },
        }
    }
}
