//! What a model brings with it: parts, clips, cameras and lights.

use crate::gltf_file::{Gltf, square};
use crate::support::*;
use glam::{Vec3, vec3};
use serde_json::{Value, json};
use std::f32::consts::PI;

/// A red square that goes 4 up in 2 seconds, and a blue one beside it that stays.
pub fn lift() -> Vec<u8> {
    let mut file = Gltf::new();
    let mut clip =
        file.clip(json!({ "node": 1, "path": "translation" }), "LINEAR", &[0.0, 2.0], &[[0.0; 3], [0.0, 4.0, 0.0]]);
    clip["name"] = "rise".into();
    let plain = |color: [u8; 4]| json!({ "pbrMetallicRoughness": { "baseColorFactor": color }, "extensions": { "KHR_materials_unlit": {} } });
    file.finish(json!({
        "nodes": [{ "name": "shaft", "children": [1] }, { "name": "cabin", "mesh": 0 }, { "name": "lobby", "mesh": 1, "translation": [2, 0, 0] }],
        "meshes": [square(json!({ "material": 0 })), square(json!({ "material": 1 }))],
        "materials": [plain([1, 0, 0, 1]), plain([0, 0, 1, 1])],
        "animations": [clip],
    }))
}

/// The middle of what has this colour.
pub fn place_of(picture: &Picture, color: Vec3) -> Option<glam::Vec2> {
    let points: Vec<_> =
        picture.pixels().filter(|(_, it)| it.truncate().distance(color) < 0.3).map(|(at, _)| at).collect();
    (!points.is_empty()).then(|| points.iter().sum::<glam::Vec2>() / points.len() as f32)
}

#[test]
fn info_gives_the_posed_size_and_the_names() {
    let sandbox = Sandbox::new();
    sandbox.write("m.glb", lift()).write("m.obj", TRIANGLE);
    let info = |words: &str| {
        serde_json::from_str::<Value>(&stdout(&sandbox.run(&format!("info --json {words}")).success())).unwrap()
    };
    let facts = info("m.glb");
    assert_eq!(facts["animations"], json!([{ "name": "rise", "seconds": 2.0 }]));
    assert_eq!(
        facts["parts"],
        json!([{ "name": "shaft", "children": [{ "name": "cabin", "children": [] }] }, { "name": "lobby", "children": [] }])
    );
    assert_eq!(
        [&facts["metres_per_unit"], &facts["cameras"], &facts["variants"]],
        [&json!(1.0), &json!([]), &json!([])]
    );
    assert!(info("m.obj")["metres_per_unit"].is_null());
    for (words, size) in [
        ("m.glb", [3.0, 1.0, 0.0]),
        ("m.glb --time 1", [3.0, 3.0, 0.0]),
        ("m.glb --animation rise --time 2", [3.0, 5.0, 0.0]),
        ("m.glb --hide shaft", [1.0, 1.0, 0.0]),
        ("m.obj --up z", [1.0, 0.0, 1.0]),
    ] {
        assert_near(serde_json::from_value::<[f32; 3]>(info(words)["size"].clone()).unwrap().into(), size.into(), 1e-6);
    }
    assert!(
        stdout(&sandbox.run("info m.glb").success())
            .contains("animations\n  rise (2.00 s)\n\nparts\n  shaft\n    cabin\n")
    );
}

#[test]
fn parts_are_hidden_by_name_and_a_wrong_name_gets_the_right_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("m.glb", lift());
    for (flags, shown) in
        [("--hide shaft", [false, true]), ("--only c*", [true, false]), ("--only c* --only lobby", [true, true])]
    {
        let picture = sandbox.picture("m.glb", "m.png", flags);
        assert_eq!([Vec3::X, Vec3::Z].map(|color| place_of(&picture, color).is_some()), shown, "{flags}");
    }
    assert_says(&sandbox.render("m.glb -o m.png --hide *").success(), &["all its parts are hidden"]);
    assert_says(&sandbox.render("m.glb -o m.png --use-lights").success(), &["no lights of its own"]);
    for (flags, words) in
        [("--hide cabn", "`shaft`, `cabin`, `lobby`"), ("--animation 1", "`rise`"), ("--use-camera 0", "none")]
    {
        assert_says(&sandbox.render(&format!("m.glb -o m.png {flags}")).code(1), &["m.glb", words]);
    }
}

#[test]
fn a_files_own_light_follows_the_formula_of_gltf_as_its_own_camera_sees_it() {
    let light = json!({ "type": "point", "intensity": 3.0 * PI, "range": 2, "color": [1, 0.5, 0] });
    let file = Gltf::new().finish(json!({
        "nodes": [
            { "mesh": 0, "scale": [4, 4, 4], "translation": [-2, -2, 0] },
            { "translation": [0, 0, 1], "extensions": { "KHR_lights_punctual": { "light": 0 } } },
            { "camera": 0, "translation": [0, 0, 4] },
        ],
        "meshes": [square(json!({ "material": 0 }))],
        "materials": [{}],
        // The wall is seen from −1 to 1.
        "cameras": [{ "name": "front", "type": "perspective", "perspective": { "yfov": 2.0 * 0.25f32.atan(), "znear": 1 } }],
        "extensions": { "KHR_lights_punctual": { "lights": [light] } },
    }));
    let picture = Sandbox::new().write("m.glb", file).picture(
        "m.glb",
        "m.exr",
        "--use-lights --use-camera front --reflection lambert --strict",
    );
    picture.assert_is(0.01, |point| {
        let distance = point.extend(1.0).length();
        Some(vec3(3.0, 1.5, 0.0) * (1.0 - (distance / 2.0).powi(4)) / distance.powi(3))
    });
}

#[test]
fn a_morphed_mesh_without_normals_is_lit_by_its_faces() {
    let mut file = Gltf::new();
    let target = file.floats(&crate::gltf_file::SQUARE.map(|[x, ..]| [0.0, 0.0, -0.75 * x]));
    let file = file.finish(json!({ "meshes": [square(json!({ "targets": [{ "POSITION": target }] }))], "nodes": [{ "mesh": 0, "weights": [1] }] }));
    let picture = Sandbox::new().write("m.glb", file).picture("m.glb", "m.png", "--view normals --camera front");
    assert_near(2.0 * picture.at(0.0, 0.0) - 1.0, vec3(0.6, 0.0, 0.8), 0.02);
}

#[test]
fn bench_plays_a_clip_that_is_chosen() {
    let sandbox = Sandbox::new();
    sandbox.write("m.glb", lift());
    for (flags, draws_shadows) in [("", false), ("--animation 0", true), ("--animation 0 --time 1", false)] {
        let run = sandbox.run(&format!("bench m.glb {CHECKED} --size 32x32 --frames 3 --json {flags}")).success();
        assert_eq!(serde_json::from_str::<Value>(&stdout(&run)).unwrap()["passes"]["shadow"].is_f64(), draws_shadows);
    }
}
