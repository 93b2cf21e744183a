//! What is seen through glass, and its shadow.

use crate::support::*;
use glam::{Vec3, vec3};

/// Glass before a glowing wall, whose red and blue grow with x while its green is 1.
fn before_a_ruler(objects: &str, materials: &str, flags: &str) -> Picture {
    before_a_wall(|u| vec3(u, 1.0, u), objects, materials, flags)
}

fn before_a_wall(glow: Formula<Vec3, f32>, objects: &str, materials: &str, flags: &str) -> Picture {
    let sandbox = Sandbox::new();
    sandbox.image("ruler.exr", [256, 4], |uv| glow(uv.x));
    let scene = format!(
        "{FROM_FRONT}materials = {{ {materials}, ruler = {{ emission_map = 'ruler.exr' }} }}
        objects = [{objects}, {{ {WALL}, position = [0, 0, -1], material = 'ruler' }}]"
    );
    sandbox.light(&scene, &format!("--size 96x96 {flags}"))
}

/// The x of the ruler that a channel shows.
fn ruler_place(picture: &Picture, x: f32, channel: usize) -> f32 {
    let value = picture.at(x, 0.0);
    2.0 * value[channel] / value.y - 1.0
}

/// It lies on a pixel's centre.
const X: f32 = 9.0 / 96.0;
const SLAB: &str = "{ shape = 'cube', scale = [0.7, 0.7, 0.25], rotation = [0, 40, 0], material = 'glass' }";

/// How far that slab moves a ray sideways.
fn offset(ior: f32) -> f32 {
    let (outside, within) = (40f32.to_radians(), (40f32.to_radians().sin() / ior).asin());
    0.5 * (outside - within).sin() / within.cos()
}

#[test]
fn a_thin_sheet_bends_nothing_and_a_slab_only_shifts() {
    for (keys, shift) in [
        ("thickness = 0", 0.0),
        ("ior = 1.5", offset(1.5)),
        ("thickness = 2", offset(1.5)),
        ("glossiness = 1, specular_factor = 0", offset(1.5)),
    ] {
        let picture = before_a_ruler(SLAB, &format!("glass = {{ transmission = 1, {keys} }}"), "");
        let found = ruler_place(&picture, X, 0);
        assert!((found - (X - shift)).abs() < 0.015, "{found} with {keys}");
    }
}

#[test]
fn dispersion_bends_blue_more_than_red() {
    // With no reflection, all three colours pass alike.
    let picture =
        before_a_ruler(SLAB, "glass = { transmission = 1, dispersion = 16, roughness = 0, specular_factor = 0 }", "");
    // The extension's indices are ior ∓ (ior − 1) × dispersion / 40.
    for (channel, ior) in [(0, 1.3), (2, 1.7)] {
        let found = ruler_place(&picture, X, channel);
        assert!((found - (X - offset(ior))).abs() < 0.015, "{found} at {ior}");
    }
}

#[test]
fn a_volume_tints_by_its_stated_thickness_or_else_by_its_meshs() {
    let block = "{ shape = 'cube', scale = [0.7, 0.7, 0.25], material = 'glass' }";
    for (thickness, path) in [("", 0.5), (", thickness = 1", 0.25), (", thickness = 0", 0.0)] {
        let glass = "transmission = 1, ior = 1, attenuation_color = 0.5, attenuation_distance = 0.25";
        let found = before_a_ruler(block, &format!("glass = {{ {glass}{thickness} }}"), "").at(X, 0.0).y;
        assert!((found - 0.5f32.powf(path / 0.25)).abs() < 0.01, "{found} with{thickness}");
    }
}

#[test]
fn rougher_glass_blurs_an_edge_more_and_is_no_darker() {
    let pane = format!("{{ {WALL}, material = 'glass' }}");
    for flags in ["", "--samples 32"] {
        let spill = [0.0, 0.2, 0.35].map(|roughness| {
            let glass = format!("glass = {{ transmission = 1, thickness = 0, roughness = {roughness} }}");
            let picture = before_a_wall(|u| Vec3::splat(u.round()), &pane, &glass, flags);
            let [dark, bright] =
                [-0.08, 0.08].map(|x| mean(&picture.reds(|at| (at.x - x).abs() < 0.04 && at.y.abs() < 0.3)));
            assert!((dark + bright - 0.96).abs() < 0.07, "{dark} and {bright} at {roughness} {flags}");
            dark
        });
        assert!(spill[0] < 0.005 && spill[1] > 0.02 && spill[2] > spill[1] + 0.05, "{spill:?} {flags}");
    }
}

#[test]
fn glass_and_blended_surfaces_show_through_glass() {
    let panes = format!("{{ {WALL}, position = [0, 0, 0.5], material = 'near' }}, {{ {WALL}, material = 'far' }}");
    let sheet = "transmission = 1, ior = 1, thickness = 0, diffuse";
    for far in [format!("{sheet} = 0.5"), "opacity = 0.5, diffuse = 0".into()] {
        for flags in ["", "--samples 2"] {
            let picture = before_a_ruler(&panes, &format!("near = {{ {sheet} = 0.8 }}, far = {{ {far} }}"), flags);
            assert!((picture.at(X, 0.0).y - 0.4).abs() < 0.005, "{} behind {far}", picture.at(X, 0.0));
        }
    }
}

#[test]
fn a_glass_ball_is_clear_with_a_bright_rim_and_vanishes_in_a_white_furnace() {
    let sandbox = Sandbox::new();
    sandbox.image("white.exr", [16, 8], |_| Vec3::ONE);
    for glass in ["transmission = 1", "transmission = 1, roughness = 0"] {
        let furnace = sandbox.light(&one(BALL, glass, "environment.sky = 'white.exr'"), "");
        furnace.assert_is(0.02, |_| Some(Vec3::ONE));
        let on_black = sandbox.light(&one(BALL, glass, "environment = { sky = 'white.exr', show_sky = false }"), "");
        let rim = mean(&on_black.reds(|point| (0.95..0.99).contains(&point.length())));
        // In the middle, each of the two faces reflects 4%.
        assert!((on_black.at(0.0, 0.0).x - 0.08).abs() < 0.01 && rim > 0.25, "{} and {rim}", on_black.at(0.0, 0.0));
    }
}

#[test]
fn a_transparent_background_shows_through_glass() {
    let picture =
        Sandbox::new().light(&one(WALL, "transmission = 1, thickness = 0, diffuse = 0.5", ""), "--transparent");
    assert!((picture.with_alpha_at(0.0, 0.0).w - (1.0 - 0.5 * 0.96)).abs() < 0.005);
}

#[test]
fn the_shadow_of_a_pane_keeps_the_light_that_passes_it() {
    for (tint, flags, tolerance) in
        [(1.0, "", 0.125), (0.5, "", 0.125), (1.0, "--samples 32", 0.02), (0.4, "--samples 32", 0.02)]
    {
        let scene = format!(
            "{FROM_ABOVE}lights = [{{ type = 'directional', direction = [-0.6, -0.8, 0] }}]
            materials = {{ floor = {{}}, glass = {{ transmission = 1, thickness = 0, diffuse = {tint} }} }}
            objects = [{{ shape = 'plane', material = 'floor' }}, {{ shape = 'plane', position = [1.5, 2, 0], scale = 0.4, material = 'glass' }}]"
        );
        let picture = Sandbox::new().light(&scene, flags);
        // Each face reflects 4.4% at this angle.
        let share = mean(&picture.reds(|point| point.length() < 0.2)) / 0.8;
        assert!((share - tint * 0.956f32.powi(2)).abs() < tolerance, "{share} for {tint} {flags}");
    }
}
