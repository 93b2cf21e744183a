//! An animation of a model's nodes.

use super::{NodeState, Track, Transform};
use glam::DVec3;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Clip {
    pub name: String,
    pub seconds: f32,
    motions: Vec<Motion>,
}

/// A track whose width suits the property that it sets.
#[derive(Clone, Debug)]
pub struct Motion {
    pub node: usize,
    pub property: Property,
    pub track: Arc<Track>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    /// From this morph target on.
    Weights(usize),
    Visibility,
}

impl Clip {
    /// It runs from 0 to its last key.
    pub fn new(name: String, motions: Vec<Motion>) -> Self {
        let seconds = motions.iter().filter_map(|motion| motion.track.times.last().copied()).fold(0.0, f32::max);
        Self { name, seconds, motions }
    }

    /// Outside its own time, the clip repeats.
    pub fn apply(&self, seconds: f32, nodes: &mut [NodeState]) {
        let is_outside = self.seconds > 0.0 && !(0.0..=self.seconds).contains(&seconds);
        let seconds = if is_outside { seconds.rem_euclid(self.seconds) } else { seconds };
        for motion in &self.motions {
            motion.apply(seconds, &mut nodes[motion.node]);
        }
    }
}

impl Motion {
    fn apply(&self, seconds: f32, node: &mut NodeState) {
        let mut steps = node.transform.steps();
        match self.property {
            Property::Translation => steps.translation = DVec3::from_slice(&self.track.at(seconds)),
            Property::Rotation => steps.rotation = self.track.rotation_at(seconds),
            Property::Scale => steps.scale = DVec3::from_slice(&self.track.at(seconds)),
            Property::Weights(first) => {
                for (weight, value) in node.weights.iter_mut().skip(first).zip(self.track.at(seconds)) {
                    *weight = value as f32;
                }
                return;
            }
            Property::Visibility => {
                node.is_visible = self.track.at(seconds)[0] != 0.0;
                return;
            }
        }
        node.transform = Transform::Steps(steps);
    }
}
