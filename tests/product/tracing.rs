//! The path tracer's light, held against formulas.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::PI;

#[test]
fn in_a_glowing_shell_each_bounce_adds_a_term_of_a_geometric_series() {
    let albedo = vec3(0.8, 0.5, 0.2);
    // The open box is sampled as a light from within, and the closed one is found only by the lobes.
    let open_box = "v -3 -3 -3\nv 3 -3 -3\nv 3 3 -3\nv -3 3 -3\nv -3 -3 3\nv 3 -3 3\nv 3 3 3\nv -3 3 3\n\
        f 1 2 3 4\nf 5 6 7 8\nf 1 2 6 5\nf 4 3 7 8\nf 1 4 8 5\nf 2 3 7 6\n";
    let sandbox = Sandbox::new();
    sandbox.write("box.obj", open_box);
    for (shell, bounces) in [("shape = 'cube', scale = 3", [0, 1, 3, 12]), ("mesh = 'box.obj'", [1, 2, 5, 30])] {
        let scene = format!(
            "camera.position = [0, 0, 1]\nobjects = [{{ {shell}, material = 'm' }}]
            materials.m = {{ reflection = 'lambert', diffuse = {albedo}, emission = 0.1 }}"
        );
        for count in bounces {
            let found = mean_color(&sandbox.light(&scene, &format!("{RAW} --samples 8 --bounces {count}")), |_| true);
            let expected = 0.1 * (1.0 - albedo.powf(count as f32 + 1.0)) / (1.0 - albedo);
            assert_near(found / expected, Vec3::ONE, 0.01);
        }
    }
}

/// The mean light of a ball of each material, under a sky of 1. Their centres are 8 apart, so they hardly see each other.
fn in_white_furnace(materials: &[&str]) -> Vec<Vec3> {
    let ball = |(index, material): (usize, &&str)| {
        let x = 8 * index as i32 - 4 * (materials.len() as i32 - 1);
        let material = material.replace(", ", "\n");
        format!(
            "[materials.m{index}]\n{material}\n[[objects]]\nshape = 'sphere'\nmaterial = 'm{index}'\nposition = [{x}, 0, 0]\n"
        )
    };
    let scene = format!(
        "{FROM_FRONT}environment.sky = 'white.exr'\n{}",
        materials.iter().enumerate().map(ball).collect::<String>()
    );
    let picture =
        with_white_sky().light(&scene, &format!("{RAW} --size {}x16 --samples 64 --bounces 32", 64 * materials.len()));
    let center = |index: usize| Vec2::new(8.0 * index as f32 - 4.0 * (materials.len() - 1) as f32, 0.0);
    (0..materials.len()).map(|index| mean_color(&picture, |point| point.distance(center(index)) < 0.85)).collect()
}

#[test]
fn in_a_white_furnace_each_lobe_that_absorbs_nothing_shows_one() {
    let materials = [
        "reflection = 'lambert'",
        "specular = 1, shininess = 20",
        "reflection = 'phong', specular = 0.5, shininess = 4",
        "reflectivity = 0.6",
        "preset = 'glass'",
        "metallic = 1, roughness = 0",
        "metallic = 1, roughness = 0.6",
        "roughness = 0.4",
        "roughness = 0.5, clearcoat = 1, clearcoat_roughness = 0.2",
        "roughness = 0.5, sheen_color = 1",
        "metallic = 1, roughness = 0.3, anisotropy = 0.6",
        "roughness = 0.5, diffuse_transmission = 0.5",
        "roughness = 0, transmission = 1",
        "roughness = 0, transmission = 1, dispersion = 5",
        "roughness = 0, transmission = 1, thickness = 0",
        "roughness = 0.5, transmission = 1, thickness = 0",
        "reflection = 'lambert', subsurface = 1",
    ];
    for (material, found) in materials.iter().zip(in_white_furnace(&materials)) {
        // A cover and a classical highlight are given room for the most that they could take.
        let is_cautious = ["specular", "clearcoat", "sheen"].iter().any(|word| material.contains(word));
        let least = if is_cautious { 0.88 } else { 0.96 };
        assert!(found.min_element() > least && found.max_element() < 1.03, "{material}: {found}");
    }
}

#[test]
fn in_a_white_furnace_no_other_lobe_gains_light() {
    let materials = [
        "roughness = 0.4, transmission = 1",
        "metallic = 1, roughness = 0.3, iridescence = 1",
        "preset = 'gold'",
        "diffuse = 3",
    ];
    for (material, found) in materials.iter().zip(in_white_furnace(&materials)) {
        assert!((0.5..1.03).contains(&found.max_element()), "{material}: {found}");
    }
}

#[test]
fn one_bounce_is_what_the_rasterizer_refines_to() {
    let sandbox = Sandbox::new();
    let scene = "camera = { position = [0, 3, 6], target = [0, 0.6, 0] }
        environment = { sky = 'day', sky_light = 0.5 }
        lights = [
            { type = 'directional', direction = [1, -1, -0.5], intensity = 0.5, size = 3 },
            { type = 'spot', position = [2, 4, 2], direction = [-1, -2, -1], intensity = 8, size = 0.2, color = [1, 0.5, 0.2] },
            { type = 'point', position = [-2, 1, 2], intensity = 0.4, shadows = false },
        ]
        materials.floor = { reflection = 'lambert', diffuse_map = 'builtin:chart' }
        materials.bricks = { diffuse_map = 'builtin:bricks', normal_map = 'builtin:bricks-normal', roughness = 0.7 }
        materials.holes = { reflection = 'lambert', diffuse = [0.2, 0.4, 0.8], diffuse_map = 'builtin:lattice', cutoff = 0.5 }
        objects = [
            { shape = 'plane', material = 'floor', scale = 3 },
            { shape = 'sphere', material = 'bricks', position = [1, 0.8, 0], scale = [-0.8, 0.8, 0.6] },
            { shape = 'plane', material = 'holes', position = [-1.2, 0.9, 0], rotation = [70, 0, 0], scale = 0.8, uv_projection = 'box' },
        ]";
    for projection in ["", "--ortho"] {
        let refined = sandbox.light(scene, &format!("--samples 128 --shadow-size 512 {projection}"));
        let traced = sandbox.light(scene, &format!("{RAW} --bounces 1 --samples 128 {projection}"));
        assert!(traced.distance(&refined) < 0.012, "{}", traced.distance(&refined));
        assert_near(mean_color(&traced, |_| true), mean_color(&refined, |_| true), 0.005);
    }
}

#[test]
fn a_glowing_square_lights_a_floor_by_its_form_factor() {
    // From a point to a parallel rectangle that has a corner above it, one unit up.
    let corner = |a: f32, b: f32| {
        let term = |a: f32, b: f32| a / a.hypot(1.0) * (b / a.hypot(1.0)).atan();
        (term(a, b) + term(b, a)) / (2.0 * PI)
    };
    let form_factor = |at: Vec2, x: [f32; 2]| {
        let strip = |edge: f32| corner(edge - at.x, 0.5 - at.y) + corner(edge - at.x, 0.5 + at.y);
        strip(x[1]) - strip(x[0])
    };
    let sandbox = Sandbox::new();
    sandbox.image("half.png", [64, 1], |uv| Vec3::splat((uv.x > 0.5).into()));
    // The eye looks through its back.
    for (lamp, object, span) in [
        ("", "", [-0.5, 0.5]),
        ("", ", casts_shadow = false", [-0.5, 0.5]),
        (", emission_map = 'half.png', wrap = 'clamp'", "", [0.0, 0.5]),
    ] {
        let scene = format!(
            "{FROM_ABOVE}materials.floor.reflection = 'lambert'
            materials.lamp = {{ reflection = 'lambert', diffuse = 0, emission = 2, two_sided = false {lamp} }}
            objects = [
                {{ shape = 'plane', material = 'floor' }},
                {{ shape = 'plane', material = 'lamp', position = [0, 1, 0], rotation = [180, 0, 0], scale = 0.5 {object} }},
            ]"
        );
        let picture = sandbox.light(&scene, &format!("{RAW} --size 16x16 --samples 512 --bounces 1"));
        picture.assert_is(0.025, |point| Some(Vec3::splat(2.0 * form_factor(point, span))));
        let errors: Vec<_> = picture.pixels().map(|(point, value)| value.x - 2.0 * form_factor(point, span)).collect();
        assert!(mean(&errors).abs() < 0.001, "{lamp}{object}: {}", mean(&errors));
    }
}

#[test]
fn glass_absorbs_by_beers_law() {
    let color = vec3(0.9, 0.6, 0.3);
    let material = format!(
        "roughness = 0, transmission = 1, ior = 1, specular_factor = 0, attenuation_color = {color}, attenuation_distance = 0.5"
    );
    let picture = with_white_sky()
        .light(&one(BALL, &material, "environment.sky = 'white.exr'"), &format!("{RAW} --size 32x32 --samples 128"));
    picture.assert_is(0.03, |point| Some(color.powf(2.0 * ball_normal(point)?.z / 0.5)));
}

#[test]
fn a_slab_passes_what_its_two_faces_leave_and_shifts_it_by_snells_law() {
    let scene = |turn: f32| {
        format!(
            "{FROM_FRONT}materials.glass = {{ transmission = 1, reflection = 'lambert' }}\nmaterials.lit.reflection = 'unlit'
            objects = [
                {{ shape = 'cube', material = 'glass', scale = [4, 4, 0.5], rotation = [0, {turn}, 0] }},
                {{ {WALL}, material = 'lit', position = [8, 0, -6], scale = 8 }},
            ]"
        )
    };
    let (sandbox, reflected) = (Sandbox::new(), 0.04);
    let straight = mean_color(&sandbox.light(&scene(0.0), &format!("{RAW} --samples 16")), |point| point.x > 0.1);
    assert_near(straight, Vec3::splat((1.0 - reflected) / (1.0 + reflected)), 0.005);

    let incidence = 40f32.to_radians();
    let refraction = (incidence.sin() / 1.5).asin();
    let shift = (incidence - refraction).sin() / refraction.cos();
    let lit = sandbox.light(&scene(40.0), &format!("{RAW} --samples 16")).reds(|_| true);
    let lit_width = 2.0 * lit.iter().filter(|&&value| value > 0.45).count() as f32 / lit.len() as f32;
    assert!((lit_width - (1.0 - shift)).abs() < 0.035, "{lit_width} for a shift of {shift}");
}

#[test]
fn a_mirror_shows_what_stands_before_it() {
    let scene = format!(
        "{FROM_FRONT}materials.mirror = {{ reflectivity = [0.9, 0.5, 0.2], diffuse = 0 }}\nmaterials.lit.reflection = 'unlit'
        objects = [
            {{ shape = 'plane', material = 'mirror', rotation = [90, 45, 0], scale = 2 }},
            {{ shape = 'sphere', material = 'lit', position = [5, 0.3, 0], scale = 0.5 }},
        ]"
    );
    Sandbox::new().light(&scene, &format!("{RAW} --samples 64 --size 32x32")).assert_is(0.03, |point| {
        let beyond_rim = point.distance(Vec2::new(0.0, 0.3)) - 0.5;
        (beyond_rim.abs() > 0.06).then_some(if beyond_rim < 0.0 { vec3(0.9, 0.5, 0.2) } else { Vec3::ZERO })
    });
}

#[test]
fn light_passes_a_blend_by_its_opacity_and_a_sheet_by_its_tint() {
    let sandbox = Sandbox::new();
    let sheet = "diffuse = [1, 0.5, 0.25], transmission = 1, thickness = 0, roughness = 0, specular_factor = 0";
    for (veil, passed) in [("diffuse = 0, opacity = 0.3", Vec3::splat(0.7)), (sheet, vec3(1.0, 0.5, 0.25))] {
        let scene = |lights: &str| {
            format!(
                "{FROM_ABOVE}{lights}\nmaterials.floor = {{ reflection = 'lambert', diffuse = 0.5 }}\nmaterials.veil = {{ {veil} }}
                objects = [{{ shape = 'plane', material = 'floor' }}, {{ shape = 'plane', material = 'veil', position = [0, 0.1, 0], scale = 99 }}]"
            )
        };
        sandbox.image("white.exr", [16, 8], |_| Vec3::ONE);
        for lights in
            ["lights = [{ type = 'directional', direction = [0, -1, 0.01] }]", "environment.sky = 'white.exr'"]
        {
            // Once on the way down, and once on the way up.
            let found =
                mean_color(&sandbox.light(&scene(lights), &format!("{RAW} --bounces 1 --size 32x32")), |_| true);
            assert_near(found, 0.5 * passed * passed, 0.012);
        }
    }
}

#[test]
fn wax_lets_light_out_on_the_far_side_and_furthest_in_the_colour_of_the_longest_radius() {
    let far_side = |subsurface: f32, thickness: f32| {
        let scene = one(
            &format!("shape = 'cube', scale = [3, 3, {}]", 0.5 * thickness),
            &format!(
                "reflection = 'lambert', diffuse = 0.8, subsurface = {subsurface}, subsurface_radius = [0.6, 0.3, 0.1]"
            ),
            "lights = [{ type = 'directional', direction = [0, 0, 1] }]",
        );
        mean_color(&Sandbox::new().light(&scene, &format!("{RAW} --size 32x32")), |_| true)
    };
    let (thin, thick) = (far_side(1.0, 0.2), far_side(1.0, 0.8));
    assert_eq!(far_side(0.0, 0.2), Vec3::ZERO);
    assert!(
        thin.x > thin.y && thin.y > thin.z && thin.x < 1.0 && thick.cmplt(thin).all() && thick.x > 0.02,
        "{thin} {thick}"
    );
}

#[test]
fn the_ground_keeps_its_shadow_in_alpha_as_the_rasterizer_does_and_catches_bounced_colour() {
    let sandbox = Sandbox::new();
    let scene = "camera = { position = [0, 5, 5], target = [0, 0, 0] }\nenvironment = { ground = true, background = 0.3 }
        lights = [{ type = 'directional', direction = [1, -1, 0] }]
        materials.m = { reflection = 'lambert', diffuse = [1, 0, 0] }\nobjects = [{ shape = 'cube', material = 'm', scale = 0.5 }]";
    for flags in ["", "--transparent"] {
        let refined = sandbox.light(scene, &format!("--samples 16 {flags}"));
        for denoising in ["", "--no-denoise"] {
            let traced = sandbox.light(scene, &format!("--trace --bounces 1 --samples 16 {flags} {denoising}"));
            assert!(traced.distance(&refined) < 0.004, "{flags} {denoising}: {}", traced.distance(&refined));
        }
        let beside_lit_face = sandbox.light(scene, &format!("--trace {flags}")).with_alpha_at(-0.26, -0.12);
        assert!(beside_lit_face.x > beside_lit_face.y + 0.03 && beside_lit_face.w > 0.03, "{flags}: {beside_lit_face}");
    }
}
