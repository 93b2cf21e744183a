//! A prim's stack of operations, as one transform and its motions.

use super::prim::Prim;
use super::values::{self, Samples};
use crate::import::checked::Notes;
use crate::scene::{Motion, Property, Transform};
use glam::{DAffine3, DQuat, DVec3};

/// Where straight keys would not follow the stack, it is sampled this often in a second, and at most so many times.
const SAMPLE_RATE: f64 = 60.0;
const MOST_SAMPLES: f64 = 10_000.0;

pub struct Stack {
    operations: Vec<Operation>,
    /// Whether it stands in the world, whatever lies above it.
    pub is_reset: bool,
}

struct Operation {
    /// As `translate` or `rotateXYZ`.
    kind: String,
    is_inverse: bool,
    samples: Samples,
}

impl Stack {
    pub fn of(prim: &Prim, notes: &mut Notes) -> Self {
        const MOST_OPERATIONS: usize = 64;
        let order = if matches!(prim.kind.as_str(), "" | "Scope") { Vec::new() } else { prim.texts("xformOpOrder") };
        let reset = order.iter().rposition(|name| name == "!resetXformStack!");
        let operation = |name: &String| {
            let attribute = name.trim_start_matches("!invert!");
            if prim.strongest_of(attribute, &["spline"]).is_some() {
                notes.warn("splines are not played", format_args!("{}; bake them to time samples", prim.path()));
            }
            let kind = attribute.split(':').nth(1)?.into();
            Some(Operation { kind, is_inverse: attribute != name, samples: prim.samples(attribute) })
        };
        let names = order[reset.map_or(0, |at| at + 1)..].iter().take(MOST_OPERATIONS);
        Self { operations: names.filter_map(operation).collect(), is_reset: reset.is_some() }
    }

    pub fn at(&self, seconds: f64) -> DAffine3 {
        let steps = self.operations.iter().filter_map(|operation| operation.at(seconds));
        steps.filter(DAffine3::is_finite).fold(DAffine3::IDENTITY, |outer, inner| outer * inner)
    }

    pub fn motions(&self, node: usize) -> Vec<Motion> {
        let moving = || self.operations.iter().filter(|operation| operation.samples.varies());
        let mut times: Vec<_> = moving().flat_map(|it| &it.samples.all).map(|(time, _)| *time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let [first, .., last] = times[..] else { return Vec::new() };
        // Angles may go more than half way round, and what comes after a turn swings with it.
        let has_angles = moving().any(|it| it.kind.starts_with("rotate"));
        if has_angles || self.operations.iter().skip(1).any(|it| it.kind == "translate") {
            let count = ((last - first) * SAMPLE_RATE).min(MOST_SAMPLES).ceil();
            times.extend((1..count as usize).map(|step| first + (last - first) * step as f64 / count));
        }
        let keys: Vec<_> = times.into_iter().map(|time| (time, Transform::Matrix(self.at(time)).steps())).collect();
        let motions = [
            Motion::through(
                node,
                Property::Translation,
                keys.iter().map(|(time, it)| (*time, it.translation.to_array())),
            ),
            Motion::through(node, Property::Rotation, keys.iter().map(|(time, it)| (*time, it.rotation.to_array()))),
            Motion::through(node, Property::Scale, keys.iter().map(|(time, it)| (*time, it.scale.to_array()))),
        ];
        motions.into_iter().flatten().collect()
    }
}

impl Operation {
    fn at(&self, seconds: f64) -> Option<DAffine3> {
        let (from, to, share) = self.samples.around(seconds)?;
        let mixed: Vec<_> = from.iter().zip(to).map(|(from, to)| from + (to - from) * share).collect();
        let name = self.kind.trim_end_matches(['X', 'Y', 'Z']);
        let axes = self.kind[name.len()..].bytes().map(|letter| usize::from(letter - b'X'));
        // With one letter it has one number, and else one for each axis.
        let vector = |default: f64| match (axes.clone().next(), &mixed[..]) {
            (Some(axis), &[value]) => {
                Some(DVec3::from(std::array::from_fn(|it| if it == axis { value } else { default })))
            }
            _ => mixed.first_chunk().map(|&it| DVec3::from(it)),
        };
        let step = match name {
            "translate" => DAffine3::from_translation(vector(0.0)?),
            "scale" => DAffine3::from_scale(vector(1.0)?),
            "rotate" => {
                let degrees = vector(0.0)?;
                let turn = |before: DQuat, axis: usize| {
                    DQuat::from_axis_angle(DVec3::AXES[axis], degrees[axis].to_radians()) * before
                };
                DAffine3::from_quat(axes.fold(DQuat::IDENTITY, turn))
            }
            "orient" => DAffine3::from_quat(
                values::rotation(from.first_chunk()?).slerp(values::rotation(to.first_chunk()?), share),
            ),
            "transform" => values::matrix(mixed.first_chunk()?),
            _ => return None,
        };
        Some(if self.is_inverse { step.inverse() } else { step })
    }
}
