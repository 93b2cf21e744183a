//! The viewer, driven by real key presses and pointer moves.

use crate::models::{lift, place_of};
use crate::support::*;
use crate::window::*;
use glam::{Vec3, vec3};
use std::process::{Command, Stdio};

const BALL_SCENE: &str = "version = 1\nobjects = [{ shape = 'sphere' }]\nrender = { view = 'normals', samples = 1 }";

/// The direction to the camera, as the normal in the middle of a ball shows it.
fn facing(picture: &Picture) -> Vec3 {
    2.0 * picture.at(0.0, 0.0) - 1.0
}

pub fn covered(picture: &Picture) -> Vec<glam::Vec2> {
    picture.pixels().filter(|(_, value)| value.truncate() != Vec3::ZERO).map(|(point, _)| point).collect()
}

fn middle(picture: &Picture) -> Vec3 {
    (covered(picture).iter().sum::<glam::Vec2>() / covered(picture).len() as f32).extend(0.0)
}

#[test]
fn keys_and_drags_move_the_camera() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(sandbox.write("ball.toml", BALL_SCENE), "ball.toml", &[]);
    assert_eq!(desktop.title(), "ball.toml - shadelight");
    for (key, side) in [("3", Vec3::X), ("7", Vec3::Y), ("ctrl+1", Vec3::NEG_Z), ("1", Vec3::Z)] {
        desktop.send(&format!("key {key}"));
        assert_near(facing(&desktop.screenshot()), side, 0.03);
    }
    // A drag of the picture's height is 216°.
    desktop.send("at 400 350 mousedown 1 at 450 350 at 575 350 mouseup 1");
    assert_near(facing(&desktop.screenshot()), vec3(-54f32.to_radians().sin(), 0.0, 54f32.to_radians().cos()), 0.03);
    desktop.send("at 450 10 mousedown 1 at 450 690 mouseup 1");
    assert_near(facing(&desktop.screenshot()), Vec3::Y, 0.03);

    desktop.send("key 1 key 5");
    let framed = covered(&desktop.screenshot()).len() as f32;
    // winit counts a step for the press of a wheel button, and another for its release.
    desktop.send("at 445 350 click 5");
    assert!((covered(&desktop.screenshot()).len() as f32 / framed - 0.85f32.powi(4)).abs() < 0.02);
    desktop.send("mousedown 2 at 445 420 mouseup 2 keydown shift mousedown 1 at 445 490 mouseup 1 keyup shift");
    assert_near(middle(&desktop.screenshot()), vec3(0.0, -0.4, 0.0), 0.01);
    desktop.send("at 445 525 click 1 click 1");
    assert_near(middle(&desktop.screenshot()), vec3(0.0, 0.1, 0.0), 0.01);
    desktop.send("key Return");
    assert_near(middle(&desktop.screenshot()), Vec3::ZERO, 0.01);
    desktop.quit();
    assert_eq!(sandbox.list("").iter().filter(|name| name.contains("screenshot")).count(), 11, "none replaced another");
}

#[test]
fn the_panel_probes_and_edits_and_a_saved_scene_draws_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    let mut desktop = Desktop::new(&sandbox, "m.obj --camera front --samples 1", &[]);
    desktop.press("228 108");
    desktop.send("at 445 350");
    assert!(desktop.viewer.wait_for("probed Some").contains("normal: Vec3(0.0, 0.0, 1.0)"));
    let plain = desktop.screenshot();

    // The left end of the exposure slider is −5 stops.
    desktop.press("68 108");
    desktop.slide("111 243");
    assert!(desktop.screenshot().at(0.0, 0.0).x < 0.3 * plain.at(0.0, 0.0).x);
    desktop.slide("160 243");
    let before = desktop.screenshot();
    desktop.send("keydown ctrl at 400 350 mousedown 1 at 590 350 mouseup 1 keyup ctrl");
    assert!(desktop.screenshot().distance(&before) > 0.003, "the key light has moved");

    desktop.send("key e key g key h key z at 400 50 mousedown 1 at 480 120 mouseup 1 key ctrl+s");
    let (scene, shown) = (desktop.saved_file(), desktop.screenshot());
    desktop.quit();
    assert!(sandbox.picture(&scene, "again.png", "--size 310x700").distance(&shown) < 0.001);
}

#[test]
fn t_traces_at_rest_and_a_saved_scene_keeps_it() {
    let sandbox = Sandbox::new();
    let scene = "version = 1\ncamera.position = [0, 0, 1]\nrender = { tone_map = 'clamp', bounces = 1, samples = 2 }
        materials.m = { reflection = 'lambert', emission = 0.1 }\nobjects = [{ shape = 'cube', scale = 3, material = 'm' }]";
    let mut desktop = Desktop::new(sandbox.write("shell.toml", scene), "shell.toml", &[]);
    // One bounce doubles the light in a white shell.
    for (keys, light) in [("key t", 0.2), ("key t", 0.1), ("key t", 0.2)] {
        desktop.send(keys);
        desktop.viewer.wait_for("showed");
        desktop.viewer.wait_for("at rest");
        assert_near(desktop.screenshot().at(0.0, 0.0), Vec3::splat(srgb(light)), 0.01);
    }
    desktop.send("key ctrl+s");
    let saved = desktop.saved_file();
    desktop.quit();
    assert_near(sandbox.picture(&saved, "again.png", "").at(0.0, 0.0), Vec3::splat(srgb(0.2)), 0.01);
}

#[test]
fn a_bad_first_file_leaves_a_window_that_opens_it_once_it_is_mended() {
    let (sandbox, display) = (Sandbox::new(), crate::window::Display::new());
    let mut viewer = Viewer::new(sandbox.write("m.obj", "<html>"), "m.obj --samples 1", &[("DISPLAY", &display.name)]);
    viewer.wait_for("web page");
    sandbox.write("m.obj", TRIANGLE);
    viewer.wait_for("at rest");
}

#[test]
fn saving_reloads_and_keeps_the_camera_and_a_bad_file_keeps_the_scene() {
    let sandbox = Sandbox::new();
    let model = format!("mtllib a.mtl\nusemtl m\n{TRIANGLE}");
    sandbox.write("a.obj", &model).write("a.mtl", "newmtl m\nKd 1 0 0\n").write("b.obj", TRIANGLE);
    let mut desktop = Desktop::new(&sandbox, "a.obj --view albedo", &[]);
    desktop.send("at 400 350 mousedown 2 at 400 500 mouseup 2");
    let place_of = |picture: Picture, color: Vec3| {
        picture.pixels().filter(|(_, value)| value.truncate() == color).map(|(point, _)| point).collect::<Vec<_>>()
    };
    let red = place_of(desktop.screenshot(), Vec3::X);
    let mut after = |change: &dyn Fn(), words: &str| {
        change();
        desktop.viewer.wait_for(words);
        desktop.viewer.wait_for("showed");
        desktop.screenshot()
    };
    let rename = || {
        std::fs::rename(sandbox.write("new", "newmtl m\nKd 0 1 0\nmap_Kd t.png\n").path("new"), sandbox.path("a.mtl"))
            .unwrap()
    };
    assert!(red.len() > 1000 && place_of(after(&rename, "showing a.obj"), Vec3::Y) == red);
    assert!(place_of(after(&|| _ = sandbox.write("a.obj", "<html>"), "web page"), Vec3::Y) == red);
    assert!(place_of(after(&|| _ = sandbox.write("a.obj", &model), "showing a.obj"), Vec3::Y) == red);
    assert!(
        place_of(after(&|| _ = sandbox.image("t.png", [1, 1], |_| Vec3::ZERO), "showing a.obj"), Vec3::Y).is_empty()
    );

    for (key, title) in [("Right", "b.obj"), ("Left", "a.obj")] {
        desktop.send(&format!("key {key}"));
        desktop.viewer.wait_for(&format!("showing {title}"));
        desktop.viewer.wait_for("showed");
        assert_eq!(desktop.title(), format!("{title} - shadelight"));
    }
    desktop.quit();
}

#[test]
fn it_refines_to_the_picture_of_render_and_then_uses_no_processor() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(sandbox.write("m.obj", TRIANGLE), "m.obj --samples 4", &[]);
    let ticks = || {
        std::thread::sleep(std::time::Duration::from_secs(1));
        let status = std::fs::read_to_string(format!("/proc/{}/stat", desktop.viewer.process.0.id())).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
    };
    assert!((0..20).any(|_| ticks() == ticks()), "it never rests");
    assert!(desktop.screenshot().distance(&sandbox.picture("m.obj", "m.png", "--size 310x700 --samples 4")) < 0.001);
    desktop.quit();
}

#[test]
fn the_window_resizes_minimizes_spins_and_follows_the_scale_factor() {
    let sandbox = Sandbox::new();
    let mut desktop =
        Desktop::new(sandbox.write("ball.toml", BALL_SCENE), "ball.toml", &[("WINIT_X11_SCALE_FACTOR", "1.2")]);
    assert_eq!(desktop.screenshot().0.dimensions(), (372, 840));
    let id = desktop.id.clone();
    desktop.send(&format!("key Tab windowsize --sync {id} 1 1 windowminimize --sync {id} windowactivate --sync {id} windowsize --sync {id} 300 200"));
    desktop.viewer.wait_for("of 300x200");
    let before = facing(&desktop.screenshot());
    desktop.send("key space");
    assert!((0..200).any(|_| facing(&desktop.screenshot()).distance(before) > 0.2));
    desktop.quit();
}

#[test]
fn it_recovers_from_a_lost_surface_or_device_and_on_an_srgb_surface() {
    let sandbox = Sandbox::new();
    let faults = "srgb-surface,surface-lost=2,out-of-date=3,device-lost=4,out-of-memory=30";
    let mut desktop =
        Desktop::new(sandbox.write("ball.toml", BALL_SCENE), "ball.toml", &[("SHADELIGHT_FAULTS", faults)]);
    for _ in 0..5 {
        desktop.send("key 3");
        desktop.viewer.wait_for("at rest");
    }
    assert_near(facing(&desktop.screenshot()), Vec3::X, 0.03);
    let log = desktop.viewer.heard.join("\n");
    assert!(["surface was lost", "device was lost", "out of memory"].iter().all(|words| log.contains(words)), "{log}");
    desktop.quit();
}

#[test]
fn it_opens_on_wayland() {
    let sandbox = Sandbox::new();
    let folder = sandbox.write("m.obj", TRIANGLE).path("");
    let mut weston = Command::new("weston");
    weston
        .args(["--backend=headless-backend.so", "--use-pixman", "--socket=test", "--idle-time=0"])
        .env("XDG_RUNTIME_DIR", &folder);
    let _weston = start(weston.stdout(Stdio::null()).stderr(Stdio::null()));
    sandbox.shell("until [ -S test ]; do sleep 0.05; done").success();
    let mut viewer = Viewer::new(
        &sandbox,
        "m.obj --size 500x300 --samples 2",
        &[("WAYLAND_DISPLAY", "test"), ("XDG_RUNTIME_DIR", folder.to_str().unwrap())],
    );
    viewer.wait_for("at rest");
    // Headless Weston has no keyboard. The viewer ends by itself at any validation message, so a reload shows that it had none.
    sandbox.write("m.obj", TRIANGLE);
    viewer.wait_for("showing m.obj");
    viewer.wait_for("at rest");
    assert!(!viewer.heard.iter().any(|line| line.starts_with("error")), "{:?}", viewer.heard);
}

#[test]
fn p_plays_and_pauses_the_slider_sets_the_time_and_a_saved_scene_keeps_the_pose() {
    let sandbox = Sandbox::new();
    let mut desktop =
        Desktop::new(sandbox.write("m.glb", lift()), "m.glb --camera front --ortho --samples 2 --hide lobby", &[]);
    let height = |picture: &Picture| place_of(picture, Vec3::X).unwrap().y;
    desktop.send("key p");
    let first = height(&desktop.screenshot());
    assert!((0..200).any(|_| (height(&desktop.screenshot()) - first).abs() > 0.1), "it plays");
    desktop.send("key p");
    desktop.viewer.wait_for("at rest");
    assert!(desktop.screenshot() == desktop.screenshot(), "it is paused");

    // The left end of the slider is the clip's start, where the cabin is lowest of the 5 units that are framed.
    desktop.slide("316 668");
    desktop.viewer.wait_for("at rest");
    assert!((height(&desktop.screenshot()) + 0.8 * 4.0 / 5.0).abs() < 0.01);
    desktop.slide("450 668");
    desktop.viewer.wait_for("at rest");
    desktop.send("key ctrl+s");
    let (scene, shown) = (desktop.saved_file(), desktop.screenshot());
    desktop.quit();
    assert!(height(&shown) > 0.1 && sandbox.picture(&scene, "again.png", "--size 310x700").distance(&shown) < 0.001);
}

#[test]
fn a_failure_lowers_the_quality_and_repeated_ones_end_the_viewer() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE);
    // The thirtieth submission is one of refinement.
    let mut desktop = Desktop::new(&sandbox, "m.obj --samples 64", &[("SHADELIGHT_FAULTS", "device-lost=30")]);
    desktop.send("key ctrl+s");
    let saved = String::from_utf8(sandbox.read(&desktop.saved_file())).unwrap();
    assert!(saved.contains("samples = 1\n") && saved.contains("msaa = 1\n"), "{saved}");

    // Frames finish between these.
    let faults = [20, 40, 60, 80].map(|count| format!("device-lost={count}")).join(",");
    let variables = [("DISPLAY", desktop.display.name.as_str()), ("SHADELIGHT_FAULTS", &faults)];
    let mut viewer = Viewer::new(&sandbox, "demo:octopus --size 320x200", &variables);
    viewer.wait_for("error: the Vulkan device was lost");
    assert_eq!(viewer.heard.iter().filter(|line| line.contains("started again")).count(), 3);
    assert_eq!(viewer.process.0.wait().unwrap().code(), Some(1));
    desktop.quit();
}

#[test]
fn walking_keeps_its_height_looks_around_on_the_spot_and_is_saved() {
    let sandbox = crate::indoors::with_room(1.0);
    let flags = "--camera-position 2,1.5,2 --camera-target 2,1,-2 --near 0.05 --samples 1 --msaa 1 --shadow-size 256";
    let mut desktop = Desktop::new(&sandbox, &format!("room.obj {flags}"), &[]);
    let camera_after = |desktop: &mut Desktop, words: &str| {
        desktop.send(&format!("{words} key ctrl+s"));
        let name = desktop.saved_file();
        let saved: toml::Table = String::from_utf8(sandbox.read(&name)).unwrap().parse().unwrap();
        assert_eq!(saved["camera"]["near"].as_float(), Some(0.05));
        let [position, target] =
            ["position", "target"].map(|key| Vec3::from_array(saved["camera"][key].clone().try_into().unwrap()));
        (position, (target - position).normalize(), name)
    };
    let (ahead, ..) = camera_after(&mut desktop, "keydown w sleep 0.2 keyup w");
    assert!(ahead.z < 2.0 && ahead.truncate().abs_diff_eq(glam::vec2(2.0, 1.5), 1e-4), "{ahead}");
    let (aside, ..) = camera_after(&mut desktop, "keydown a sleep 0.2 keyup a keydown q sleep 0.05 keyup q");
    assert!(aside.x < 2.0 && aside.y < 1.5 && (aside.z - ahead.z).abs() < 1e-4, "{aside}");
    let (still, look, name) = camera_after(&mut desktop, "at 450 350 mousedown 1 at 420 350 at 330 350 mouseup 1");
    assert!(still == aside && look.x < -0.2, "{still} and {look}");

    let shown = desktop.screenshot();
    assert!(sandbox.picture(&name, "saved.png", "--size 310x700").distance(&shown) < 0.005);
    desktop.send("key Escape");
    let (orbited, ..) = camera_after(&mut desktop, "at 450 350 mousedown 1 at 420 350 at 330 350 mouseup 1");
    assert!(orbited != still);
    desktop.quit();
}
