//! A solid that is cut looks like one that was made that way, to every pass.

use crate::support::*;

fn scene(objects: &str) -> String {
    format!(
        "camera = {{ position = [5, 4, 6] }}
        lights = [{{ type = 'directional', direction = [-1, -2, 1], size = 3 }}]
        environment = {{ sky = 'studio', sky_light = 0.3 }}
        materials.m = {{ reflection = 'lambert', diffuse = [0.8, 0.4, 0.2] }}
        objects = [{{ shape = 'cube', scale = [3, 0.1, 3], position = [-2.75, -1.1, 0] }}, {objects}]"
    )
}

#[test]
fn shadows_refinement_and_tracing_see_the_cut() {
    let sandbox = Sandbox::new();
    let whole = scene("{ shape = 'cube', material = 'm', scale = [1.5, 1, 1], position = [0.5, 0, 0] }");
    let made = scene("{ shape = 'cube', material = 'm', scale = [0.75, 1, 1], position = [-0.25, 0, 0] }");
    for flags in ["", "--samples 8", "--trace --samples 8", "--view normals"] {
        let expected = sandbox.codes(&made, flags);
        let distance = sandbox.codes(&whole, &format!("{flags} --section x=0.5")).distance(&expected);
        assert!(
            distance < 0.002 && sandbox.codes(&whole, flags).distance(&expected) > 0.02,
            "{distance} with {flags:?}"
        );
    }
}

#[test]
fn the_flag_overrides_the_key_and_a_wrong_plane_is_wrong_usage() {
    let sandbox = Sandbox::new();
    let ball = one(BALL, "reflection = 'unlit'", "render.section = 'y=0'");
    for (flags, is_kept) in [("", (|y| y < 0.0) as Formula<bool, f32>), ("--section -y=75%", |y| y > 0.5)] {
        let is_clear = |point: glam::Vec2| (point.length() - 1.0).abs() > 0.05;
        let light = |point: glam::Vec2| glam::Vec3::splat(f32::from(point.length() < 1.0 && is_kept(point.y)));
        sandbox.light(&ball, flags).assert_is(1e-3, |point| is_clear(point).then(|| light(point)));
    }
    assert_says(&sandbox.render("scene.toml -o a.png --section up").code(2), &["--section", "x=0.5"]);
}

#[test]
fn a_normal_map_leaves_a_cap_flat() {
    let sandbox = Sandbox::new();
    sandbox.image("tilt.png", [4, 4], |_| glam::Vec3::new(0.9, 0.3, 0.8));
    let ball = one(BALL, "reflection = 'lambert', normal_map = 'tilt.png'", &sun(glam::Vec3::Z));
    for flags in ["", RAW] {
        let light = sandbox.light(&ball, &format!("--section z=0.3 {flags}"));
        light.assert_is(0.01, |point| (point.length() < 0.85).then_some(glam::Vec3::ONE));
    }
}
