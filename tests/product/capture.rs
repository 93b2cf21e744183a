//! Captures, replayed by RenderDoc itself.

use crate::support::*;
use crate::window::{Desktop, Display};
use serde_json::Value;

fn run_replay(sandbox: &Sandbox, capture: &str, flags: &[&str]) -> String {
    let display = Display::new();
    let mut script = assert_cmd::Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/replay.py"));
    let run = script
        .arg(sandbox.path(capture))
        .args(flags)
        .env("DISPLAY", &display.name)
        .timeout(PATIENCE)
        .assert()
        .success();
    stdout(&run)
}

fn replay(sandbox: &Sandbox, capture: &str) -> Value {
    serde_json::from_str(&run_replay(sandbox, capture, &["--json"])).unwrap()
}

fn draws<'a>(replay: &'a Value, pass: &str) -> Vec<&'a Value> {
    let draws: Vec<_> = replay.as_array().unwrap().iter().filter(|draw| draw["pass"] == pass).collect();
    assert!(!draws.is_empty(), "no {pass} in {replay}");
    draws
}

#[test]
fn renderdoc_shows_the_passes_the_bias_the_mip_levels_and_the_anisotropy() {
    let sandbox = Sandbox::new();
    sandbox.image("wood.png", [64, 20], |uv| uv.extend(0.0));
    let rest = "lights = [{ type = 'directional', direction = [1, -1, -1] }]\nenvironment.sky = 'studio'";
    sandbox.light(&one("shape = 'torus'", "diffuse_map = 'wood.png'", rest), "--anisotropy 8 --capture deep/frame.rdc");
    let replay = replay(&sandbox, "deep/frame.rdc");
    assert!(
        draws(&replay, "shadow")
            .iter()
            .all(|draw| draw["depth_bias"].as_f64() > Some(0.0) && draw["slope_bias"].as_f64() > Some(0.0))
    );
    assert_eq!(draws(&replay, "forward/sky")[0]["pipeline"], "sky.frag pipeline");
    let wood = &draws(&replay, "forward/opaque")[0]["textures"]["wood.png"];
    assert_eq!((wood["levels"].as_u64(), wood["anisotropy"].as_f64()), (Some(7), Some(8.0)));
}

#[test]
fn renderdoc_times_the_dispatches_of_a_traced_sample() {
    let sandbox = Sandbox::new();
    let scene = one("shape = 'cube'", "reflection = 'lambert'", "");
    sandbox.light(&scene, "--trace --bounces 3 --samples 1 --capture frame.rdc");
    let times = run_replay(&sandbox, "frame.rdc", &[]).split_whitespace().collect::<Vec<_>>().join(" ");
    // A path has one more ray than bounces.
    for line in ["eye rays 1 dispatches", "intersect 4 dispatches", "expose 1 dispatches", "tone map 1 draws"] {
        assert!(times.contains(line), "no {line} in {times}");
    }
}

#[test]
fn renderdoc_captures_the_viewer_at_its_start_and_by_a_key() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::new(sandbox.write("m.obj", TRIANGLE), "m.obj --samples 1 --capture first.rdc", &[]);
    desktop.send("key c");
    let second = desktop.saved_file();
    desktop.quit();
    for capture in ["first.rdc", &second] {
        let replay = replay(&sandbox, capture);
        ["shadow", "forward/opaque", "window/panel"].iter().for_each(|pass| _ = draws(&replay, pass));
    }
}

#[test]
fn capturing_says_how_to_get_what_it_lacks() {
    let sandbox = Sandbox::new();
    let drivers = std::fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|entry| entry.unwrap().path());
    let mut command = sandbox.command("render demo:shading -o a.png --capture a.rdc");
    // The loader looks for layers under these.
    command.env("XDG_DATA_DIRS", "/nonexistent").env("VK_ICD_FILENAMES", std::env::join_paths(drivers).unwrap());
    assert_says(&command.assert().code(1), &["RenderDoc is not installed", "renderdoc.org"]);
}
