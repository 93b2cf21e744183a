//! A figure of a hare, which sits up and faces +x.

use super::part::{Part, opaque};
use super::sculpt::{ball, carved, limb, melted, sculpted};
use glam::Vec3;
use std::f32::consts::PI;

pub fn hare(steps: u32) -> Vec<Part> {
    let corners = [Vec3::new(-0.85, 0.0, -0.55), Vec3::new(0.85, 2.1, 0.55)];
    // Its two sides are alike, and it is cut flat where it sits.
    let distance = |point: Vec3| {
        let point = point.with_z(point.z.abs());
        carved(melted(body(point), head(point), 0.12), point.y, 0.03)
    };
    vec![(opaque("porcelain", [0.85, 0.83, 0.78], 0.25), sculpted(corners, (steps * 5 / 3).clamp(24, 256), distance))]
}

fn body(point: Vec3) -> f32 {
    let back = limb(point, [-0.22, 0.38, 0.0, 0.4], [0.14, 0.74, 0.0, 0.3]);
    let neck = limb(point, [0.2, 0.75, 0.0, 0.25], [0.26, 1.1, 0.0, 0.17]);
    let haunch = limb(point, [-0.26, 0.28, 0.2, 0.27], [-0.05, 0.38, 0.25, 0.2]);
    let hind_foot = limb(point, [-0.25, 0.05, 0.33, 0.08], [0.22, 0.05, 0.37, 0.085]);
    let foreleg = limb(point, [0.27, 0.65, 0.13, 0.12], [0.39, 0.08, 0.11, 0.055]);
    let forepaw = limb(point, [0.39, 0.05, 0.11, 0.06], [0.5, 0.045, 0.12, 0.07]);
    let tail = ball(point, [-0.66, 0.19, 0.0, 0.14]);
    let trunk = melted(melted(back, neck, 0.1), melted(foreleg, forepaw, 0.04), 0.07);
    melted(melted(trunk, melted(haunch, hind_foot, 0.05), 0.05), tail, 0.04)
}

fn head(point: Vec3) -> f32 {
    let skull = limb(point, [0.32, 1.22, 0.0, 0.2], [0.56, 1.13, 0.0, 0.105]);
    let cheek = limb(point, [0.35, 1.13, 0.08, 0.135], [0.57, 1.09, 0.045, 0.075]);
    let face = carved(melted(skull, cheek, 0.05), ball(point, [0.44, 1.26, 0.21, 0.06]), 0.04);
    let eye = ball(point, [0.425, 1.25, 0.135, 0.054]);
    melted(melted(face, eye, 0.01), ear(point), 0.06)
}

/// A spindle that is scooped out on its outer side.
fn ear(point: Vec3) -> f32 {
    let (root, tip) = (Vec3::new(0.27, 1.3, 0.07), Vec3::new(0.01, 2.0, 0.24));
    let spindle = |point: Vec3| {
        let share = ((point - root).dot(tip - root) / root.distance_squared(tip)).clamp(0.0, 1.0);
        point.distance(root.lerp(tip, share)) - 0.035 - 0.075 * (PI * share * (0.5 + 0.5 * share)).sin()
    };
    carved(spindle(point), spindle(point - Vec3::new(0.04, 0.02, 0.08)) + 0.02, 0.04)
}
