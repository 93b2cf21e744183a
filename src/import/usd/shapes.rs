//! The cube, the plane, and the round shapes.

use super::prim::Prim;
use crate::import::polygons::Polygons;
use glam::{Vec2, Vec3};
use std::f32::consts::{FRAC_PI_2, TAU};

const STEPS_AROUND: u32 = 64;

/// All that decides a shape's mesh.
#[derive(Debug)]
pub enum Shape {
    Cube {
        size: f32,
    },
    Plane {
        size: Vec2,
        axis: usize,
    },
    /// A profile of radii and heights, from the bottom up.
    Round {
        profile: Vec<Vec2>,
        axis: usize,
    },
}

impl Shape {
    pub fn of(prim: &Prim) -> Option<Self> {
        let number = |name, default: f32| prim.number(name).map_or(default, |it| it as f32);
        let axis = ["X", "Y"].iter().position(|it| prim.text("axis").as_deref() == Some(it)).unwrap_or(2);
        let kind = prim.kind.trim_end_matches("_1");
        let (radius, height) = if kind == "Capsule" { (0.5, 1.0) } else { (1.0, 2.0) };
        let (radius, top) = (number("radius", radius), 0.5 * number("height", height));
        let [lower, upper] = ["radiusBottom", "radiusTop"].map(|name| number(name, radius));
        let quarter = |radius: f32, height: f32, from: f32| {
            let angles = (0..=STEPS_AROUND / 4).map(move |step| from + TAU * step as f32 / STEPS_AROUND as f32);
            // At a pole the radius must be exactly 0.
            angles.map(move |it| {
                Vec2::new(if it.cos() < 1e-5 { 0.0 } else { radius * it.cos() }, height + radius * it.sin())
            })
        };
        let profile = match kind {
            "Cube" => return Some(Self::Cube { size: number("size", 2.0) }),
            "Plane" => return Some(Self::Plane { size: Vec2::new(number("width", 2.0), number("length", 2.0)), axis }),
            "Sphere" => quarter(radius, 0.0, -FRAC_PI_2).chain(quarter(radius, 0.0, 0.0).skip(1)).collect(),
            "Capsule" => quarter(lower, -top, -FRAC_PI_2).chain(quarter(upper, top, 0.0)).collect(),
            "Cylinder" => [(0.0, -top), (lower, -top), (upper, top), (0.0, top)].map(Vec2::from).into(),
            "Cone" => [(0.0, -top), (radius, -top), (0.0, top)].map(Vec2::from).into(),
            _ => return None,
        };
        Some(Self::Round { profile, axis })
    }

    pub fn polygons(&self, name: String) -> Polygons {
        let mut polygons = Polygons { name, ..Polygons::default() };
        let mut add = |corners: &[(Vec3, Vec2)]| {
            polygons.corners.extend((polygons.positions.len() as u32..).take(corners.len()));
            polygons.sizes.push(corners.len() as u32);
            polygons.positions.extend(corners.iter().map(|it| it.0));
            polygons.uvs.values.extend(corners.iter().map(|it| it.1));
        };
        let square = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
        match self {
            Self::Cube { size } => {
                for (axis, side) in (0..3).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
                    add(&square
                        .map(|uv| (along(axis, ((uv - 0.5) * Vec2::new(side, 1.0)).extend(0.5 * side) * *size), uv)));
                }
            }
            // Its width lies along x, unless that is its axis.
            Self::Plane { size, axis } => {
                let size = if *axis == 2 { *size } else { Vec2::new(size.y, size.x) };
                add(&square.map(|uv| (along(*axis, ((uv - 0.5) * size).extend(0.0)), uv)));
            }
            Self::Round { profile, axis } => {
                let corner = |[step, ring]: [u32; 2]| {
                    let (at, angle) =
                        (profile[ring as usize], TAU * (step % STEPS_AROUND) as f32 / STEPS_AROUND as f32);
                    let uv = Vec2::new(step as f32 / STEPS_AROUND as f32, ring as f32 / (profile.len() - 1) as f32);
                    (along(*axis, (Vec2::from_angle(angle) * at.x).extend(at.y)), uv)
                };
                for (ring, step) in
                    (1..profile.len() as u32).flat_map(|ring| (0..STEPS_AROUND).map(move |step| (ring, step)))
                {
                    let mut corners =
                        [[step, ring - 1], [step + 1, ring - 1], [step + 1, ring], [step, ring]].map(corner).to_vec();
                    corners.dedup_by_key(|it| it.0);
                    if corners.len() >= 3 {
                        add(&corners);
                    }
                }
            }
        }
        polygons
    }
}

/// Turns z to that axis.
fn along(axis: usize, Vec3 { x, y, z }: Vec3) -> Vec3 {
    [Vec3::new(z, x, y), Vec3::new(y, z, x), Vec3::new(x, y, z)][axis]
}
