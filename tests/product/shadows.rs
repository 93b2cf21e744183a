//! Shadows, against rays cast to the light.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};

fn on_floor(point: Vec2) -> Vec3 {
    vec3(point.x, 0.0, -point.y)
}

/// A ball of radius 0.25 over a floor, seen from above in 128 pixels: lit, or not, to within 1.5 pixels.
fn assert_ball_shadow(light: &str, from: Vec3, scale: f32, height: f32, floor: f32) {
    let (center, is_far) = (vec3(-0.5, height, 0.1), light.contains("directional"));
    let scene = format!(
        "camera = {{ position = {}, up = [0, 0, -1], ortho_height = {:e} }}
        lights = [{{ {light}, position = {}, direction = {} }}]
        objects = [{{ shape = 'plane', scale = {:e} }}, {{ {BALL}, position = {}, scale = {:e} }}]",
        9.0 * scale * Vec3::Y,
        2.0 * scale,
        from * scale,
        -from,
        floor * scale,
        center * scale,
        0.25 * scale,
    );
    let is_lit = |point: Vec2| {
        let way = (if is_far { from } else { from - on_floor(point) }).normalize();
        let (along, across) =
            ((center - on_floor(point)).dot(way), (center - on_floor(point)).reject_from(way).length());
        along < 0.0 || across > 0.25 || (!is_far && along > from.distance(on_floor(point)))
    };
    let picture = Sandbox::new().light(&scene, "--view shadow --size 128x128");
    picture.assert_is(0.02, |point| {
        let is_clear_of_edges =
            (0..8).all(|step| is_lit(point + Vec2::from_angle(step as f32 * 0.785) * 1.5 / 64.0) == is_lit(point));
        (is_clear_of_edges && on_floor(point).distance(center.with_y(0.0)) > 0.28)
            .then(|| Vec3::splat(is_lit(point).into()))
    });
    assert!(picture.reds(|_| true).iter().filter(|&&value| value < 0.5).count() > 300, "there is a shadow");
}

#[test]
fn a_shadow_falls_where_geometry_puts_it_with_no_acne_at_any_scale() {
    for scale in [1e-3, 1.0, 1e4] {
        assert_ball_shadow("type = 'directional'", vec3(-2.0, 1.5, 0.4), scale, 0.25, 2.0);
        assert_ball_shadow("type = 'spot', outer_angle = 50", vec3(-2.0, 1.5, 0.4), scale, 0.25, 2.0);
    }
}

#[test]
fn a_point_light_near_its_caster_shades_across_the_faces_of_a_cube() {
    assert_ball_shadow("type = 'point'", vec3(-0.75, 0.75, 0.2), 1.0, 0.45, 2.0);
}

#[test]
fn a_floor_to_the_horizon_does_not_blur_the_shadow_of_what_sinks_into_it() {
    assert_ball_shadow("type = 'directional'", vec3(-2.0, 1.0, 0.4), 1.0, 0.1, 1000.0);
    assert_ball_shadow("type = 'point'", vec3(-2.0, 1.0, 0.4), 1.0, 0.1, 1000.0);
}

/// A roof at height 1 and beside the view, whose edge's shadow runs down the middle and covers the left.
fn under_roof(light: &str, material: &str) -> String {
    format!(
        "{FROM_ABOVE}lights = [{{ type = 'directional', direction = [1, -1, 0], intensity = {}, {light} }}]\nmaterials.roof = {{ {material} }}
        objects = [{{ shape = 'plane' }}, {{ shape = 'plane', position = [-2, 1, 0], scale = [1, 1, 2], material = 'roof' }}]",
        2f32.sqrt()
    )
}

#[test]
fn a_cut_out_casts_its_outline_and_shadows_can_be_turned_off() {
    let sandbox = Sandbox::new();
    sandbox.image("half.png", [64, 64], |uv| Vec3::splat(uv.y.round()));
    let scene = under_roof("size = 0", "opacity_map = 'half.png', wrap = 'clamp'");
    sandbox.light(&scene, "").assert_is(0.01, |point| {
        (point.abs().min_element() > 0.05).then(|| Vec3::splat((point.x > 0.0 || point.y < 0.0).into()))
    });
    sandbox.light(&scene, "--no-shadows").assert_is(0.002, |_| Some(Vec3::ONE));
}

#[test]
fn a_blended_surface_casts_an_even_partial_shadow() {
    for light in ["size = 0", "size = 2"] {
        Sandbox::new()
            .light(&under_roof(light, "opacity = 0.5"), "")
            .assert_is(0.02, |point| (-0.9..-0.2).contains(&point.x).then_some(Vec3::splat(0.5)));
    }
}

#[test]
fn a_light_with_a_size_is_hidden_as_a_disc_by_an_edge() {
    let scene = under_roof("size = 8", "");
    let visible = |point: Vec2| {
        // The edge, as seen from the floor, in radii of the light's disc.
        let t = (((point.x + 1.0).atan() - 45f32.to_radians()).tan() / 8f32.to_radians().tan()).clamp(-1.0, 1.0);
        0.5 + (t * (1.0 - t * t).sqrt() + t.asin()) / std::f32::consts::PI
    };
    Sandbox::new()
        .light(&scene, "--samples 128 --shadow-size 512")
        .assert_is(0.06, |point| (point.x > -0.9).then(|| Vec3::splat(visible(point))));
    let quick = Sandbox::new().light(&scene, "");
    for x in [-0.484, -0.141, 0.016, 0.141, 0.484] {
        let found = mean(&quick.reds(|point| (point.x - x).abs() < 0.01));
        assert!((found - visible(Vec2::splat(x))).abs() < 0.12, "one frame gives {found} at {x}");
    }
}

#[test]
fn too_little_bias_gives_acne() {
    let scene = |bias| {
        format!(
            "{FROM_ABOVE}lights = [{{ type = 'directional', direction = [1, -1, 0], shadow_bias = {bias} }}]\nobjects = [{{ shape = 'cube' }}]"
        )
    };
    assert!(mean(&Sandbox::new().light(&scene(0), "--view shadow").reds(|_| true)) < 0.7);
    Sandbox::new().light(&scene(1), "--view shadow").assert_is(0.01, |_| Some(Vec3::ONE));
}
