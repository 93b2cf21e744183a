//! The tracer's geometry, its denoiser, and its place among the commands.

use crate::support::*;
use glam::{Vec3, vec3};

const BLACK: &str = "reflection = 'lambert', diffuse = 0";

#[test]
fn no_ray_leaks_through_the_edges_of_a_closed_mesh() {
    let sandbox = with_white_sky();
    // So many copies are instances. A dark ball lets paths go on for a few bounces.
    for (segments, copies) in [(7, 1), (200, 1), (200, 4)] {
        let ball = |index| {
            format!(
                "{{ shape = 'sphere', segments = {segments}, material = 'm', rotation = [10, 20, 30], position = [{}, 0, 0] }},",
                3 * index
            )
        };
        let scene = format!(
            "camera = {{ position = [0.1, 0.2, 0.3], fov = 120 }}\nenvironment.sky = 'white.exr'
            materials.m = {{ reflection = 'lambert', diffuse = 0.5 }}\nobjects = [{}]",
            (0..copies).map(ball).collect::<String>()
        );
        let picture = sandbox.light(&scene, &format!("{RAW} --size 128x128 --samples 8"));
        assert_eq!(picture.reds(|_| true).into_iter().fold(0.0, f32::max), 0.0, "{segments} segments, {copies} copies");
    }
}

#[test]
fn no_surface_shadows_itself_at_any_scale_or_place() {
    let to_light = vec3(0.3, 0.4, 0.866).normalize();
    for (scale, offset) in [(1e-9, 0.0), (1.0, 0.0), (1e12, 0.0), (1.0, 1e7)] {
        let scene = format!(
            "camera = {{ position = [{offset}, 0, {:e}], target = [{offset}, 0, 0], ortho_height = {:e} }}
            lights = [{{ type = 'directional', direction = {} }}]\nmaterials.m.reflection = 'lambert'
            objects = [{{ {BALL}, material = 'm', scale = {scale:e}, position = [{offset}, 0, 0], rotation = [10, 20, 30] }}]",
            9.0 * scale,
            2.0 * scale,
            -to_light
        );
        let picture = Sandbox::new().light(&scene, &format!("{RAW} --samples 16 --bounces 1"));
        picture.assert_is(0.015, |point| Some(Vec3::splat(ball_normal(point)?.dot(to_light).max(0.0))));
    }
}

#[test]
fn instances_share_one_tree_and_look_as_copies_do() {
    let sandbox = Sandbox::new();
    let scene = |segments: [u32; 4]| {
        let scales = ["0.4", "[-0.4, 0.4, 0.4]", "[0.4, 0.2, 0.3]", "0.3"];
        let ball = |index: usize| {
            let (x, y) = (index as f32 % 2.0 - 0.5, (index / 2) as f32 - 0.5);
            format!(
                "{{ shape = 'sphere', segments = {}, material = 'm', position = [{x}, {y}, 0], scale = {}, rotation = [0, 30, 20] }},",
                segments[index], scales[index]
            )
        };
        let material = "diffuse_map = 'builtin:chart', normal_map = 'builtin:bricks-normal', two_sided = false";
        let light = "lights = [{ type = 'directional', direction = [1, -0.3, -0.6] }]";
        format!(
            "{FROM_FRONT}{light}\nmaterials.m = {{ {material} }}\nobjects = [{}]",
            (0..4).map(ball).collect::<String>()
        )
    };
    let records = |segments| {
        sandbox.write("scene.toml", format!("version = 1\n{}", scene(segments)));
        let words = format!("render {CHECKED} scene.toml -o out.exr --size 64x64 {RAW} --samples 16");
        let said = stderr(&sandbox.command(&words).env("SHADELIGHT_LOG", "debug").assert().success());
        let count: f32 = said.split("built a tree of ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        (count, Picture::open(&sandbox.path("out.exr")))
    };
    let (shared, copied) = (records([200; 4]), records([200, 202, 204, 206]));
    assert!(
        shared.0 < 0.3 * copied.0 && shared.1.distance(&copied.1) < 0.002,
        "{} {}",
        shared.0,
        shared.1.distance(&copied.1)
    );
}

#[test]
fn a_mesh_without_coordinates_reads_its_maps_at_zero_and_many_equal_triangles_are_one() {
    let sandbox = Sandbox::new();
    sandbox.image("grey.exr", [2, 2], |_| Vec3::splat(0.5));
    let points: String = (0..10).map(|index| format!("v {} -2 0\nv {0} 2 0\n", index as f32 / 4.0 - 1.1)).collect();
    let faces: String = (0..9)
        .map(|index| format!("f {} {} {} {}\n", 2 * index + 1, 2 * index + 3, 2 * index + 4, 2 * index + 2))
        .collect();
    sandbox.write("m.obj", points + &faces + &"f 1 3 4\n".repeat(3000));
    let scene = one("mesh = 'm.obj'", "reflection = 'unlit', diffuse_map = 'grey.exr'", "");
    sandbox.write("scene.toml", format!("version = 1\n{scene}"));
    sandbox.picture("scene.toml", "out.exr", &format!("{RAW} --samples 1")).assert_is(1e-3, |_| Some(Vec3::splat(0.5)));
}

#[test]
fn what_is_not_lit_keeps_its_rasterized_look() {
    let sandbox = Sandbox::new();
    sandbox.write("lines.obj", "v -1 0 2\nv 1 0 2\nv 0 -1 -2\nv 0 1 -2\nl 1 2\nl 3 4\n");
    let lines = "{ mesh = 'lines.obj', material = 'm' }, { shape = 'sphere', scale = 0.6, material = 'black' }";
    let scenes = [
        one(BALL, "reflection = 'toon', specular = 1, diffuse = [0.8, 0.3, 0.1]", &sun(Vec3::ONE)),
        one(BALL, "reflection = 'gooch'", &sun(Vec3::ONE)),
        one(BALL, "reflection = 'unlit', diffuse_map = 'builtin:chart'", ""),
        one(BALL, "diffuse = [0.8, 0.3, 0.1]", "environment.ambient = 0.5"),
        one(
            "shape = 'cube', rotation = [20, 30, 0], scale = 0.5",
            BLACK,
            "environment.background = 0.5\nrender = { edges = true, grid = true }",
        ),
        format!("{FROM_FRONT}materials.m.diffuse = [1, 0, 0]\nmaterials.black = {{ {BLACK} }}\nobjects = [{lines}]"),
    ];
    for scene in scenes {
        let distance = sandbox.light(&scene, "--trace --samples 16").distance(&sandbox.light(&scene, "--samples 16"));
        assert!(distance < 0.012, "{distance} in {scene}");
    }
    let ball = one(BALL, "", "");
    assert!(sandbox.light(&ball, "--trace --view normals") == sandbox.light(&ball, "--view normals"));
}

/// A wall that sees half of a sky of 2 shows its albedo, so the error is known.
fn error_on_a_wall(samples: u32, flags: &str) -> f32 {
    let sandbox = Sandbox::new();
    sandbox.image("stripes.exr", [16, 1], |uv| Vec3::splat(if (8.0 * uv.x).fract() < 0.5 { 0.1 } else { 0.7 }));
    sandbox.image("halves.exr", [64, 32], |uv| Vec3::splat(if uv.y > 0.5 { 2.0 } else { 0.0 }));
    let material = "reflection = 'lambert', diffuse_map = 'stripes.exr', filter = 'nearest'";
    let picture = sandbox
        .light(&one(WALL, material, "environment.sky = 'halves.exr'"), &format!("--trace --samples {samples} {flags}"));
    let error = |(point, value): (glam::Vec2, glam::Vec4)| {
        value.x - if (4.0 * point.x + 4.0).fract() < 0.5 { 0.1 } else { 0.7 }
    };
    mean(&picture.pixels().map(|pixel| error(pixel).powi(2)).collect::<Vec<_>>()).sqrt()
}

#[test]
fn the_denoiser_removes_noise_keeps_a_texture_sharp_and_converges() {
    let (noisy, few, many) = (error_on_a_wall(4, "--no-denoise"), error_on_a_wall(4, ""), error_on_a_wall(256, ""));
    assert!(few < 0.3 * noisy && many < 0.3 * few && many < 0.004, "{noisy} {few} {many}");
}

#[test]
fn the_denoiser_keeps_a_hard_shadow_and_what_a_mirror_shows() {
    let sandbox = Sandbox::new();
    let scene = "camera = { position = [0, 2, 5], target = [0, 0.5, 0] }\nenvironment = { sky = 'day', sky_light = 0.5 }
        lights = [{ type = 'directional', direction = [1, -1, 0.2] }]
        materials.floor = { reflection = 'lambert', diffuse_map = 'builtin:checker' }\nmaterials.mirror = { metallic = 1, roughness = 0 }
        objects = [{ shape = 'plane', material = 'floor', scale = 3 }, { shape = 'sphere', material = 'mirror', position = [0, 1, 0] }]";
    let converged = sandbox.codes(scene, &format!("{RAW} --samples 512"));
    let [noisy, denoised] =
        [RAW, "--trace"].map(|flags| sandbox.codes(scene, &format!("{flags} --samples 16")).distance(&converged));
    assert!(denoised < 0.9 * noisy, "{denoised} and {noisy}");
}

#[test]
fn the_same_input_gives_the_same_picture_alone_and_in_a_batch() {
    let (sandbox, flags) = (Sandbox::new(), "--size 96x54 --samples 4");
    sandbox.render(&format!("demo:room demo:caustics -o batch/{{name}}.exr {flags}")).success();
    let [first, second] = [(); 2].map(|()| sandbox.picture("demo:caustics", "alone.exr", flags));
    assert!(first == second && first == Picture::open(&sandbox.path("batch/caustics.exr")));
}

#[test]
fn a_traced_film_follows_the_pose_and_the_hidden_parts() {
    let sandbox = Sandbox::new();
    sandbox.write("puppet.glb", include_bytes!("../samples/puppet.glb"));
    let flags = "--fps 2 --transparent --no-ground --samples 8";
    for (name, more) in [("drawn", ""), ("traced", "--trace")] {
        sandbox.render(&format!("puppet.glb -o {name}/{{frame}}.png {flags} {more}")).success();
    }
    let cover = |name: &str| Picture::open(&sandbox.path(name)).pixels().map(|(_, value)| value.w).collect::<Vec<_>>();
    let apart = |a: &str, b: &str| mean(&cover(a).iter().zip(cover(b)).map(|(a, b)| (a - b).abs()).collect::<Vec<_>>());
    let frames = sandbox.list("drawn");
    assert!(apart(&format!("drawn/{}", frames[0]), &format!("drawn/{}", frames[1])) > 0.01);
    for frame in frames {
        assert!(apart(&format!("drawn/{frame}"), &format!("traced/{frame}")) < 0.005, "{frame}");
    }

    sandbox.write("two.obj", "o a\nv -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\no b\nv 5 5 1\nv 6 5 1\nv 5 6 1\nf 4 5 6\n");
    let scene = one("mesh = 'two.obj'", "reflection = 'unlit'", "");
    let shown = |flags: &str| mean_color(&sandbox.light(&scene, &format!("{RAW} --samples 1 {flags}")), |_| true).x;
    assert_eq!((shown(""), shown("--hide a")), (1.0, 0.0));
}

#[test]
fn bench_counts_the_rays_of_each_sample() {
    let sandbox = Sandbox::new();
    // Inside a white box no path ends, and none has a light to send a shadow ray to.
    sandbox.write("box.toml", "version = 1\ncamera.position = [0, 0, 0.5]\nmaterials.m.reflection = 'lambert'\nobjects = [{ shape = 'cube', material = 'm' }]");
    let run =
        sandbox.run(&format!("bench box.toml {CHECKED} --trace --bounces 3 --frames 1 --size 40x30 --json")).success();
    let figures: serde_json::Value = serde_json::from_str(&stdout(&run)).unwrap();
    let rays = figures["rays_per_second"].as_f64().unwrap() * figures["frame_ms"]["median"].as_f64().unwrap() / 1000.0;
    assert_eq!(rays.round(), 40.0 * 30.0 * 4.0);
    assert!(figures["passes"]["intersect"].is_f64() && figures["denoise_ms"].is_f64() && figures["tree_ms"].is_f64());
}

#[test]
fn bench_times_the_last_of_a_thousand_passes() {
    let sandbox = Sandbox::new();
    sandbox.write("ball.toml", format!("version = 1\n{}", one(BALL, BLACK, "")));
    let run = sandbox.run(&format!("bench ball.toml {CHECKED} --trace --bounces 255 --frames 1 --size 8x8 --json"));
    let figures: serde_json::Value = serde_json::from_str(&stdout(&run.success())).unwrap();
    assert!(figures["passes"]["expose"].is_f64());
}

#[test]
fn a_device_with_short_texel_buffers_traces_the_same() {
    let sandbox = Sandbox::new();
    let lattice = "diffuse_map = 'builtin:lattice', cutoff = 0.5, emission = 0.2";
    let expected = sandbox.light(&one("shape = 'cube', rotation = [20, 30, 0], scale = 0.6", lattice, ""), RAW);
    let mut command = sandbox.command(&format!("render {CHECKED} scene.toml -o short.exr --size 64x64 {RAW}"));
    command.env("SHADELIGHT_FAULTS", "small-buffers").assert().success();
    assert!(deviation(&expected.reds(|_| true)) > 0.05);
    assert!(Picture::open(&sandbox.path("short.exr")).distance(&expected) < 1e-4);

    // These are more paths than its largest buffer holds.
    let words = format!("render {CHECKED} scene.toml -o large.exr --size 128x128 --samples 1 {RAW}");
    sandbox.command(&words).env("SHADELIGHT_FAULTS", "small-buffers").assert().success();
}

#[test]
fn what_is_too_large_to_trace_is_refused_by_name() {
    let sandbox = Sandbox::new();

    let mut command = sandbox.command(&format!("render {CHECKED} demo:room -o a.png --size 8x8"));
    assert_says(
        &command.env("SHADELIGHT_FAULTS", "small-buffers").assert().failure(),
        &["demo:room", "ray tree", "limit of 2097152"],
    );
    assert_says(&sandbox.render("demo:room -o a.png --bounces 256").code(2), &["--bounces"]);
    assert!(sandbox.list("").is_empty());
}
