//! Skies: where each part lies, and how mirrors show it.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::{PI, TAU};

const AXES: [Vec3; 6] = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];

/// A whole face fills the picture. The camera is far from the origin, which must not matter.
fn look_along(sandbox: &Sandbox, sky: &str, way: Vec3) -> Picture {
    let from = vec3(30.0, -20.0, 10.0);
    sandbox.light(
        &format!("environment.sky = '{sky}'\ncamera = {{ position = {from}, target = {}, fov = 90 }}", from + way),
        "",
    )
}

#[test]
fn each_cube_face_is_on_its_axis() {
    let sandbox = Sandbox::new();
    for (index, name) in ["px", "nx", "py", "ny", "pz", "nz"].iter().enumerate() {
        sandbox.image(&format!("sky/{name}.exr"), [8, 8], |_| Vec3::splat(index as f32));
    }
    for (index, axis) in AXES.into_iter().enumerate() {
        assert_near(look_along(&sandbox, "sky", axis).at(0.0, 0.0), Vec3::splat(index as f32), 0.002);
    }
}

#[test]
fn faces_named_as_seen_read_unmirrored() {
    let sandbox = Sandbox::new();
    for (index, name) in ["right", "left", "top", "bottom", "front", "back"].iter().enumerate() {
        sandbox.image(&format!("sky/{name}.exr"), [64, 64], |uv| uv.extend(index as f32));
    }
    for (way, index) in [(Vec3::NEG_Z, 4.0), (Vec3::X, 0.0)] {
        look_along(&sandbox, "sky", way)
            .assert_is(0.005, |point| (point.length() < 0.9).then(|| (0.5 + 0.5 * point).extend(index)));
    }
}

/// A panorama whose colour tells the direction.
fn write_compass(sandbox: &Sandbox) {
    sandbox.image("compass.exr", [256, 128], |uv| {
        let (across, up) = (Vec2::from_angle(TAU * (uv.x - 0.5)), Vec2::from_angle(PI * (uv.y - 0.5)));
        2.0 + vec3(across.y * up.x, up.y, -across.x * up.x)
    });
}

#[test]
fn a_panorama_wraps_with_no_seam_and_keeps_values_above_one() {
    let sandbox = Sandbox::new();
    write_compass(&sandbox);
    look_along(&sandbox, "compass.exr", Vec3::NEG_Z)
        .assert_is(0.01, |point| Some(2.0 + point.extend(-1.0).normalize()));
    look_along(&sandbox, "compass.exr", Vec3::Z)
        .assert_is(0.01, |point| Some(2.0 + vec3(-point.x, point.y, 1.0).normalize()));
}

#[test]
fn a_mirror_mixes_in_the_sky_of_the_mirror_direction() {
    let sandbox = Sandbox::new();
    write_compass(&sandbox);
    let scene = one(BALL, "emission = 1, reflectivity = 0.75", "environment = { sky = 'compass.exr', sky_light = 0 }");
    sandbox.light(&scene, "").assert_is(0.02, |point| {
        ball_normal(point).map(|normal| 0.25 + 0.75 * (2.0 + 2.0 * normal.z * normal - Vec3::Z))
    });
}

#[test]
fn a_matte_surface_shows_the_cosine_weighted_mean_of_the_sky() {
    let sandbox = Sandbox::new();
    write_compass(&sandbox);
    // The mean of a direction, weighted by its cosine to n, is 2n / 3.
    let scene = one(BALL, "reflection = 'lambert'", "environment = { sky = 'compass.exr', sky_light = 0.5 }");
    sandbox
        .light(&scene, "")
        .assert_is(0.012, |point| ball_normal(point).map(|normal| 0.5 * (2.0 + 2.0 / 3.0 * normal)));
}
