//! Animations, also through `KHR_animation_pointer`. What is wrong with one channel stops no other.

use super::buffers::Buffers;
use super::json::{index, list};
use super::nodes::Tree;
use crate::import::checked::{Checked, Notes, item};
use crate::limits;
use crate::names::name_or;
use crate::scene::{Clip, Interpolation, Motion, Node, Property, Track};
use serde_json::Value;
use std::collections::HashMap;
use std::sync::Arc;

struct Reader<'a> {
    buffers: &'a Buffers<'a>,
    tree: &'a Tree,
    nodes: &'a [Node],
    /// By the accessors of times and values.
    tracks: HashMap<([usize; 2], Interpolation), Arc<Track>>,
}

pub fn read(animations: &[Value], buffers: &Buffers, tree: &Tree, nodes: &[Node], notes: &mut Notes) -> Vec<Clip> {
    let mut reader = Reader { buffers, tree, nodes, tracks: HashMap::new() };
    let mut clips = Vec::new();
    for (number, animation) in animations.iter().enumerate() {
        let name = name_or(animation["name"].as_str(), "animation", number);
        let mut motions = Vec::new();
        for channel in list(&animation["channels"]) {
            let Some((node, property)) = target(&channel["target"], notes) else { continue };
            let sampler = index(&channel["sampler"]).ok_or_else(|| "it names no sampler".to_owned());
            let sampler = sampler.and_then(|sampler| item(list(&animation["samplers"]), sampler, "sampler"));
            let found = sampler.and_then(|sampler| reader.motions(node, property, sampler, notes));
            let found = found.map_err(|cause| format!("in `{name}`, {cause}"));
            motions.extend(notes.unless_faulty("skipped a channel of an animation", found).into_iter().flatten());
        }
        clips.push(Clip::new(name, motions));
    }
    clips
}

/// The file's number of the node, and what of it changes.
fn target(target: &Value, notes: &mut Notes) -> Option<(usize, Property)> {
    let pointer = match (target["extensions"]["KHR_animation_pointer"]["pointer"].as_str(), &target["node"]) {
        (Some(pointer), _) => pointer.to_owned(),
        // The specification has such a channel ignored.
        (None, Value::Null) => return None,
        (None, node) => format!("/nodes/{node}/{}", target["path"].as_str().unwrap_or_default()),
    };
    let found = parse_pointer(&pointer);
    if found.is_none() {
        notes.warn("only the places, weights and visibility of nodes are animated", format_args!("not {pointer}"));
    }
    found
}

fn parse_pointer(pointer: &str) -> Option<(usize, Property)> {
    let (node, path) = pointer.strip_prefix("/nodes/")?.split_once('/')?;
    let property = match path {
        "translation" => Property::Translation,
        "rotation" => Property::Rotation,
        "scale" => Property::Scale,
        "weights" => Property::Weights(0),
        "extensions/KHR_node_visibility/visible" => Property::Visibility,
        _ => Property::Weights(path.strip_prefix("weights/")?.parse().ok()?),
    };
    Some((node.parse().ok()?, property))
}

impl Reader<'_> {
    fn motions(
        &mut self,
        source: usize,
        property: Property,
        sampler: &Value,
        notes: &mut Notes,
    ) -> Checked<Vec<Motion>> {
        let copies = self.tree.copies_of(source)?;
        let Some(&first) = copies.first() else { return Ok(Vec::new()) };
        let track = self.track(sampler, notes)?;
        let (width, targets) = (track.width(), self.nodes[first].state.weights.len());
        match property {
            Property::Weights(first) if first.saturating_add(width) > targets => {
                let last = first.saturating_add(width - 1);
                return Err(format!("it names morph target {last}, and node {source} has only {targets}"));
            }
            Property::Translation | Property::Scale if width != 3 => {
                return Err(format!("a vector has {width} numbers"));
            }
            Property::Rotation if width != 4 => return Err(format!("a rotation has {width} numbers")),
            _ => {}
        }
        self.buffers.spend((copies.len() * (width + 8)) as u64)?;
        Ok(copies.iter().map(|&node| Motion { node, property, track: track.clone() }).collect())
    }

    fn track(&mut self, sampler: &Value, notes: &mut Notes) -> Checked<Arc<Track>> {
        let (input, output) =
            index(&sampler["input"]).zip(index(&sampler["output"])).ok_or("a sampler lacks its keys")?;
        let interpolation = match sampler["interpolation"].as_str().unwrap_or("LINEAR") {
            "STEP" => Interpolation::Step,
            "LINEAR" => Interpolation::Linear,
            "CUBICSPLINE" => Interpolation::Cubic,
            other => return Err(format!("{other} is not an interpolation")),
        };
        let key = ([input, output], interpolation);
        if !self.tracks.contains_key(&key) {
            let (times, numbers) = (self.buffers.read(input, |[time]| time as f32)?, self.buffers.numbers(output)?);
            self.tracks.insert(key, ordered(interpolation, &times, &numbers, notes)?.into());
        }
        Ok(self.tracks[&key].clone())
    }
}

fn ordered(interpolation: Interpolation, times: &[f32], numbers: &[f32], notes: &mut Notes) -> Checked<Track> {
    if numbers.is_empty() || !numbers.len().is_multiple_of(times.len() * interpolation.values_per_key()) {
        return Err(format!("there are {} numbers for {} keys", numbers.len(), times.len()));
    }
    let is_usable = |number: &f32| number.abs() < limits::COORDINATE;
    let mut keys: Vec<_> = times.iter().zip(numbers.chunks(numbers.len() / times.len())).collect();
    keys.retain(|(time, values)| is_usable(time) && values.iter().all(is_usable));
    if keys.is_empty() {
        return Err("no key is finite".into());
    }
    if keys.len() < times.len() {
        notes.warn("skipped keys of an animation that are not finite", "");
    }
    if !keys.is_sorted_by_key(|(time, _)| **time) {
        notes.warn("the times of an animation are out of order", "its keys are sorted");
        keys.sort_by(|a, b| a.0.total_cmp(b.0));
    }
    Ok(Track {
        interpolation,
        times: keys.iter().map(|(time, _)| **time).collect(),
        numbers: keys.iter().flat_map(|(_, values)| *values).copied().collect(),
    })
}
