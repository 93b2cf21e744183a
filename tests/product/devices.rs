//! Other devices: a second driver, poorer ones, and failing ones.

use crate::support::*;
use std::sync::LazyLock;

const SWIFTSHADER: &str = "/usr/lib/chromium/vk_swiftshader_icd.json";

const TRACED_DEMOS: [&str; 4] = ["still-life", "room", "mirrors", "caustics"];

/// Those that are rasterized.
fn demo_names() -> Vec<String> {
    stdout(&Sandbox::new().run("demos").success())
        .lines()
        .filter(|line| !line.contains("Traced:"))
        .map(|line| line.split(' ').next().unwrap().to_owned())
        .collect()
}

fn all_demos() -> String {
    demo_names().iter().map(|name| format!("demo:{name} ")).collect::<String>()
        + "--size 160x90 --anisotropy 1 --strict"
}

/// Draws every rasterized demo, and two of them refined, into `folder`.
fn draw_demos(sandbox: &Sandbox, folder: &str, prepare: impl Fn(&mut assert_cmd::Command) -> &mut assert_cmd::Command) {
    let refined = "demo:showcase demo:glass --size 160x90 --samples 4";
    for words in [format!("{} -o {folder}", all_demos()), format!("{refined} -o {folder}/{{name}}-refined.png")] {
        // SwiftShader compiles every material's shader anew.
        prepare(sandbox.command(&format!("render {words} --validate")).timeout(5 * PATIENCE))
            .assert()
            .success()
            .stderr("");
    }
}

/// lavapipe's pictures, drawn once for the tests that need them.
static ON_LAVAPIPE: LazyLock<Vec<(String, Picture)>> = LazyLock::new(|| {
    let sandbox = Sandbox::new();
    draw_demos(&sandbox, "out", |command| command.args(["--device", "llvmpipe"]));
    sandbox.list("out").into_iter().map(|name| (name.clone(), Picture::open(&sandbox.path("out").join(name)))).collect()
});

#[test]
fn every_demo_draws_something_with_no_message() {
    assert_eq!(ON_LAVAPIPE.len(), 24);
    for (name, picture) in ON_LAVAPIPE.iter() {
        assert!(deviation(&picture.reds(|_| true)) > 0.05, "{name} is blank");
    }
}

/// The other tests put a newer layer on the path, where there is one.
#[test]
fn the_systems_own_validation_layer_has_no_message_either() {
    let sandbox = Sandbox::new();
    draw_demos(&sandbox, "out", |command| command.args(["--device", "llvmpipe"]).env_remove("VK_ADD_LAYER_PATH"));
    assert_eq!(sandbox.list("out").len(), 24);
}

#[test]
fn every_traced_demo_draws_something_under_either_validation_layer() {
    let sandbox = Sandbox::new();
    // One at a time, since each has shaders of its own to compile.
    for name in TRACED_DEMOS {
        let words = format!("render {CHECKED} demo:{name} --size 96x54 --samples 4 --strict -o out/{name}.png");
        sandbox.command(&words).assert().success().stderr("");
        sandbox.command(&words).env_remove("VK_ADD_LAYER_PATH").assert().success().stderr("");
    }
    assert_eq!(sandbox.list("out").len(), 4);
    for name in sandbox.list("out") {
        assert!(deviation(&Picture::open(&sandbox.path("out").join(&name)).reds(|_| true)) > 0.05, "{name} is blank");
    }
}

/// One small scene, with a map, an emitter, glass and a caustic: SwiftShader is slow to compile each variant.
#[test]
fn swiftshader_traces_as_lavapipe_does() {
    let sandbox = Sandbox::new();
    let scene = "camera = { position = [0, 2, 4], target = [0, 0.5, 0] }
        lights = [{ type = 'directional', direction = [1, -1, 0] }]
        materials.floor = { reflection = 'lambert', diffuse_map = 'builtin:checker', emission = 0.05 }
        materials.glass = { reflection = 'lambert', transmission = 1 }
        objects = [{ shape = 'plane', material = 'floor', scale = 3 }, { shape = 'sphere', material = 'glass', position = [0, 0.7, 0], scale = 0.6 }]";
    let flags = "--trace --size 64x48 --samples 8";
    let expected = sandbox.codes(scene, flags);
    let mut command =
        sandbox.command(&format!("render scene.toml -o other.png --device swiftshader --validate {flags}"));
    // Compiling alone can take most of the usual patience.
    command.timeout(5 * PATIENCE).env("VK_ICD_FILENAMES", SWIFTSHADER).assert().success().stderr("");
    let distance = Picture::open(&sandbox.path("other.png")).distance(&expected);
    assert!(distance < 0.01 && deviation(&expected.reds(|_| true)) > 0.05, "{distance}");
}

#[test]
fn swiftshader_draws_every_demo_as_lavapipe_does() {
    let sandbox = Sandbox::new();
    draw_demos(&sandbox, "out", |command| {
        command.args(["--device", "swiftshader"]).env("VK_ICD_FILENAMES", SWIFTSHADER)
    });
    for (name, picture) in ON_LAVAPIPE.iter() {
        let distance = picture.distance(&Picture::open(&sandbox.path("out").join(name)));
        assert!(distance < 0.015, "{name} differs by {distance}");
    }
}

fn with_faults(sandbox: &Sandbox, faults: &str, words: &str) -> assert_cmd::assert::Assert {
    sandbox.command(&format!("render {CHECKED} --size 96x54 {words}")).env("SHADELIGHT_FAULTS", faults).assert()
}

#[test]
fn a_poorer_device_draws_much_the_same_and_says_what_it_lowered() {
    let (sandbox, words) = (Sandbox::new(), "demo:dice --msaa 4 --anisotropy 2 --shadow-size 1024");
    with_faults(&sandbox, "", &format!("{words} -o rich.png")).success().stderr("");
    let masks = "no-anisotropy,no-msaa,no-large-points,no-timestamps,no-d32,no-r16,small-images";
    let run = with_faults(&sandbox, masks, &format!("{words} -o poor.png")).success();
    assert_says(&run, &["msaa 4 is not available", "anisotropy 2 is not available", "using 512"]);
    assert!(Picture::open(&sandbox.path("rich.png")).distance(&Picture::open(&sandbox.path("poor.png"))) < 0.015);
}

#[test]
fn the_paths_that_only_a_gpu_takes_draw_the_same() {
    let (sandbox, words) = (Sandbox::new(), "demo:dice demo:glass demo:shading --anisotropy 1 --shadow-size 512");
    with_faults(&sandbox, "", &format!("{words} -o cpu")).success();
    with_faults(&sandbox, "gpu", &format!("{words} -o gpu")).success();
    for name in ["dice.png", "glass.png", "shading.png"] {
        let [cpu, gpu] = ["cpu", "gpu"].map(|folder| Picture::open(&sandbox.path(folder).join(name)));
        assert!(cpu.distance(&gpu) < 0.003, "{name} differs by {}", cpu.distance(&gpu));
    }
}

#[test]
fn after_a_lost_device_or_no_memory_a_batch_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.write("a.obj", TRIANGLE).write("b.obj", TRIANGLE);
    let whole = sandbox.picture("b.obj", "whole.png", "--size 96x54");
    for (fault, cause) in [
        ("device-lost=3", "device was lost"),
        ("out-of-memory=2", "out of memory"),
        ("out-of-memory=25", "out of memory"),
    ] {
        assert_says(
            &with_faults(&sandbox, fault, &format!("a.obj b.obj -o {fault}")).code(1),
            &["a.obj", cause, "1 of 2"],
        );
        assert_eq!(sandbox.list(fault), ["b.png"]);
        assert!(Picture::open(&sandbox.path(fault).join("b.png")) == whole);
    }
}

#[test]
fn a_corrupt_or_unwritable_pipeline_cache_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE).write("file", "");
    let draw = |cache: &str| {
        let mut command = sandbox.command(&format!("render m.obj -o m.png --size 32x32 --view normals {CHECKED}"));
        command.env("XDG_CACHE_HOME", sandbox.path(cache)).assert().success();
        sandbox.read("m.png")
    };
    let first = draw("cache");
    let name = format!("cache/shadelight/{}", sandbox.list("cache/shadelight")[0]);
    sandbox.write(&name, [0xab; 100]);
    assert!(draw("cache") == first && draw("file") == first && sandbox.read(&name) != [0xab; 100]);
}

#[test]
fn no_submission_outlasts_a_watchdog_and_the_picture_stays_the_same() {
    let sandbox = Sandbox::new();
    let rasterized = "demo:shadows demo:glass --anisotropy 1 --shadow-size 128";
    // Under MSAA, lavapipe loses half a row of a line at a scissor's edge.
    let with_edges = "demo:lights --edges --msaa 1 --anisotropy 1 --shadow-size 128";
    // With anisotropic filtering, lavapipe traces a map differently in each run.
    let traced = "demo:caustics --samples 2 --anisotropy 1";
    // The first limit is far below the triangles of a picture, and the second is twenty dispatches.
    for (words, limit) in [(rasterized, 20_000), (with_edges, 20_000), (traced, 80_000)] {
        with_faults(&sandbox, "gpu", &format!("{words} -o whole/{{name}}.png")).success();
        with_faults(&sandbox, &format!("gpu,watchdog={limit}"), &format!("{words} -o split/{{name}}.png")).success();
    }
    assert_eq!(sandbox.list("split").len(), 4);
    for name in sandbox.list("split") {
        let [whole, split] = ["whole", "split"].map(|folder| Picture::open(&sandbox.path(folder).join(&name)));
        assert!(whole.distance(&split) < 1e-4, "{name} differs by {}", whole.distance(&split));
    }
    assert_says(&with_faults(&sandbox, "watchdog=8", "demo:glass -o lost.png").code(1), &["device was lost"]);
}

#[test]
fn a_batch_stops_before_it_has_reset_the_device_five_times() {
    let (sandbox, names) = (Sandbox::new(), ["a.obj", "b.obj", "c.obj", "d.obj", "e.obj", "f.obj"]);
    names.iter().for_each(|name| _ = sandbox.write(name, TRIANGLE));
    let run = with_faults(&sandbox, "watchdog=8", &format!("{} -o out", names.join(" "))).code(1);
    assert_says(&run, &["keeps being lost", "--skip-existing"]);
    assert_eq!(stderr(&run).matches("device was lost").count(), 4);
}

#[test]
fn a_model_takes_the_place_of_the_last_and_a_full_heap_overflows_to_the_host() {
    let sandbox = Sandbox::new();
    // Each takes 14 MiB, and staging a few more.
    let ball = "version = 1\nobjects = [{ shape = 'sphere', segments = 720 }]";
    let words = "--view normals --msaa 1 --no-shadows";
    let expected = sandbox.write("a.toml", ball).write("b.toml", ball).picture(
        "a.toml",
        "a.png",
        &format!("--size 96x54 {words}"),
    );
    for faults in ["memory=26", "full-device-heap"] {
        with_faults(&sandbox, faults, &format!("a.toml b.toml -o {faults} {words}")).success();
        assert!(Picture::open(&sandbox.path(faults).join("b.png")) == expected);
    }
    assert_says(&with_faults(&sandbox, "memory=13", &format!("a.toml -o b.png {words}")).code(1), &["out of memory"]);
}
