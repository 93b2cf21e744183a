//! Generated meshes. Each is centred on the origin and reaches about 1 from it.

use super::Mesh;
use glam::{Mat3, Vec2, Vec3};
use std::f32::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Shape {
    Sphere,
    Cube,
    Plane,
    Cylinder,
    Torus,
    Knot,
    /// A rounded cube whose faces take the cells of a 3 × 2 atlas.
    Die,
}

/// A smooth surface through the points of a grid over the unit square. It faces along ∂u × ∂v.
pub fn surface(steps: [u32; 2], point: impl Fn(Vec2) -> Vec3) -> Mesh {
    let mut mesh = Mesh::default();
    add_grid(&mut mesh, steps, |uv| Vertex { position: point(uv), normal: Vec3::ZERO, uv });
    super::normals::fill(&mut mesh, super::normals::Smoothing::BelowDegrees(179.0));
    mesh
}

struct Vertex {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
}

impl Shape {
    /// `segments` is the number of steps around a curve.
    pub fn mesh(self, segments: Option<u32>) -> Mesh {
        let steps = segments.unwrap_or(96).max(3);
        let mut mesh = Mesh { name: crate::names::name_of(&self), ..Mesh::default() };
        match self {
            Self::Sphere => add_grid(&mut mesh, [steps, steps.div_ceil(2)], sphere),
            Self::Plane => add_grid(&mut mesh, [segments.unwrap_or(1); 2], |uv| Vertex {
                position: Vec3::new(2.0 * uv.x - 1.0, 0.0, 1.0 - 2.0 * uv.y),
                normal: Vec3::Y,
                uv,
            }),
            Self::Cube => (0..6).for_each(|face| {
                let normal = super::cube::face_axes(face).z_axis;
                add_grid(&mut mesh, [segments.unwrap_or(1); 2], |uv| Vertex {
                    position: cube_point(face, uv),
                    normal,
                    uv,
                });
            }),
            Self::Die => (0..6).for_each(|face| add_grid(&mut mesh, [15, 15], |uv| die(face, uv))),
            Self::Cylinder => {
                add_grid(&mut mesh, [steps, 1], |uv| Vertex {
                    position: around(uv.x).with_y(2.0 * uv.y - 1.0),
                    normal: around(uv.x),
                    uv,
                });
                add_grid(&mut mesh, [steps, 1], |at| cap(around(at.x) * at.y, -1.0));
                add_grid(&mut mesh, [steps, 1], |at| cap(around(at.x) * (1.0 - at.y), 1.0));
            }
            Self::Torus => add_grid(&mut mesh, [steps, steps.div_ceil(2).max(3)], |uv| {
                let normal = around(uv.x) * around(uv.y).z + Vec3::Y * around(uv.y).x;
                Vertex { position: 0.7 * around(uv.x) + 0.3 * normal, normal, uv }
            }),
            Self::Knot => add_grid(&mut mesh, [4 * steps, (steps / 3).max(3)], knot),
        }
        mesh
    }
}

/// A patch whose outside is seen with u growing to the right and v upward.
fn add_grid(mesh: &mut Mesh, [columns, rows]: [u32; 2], vertex_at: impl Fn(Vec2) -> Vertex) {
    let first = mesh.positions.len() as u32;
    for (row, column) in (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column))) {
        let Vertex { position, normal, uv } =
            vertex_at(Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32));
        mesh.positions.push(position);
        mesh.normals.push(normal);
        mesh.uvs.push(uv);
    }
    for corner in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
        let above = corner + columns + 1;
        for triangle in [[corner, corner + 1, above + 1], [corner, above + 1, above]] {
            let [a, b, c] = mesh.corners(triangle);
            // At a pole one triangle of each cell has no area.
            mesh.indices.extend(triangle.iter().filter(|_| a != b && b != c && c != a));
        }
    }
}

/// The direction with u = ½ + atan2(x, z) / 2π. It is exactly the same at 0 and 1, so the seam welds.
pub fn around(u: f32) -> Vec3 {
    let (x, z) = (TAU * (u.fract() - 0.5)).sin_cos();
    Vec3::new(x, 0.0, z)
}

fn sphere(uv: Vec2) -> Vertex {
    let radius = (PI * uv.y.min(1.0 - uv.y)).sin();
    let normal = (around(uv.x) * radius).with_y(-(PI * uv.y).cos());
    Vertex { position: normal, normal, uv }
}

fn cap(point: Vec3, height: f32) -> Vertex {
    Vertex {
        position: point.with_y(height),
        normal: Vec3::Y * height,
        uv: 0.5 + 0.5 * Vec2::new(point.x, -point.z * height),
    }
}

fn cube_point(face: usize, uv: Vec2) -> Vec3 {
    super::cube::face_axes(face) * Vec3::new(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 1.0)
}

fn die(face: usize, at: Vec2) -> Vertex {
    const ROUNDING: f32 = 0.22;
    // All but the middle row and column of cells lie on the rounded edges.
    let uv = at.map(|t| if t < 0.5 { t * ROUNDING * 15.0 / 14.0 } else { 1.0 - (1.0 - t) * ROUNDING * 15.0 / 14.0 });
    let point = cube_point(face, uv);
    let core = point.clamp(Vec3::splat(ROUNDING - 1.0), Vec3::splat(1.0 - ROUNDING));
    let normal = (point - core).normalize();
    let cell = Vec2::new((face % 3) as f32, (face / 3) as f32);
    Vertex { position: core + normal * ROUNDING, normal, uv: (cell + uv) / Vec2::new(3.0, 2.0) }
}

/// A tube around a trefoil that faces +z.
fn knot(uv: Vec2) -> Vertex {
    let curve =
        |t: f32| (Vec2::from_angle(2.0 * t + 0.5 * PI) * (0.56 + 0.26 * (3.0 * t).cos())).extend(0.3 * (3.0 * t).sin());
    let t = TAU * uv.x.fract();
    let along = (curve(t + 0.01) - curve(t - 0.01)).normalize();
    let side = Vec3::Z.cross(along).normalize();
    let normal = Mat3::from_cols(side, along, along.cross(side)) * around(uv.y);
    Vertex { position: curve(t) + 0.17 * normal, normal, uv }
}
