//! From inside a model and from below it, and the near plane.

use crate::support::*;
use glam::{Vec3, vec3};

const FROM_A_CORNER: &str = "--camera-position 2,1.5,2 --camera-target 0,0.5,0 --fov 60";

/// A closed grey room, 6 wide and 2.6 high, with a red crate in its middle.
pub fn with_room(scale: f32) -> Sandbox {
    let solid = |material: &str, min: Vec3, max: Vec3| {
        let corner =
            |bits: u8| Vec3::select(glam::BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), max, min) * scale;
        let corners: String = (0..8).map(corner).map(|it| format!("v {} {} {}\n", it.x, it.y, it.z)).collect();
        let faces = "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -4 -2 -6\nf -7 -5 -1 -3\nf -8 -7 -3 -4\nf -6 -2 -1 -5\n";
        format!("usemtl {material}\n{corners}{faces}")
    };
    let room = solid("wall", vec3(-3.0, 0.0, -3.0), vec3(3.0, 2.6, 3.0));
    let sandbox = Sandbox::new();
    sandbox.write("room.mtl", "newmtl wall\nKd .7 .7 .7\nnewmtl crate\nKd .7 .05 .05\n");
    sandbox.write(
        "room.obj",
        format!("mtllib room.mtl\n{room}{}", solid("crate", vec3(-0.5, 0.0, -0.5), vec3(0.5, 0.9, 0.5))),
    );
    sandbox
}

fn red_share(picture: &Picture) -> f32 {
    mean(&picture.pixels().map(|(_, it)| f32::from(it.x > 0.25 && it.x > 1.6 * it.y)).collect::<Vec<_>>())
}

#[test]
fn a_closed_room_is_about_as_bright_drawn_refined_and_traced_at_any_scale() {
    for (scale, flags) in [(1.0, ""), (1e-3, ""), (1e4, ""), (1.0, "--samples 16"), (1.0, "--trace --samples 8")] {
        let [x, y, low] = [2.0, 1.5, 0.5].map(|length| length * scale);
        let camera = format!("--camera-position {x},{y},{x} --camera-target 0,{low},0 --fov 60");
        let picture = with_room(scale).picture("room.obj", "o.png", &format!("{camera} {flags}"));
        let walls = mean_color(&picture, |point| point.x.abs() > 0.6).y;
        // An albedo of 0.7 under light of about 0.55.
        assert!((walls - srgb(0.385)).abs() < 0.1 && red_share(&picture) > 0.04, "{walls} with {flags:?} at {scale}");
    }
}

#[test]
fn a_room_is_lit_if_its_walls_are_blended_or_the_near_plane_lies_in_a_solid_or_far_from_the_camera() {
    let sandbox = with_room(1.0);
    let is_lit =
        |flags: &str| sandbox.picture("room.obj", "o.png", &format!("{flags} --samples 8")).at(-0.48, 0.1).y > 0.45;
    assert!(is_lit(&format!("{FROM_A_CORNER} --near 2.8")));
    assert!(is_lit("--camera-position 0,1.3,20 --camera-target 0,1.3,0 --near 17.5"));
    sandbox.write("room.mtl", "newmtl wall\nKd .7 .7 .7\nd 0.99\nnewmtl crate\nKd .7 .05 .05\n");
    assert!(is_lit(FROM_A_CORNER));
}

#[test]
fn the_lamp_indoors_casts_a_shadow_beside_what_stands_there() {
    let sandbox = with_room(1.0);
    let draw = |casts: bool, camera: &str| {
        let scene = format!(
            "environment.extra_light = 'as-needed'\nobjects = [{{ mesh = 'room.obj' }},
            {{ shape = 'cube', scale = 0.3, position = [1.2, 0.3, 0], casts_shadow = {casts} }}]"
        );
        sandbox.light(&scene, &format!("{camera} --size 160x120"))
    };
    for camera in [FROM_A_CORNER, "--camera-position 2.9,2.5,2.9 --fov 50", "--camera-position 2.5,0.05,2 --fov 60"] {
        let (shaded, plain) = (draw(true, camera), draw(false, camera));
        assert!(
            shaded.pixels().zip(plain.pixels()).filter(|((_, a), (_, b))| a.y < 0.3 * b.y).count() > 15,
            "{camera}"
        );
    }
}

#[test]
fn no_light_leaks_into_a_closed_room_and_a_scene_file_gets_no_lamp() {
    let sandbox = with_room(1.0);
    for (light, flags) in [
        ("type = 'directional', direction = [0.4, -1, -0.6]", ""),
        ("type = 'directional', direction = [0.03, -0.5, -0.9], size = 4", ""),
        ("type = 'directional', direction = [-1, -0.3, -1], size = 4", "--samples 64 --sky studio"),
        ("type = 'point', position = [5, 6, 2], intensity = 50", ""),
    ] {
        sandbox.write("s.toml", format!("version = 1\nobjects = [{{ mesh = 'room.obj' }}]\nlights = [{{ {light} }}]"));
        let picture = sandbox.picture("s.toml", "o.exr", &format!("{FROM_A_CORNER} --size 160x120 {flags}"));
        picture.assert_is(0.004, |_| Some(Vec3::ZERO));
    }
}

#[test]
fn an_underside_reads_as_well_as_a_top_in_a_picture_and_in_a_dataset() {
    let sandbox = with_room(1.0);
    let [top, bottom] = ["top", "bottom"].map(|side| sandbox.picture("room.obj", "o.png", &format!("--camera {side}")));
    assert!(bottom.at(0.5, 0.5).y > 0.85 * top.at(0.5, 0.5).y);
    for (folder, elevation) in [("above", "80,85"), ("below", "-85,-80")] {
        let flags = format!("--views 1 --elevation={elevation} --passes color --size 32x32");
        sandbox.run(&format!("dataset room.obj -o {folder} {flags} {CHECKED}")).success();
    }
    let [above, below] = ["above", "below"].map(|folder| {
        let listing: serde_json::Value =
            serde_json::from_slice(&sandbox.read(&format!("{folder}/room/transforms.json"))).unwrap();
        Picture::open(&sandbox.path(folder).join("room").join(listing["frames"][0]["file_path"].as_str().unwrap()))
    });
    assert!(below.at(0.3, 0.0).y > 0.85 * above.at(0.3, 0.0).y);
}

#[test]
fn nothing_nearer_than_the_near_plane_is_seen_but_it_casts_its_shadow() {
    let sandbox = Sandbox::new();
    // The roof is 5 from the camera, and shades the floor's left half.
    let things = "objects = [{ shape = 'plane', scale = 9, material = 'floor' },
            { shape = 'plane', scale = 2, position = [-2, 4, 0], material = 'roof' }]
        materials = { floor = { reflection = 'lambert', diffuse = 0.5 }, roof = { reflection = 'lambert', diffuse = [1, 0, 0] } }
        lights = [{ type = 'directional', direction = [0, -1, 0] }]";
    for (lens, flags) in [("ortho_height = 2", ""), ("fov = 12", ""), ("ortho_height = 2", RAW), ("fov = 12", RAW)] {
        let scene = |key| format!("{things}\ncamera = {{ position = [0, 9, 0], up = [0, 0, -1], {lens} {key} }}");
        for (key, near, left) in
            [("", "--near 4.9", Vec3::X), ("", "--near 5.1", Vec3::ZERO), (", near = 8", "", Vec3::ZERO)]
        {
            let picture = sandbox.light(&scene(key), &format!("{near} {flags} --bounces 1 --samples 1"));
            picture
                .assert_is(0.01, |at| (at.x.abs() > 0.1).then_some(if at.x < 0.0 { left } else { Vec3::splat(0.5) }));
        }
    }
    assert_says(&sandbox.render("scene.toml -o o.png --near -1").code(2), &["--near", "from 0"]);
}

#[test]
fn an_orthographic_camera_can_stand_indoors() {
    let sandbox = with_room(1.0);
    let seen = |flags| red_share(&sandbox.picture("room.obj", "o.png", &format!("{FROM_A_CORNER} --ortho {flags}")));
    assert!(seen("") == 0.0 && seen("--near 0") > 0.04);
}
