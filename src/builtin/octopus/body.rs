//! The octopus's meshes, in vertex colours.

use crate::builtin::noise::fractal;
use crate::builtin::vertex_colors::{packed, painted};
use crate::geometry::shapes::{Shape, around, surface};
use crate::geometry::smoothstep;
use crate::geometry::{Influence, Lists, Mesh, Shift};
use glam::{Quat, Vec2, Vec3};
use std::f32::consts::PI;

const BACK: Vec3 = Vec3::new(0.78, 0.13, 0.03);
const FRECKLE: Vec3 = Vec3::new(0.42, 0.035, 0.02);
const BELLY: Vec3 = Vec3::new(0.95, 0.62, 0.42);

fn skin_color(point: Vec3) -> Vec3 {
    BACK.lerp(FRECKLE, 0.7 * smoothstep(0.5, 0.68, fractal(9.0 * point, 2)))
}

/// A pear that leans back. Its morph target is a breath.
pub fn mantle(steps: u32) -> Mesh {
    let pear = surface([steps, steps], |uv| {
        let (ring, height) = ((PI * uv.y.min(1.0 - uv.y)).sin(), -(PI * uv.y).cos());
        let swell = smoothstep(-0.55, 0.45, height);
        around(uv.x) * ring * (0.43 + 0.1 * swell) + Vec3::new(0.0, 0.42 + 0.62 * height, -0.2 * swell * swell)
    });
    let mut mesh = painted(pear, |point| BELLY.lerp(skin_color(point), smoothstep(-0.18, -0.05, point.y)));
    let breath = |(point, &normal): (&Vec3, &Vec3)| Shift {
        tangent: Vec3::ZERO,
        target: 0,
        position: 0.05 * smoothstep(0.35, 0.75, point.y) * normal,
        normal: Vec3::ZERO,
    };
    mesh.rig.shifts = Lists::gathered(
        mesh.positions.len(),
        (0..).zip(mesh.positions.iter().zip(&mesh.normals).map(breath)).collect(),
    );
    mesh
}

/// A ball of radius 1 that looks along y.
pub fn eye(steps: u32) -> Mesh {
    let color = |point: Vec3| Vec3::new(0.9, 0.85, 0.72).lerp(Vec3::splat(0.004), smoothstep(0.74, 0.8, point.y));
    painted(Shape::Sphere.mesh(Some(steps / 2)), color)
}

/// Straight along x, with its suckers toward −y, and following `joints` that lie `bone` apart.
pub fn arm(steps: u32, joints: usize, bone: f32) -> Mesh {
    let length = joints as f32 * bone;
    let radius = |share: f32| 0.014 + 0.135 * (1.0 - share).powf(1.35);
    let mut mesh = surface([(steps / 3).max(3), steps], |Vec2 { x: turn, y: share }| {
        let (ring, is_end) = (around(turn), share == 0.0 || share == 1.0);
        Vec3::X * share * length + Vec3::new(0.0, ring.z, ring.x) * if is_end { 0.0 } else { radius(share) }
    });
    let color =
        |(&point, normal): (&Vec3, &Vec3)| packed(BELLY.lerp(skin_color(point), smoothstep(-0.6, -0.15, normal.y)));
    mesh.colors = mesh.positions.iter().zip(&mesh.normals).map(color).collect();

    // In two staggered rows, and closer as they shrink.
    let (sucker, mut share, mut side) = (Shape::Torus.mesh(Some((steps / 7).max(6))), 0.2, 1.0);
    while share < 0.95 {
        let (tilt, first) = (Quat::from_rotation_x(0.42 * side), mesh.positions.len() as u32);
        let middle = Vec3::X * share * length + tilt * Vec3::NEG_Y * radius(share);
        mesh.positions.extend(sucker.positions.iter().map(|&point| middle + tilt * point * 0.42 * radius(share)));
        mesh.normals.extend(sucker.normals.iter().map(|&normal| tilt * normal));
        mesh.indices.extend(sucker.indices.iter().map(|index| first + index));
        (share, side) = (share + (0.62 * radius(share) / length).max(0.02), -side);
    }
    mesh.uvs.clear();
    mesh.colors.resize(mesh.positions.len(), packed(Vec3::new(1.0, 0.82, 0.68)));

    // A quadratic B-spline over three joints bends smoothly.
    for point in &mesh.positions {
        let (nearest, t) = ((point.x / bone).floor(), (point.x / bone).fract());
        let weights = [(-1.0, 0.5 * (1.0 - t) * (1.0 - t)), (0.0, 0.5 + t * (1.0 - t)), (1.0, 0.5 * t * t)];
        let influence =
            |(step, weight): (f32, f32)| Influence { joint: ((nearest + step) as u32).min(joints as u32 - 1), weight };
        mesh.rig.influences.push(&weights.map(influence));
    }
    mesh
}
