//! The passes of a dataset, against the geometry that they picture.

use crate::dataset_folder::*;
use crate::gltf_file::{Gltf, square};
use crate::support::*;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use serde_json::json;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

fn sides(set: &Dataset) -> Vec<DVec3> {
    set.views().map(|view| set.pose(view).z_axis.truncate()).collect()
}

#[test]
fn depth_lands_on_the_surface_from_all_around_and_far_from_the_origin() {
    for center in [DVec3::ZERO, DVec3::new(450_000.125, 310.0, -5_400_000.25)] {
        let (sandbox, middle) = (Sandbox::new(), center + 1.5 * DVec3::X);
        let set = sandbox.write("m.toml", ball_and_cube(center)).dataset("m.toml", "--views 20 --size 96x72 --seed 7");
        assert_shows_ball_and_cube(&set, |point| point - center);
        let distance = |view| set.pose(view).w_axis.truncate().distance(middle);
        assert!(set.views().all(|view| (distance(view) - distance(0)).abs() < 1e-4));
        let is_inside = |hit: &Hit| hit.pixel.cmpgt(DVec2::ONE).all() && hit.pixel.cmplt(DVec2::new(95.0, 71.0)).all();
        assert!(set.all_hits().iter().all(is_inside));
        assert!((set.number(0, "camera_angle_x") - 2.0 * (48.0 / set.number(0, "fl_x")).atan()).abs() < 1e-12);
        assert_eq!(set.listing["parts"], json!({ "1": "sphere", "2": "cube" }));
    }
}

#[test]
fn views_cover_the_sphere_or_a_band_and_a_seed_turns_them() {
    let sandbox = Sandbox::new();
    let sides = |flags: &str| {
        sides(&sandbox.write("m.obj", TRIANGLE).dataset("m.obj", &format!("--size 8x8 --passes mask {flags}")))
    };
    let (plain, turned) = (sides("--views 40"), sides("--views 40 --seed 1"));
    // A cap with a fortieth of the sphere has a radius of 18.2°.
    let nearest = |side: &DVec3| {
        plain.iter().map(|other| side.angle_between(*other).to_degrees()).filter(|&it| it > 1e-3).fold(180.0, f64::min)
    };
    assert!(turned.iter().all(|side| nearest(side) < 1.5 * 18.2) && plain.iter().all(|side| nearest(side) > 18.2));
    let angles = |sides: &[DVec3]| Vec::from_iter(sides.iter().map(|side| side.angle_between(sides[7])));
    assert!(
        angles(&plain).iter().zip(angles(&turned)).all(|(a, b)| (a - b).abs() < 1e-6)
            && plain[0].distance(turned[0]) > 0.01
    );

    let ring = sides("--views 8 --elevation 30,30 --seed 5");
    assert!(ring.iter().all(|side| (side.y - 0.5).abs() < 1e-9));
    assert!(ring.windows(2).all(|pair| (pair[0].xz().angle_to(pair[1].xz()).abs() - TAU / 8.0).abs() < 1e-9));
    assert!(sides("--views 9 --elevation -30,0").iter().all(|side| (-0.5..=0.0).contains(&side.y)));
    assert!(sides("--views 2 --elevation 90,90").iter().all(|side| side.distance(DVec3::Y) < 1e-9));
}

#[test]
fn a_normalized_model_fills_a_unit_cube_with_the_same_pictures() {
    let sandbox = with_ball_and_cube();
    let [plain, set] =
        ["", "--normalize"].map(|flag| sandbox.dataset("m.toml", &format!("--views 4 --size 64x64 {flag}")));
    assert_shows_ball_and_cube(&set, |point| 5.0 * point + 1.5 * DVec3::X);
    let center: [f64; 3] = serde_json::from_value(set.listing["normalization"]["center"].clone()).unwrap();
    assert!(DVec3::from(center).distance(1.5 * DVec3::X) < 1e-9 && set.listing["normalization"]["scale"] == 0.2);
    let [before, after] = [&plain, &set].map(|set| Picture::open(&set.file(1, "file_path")));
    assert!(before.distance(&after) < 1e-3);

    // A section and a camera are given in the new world.
    let cut = sandbox.dataset("m.toml", "--normalize --section x=0.3 --camera-position 2,0,0 --size 64x64");
    assert!(cut.views().len() == 1 && cut.pose(0).w_axis.truncate().distance(2.0 * DVec3::X) < 1e-6);
    assert!(cut.all_hits().iter().all(|hit| (hit.point.x - 0.3).abs() < 1e-5 && hit.part == "cube"));
}

#[test]
fn views_without_perspective_land_on_the_surface_too() {
    assert_shows_ball_and_cube(&with_ball_and_cube().dataset("m.toml", "--views 4 --size 80x64 --ortho"), |point| {
        point
    });
}

/// The wall's texture is far smaller than a pixel, and larger than a picture of this size is read with.
#[test]
fn a_cut_out_has_depth_only_where_its_own_texels_are_solid() {
    let sandbox = Sandbox::new();
    let stripes = image::GrayAlphaImage::from_fn(8192, 4, |x, _| [255, if x % 32 < 16 { 255 } else { 0 }].into());
    stripes.save(sandbox.path("stripes.png")).unwrap();
    sandbox.write("m.toml", format!("version = 1\n{}", one(WALL, "diffuse_map = 'stripes.png', cutoff = 0.5", "")));
    let sets = ["", "--anisotropy 16"].map(|flag| sandbox.dataset("m.toml", &format!("--views 6 --size 64x64 {flag}")));
    for hit in sets.iter().flat_map(Dataset::all_hits) {
        let texel = (hit.point.x + 1.0) * 4096.0;
        // A pixel is 200 texels wide, and a corner is rounded by a 512th of one.
        assert!(hit.point.z.abs() < 2e-4 && (texel + 1.5).rem_euclid(32.0) < 19.0, "texel {texel} of {hit:?}");
    }
}

#[test]
fn a_blended_surface_counts_from_half_opacity_and_glass_always() {
    let sandbox = Sandbox::new();
    for (material, height, alpha) in
        [("opacity = 0.4", 0.0, 255), ("opacity = 0.6", 0.5, 153), ("transmission = 1", 0.5, 255)]
    {
        let objects = format!("objects = [{{ {WALL} }}, {{ {WALL}, position = [0, 0, 0.5], material = 'm' }}]");
        sandbox.write("m.toml", format!("version = 1\n{objects}\nmaterials.m = {{ {material} }}"));
        let hits = sandbox
            .dataset("m.toml", "--camera front --ortho --size 32x32 --passes depth,normals,albedo,mask")
            .all_hits();
        assert!(hits.iter().all(|hit| (hit.point.z - height).abs() < 1e-5 && hit.albedo[3] == alpha), "{material}");
    }
}

#[test]
fn normals_are_mapped_and_on_the_side_that_is_seen() {
    let (sandbox, tilted) = (Sandbox::new(), Vec3::new(0.6, 0.0, 0.8));
    sandbox.image("tilt.exr", [2, 2], |_| 0.5 * tilted + 0.5);
    sandbox.write("m.toml", format!("version = 1\n{}", one(WALL, "normal_map = 'tilt.exr'", "")));
    for hit in sandbox.dataset("m.toml", "--views 8 --size 48x48").all_hits() {
        assert!(hit.normal.distance(tilted.as_dvec3() * hit.to_eye.z.signum()) < 3e-3, "{hit:?}");
    }
}

/// A pixel that rounding gave to such a face would meet its plane far beyond its edge.
#[test]
fn depth_stays_on_a_face_that_is_seen_nearly_edge_on() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", "version = 1\nobjects = [{ shape = 'plane' }]");
    let hits = sandbox
        .dataset("m.toml", "--views 150 --elevation 0.02,0.2 --size 256x17 --fov 2 --passes depth,normals,albedo,mask")
        .all_hits();
    for hit in hits {
        assert!(hit.point.xz().abs().max_element() < 1.002 && hit.normal == DVec3::Y, "{hit:?}");
    }
}

/// At an outline a face is seen edge-on, and a front meets a back.
#[test]
fn no_normal_flips_at_an_outline() {
    let sandbox = Sandbox::new();
    for (segments, shading) in [(12, "flat"), (12, "phong"), (64, "phong")] {
        let ball = format!("shape = 'sphere', segments = {segments}, shading = '{shading}'");
        sandbox.write("m.toml", format!("version = 1\n{}", one(&ball, "opacity = 0.9", "")));
        let hits =
            sandbox.dataset("m.toml", "--views 40 --seed 3 --size 64x64 --passes depth,normals,albedo,mask").all_hits();
        assert_eq!(hits.iter().filter(|hit| hit.normal.dot(hit.point) < 0.0).count(), 0, "{ball}");
    }
}

#[test]
fn a_mask_tells_apart_the_groups_of_one_mesh_and_its_instances_and_hiding_keeps_the_numbers() {
    let sandbox = Sandbox::new();
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 2 0 0\nv 3 0 0\nv 2 1 0\nv 4 0 0\nv 4.5 1 0\nv 5 0 0\nv 5.5 1 0\n";
    sandbox.write("m.obj", format!("{corners}o a\nf 1 2 3\no b\x1b\u{202e}\nf 4 5 6\no c\nl 7 8\no d\nl 9 10\n"));
    sandbox.write("m.toml", "version = 1\nobjects = [{ mesh = 'm.obj' }, { mesh = 'm.obj', position = [0, 2, 0] }]");
    let names = ["a", "b\x1b\u{202e}", "c", "d"];
    for (flags, shown) in [("", &[1, 2, 3, 4, 5, 6, 7, 8][..]), ("--hide a --hide c", &[2, 4, 6, 8])] {
        let set = sandbox.dataset("m.toml", &format!("--camera front --size 128x96 {flags}"));
        for hit in set.all_hits() {
            let place = [1.5, 3.5, 4.75].partition_point(|&border| border < hit.point.x);
            assert!(hit.part == names[place] && hit.point.z.abs() < 1e-4, "{hit:?}");
        }
        let numbers = BTreeSet::from_iter(image::open(set.file(0, "mask_path")).unwrap().into_luma16().into_raw());
        assert!(numbers.iter().skip(1).eq(shown), "{numbers:?}");
        assert!(std::fs::read(set.folder.join("transforms.json")).unwrap().is_ascii());
    }
}

/// The square's morph lifts it along z by its weight, which its node mirrors.
#[test]
fn a_posed_model_is_where_its_clip_has_it() {
    let (sandbox, mut file) = (Sandbox::new(), Gltf::new());
    let lift = file.floats(&[[0.0, 0.0, 1.0]; 4]);
    let clip = file.clip(json!({ "node": 0, "path": "weights" }), "LINEAR", &[0.0, 1.0], &[[0.0], [2.0]]);
    let (mesh, node) =
        (square(json!({ "targets": [{ "POSITION": lift }] })), json!({ "mesh": 0, "scale": [1, 1, -1] }));
    let keys = json!({ "meshes": [mesh], "nodes": [node], "animations": [clip] });
    sandbox.write("m.glb", file.finish(keys));
    let flags = "--views 4 --size 48x48 --animation 0";
    assert!(
        sandbox
            .dataset("m.glb", &format!("{flags} --time 0.75"))
            .all_hits()
            .iter()
            .all(|hit| (hit.point.z + 1.5).abs() < 1e-4)
    );

    let played = sandbox.dataset("m.glb", &format!("{flags} --fps 4"));
    assert_eq!((played.views().len(), played.number(15, "time"), played.pose(1)), (16, 1.0, played.pose(13)));
    for view in played.views() {
        let seconds = played.number(view, "seconds");
        assert_eq!(seconds, (view / 4) as f64 / 4.0);
        assert!(played.hits(view).iter().all(|hit| (hit.point.z + 2.0 * seconds).abs() < 1e-4));
    }
    assert!(played.all_hits().iter().any(|hit| hit.point.z < -1.0));
}

/// A matte ball has n·l of a sun's light, from whichever side it is seen.
#[test]
fn the_lights_stay_fixed_to_the_world_and_the_look_flags_apply() {
    let (sandbox, to_light) = (Sandbox::new(), Vec3::new(0.6, 0.8, 0.0));
    sandbox.write("m.toml", format!("version = 1\n{}", one(BALL, "diffuse = 1, specular = 1", &sun(to_light))));
    let mut depths = BTreeSet::new();
    for quality in ["", "--samples 4", "--trace --no-denoise --samples 4 --bounces 1"] {
        let look = "--reflection lambert --tone-map clamp --exposure -1";
        let set = sandbox.dataset("m.toml", &format!("--views 3 --size 48x48 {look} {quality}"));
        for view in set.views() {
            let color = Picture::open(&set.file(view, "file_path")).0;
            for hit in set.hits(view).iter().filter(|hit| hit.normal.dot(hit.to_eye) > 0.5) {
                let (expected, pixel) = (0.5 * hit.normal.as_vec3().dot(to_light), hit.pixel.as_uvec2());
                let found = color.get_pixel(pixel.x, pixel.y)[0];
                assert!(expected < 0.1 || (found - srgb(expected)).abs() < 0.04, "{quality}: {found} at {hit:?}");
            }
        }
        depths.insert(std::fs::read(set.file(2, "depth_file_path")).unwrap());
    }
    assert_eq!(depths.len(), 1);
}

#[test]
fn the_studio_does_not_turn_with_a_view() {
    let sandbox = Sandbox::new();
    let placed = sandbox.write("m.obj", TRIANGLE).dataset("m.obj", "--camera back --size 32x32 --passes color");
    let cameras = placed.folder.join("transforms.json");
    let given = sandbox.dataset("m.obj", &format!("--cameras {} --passes color", cameras.display()));
    assert!(Picture::open(&placed.file(0, "file_path")) == Picture::open(&given.file(0, "file_path")));
    assert_eq!(files_below(&placed.folder).len(), 2);
}

#[test]
fn a_device_with_short_submissions_draws_the_same_passes() {
    let sandbox = with_ball_and_cube();
    let words = format!("dataset m.toml -o gpu {CHECKED} --views 2 --size 256x256 --passes depth,mask");
    sandbox.command(&words).env("SHADELIGHT_FAULTS", "gpu,watchdog=80000").assert().success();
    let plain = sandbox.dataset("m.toml", "--views 2 --size 256x256 --passes depth,mask");
    assert!(files_below(&plain.folder) == files_below(&sandbox.path("gpu/m")));
}
