//! Light that reaches a surface by way of mirrors and glass: all of it, and none of it twice.

use crate::support::*;
use glam::{Vec2, Vec3, vec2};

/// A white floor from above, with an object.
fn floor_with(object: &str, material: &str, light: &str) -> String {
    format!(
        "{FROM_ABOVE}{light}\nmaterials.floor = {{ reflection = 'lambert', diffuse = 0.1 }}\nmaterials.m = {{ {material} }}
        objects = [{{ shape = 'plane', material = 'floor', scale = 2 }}, {{ {object}, material = 'm' }}]"
    )
}

/// Upright, at x = −1.
const MIRROR: &str = "shape = 'plane', position = [-1.01, 2, 0], rotation = [0, 0, -90], scale = [2, 1, 3]";
const SILVER: &str = "metallic = 1, roughness = 0";

/// What a white floor shows of a light of strength 1 at this place.
fn from_point(light: Vec3, point: Vec2) -> f32 {
    light.y / light.distance(Vec3::new(point.x, 0.0, -point.y)).powi(3)
}

#[test]
fn a_mirror_adds_the_light_of_a_lamps_image() {
    type Expected = fn(Vec2) -> f32;
    let from_both: Expected =
        |at| 2.0 * (from_point(Vec3::new(0.5, 1.5, 0.0), at) + from_point(Vec3::new(-2.52, 1.5, 0.0), at));
    let cases: [(&str, Expected); 4] = [
        ("type = 'directional', direction = [-1, -1, 0]", |_| 2.0 * 0.5f32.sqrt()),
        ("type = 'directional', direction = [-1, -1, 0], size = 3", |_| 2.0 * 0.5f32.sqrt()),
        ("type = 'point', position = [0.5, 1.5, 0], intensity = 2", from_both),
        ("type = 'point', position = [0.5, 1.5, 0], intensity = 2, size = 0.05", from_both),
    ];
    for (light, expected) in cases {
        for mirror in [SILVER, "reflectivity = 1"] {
            let scene = floor_with(MIRROR, mirror, &format!("lights = [{{ {light} }}]"));
            let picture = Sandbox::new().light(&scene, &format!("{RAW} --size 32x32 --bounces 2 --samples 64"));
            for middle in [vec2(-0.5, 0.0), vec2(0.5, 0.5)] {
                let is_near = |point: Vec2| (point - middle).abs().max_element() < 0.4;
                let wanted: Vec<_> =
                    picture.pixels().filter(|it| is_near(it.0)).map(|it| 0.1 * expected(it.0)).collect();
                let ratio = mean_color(&picture, is_near).x / mean(&wanted);
                assert!((ratio - 1.0).abs() < 0.025, "{light}, {mirror}: {ratio}");
            }
        }
    }
}

#[test]
fn a_mirror_doubles_a_skys_sun_once() {
    let sandbox = Sandbox::new();
    // A band around the sky, 45° up, is the same in the mirror. So the floor is lit as if the mirror were not there.
    sandbox.image("band.exr", [128, 64], |uv| Vec3::splat(if (uv.y - 0.75).abs() < 0.02 { 30.0 } else { 0.3 }));
    let light = |object| {
        let scene = floor_with(object, SILVER, "environment.sky = 'band.exr'");
        mean_color(&sandbox.light(&scene, &format!("{RAW} --size 32x32 --bounces 2 --samples 128")), |point| {
            point.x.abs() < 0.8
        })
    };
    assert_near(light(MIRROR) / light("shape = 'plane', position = [0, -1, 0]"), Vec3::ONE, 0.02);
}

#[test]
fn a_glass_ball_gathers_the_light_that_its_shadow_lacks() {
    // A weak lens reflects under 1%, and bends no ray out of the picture. The ball itself is beside the picture.
    let ball = "shape = 'sphere', position = [-1.5, 1.5, 0], scale = 0.3";
    let sun = "lights = [{ type = 'directional', direction = [1, -1, 0] }]";
    let draw = |material, flags: &str| Sandbox::new().light(&floor_with(ball, material, sun), flags);
    let open = 0.1 * 0.5f32.sqrt();
    let lack = |picture: &Picture| 1.0 - mean_color(picture, |_| true).x / open;
    let shadow = lack(&draw("diffuse = 0", RAW));
    assert!((shadow - std::f32::consts::PI * 0.09 * 2f32.sqrt() / 4.0).abs() < 0.002, "{shadow}");
    let lens = "roughness = 0, transmission = 1, ior = 1.06";
    for flags in [RAW, "--trace"] {
        let picture = draw(lens, flags);
        assert!(lack(&picture).abs() < 0.12 * shadow, "{flags}: {} of {shadow}", lack(&picture));
        assert!(picture.at(0.0, 0.0).x > 5.0 * open && picture.at(0.0, 0.24).x < 0.6 * open);
    }
    // The two faces and the floor are three bounces.
    assert!((lack(&draw(lens, &format!("{RAW} --bounces 2"))) / shadow - 1.0).abs() < 0.1);
}

#[test]
fn a_wide_mirror_takes_no_photons_from_a_small_lens() {
    let scene = format!(
        "{FROM_ABOVE}lights = [{{ type = 'directional', direction = [1, -1, 0] }}]
        materials.floor = {{ reflection = 'lambert', diffuse = 0.1, reflectivity = 0.01 }}
        materials.m = {{ roughness = 0, transmission = 1, ior = 1.06 }}
        objects = [{{ shape = 'plane', material = 'floor', scale = 300 }}, {{ shape = 'sphere', material = 'm', position = [-1.5, 1.5, 0], scale = 0.3 }}]"
    );
    assert!(Sandbox::new().light(&scene, RAW).at(0.0, 0.0).x > 3.0 * 0.1 * 0.5f32.sqrt());
}

#[test]
fn a_floor_under_water_is_lit_and_seen_through_the_surface() {
    // Light loses 2% each way head-on, and spreads by the square of the index as it leaves. A dark floor hardly sends any twice.
    let scene = floor_with(
        "shape = 'cube', scale = [1.9, 0.2, 1.9]",
        "reflection = 'lambert', transmission = 1, ior = 1.33",
        "lights = [{ type = 'directional', direction = [0, -1, 0.01] }]",
    );
    let found = mean_color(&Sandbox::new().light(&scene, &format!("{RAW} --bounces 3")), |_| true);
    assert_near(found, Vec3::splat(0.1 * 0.98 * 0.98 / (1.33 * 1.33)), 0.002);
}
