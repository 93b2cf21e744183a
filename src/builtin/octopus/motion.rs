//! The octopus's poses, as formulas of time, and the clips that sample them.

use crate::geometry::smoothstep;
use crate::scene::{Clip, Interpolation, Motion, Node, Property, Track};
use glam::{Quat, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

pub const ARMS: usize = 8;
pub const JOINTS: usize = 16;
pub const BONE: f32 = 0.115;

/// The numbers of nodes.
pub const BODY: usize = 0;
pub const MANTLE: usize = 1;
pub const EYES: [usize; 2] = [2, 3];

pub fn joint_node(arm: usize, joint: usize) -> usize {
    4 + arm * JOINTS + joint
}

/// A way to move. Its functions are given the phase of the clip, in radians.
struct Gait {
    name: &'static str,
    seconds: f32,
    height: fn(f32) -> f32,
    /// Of an arm, by its number: how far it rises from the body, and how it bends upward and aside at a share of its length.
    lift: fn(f32, f32) -> f32,
    bend: fn(f32, f32, f32) -> [f32; 2],
}

const GAITS: [Gait; 2] = [
    Gait {
        name: "wave",
        seconds: 4.0,
        height: |phase| 0.72 + 0.04 * phase.sin(),
        lift: |phase, arm| -0.92 + 0.1 * (phase + 2.4 * arm).sin(),
        bend: |phase, arm, share| {
            let curl = 0.16 + 0.62 * share.powi(3) - 0.1 * (-((share - 0.5) / 0.2).powi(2)).exp();
            let ripple = phase + 2.4 * arm - 5.5 * share;
            [curl + (0.04 + 0.3 * share * share) * ripple.sin(), 0.16 * share * (ripple + 1.3 * arm).cos()]
        },
    },
    Gait {
        name: "swim",
        seconds: 2.4,
        height: |phase| 1.85 - 0.22 * (phase - 0.6).sin(),
        lift: |phase, _| -0.85 + 0.45 * phase.sin(),
        bend: |phase, arm, share| {
            [
                -0.05 + 0.3 * share * share + (0.08 + 0.2 * share) * (phase - 1.0 - 3.6 * share).sin(),
                0.04 * (phase + 2.4 * arm).sin(),
            ]
        },
    },
];

/// The value of each property that is set.
fn pose(gait: &Gait, phase: f32) -> Vec<(usize, Property, Vec<f32>)> {
    let vector = |node, property, value: Vec3| (node, property, value.to_array().to_vec());
    let rotation = |node, value: Quat| (node, Property::Rotation, value.to_array().to_vec());
    let mut values = vec![
        vector(BODY, Property::Translation, Vec3::Y * (gait.height)(phase)),
        rotation(BODY, Quat::from_rotation_z(0.04 * phase.cos())),
        (MANTLE, Property::Weights(0), vec![(2.0 * phase).sin()]),
    ];
    let blink = smoothstep(0.0, 0.22, (phase - 4.4).abs());
    for (eye, side) in EYES.into_iter().zip([1.0, -1.0]) {
        let gaze = Quat::from_rotation_y(0.16 * side + 0.25 * phase.sin()) * Quat::from_rotation_x(FRAC_PI_2 - 0.1);
        values.push(vector(eye, Property::Translation, Vec3::new(0.19 * side, 0.3, 0.34)));
        values.push(rotation(eye, gaze));
        values.push(vector(eye, Property::Scale, 0.135 * Vec3::new(1.0, 0.8 + 0.2 * blink, 0.15 + 0.95 * blink)));
    }
    for arm in 0..ARMS {
        let (outward, number) = (Quat::from_rotation_y(TAU * (arm as f32 + 0.5) / ARMS as f32), arm as f32);
        values.push(vector(joint_node(arm, 0), Property::Translation, outward * Vec3::new(0.13, 0.1, 0.0)));
        values.push(rotation(joint_node(arm, 0), outward * Quat::from_rotation_z((gait.lift)(phase, number))));
        for joint in 1..JOINTS {
            let [upward, aside] = (gait.bend)(phase, number, joint as f32 / (JOINTS - 1) as f32);
            values.push(vector(joint_node(arm, joint), Property::Translation, Vec3::X * BONE));
            values.push(rotation(joint_node(arm, joint), Quat::from_rotation_y(aside) * Quat::from_rotation_z(upward)));
        }
    }
    values
}

fn clip(gait: &Gait) -> Clip {
    const KEYS: u8 = 64;
    let shares = || (0..=KEYS).map(|key| f32::from(key) / f32::from(KEYS));
    let poses: Vec<_> = shares().map(|share| pose(gait, TAU * share)).collect();
    let motion = |(index, &(node, property, _)): (usize, &(usize, Property, Vec<f32>))| {
        let times = shares().map(|share| share * gait.seconds).collect();
        let numbers = poses.iter().flat_map(|pose| &pose[index].2).copied().collect();
        Motion { node, property, track: Track { interpolation: Interpolation::Linear, times, numbers }.into() }
    };
    Clip::new(gait.name.into(), poses[0].iter().enumerate().map(motion).collect())
}

/// Also leaves the nodes as the first clip begins.
pub fn clips(nodes: &mut [Node]) -> Vec<Clip> {
    let clips: Vec<_> = GAITS.iter().map(clip).collect();
    nodes[MANTLE].state.weights = vec![0.0];
    let mut states: Vec<_> = nodes.iter().map(|node| node.state.clone()).collect();
    clips[0].apply(0.0, &mut states);
    nodes.iter_mut().zip(states).for_each(|(node, state)| node.state = state);
    clips
}
