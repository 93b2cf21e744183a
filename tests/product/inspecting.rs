//! The viewer's tools, in a real window. Its picture is 310 × 700 pixels, to the right of the panel.

use crate::gltf_file::Gltf;
use crate::support::*;
use crate::viewer::covered;
use crate::window::Desktop;
use glam::{Vec2, Vec3};
use serde_json::json;

/// A unit is 50 pixels, and the origin is at (445, 350) in the window.
const STAGE: &str =
    "version = 1\ncamera = { position = [0, 0, 20], ortho_height = 14 }\nrender = { view = 'normals' }\n";

/// Three squares of one name, a metre wide and two apart, of which the last is twice as high.
fn tiles(sandbox: &Sandbox) -> &Sandbox {
    let tile =
        |x: f32, height: f32| json!({ "name": "tile", "mesh": 0, "translation": [x, 0, 0], "scale": [1, height, 1] });
    let nodes = [json!({ "name": "wall", "children": [1, 2, 3] }), tile(-2.5, 1.0), tile(-0.5, 1.0), tile(1.5, 2.0)];
    sandbox.write("m.glb", Gltf::new().finish(json!({ "nodes": nodes })));
    sandbox.write("s.toml", format!("{STAGE}objects = [{{ mesh = 'm.glb' }}]"))
}

fn tiles_in(picture: &Picture) -> [bool; 3] {
    [-2.0, 0.0, 2.0].map(|x| picture.at(x / 7.0, 0.5 / 7.0) != Vec3::ZERO)
}

/// The least and the greatest corner of the selection's line, which is at its fullest in the first pixel outside the part.
fn outline_in(window: &image::RgbImage) -> Option<[[u32; 2]; 2]> {
    let orange = window.enumerate_pixels().filter(|(.., color)| color.0[0] == 255 && color.0[1].abs_diff(153) < 2);
    let places: Vec<_> = orange.map(|(x, y, _)| glam::UVec2::new(x, y)).collect();
    Some([places.iter().copied().reduce(glam::UVec2::min)?.into(), places.into_iter().reduce(glam::UVec2::max)?.into()])
}

#[test]
fn a_click_selects_and_outlines_a_part_and_f_frames_it() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(tiles(&sandbox), "s.toml", &[]);
    let plain = desktop.screenshot();
    // A hand that trembles has still clicked.
    desktop.send("at 545 300 mousedown 1 at 546 302 mouseup 1");
    assert!(desktop.viewer.wait_for("selected").ends_with("tile: 1 × 2 × 0 m, 2 triangles"));
    desktop.look_until(|window| outline_in(window) == Some([[519, 249], [570, 350]]));
    assert!(desktop.screenshot() == plain, "neither the line nor the tremor is in the picture");

    // It fills four fifths of the width, and so is 248 × 496 pixels.
    let framed = covered(&desktop.change("key f"));
    assert!(framed.len().abs_diff(248 * 496) < 1000 && framed.iter().sum::<Vec2>().length() < 200.0);
    desktop.send("at 400 30 click 1");
    desktop.viewer.wait_for("selected nothing");
    desktop.look_until(|window| outline_in(window).is_none());
    desktop.quit();
}

#[test]
fn a_group_of_a_joined_mesh_is_selected_and_outlined_alone() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.obj", "v 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nv 0 3 0\nv 2 3 0\ng low\nf 1 2 3 4\ng high\nf 4 3 6 5\n");
    let mut desktop =
        Desktop::new(sandbox.write("s.toml", format!("{STAGE}objects = [{{ mesh = 'm.obj' }}]")), "s.toml", &[]);
    desktop.send("at 480 250 click 1");
    assert!(desktop.viewer.wait_for("selected").ends_with("high: 2 × 2 × 0, 2 triangles"));
    desktop.look_until(|window| outline_in(window) == Some([[444, 199], [545, 300]]));
    desktop.quit();
}

#[test]
fn the_tree_hides_searches_and_isolates_and_a_saved_scene_keeps_it() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(tiles(&sandbox), "s.toml", &[]);
    // The rows are 20 pixels apart, from the wall's at 161. This is the second tile's tick.
    assert_eq!(tiles_in(&desktop.change("at 44 201 click 1")), [true, false, true]);
    desktop.send("at 345 325 click 1");
    assert_eq!(tiles_in(&desktop.change("key Delete")), [false, false, true]);
    assert_eq!(tiles_in(&desktop.change("key u")), [true; 3]);

    // What is typed there is no key of the viewer's, and leaves only the wall's row.
    desktop.press("100 138");
    desktop.send("key w key a key l key Return");
    desktop.press("75 201");
    desktop.press("60 161");
    assert!(desktop.viewer.wait_for("selected").ends_with("wall: 5 × 2 × 0 m, 6 triangles"));

    desktop.send("at 445 325 click 1");
    let shown = desktop.change("key i");
    desktop.send("key ctrl+s");
    let saved = desktop.saved_file();
    desktop.quit();
    assert_eq!(tiles_in(&shown), [false, true, false]);
    assert!(sandbox.picture(&saved, "again.png", "--size 310x700 --strict") == shown);
}

#[test]
fn a_reload_keeps_the_flags_patterns_and_later_what_the_user_has_hidden() {
    let sandbox = Sandbox::new();
    let model = |names: &[&str]| -> String {
        let group = |(x, name): (usize, &&str)| format!("g {name}\nv {x} 0 0\nv {x}.5 0 0\nv {x} 1 0\nf -3 -2 -1\n");
        names.iter().enumerate().map(group).collect()
    };
    let mut desktop =
        Desktop::new(sandbox.write("m.obj", model(&["base", "bolt1"])), "m.obj --view normals --hide bolt*", &[]);
    let hidden_after = |desktop: &mut Desktop, names: &[&str]| {
        sandbox.write("m.obj", model(names));
        desktop.viewer.wait_for("showing");
        desktop.send("key ctrl+s");
        let saved = String::from_utf8(sandbox.read(&desktop.saved_file())).unwrap();
        saved.lines().filter(|line| line.starts_with("hide")).collect::<String>()
    };
    assert_eq!(hidden_after(&mut desktop, &["base", "bolt1", "bolt2"]), "hide = [\"bolt*\"]");
    desktop.look_until(|_| true);
    desktop.change("at 32 181 click 1");
    assert_eq!(hidden_after(&mut desktop, &["bolt3", "bolt2", "base", "bolt1"]), "hide = [\"bolt2\"]");
    desktop.quit();
}

#[test]
fn a_cube_measures_its_edge_and_its_face_s_diagonal_in_the_file_s_unit() {
    let sandbox = Sandbox::new();
    sandbox.write("m.usda", "#usda 1.0\n(metersPerUnit = 0.001)\ndef Cube \"block\" { double size = 4 }\n");
    let mut desktop =
        Desktop::new(sandbox.write("s.toml", format!("{STAGE}objects = [{{ mesh = 'm.usda' }}]")), "s.toml", &[]);
    // Each click is a few pixels off its corner, and one is beside the cube.
    desktop.send("key m at 349 254 click 1 at 550 247 click 1");
    assert!(desktop.viewer.wait_for("measured").ends_with(" 4 mm"));
    desktop.send("at 349 254 click 1 at 541 446 click 1");
    assert!(desktop.viewer.wait_for("measured").ends_with(" 5.6569 mm"));
    // Away from any vertex, these are 150 pixels apart.
    desktop.send("at 400 290 click 1 at 490 410 click 1");
    assert!(desktop.viewer.wait_for("measured").ends_with(" 3 mm"));
    desktop.send("key Escape at 445 350 click 1");
    assert!(desktop.viewer.wait_for("selected").contains("block: 4 × 4 × 4 mm"));
    desktop.quit();
}

#[test]
fn x_cuts_the_slider_moves_the_plane_and_a_saved_scene_keeps_it() {
    let sandbox = Sandbox::new();
    let mut desktop =
        Desktop::new(sandbox.write("s.toml", format!("{STAGE}objects = [{{ {BALL}, scale = 2 }}]")), "s.toml", &[]);
    let flat_share = |picture: &Picture| {
        let flat = picture.pixels().filter(|(_, value)| value.truncate().abs_diff_eq(Vec3::new(0.5, 0.5, 1.0), 0.005));
        flat.count() as f32 / (std::f32::consts::PI * 100.0 * 100.0)
    };
    assert!(flat_share(&desktop.screenshot()) < 0.01);
    assert!(flat_share(&desktop.change("key x")) > 0.97);

    desktop.look_until(|_| true);
    desktop.slide("470 668");
    desktop.look_until(|_| true);
    desktop.send("key ctrl+s");
    let (saved, shown) = (desktop.saved_file(), desktop.screenshot());
    let text = String::from_utf8(sandbox.read(&saved)).unwrap();
    let depth: f32 = text.split_once("section = \"z=").unwrap().1.split('"').next().unwrap().parse().unwrap();
    assert!(depth > 0.5 && (flat_share(&shown) - (1.0 - depth * depth / 4.0)).abs() < 0.03, "at {depth}");
    assert!(flat_share(&desktop.change("key x")) < 0.01);
    assert!(desktop.change("key x").distance(&shown) < 0.001, "the plane comes back");
    desktop.quit();
    assert!(sandbox.picture(&saved, "again.png", "--size 310x700").distance(&shown) < 0.001);
}

#[test]
fn the_wheel_never_gets_inside_a_surface_that_is_drawn_simplified() {
    let sandbox = Sandbox::new();
    let scene = format!("version = 1\nobjects = [{{ {BALL} }}]\nrender = {{ view = 'normals' }}");
    let mut desktop = Desktop::new(sandbox.write("s.toml", scene), "s.toml", &[]);
    desktop.send("at 470 330 click --repeat 60 --delay 1 4 key ctrl+s");
    let saved: toml::Table = String::from_utf8(sandbox.read(&desktop.saved_file())).unwrap().parse().unwrap();
    let eye = Vec3::from(saved["camera"]["position"].clone().try_into::<[f32; 3]>().unwrap());
    // From inside, the normal would be that of the far wall. The faces lie up to 0.0003 below the true sphere.
    assert!((0.9997..1.001).contains(&eye.length()), "{}", eye.length());
    desktop.look_until(|_| true);
    assert_near(2.0 * desktop.screenshot().at(0.0, 0.0) - 1.0, eye, 0.03);
    desktop.quit();
}

#[test]
fn the_keys_work_under_a_russian_and_a_greek_layout() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(tiles(&sandbox), "s.toml", &[]);
    for layout in ["ru", "gr"] {
        sandbox.shell(&format!("setxkbmap -display {} {layout}", desktop.display.name)).success();
        // By their codes, these are E, and Ctrl with S.
        desktop.send("key 26 key 37+39");
        let saved = String::from_utf8(sandbox.read(&desktop.saved_file())).unwrap();
        assert!(saved.contains(&format!("edges = {}", layout == "ru")), "{saved}");
    }
    desktop.quit();
}

#[test]
fn names_in_any_script_get_a_font_and_only_they_cause_a_search() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(sandbox.write("m.obj", format!("g Rädchen\n{TRIANGLE}")), "m.obj --samples 1", &[]);
    // Each is there twice, in letters that differ. As empty boxes, the two would look alike.
    let names = ["车轮", "前门", "ひだ", "りさ", "عجلة", "لاسم", "גלגל", "שמאל", "ล้อ", "ซ้า", "ếệ", "ướ"];
    desktop.look_until(|_| true);
    sandbox.write("m.obj", names.map(|name| format!("g {name}\n{TRIANGLE}")).concat());
    desktop.viewer.wait_for("showing m.obj");
    assert!(!desktop.viewer.heard.iter().any(|line| line.contains("system font")));
    assert!(desktop.viewer.wait_for("system font").ends_with("none has []"));
    desktop.look_until(|window| {
        let row = |index: u32| image::imageops::crop_imm(window, 45, 151 + 20 * index, 100, 20).to_image();
        (0..6).all(|pair| row(2 * pair) != row(2 * pair + 1))
    });
    desktop.quit();
}

#[test]
fn all_the_tools_at_once_fit_any_window_and_a_scale_factor_of_two() {
    let sandbox = Sandbox::new();
    let words = "demo:octopus --time 0 --view normals --size 512x300";
    let mut desktop =
        Desktop::of_any_size(&sandbox, words, &[("WINIT_X11_SCALE_FACTOR", "2"), ("PATH", "/nonexistent")]);
    desktop.send("key 7 at 802 290 click 1");
    assert!(desktop.viewer.wait_for("selected").contains("triangles"));
    desktop.look_until(|window| outline_in(window).is_some());
    desktop.send("key x key m key h key z key ctrl+o");
    desktop.viewer.wait_for("no file dialog");
    for (width, height) in [(640, 900), (600, 90), (90, 600), (2, 2), (1200, 880)] {
        desktop.send(&format!("windowsize --sync {} {width} {height}", desktop.id));
        desktop.viewer.wait_for(&format!("x{height} in"));
    }
    desktop.look_until(|_| true);
    desktop.send("key Escape").look_until(|_| true);
    desktop.send("key Escape");
    desktop.quit();
}
