//! An animation of a model's nodes.

use super::{Interpolation, NodeState, Track, Transform};
use crate::geometry::morphs;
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

    /// The moment of a file's timeline, in seconds, that is to be the 0 of a clip from `start` to `end`. It is the
    /// timeline's own, so that times are the author's, unless that would cut the clip or keep it waiting long.
    pub fn origin(start: f64, end: f64, is_only_clip: bool) -> f64 {
        const A_FEW_FRAMES: f64 = 0.1;
        let longest_wait = if is_only_clip { end - start } else { A_FEW_FRAMES };
        if (0.0..=longest_wait).contains(&start) { 0.0 } else { start }
    }

    /// For a file that says where its clip ends.
    pub fn lasting(seconds: f32, name: String, motions: Vec<Motion>) -> Self {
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
    /// From keys in any order, each a time and a value. `None` if no key is finite.
    pub fn through<const N: usize>(
        node: usize,
        property: Property,
        keys: impl IntoIterator<Item = (f64, [f64; N])>,
    ) -> Option<Self> {
        let narrowed = keys.into_iter().map(|(time, value)| (time as f32, value.map(|it| it as f32)));
        let mut keys: Vec<_> =
            narrowed.filter(|(time, value)| value.iter().chain([time]).all(|it| it.is_finite())).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (times, values): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
        let interpolation = if property == Property::Visibility { Interpolation::Step } else { Interpolation::Linear };
        let track = Track { interpolation, times, numbers: values.into_flattened() };
        (!track.times.is_empty()).then(|| Self { node, property, track: track.into() })
    }

    /// For the morph targets from `first` on, which one value steers as `morphs::in_between` says.
    pub fn of_channel(node: usize, first: usize, stops: &[f32], keys: &[(f64, f64)]) -> Vec<Self> {
        // The weights bend where the value passes a stop.
        let mut keys = keys.to_vec();
        let bending_keys = if stops.len() > 1 { keys.len() } else { 0 };
        for index in 1..bending_keys {
            let [(start, from), (end, to)] = [keys[index - 1], keys[index]];
            let passed = stops.iter().map(|&stop| f64::from(stop)).filter(|stop| (stop - from) * (stop - to) < 0.0);
            keys.extend(passed.map(|stop| (start + (end - start) * (stop - from) / (to - from), stop)));
        }
        let weights: Vec<_> =
            keys.iter().map(|&(time, value)| (time, morphs::in_between(stops, value as f32))).collect();
        let of_shape = |shape: usize| {
            let keys = weights.iter().map(|(time, weights)| (*time, [f64::from(weights[shape])]));
            Self::through(node, Property::Weights(first + shape), keys)
        };
        (0..stops.len()).filter_map(of_shape).collect()
    }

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
