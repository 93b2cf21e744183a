//! What a texture must keep when it is small in the picture, and what must stay out.

use crate::support::*;
use glam::{Vec3, Vec4Swizzles, vec3};
use serde_json::{Value, json};

const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];

/// The mean of the colour and of alpha, both premultiplied.
fn mean_of(picture: &Picture) -> glam::Vec4 {
    picture.pixels().map(|(_, value)| value).sum::<glam::Vec4>() / picture.pixels().count() as f32
}

#[test]
fn thin_cut_outs_keep_their_cover_and_their_colour_in_any_number_of_layers() {
    let sandbox = Sandbox::new();
    // One column in eight is solid, and the others are a red that is too faint to pass.
    sandbox.image_with_alpha("wires.png", 512, |x, _| if x % 8 == 0 { GREEN } else { [1.0, 0.0, 0.0, 0.3] });
    sandbox.image("color.png", [512; 2], |uv| if (uv.x * 64.0).fract() < 0.125 { Vec3::Y } else { Vec3::X });
    sandbox.image("mask.png", [512; 2], |uv| Vec3::splat(((uv.x * 64.0).fract() < 0.125).into()));
    for (maps, layers, flags) in [
        ("diffuse_map = 'wires.png'", 1, "--msaa 1"),
        ("diffuse_map = 'wires.png'", 1, "--samples 8"),
        ("diffuse_map = 'wires.png'", 5, "--msaa 4"),
        ("diffuse_map = 'color.png', opacity_map = 'mask.png'", 1, "--msaa 4"),
    ] {
        let walls: String =
            (0..layers).map(|z| format!("{{ {WALL}, material = 'm', position = [0, 0, {z}] }},")).collect();
        let scene = format!(
            "version = 1\n{FROM_FRONT}objects = [{walls}]\nmaterials.m = {{ {maps}, cutoff = 0.5, uv_scale = 4 }}"
        );
        let found = mean_of(&sandbox.write("s.toml", scene).picture(
            "s.toml",
            "s.exr",
            &format!("--view albedo --transparent {flags}"),
        ));
        let cover = 1.0 - 0.875f32.powi(layers);
        assert!(found.abs_diff_eq(cover * glam::Vec4::from(GREEN), 0.08 * cover), "{found} in {maps} with {flags}");
    }
}

#[test]
fn a_cut_outs_edge_is_smooth_under_msaa() {
    let sandbox = Sandbox::new();
    sandbox.image("ramp.exr", [16, 16], |uv| Vec3::splat(0.8 * uv.x + 0.2 * uv.y));
    sandbox.write(
        "s.toml",
        "version = 1\n".to_owned() + &one(WALL, "opacity_map = 'ramp.exr', cutoff = 0.5, wrap = 'clamp'", ""),
    );
    // The edge is the line x + y / 4 = 0, a pixel is 1 / 32 wide, and a sample is a quarter of it.
    sandbox.picture("s.toml", "s.exr", "--view albedo --transparent --msaa 4").assert_is(0.2, |point| {
        (point.y.abs() < 0.8).then(|| Vec3::splat((0.5 + 32.0 * (point.x + 0.25 * point.y)).clamp(0.0, 1.0)))
    });
}

/// 8 × 8 squares that fill the view, each with the middle half of its cell of `t.png`.
fn write_patches(sandbox: &Sandbox) {
    let mut model = String::from("mtllib m.mtl\nusemtl m\n");
    for cell in 0..64u8 {
        let (column, row) = (f32::from(cell % 8), f32::from(cell / 8));
        for (x, y) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)] {
            model += &format!("v {} {} 0\n", (column + x) / 4.0 - 1.0, (row + y) / 4.0 - 1.0);
            model += &format!("vt {} {}\n", (column + 0.25 + 0.5 * x) / 8.0, (row + 0.25 + 0.5 * y) / 8.0);
        }
        model += "f -4/-4 -3/-3 -2/-2 -1/-1\n";
    }
    sandbox.write("m.obj", model).write("m.mtl", "newmtl m\nmap_Kd t.png");
}

#[test]
fn an_atlas_filler_shows_at_no_size_nor_beside_a_triangle() {
    let sandbox = Sandbox::new();
    write_patches(&sandbox);
    // The small image is pixel art, whose filler is left alone: only the centroid keeps it out.
    for (side, flags) in [(512, "--size 13x13"), (512, "--size 150x150"), (32, "--size 75x75 --filter nearest")] {
        sandbox.image("t.png", [side; 2], |uv| {
            if ((uv * 8.0).fract() - 0.5).abs().max_element() < 0.25 { Vec3::Z } else { Vec3::X }
        });
        let picture = sandbox.picture("m.obj", "m.exr", &format!("--view albedo --transparent --msaa 4 {flags}"));
        assert!(mean_of(&picture).z > 0.2 && picture.reds(|_| true).iter().all(|&red| red < 0.004), "{flags}");
    }
}

/// A square that fills the view from the front, with `t.png` as texture 0.
fn square_with(sandbox: &Sandbox, material: Value, sampler: Value, flags: &str) -> Picture {
    let numbers = [-1f32, -1., 0., 1., -1., 0., -1., 1., 0., 1., 1., 0., 0., 1., 1., 1., 0., 0., 1., 0.];
    let accessor = |offset, kind| json!({ "bufferView": 0, "byteOffset": offset, "componentType": 5126, "type": kind, "count": 4 });
    let root = json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 0 }] }],
        "accessors": [accessor(0, "VEC3"), accessor(48, "VEC2")],
        "bufferViews": [{ "buffer": 0, "byteLength": 80 }],
        "buffers": [{ "uri": "m.bin", "byteLength": 80 }],
        "images": [{ "uri": "t.png" }],
        "samplers": [sampler],
        "textures": [{ "source": 0, "sampler": 0 }],
        "materials": [material],
    });
    sandbox.write("m.gltf", root.to_string()).write("m.bin", numbers.map(f32::to_le_bytes).concat());
    sandbox.light(&format!("{FROM_FRONT}objects = [{{ mesh = 'm.gltf' }}]"), flags)
}

#[test]
fn alpha_that_means_nothing_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.image_with_alpha("t.png", 256, |x, _| if x % 4 == 0 { [1.0; 4] } else { [0.0; 4] });
    let opaque = json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } });
    let glowing = json!({ "alphaMode": "BLEND", "emissiveFactor": [1, 1, 1], "emissiveTexture": { "index": 0 } });
    for (material, flags) in [(opaque, "--view albedo"), (glowing, "")] {
        square_with(&sandbox, material, json!({}), flags).assert_is(0.005, |_| Some(Vec3::splat(0.25)));
    }
}

#[test]
fn gltf_may_magnify_by_the_nearest_texel_and_still_average_when_small() {
    let sandbox = Sandbox::new();
    let material = json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } });
    let draw = |side| {
        sandbox.image_with_alpha("t.png", side, |x, _| [(x % 2) as f32, 0.0, 0.0, 1.0]);
        square_with(&sandbox, material.clone(), json!({ "magFilter": 9728, "minFilter": 9987 }), "--view albedo")
    };
    draw(2).assert_is(0.002, |point| Some(Vec3::X * f32::from(point.x > 0.0)));
    draw(256).assert_is(0.005, |_| Some(0.5 * Vec3::X));
}

#[test]
fn an_exr_is_premultiplied_and_its_heights_may_be_any_number() {
    let sandbox = Sandbox::new();
    sandbox.image_with_alpha("veil.exr", 4, |_, _| [0.25, 0.5, 0.0, 0.5]);
    let veil = sandbox.light(&one(WALL, "diffuse_map = 'veil.exr'", ""), "--view albedo --transparent");
    assert_near(mean_of(&veil).xyw(), vec3(0.25, 0.5, 0.5), 0.002);
    sandbox.image("slope.exr", [64, 64], |uv| Vec3::splat(10.0 * uv.x - 30.0));
    sandbox
        .light(&one(WALL, "bump_map = 'slope.exr', bump_scale = 0.05", ""), "--view normals")
        .assert_is(0.005, |point| (point.x.abs() < 0.9).then(|| 0.5 + 0.5 * vec3(-0.25, 0.0, 1.0).normalize()));
}

#[test]
fn msaa_leaves_no_seam_on_a_floor_that_repeats_its_texture_into_the_distance() {
    let sandbox = Sandbox::new();
    sandbox.image("t.png", [2, 2], |uv| Vec3::splat((uv.y > 0.5).into()));
    let draw = |flags: &str| {
        let floor = "objects = [{ shape = 'plane', scale = 50, material = 'm' }]\nmaterials.m = { diffuse_map = 't.png', uv_scale = [1, 1000] }";
        let camera = "camera = { position = [0, 0.1, 0.1], target = [0, 0, 0] }";
        sandbox.write("s.toml", format!("version = 1\n{camera}\n{floor}")).picture("s.toml", "s.exr", flags)
    };
    // The stripes run along the rows.
    let uneven = |picture: Picture| {
        picture.0.rows().filter(|row| deviation(&row.clone().map(|it| it[0]).collect::<Vec<_>>()) > 0.02).count()
    };
    assert_eq!(uneven(draw("--view albedo --msaa 4")), 0);
    assert!(
        uneven(draw("--view albedo --msaa 4 --filter nearest")) <= 4,
        "only where a stripe's edge crosses the diagonal"
    );
}
