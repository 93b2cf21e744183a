//! The props are sound solids of the sizes that the manual gives.

use super::lathe::{bent, turned};
use super::sculpt::{ball, limb, sculpted};
use super::*;
use crate::geometry::welded;
use glam::Vec3;
use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

const SHEETS: [&str; 2] = ["curtain", "tablecloth"];

/// Negative if the mesh is inside out.
fn volume(mesh: &Mesh) -> f32 {
    mesh.triangles().iter().map(|&triangle| mesh.corners(triangle)).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// Whether each edge is walked as often one way as the other.
fn is_closed(mesh: &Mesh) -> bool {
    let (places, mut balance) = (welded(&mesh.positions), HashMap::<_, i32>::new());
    for triangle in mesh.triangles() {
        let [a, b, c] = triangle.map(|vertex| places[vertex as usize]);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_default() += to.cmp(&from) as i32;
        }
    }
    balance.values().all(|&count| count == 0)
}

/// The share of the area whose normals are on the side from which its corners run anticlockwise.
fn share_facing_out(mesh: &Mesh) -> f32 {
    let (mut agreeing, mut all) = (0.0, 0.0);
    for &triangle in mesh.triangles() {
        let [a, b, c] = mesh.corners(triangle);
        let face = (b - a).cross(c - a);
        all += face.length();
        if triangle.iter().all(|&vertex| mesh.normals[vertex as usize].dot(face) > 0.0) {
            agreeing += face.length();
        }
    }
    agreeing / all
}

#[track_caller]
fn assert_volume(mesh: &Mesh, expected: f32, tolerance: f32) {
    assert!(is_closed(mesh) && (volume(mesh) / expected - 1.0).abs() < tolerance, "{} for {expected}", volume(mesh));
}

#[test]
fn a_turned_cone_is_a_pyramid_with_a_sharp_rim() {
    let cone = turned(&[[0.0, 0.0], [2.0, 0.0], [2.0, 0.0], [0.0, 3.0]], 10);
    let base = 10.0 * 0.5 * 2.0 * 2.0 * (TAU / 10.0).sin();
    assert_volume(&cone, base * 3.0 / 3.0, 1e-5);
    // The rim is 2 along an outline of 2 + √13.
    let at_rim = |vertex: &usize| (cone.uvs[*vertex].y - 2.0 / (2.0 + 13f32.sqrt())).abs() < 1e-5;
    let rim: Vec<_> = (0..cone.positions.len()).filter(at_rim).map(|vertex| cone.normals[vertex].y).collect();
    assert!(rim.len() == 22 && rim[..11].iter().all(|&y| y < -0.999) && rim[11..].iter().all(|&y| y > 0.5));
}

#[test]
fn three_points_of_an_outline_make_a_parabola() {
    // r = 2t(1 − t) at the height t, and π ∫ r² dt is 2π / 15.
    assert_volume(&turned(&[[0.0, 0.0], [1.0, 0.5], [0.0, 1.0]], 512), TAU / 15.0, 0.003);
}

#[test]
fn a_bent_rod_has_its_section_times_its_length() {
    let rod = [[0.0, 0.0], [0.1, 0.0], [0.1, 0.0], [0.1, 0.5], [0.1, 1.0], [0.1, 1.0], [0.0, 1.0]];
    // The spine is y = x² / 2 from −1 to 1.
    let length = 2f32.sqrt() + 1f32.asinh();
    assert_volume(&bent(&rod, &[[-1.0, 0.5], [0.0, -0.5], [1.0, 0.5]], 256), PI * 0.01 * length, 0.003);
}

#[test]
fn a_sculpted_ball_is_round() {
    let mesh = sculpted([Vec3::NEG_ONE, Vec3::ONE], 40, |point| ball(point, [0.0, 0.0, 0.0, 0.9]));
    assert_volume(&mesh, 4.0 / 3.0 * PI * 0.9f32.powi(3), 0.005);
    assert!(mesh.positions.iter().zip(&mesh.normals).all(|(&point, &normal)| point.distance(0.9 * normal) < 1e-3));
}

#[test]
fn a_limb_is_the_cone_that_touches_both_its_balls() {
    // Radii of 2 and 1 that are 2 apart make a cone of 30°, with its point at x = 4.
    let beside = limb(Vec3::new(2.5, 0.0, 3.0), [0.0, 0.0, 0.0, 2.0], [2.0, 0.0, 0.0, 1.0]);
    assert!((beside - (3.0 * (PI / 6.0).cos() - 1.5 * (PI / 6.0).sin())).abs() < 1e-5, "{beside}");
}

#[test]
fn every_solid_is_closed_and_faces_out_however_coarse() {
    for name in names() {
        for segments in [Some(1), Some(13), None] {
            for piece in model(name, segments).unwrap().pieces {
                let (mesh, what) = (&piece.mesh, format!("{} of {name} at {segments:?}", piece.mesh.name));
                assert!(mesh.positions.iter().all(|point| point.is_finite()), "{what}");
                assert!(mesh.normals.iter().all(|normal| normal.is_normalized()), "{what}");
                assert!(SHEETS.contains(&name) || is_closed(mesh) && volume(mesh) > 0.0, "{what}");
                assert!(segments.is_some() || share_facing_out(mesh) > 0.97, "{what}: {}", share_facing_out(mesh));
            }
        }
    }
}

#[test]
fn each_prop_has_the_height_and_the_parts_that_the_manual_gives() {
    for name in names() {
        let row =
            include_str!("../../../docs/scene-file.md").lines().find(|it| it.starts_with(&format!("| `{name}` |")));
        let cells: Vec<_> = row.expect(name).split('|').map(str::trim).collect();
        let model = model(name, None).unwrap();
        let heights = || model.pieces.iter().flat_map(|piece| &piece.mesh.positions).map(|point| point.y);
        let (bottom, top) = (heights().fold(f32::MAX, f32::min), heights().fold(f32::MIN, f32::max));
        assert!((top - cells[2].parse::<f32>().unwrap()).abs() < 0.02, "{name} reaches {top}");
        assert!(name == "tablecloth" || bottom.abs() < 0.01, "{name} stands at {bottom}");
        let parts: Vec<_> = model.materials.iter().map(|material| material.name.as_str()).collect();
        assert_eq!(parts.join(", "), cells[3], "{name}");
    }
}
