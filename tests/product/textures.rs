//! Wrapping, filtering, projections and maps.

use crate::support::*;
use glam::{Vec2, Vec3, Vec3Swizzles, vec3};
use std::f32::consts::{PI, TAU};

fn checker(cells: f32) -> impl Fn(Vec2) -> Vec3 {
    move |uv| Vec3::splat((uv * cells).floor().element_sum() % 2.0)
}

#[test]
fn coordinates_repeat_clamp_or_mirror() {
    let sandbox = Sandbox::new();
    sandbox.image("uv.exr", [256, 256], |uv| uv.extend(0.0));
    let modes: [(&str, Formula<f32, f32>); 3] = [
        ("repeat", |t| t.rem_euclid(1.0)),
        ("clamp", |t| t.clamp(0.0, 1.0)),
        ("mirror", |t| 1.0 - (t.rem_euclid(2.0) - 1.0).abs()),
    ];
    for (wrap, rule) in modes {
        let material =
            format!("diffuse_map = 'uv.exr', wrap = '{wrap}', filter = 'nearest', uv_scale = 3, uv_offset = -1");
        sandbox
            .light(&one(WALL, &material, ""), "--view albedo")
            .assert_is(0.004, |point| Some((1.5 * point + 0.5).map(rule).extend(0.0)));
    }
}

#[test]
fn magnified_texels_are_steps_or_slopes_in_linear_light() {
    let sandbox = Sandbox::new();
    sandbox.image("two.png", [2, 1], |uv| Vec3::splat(uv.x.round()));
    let draw = |filter| {
        sandbox.light(
            &one(WALL, &format!("diffuse_map = 'two.png', wrap = 'clamp', filter = '{filter}'"), ""),
            "--view albedo",
        )
    };
    draw("nearest").assert_is(0.002, |point| Some(Vec3::splat((point.x > 0.0).into())));
    draw("bilinear").assert_is(0.006, |point| Some(Vec3::splat((point.x + 0.5).clamp(0.0, 1.0))));
}

#[test]
fn a_minified_checker_averages_to_half() {
    for side in [512, 300] {
        let sandbox = Sandbox::new();
        sandbox.image("checker.png", [side; 2], checker(side as f32));
        sandbox
            .light(&one(WALL, "diffuse_map = 'checker.png'", ""), "--view albedo")
            .assert_is(0.012, |_| Some(Vec3::splat(0.5)));
    }
}

#[test]
fn the_mip_level_is_the_logarithm_of_texels_for_each_pixel() {
    let sandbox = Sandbox::new();
    sandbox.image("any.png", [256, 64], checker(2.0));
    // Four texels a pixel make level 2, which is green.
    sandbox.light(&one(WALL, "diffuse_map = 'any.png'", ""), "--view mip-level").assert_is(0.01, |_| Some(Vec3::Y));
}

#[test]
fn anisotropy_keeps_contrast_at_a_grazing_angle() {
    let sandbox = Sandbox::new();
    sandbox.image("stripes.png", [128, 128], |uv| Vec3::splat((uv.x * 16.0).floor() % 2.0));
    let scene = one("shape = 'plane', rotation = [5, 0, 0]", "diffuse_map = 'stripes.png'", "");
    let contrast = |level| {
        deviation(
            &sandbox.light(&scene, &format!("--view albedo --anisotropy {level}")).reds(|point| point.y.abs() < 0.06),
        )
    };
    assert!(contrast(1) < 0.05 && contrast(16) > 0.3, "{} and {}", contrast(1), contrast(16));
}

#[test]
fn specular_emission_and_opacity_maps_multiply_their_factors() {
    let sandbox = Sandbox::new();
    sandbox
        .image("right.png", [2, 2], |uv| Vec3::splat(uv.x.round()))
        .image("top.png", [2, 2], |uv| Vec3::splat(uv.y.round()));
    sandbox.image("cells.png", [4, 4], checker(4.0));
    let material = "diffuse = 0, filter = 'nearest', specular = [0.5, 0, 0], specular_map = 'right.png', \
        emission = [0, 0.25, 0], emission_map = 'top.png', opacity_map = 'cells.png'";
    sandbox.light(&one(WALL, material, &(sun(Vec3::Z) + "environment.background = [0, 0, 1]")), "").assert_is(
        0.002,
        |point| {
            let uv = 0.5 + 0.5 * point;
            Some(if checker(4.0)(uv).x > 0.5 { vec3(0.5 * uv.x.round(), 0.25 * uv.y.round(), 0.0) } else { Vec3::Z })
        },
    );
}

#[test]
fn a_normal_map_tilts_toward_growing_coordinates_at_any_scale() {
    let (sandbox, tilt) = (Sandbox::new(), vec3(0.48, 0.6, 0.64));
    sandbox.image("tilt.png", [4, 4], |_| 0.5 + 0.5 * tilt);
    for (size, uv_scale, expected) in [
        (1.0, "1", tilt),
        (1e-5, "[-1, 1]", tilt * vec3(-1.0, 1.0, 1.0)),
        (1e5, "[3, -2]", tilt * vec3(1.0, -1.0, 1.0)),
        (1.0, "0", Vec3::Z),
    ] {
        let scene =
            one(&format!("{WALL}, scale = {size:e}"), &format!("normal_map = 'tilt.png', uv_scale = {uv_scale}"), "")
                .replace(FROM_FRONT, "");
        assert_near(sandbox.light(&scene, "--view normals --camera front").at(0.1, 0.2), 0.5 + 0.5 * expected, 0.006);
    }
}

#[test]
fn a_bump_map_tilts_and_a_displacement_map_also_moves() {
    let sandbox = Sandbox::new();
    sandbox.image("slope.tif", [256, 256], |uv| Vec3::splat(uv.x));
    // The height rises by 0.5 over a width of 2.
    let normal = vec3(-0.25, 0.0, 1.0).normalize();
    for (kind, height_at_half) in [("bump", 0.0), ("displacement", 0.375)] {
        let material = format!("{kind}_map = 'slope.tif', {kind}_scale = 0.5, wrap = 'clamp', emission = 1");
        sandbox
            .light(&one(WALL, &material, ""), "--view normals")
            .assert_is(0.005, |point| (point.x.abs() < 0.9).then_some(0.5 + 0.5 * normal));
        let edge_on = sandbox.light(&one("shape = 'plane'", &material, ""), "--camera-position 0,1,9");
        let covered = edge_on.pixels().filter(|(point, value)| (point.x - 0.5).abs() < 0.02 && value.x > 0.5);
        assert!((mean(&covered.map(|(point, _)| point.y).collect::<Vec<_>>()) - height_at_half).abs() < 0.02, "{kind}");
    }
}

#[test]
fn each_proxy_and_ray_gives_its_coordinates() {
    fn around(way: Vec3) -> f32 {
        0.5 + way.x.atan2(way.z) / TAU
    }
    fn spherical(way: Vec3) -> Vec2 {
        Vec2::new(around(way), 0.5 + way.normalize().y.asin() / PI)
    }
    // The front of a cube of side 2, inside a sphere of radius √3 or a cylinder of radius √2.
    let cases: [(&str, &str, &str, Formula<Vec2>); 7] = [
        ("cube", "planar", "proxy-normal", |p| 0.5 + 0.5 * p.xy()),
        ("cube", "spherical", "center", spherical),
        ("cube", "spherical", "surface-normal", |p| spherical(p.with_z((3.0 - p.xy().length_squared()).sqrt()))),
        ("cube", "cylindrical", "proxy-normal", |p| Vec2::new(around(p), 0.5 + 0.5 * p.y)),
        ("cube", "cylindrical", "center", |p| Vec2::new(around(p), 0.5 + 0.5 * p.y * 2f32.sqrt() / p.xz().length())),
        ("sphere", "box", "proxy-normal", |p| 0.5 + 0.5 * p.xy()),
        ("sphere", "box", "center", |p| 0.5 + 0.5 * p.xy() / p.z),
    ];
    for (shape, proxy, ray, formula) in cases {
        let object = format!("shape = '{shape}', uv_projection = '{proxy}', uv_ray = '{ray}'");
        Sandbox::new().light(&one(&object, "", ""), "--view uv").assert_is(0.003, |point| {
            let position = if shape == "cube" { point.extend(1.0) } else { ball_normal(point)? };
            (point.abs().max_element() < 0.55).then(|| formula(position).extend(0.0))
        });
    }
}

#[test]
fn a_projection_leaves_no_line_at_its_seam() {
    let sandbox = Sandbox::new();
    // White around the seam; the smallest mip level is grey.
    sandbox.image("band.png", [128, 64], |uv| Vec3::splat(((uv.x - 0.5).abs() > 0.2).into()));
    for proxy in ["spherical", "cylindrical"] {
        let scene =
            one(&format!("{BALL}, rotation = [0, 178, 0], uv_projection = '{proxy}'"), "diffuse_map = 'band.png'", "");
        sandbox.light(&scene, "--view albedo").assert_is(0.002, |point| (point.length() < 0.6).then_some(Vec3::ONE));
    }
}

#[test]
fn a_shininess_map_multiplies_the_exponent() {
    let sandbox = Sandbox::new();
    sandbox.image("quarter.exr", [2, 2], |_| Vec3::splat(0.25));
    let material = "diffuse = 0, specular = 1, shininess = 32, shininess_map = 'quarter.exr'";
    sandbox
        .light(&one(BALL, material, &sun(Vec3::Z)), "")
        .assert_is(0.005, |point| ball_normal(point).map(|normal| Vec3::splat(normal.z.powi(8))));
}
