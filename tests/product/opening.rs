//! Opening files from within the viewer, and what it remembers.

use crate::support::*;
use crate::window::Desktop;

const SETTINGS: &str = "config/shadelight/viewer.toml";

#[test]
fn the_dialog_opens_a_file_and_the_viewer_draws_while_it_waits() {
    let sandbox = Sandbox::new();
    // With no portal, rfd runs zenity. This one answers when it is told to.
    let dialog = format!("#!/bin/sh\ncd {}\nmkfifo answer\ncat answer\n", sandbox.path("").display());
    sandbox
        .write("a.obj", TRIANGLE)
        .write("b ü.obj", TRIANGLE)
        .write("bin/zenity", dialog)
        .shell("chmod +x bin/zenity")
        .success();
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut desktop = Desktop::new(&sandbox, "a.obj --samples 1", &[("PATH", &path)]);
    let before = desktop.screenshot();
    desktop.send("key ctrl+o");
    sandbox.shell("until [ -p answer ]; do sleep 0.05; done").success();
    let meanwhile = desktop.change("key 7");
    sandbox.shell("echo \"$PWD/b ü.obj\" > answer").success();
    desktop.viewer.wait_for("showing b ü.obj");
    assert!(meanwhile != before);
    desktop.quit();
}

#[test]
fn with_no_dialog_a_path_is_typed_and_recent_files_are_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("a.obj", TRIANGLE).write("exit.obj", TRIANGLE);
    let mut desktop = Desktop::new(&sandbox, "a.obj --samples 1", &[("PATH", "/nonexistent")]);
    desktop.send("at 30 62 click 1");
    desktop.viewer.wait_for("no file dialog");
    desktop.look_until(|_| true);
    // The first Enter finds no file, and the box stays.
    desktop.send("type exit").send("key Return").look_until(|_| true);
    desktop.send("type .obj").send("key Return");
    desktop.viewer.wait_for("showing exit.obj");
    desktop.press("85 62");
    desktop.press("90 107");
    desktop.viewer.wait_for("showing a.obj");
    desktop.quit();
}

#[test]
fn the_window_and_the_panel_are_remembered_and_damage_is_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE).write(SETTINGS, b"window_size = [\xff");
    let start = || Desktop::of_any_size(&sandbox, "m.obj --view normals", &[]);
    let mut desktop = start();
    assert_eq!(desktop.screenshot().0.dimensions(), (1280 - 290, 720));
    desktop.press("228 108");
    desktop.send(&format!("key Tab windowsize --sync {} 500 400", desktop.id));
    desktop.viewer.wait_for("of 500x400");
    desktop.quit();

    Desktop::new(&sandbox, "m.obj --view normals", &[]).quit();
    let mut desktop = start();
    assert_eq!(desktop.screenshot().0.dimensions(), (500, 400), "a flag's size is for one run");
    // Only the tab that was left open probes.
    desktop.send("key Tab at 400 200");
    desktop.viewer.wait_for("probed");
    desktop.quit();
}
