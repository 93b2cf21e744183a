//! The subcommands, their exit statuses and their messages.

use crate::support::*;
use serde_json::{Value, json};

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    for words in [
        "render a.obj",
        "render a.obj -o a.bmp",
        "render a.obj -o {stem}.png",
        "render a.obj -o a.png --shadow-size 1",
        "render a.obj b.obj -o one.png",
        "render a.obj -o a.jpg --turntable 4",
        "render a.obj -o a.exr --fps 4",
        "render a.obj -o {frame}.png",
        "render a.obj -o {frame}.mp4 --fps 4",
        "render a.obj -o a.gif --fps 0",
        "render a.obj -o a.png --use-camera 0 --ortho",
        "render a.obj -o a.png --size 0x5",
        "render a.obj -o a.png --exposure nan",
        "render a.obj -o a.png --camera-position 1,2",
        "--no-such-flag",
    ] {
        sandbox.run(words).code(2).stdout("");
    }
}

#[test]
fn what_is_missing_is_status_1_with_the_cause_and_the_remedy() {
    let sandbox = Sandbox::new();
    for words in ["gone.obj", "info gone.obj", "render gone.obj -o a.png", "bench gone.obj"] {
        assert_says(&sandbox.run(words).code(1), &["gone.obj", "no such file"]);
    }
    assert_says(&sandbox.run("").code(1), &["no display", "shadelight render"]);
    assert_says(&sandbox.run("render demo:gold -o a.png --device nonesuch").code(1), &["nonesuch", "llvmpipe"]);
    assert_says(&sandbox.render("demo:gold -o a.png --sky cloudy").code(1), &["cloudy", "day"]);
    let without = |variable| {
        sandbox
            .command("render demo:shading -o a.png --validate")
            .env(variable, "/nonexistent")
            .env_remove("VK_ADD_LAYER_PATH")
            .assert()
            .code(1)
    };
    assert_says(&without("VK_ICD_FILENAMES"), &["no Vulkan", "mesa-vulkan-drivers"]);
    assert_says(&without("VK_LAYER_PATH"), &["validation layer is not installed"]);
    assert_eq!(sandbox.list(""), [""; 0]);
}

#[test]
fn info_explains_a_model_with_no_driver_and_strict_makes_it_a_check() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", "mtllib m.mtl\nv 1000000 0 0\nv 1000001 0 0\nv 1000000 2,5 0\nusemtl a\nf 1 2 3\nf 1 2 9\n");
    sandbox
        .write("m.mtl", "newmtl a\nmap_Kd here.png\nmap_Ks gone.png\n")
        .image("here.png", [4, 2], |_| glam::Vec3::ONE)
        .write("maps/other.txt", "");
    let run = sandbox.command("info m.obj --json").env("VK_ICD_FILENAMES", "/nonexistent").assert().success();
    let facts: Value = serde_json::from_str(&stdout(&run)).unwrap();
    assert_eq!(
        ["triangles", "vertices", "materials", "textures"].map(|key| facts[key].as_u64().unwrap()),
        [1, 3, 1, 1]
    );
    assert_eq!(facts["bounds"], json!({ "min": [1e6, 0.0, 0.0], "max": [1000001.0, 2.5, 0.0] }));
    assert_eq!(facts["warnings"].as_array().unwrap().len(), 3);
    let text = stdout(&sandbox.run("info m.obj --strict").code(1));
    for part in [
        "here.png (4x2)",
        "gone.png: missing",
        "looked in",
        "/maps",
        "repaired: m.obj:4",
        "warning: m.obj:7",
        "warning: m.mtl:3",
    ] {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
    sandbox.render("m.obj -o m.png --strict").code(1);
    assert!(!sandbox.path("m.png").exists());
}

#[test]
fn control_characters_from_a_file_never_reach_the_terminal() {
    let (sandbox, evil) = (Sandbox::new(), "\x1b[2J\u{9b}\x07\u{202e}");
    sandbox
        .write(&format!("in/a{evil}.obj"), format!("mtllib m.mtl\n{evil} 1\nusemtl b{evil}\n{TRIANGLE}"))
        .write("in/m.mtl", format!("newmtl b{evil}\nmap_Kd {evil}.png\n"));
    sandbox.write("in/s.toml", "version = 1\n[[objects]]\n\"\\u001b[2J\" = 1\n");
    let info = format!("info in/a{evil}.obj");
    for run in [
        sandbox.run(&info),
        sandbox.run(&(info + " --json")),
        sandbox.render("in -o out"),
        sandbox.render("in -o again --json"),
    ] {
        let text = stdout(&run) + &stderr(&run);
        assert!(text.contains("[2J") && !text.contains(['\x1b', '\u{9b}', '\x07', '\u{202e}']), "{text:?}");
    }
    assert_eq!(sandbox.list("out"), ["a_[2J___.png"]);
}

#[test]
fn each_format_is_written_with_its_folders_and_the_camera_flags_place_the_camera() {
    let sandbox = Sandbox::new();
    sandbox.write("cube.toml", "version = 1\nobjects = [{ shape = 'cube' }]");
    for (side, normal) in [("front", glam::Vec3::Z), ("left", glam::Vec3::NEG_X), ("top", glam::Vec3::Y)] {
        for extension in ["png", "JPG", "exr"] {
            let picture = sandbox.picture(
                "cube.toml",
                &format!("a/b/c.{extension}"),
                &format!("--camera {side} --ortho --view normals --size 40x30"),
            );
            assert_eq!(picture.0.dimensions(), (40, 30));
            assert_near(picture.at(0.0, 0.0), 0.5 + 0.5 * normal, 0.02);
        }
    }
    // From 4 away, a field of 90° is 8 high, and the face 2.
    let picture =
        sandbox.picture("cube.toml", "d.png", "--camera-position 0,0,-5 --camera-target 0,0,0 --fov 90 --transparent");
    assert_eq!(picture.pixels().filter(|(_, value)| value.w == 1.0).count(), 16 * 16);
}

#[test]
fn an_exported_demo_draws_the_same_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("demos --export shading here").success().stdout("here/shading.toml\n");
    sandbox.run("demos --export shading here").success().stdout("here/shading-2.toml\n");
    assert!(sandbox.picture("here/shading.toml", "a.png", "") == sandbox.picture("demo:shading", "b.png", ""));
}

#[test]
fn bench_reports_its_fields_and_a_moving_light_costs_a_shadow_pass() {
    let bench = |flags| {
        serde_json::from_str::<Value>(&stdout(
            &Sandbox::new()
                .run(&format!("bench demo:shading {CHECKED} --size 64x64 --frames 3 --json {flags}"))
                .success(),
        ))
        .unwrap()
    };
    let (still, moving) = (bench(""), bench("--moving-light"));
    for field in ["/frame_ms/median", "/frame_ms/p95", "/passes/forward", "/load_ms", "/first_frame_ms"] {
        assert!(still.pointer(field).is_some_and(Value::is_f64), "{field}");
    }
    assert!(
        still["device"].as_str().unwrap().contains("llvmpipe")
            && still["passes"]["shadow"].is_null()
            && moving["passes"]["shadow"].is_f64()
    );
}

#[test]
fn help_devices_completions_and_the_manual_print() {
    for (words, part) in [
        ("--help", "Examples"),
        ("devices", "llvmpipe"),
        ("completions bash", "--skip-existing"),
        ("man", ".TH shadelight"),
        ("man", r"\-\-skip\-existing"),
    ] {
        assert!(stdout(&Sandbox::new().run(words).success()).contains(part), "{words}");
    }
}

#[test]
fn help_lists_the_common_flags_first() {
    let sandbox = Sandbox::new();
    for command in ["", "render", "dataset", "bench"] {
        let help = stdout(&sandbox.run(&format!("{command} -h")).success());
        let place = |text: &str| help.find(text).unwrap_or_else(|| panic!("`{command}` has no {text:?}"));
        let headings =
            ["Arguments:", "Options:", "Common:", "Camera:", "Look", "Motion", "Quality", "Input:", "Device:"];
        let places = headings.map(|heading| place(&format!("\n{heading}")));
        assert!(places.is_sorted(), "{help}");
        let common = &help[place("\nCommon:")..place("\nCamera:")];
        for flag in ["--size ", "--camera ", "--sky ", "--transparent", "--samples ", "--trace"] {
            assert!(common.contains(flag), "{command} {flag}");
        }
        if ["render", "dataset"].contains(&command) {
            assert!(place("\nDevice:") < place("\nBatches:") && place("\nBatches:") < place("--shard"), "{help}");
        }
    }
}

#[test]
fn the_manual_names_every_flag() {
    let (page, sandbox) =
        (concat!(include_str!("../../docs/usage.md"), include_str!("../../docs/datasets.md")), Sandbox::new());
    let help: String = ["render", "dataset", "bench", "info", "demos"]
        .map(|command| stdout(&sandbox.run(&format!("{command} -h"))))
        .concat();
    for flag in
        help.split_whitespace().filter(|word| word.starts_with("--")).map(|word| word.trim_end_matches([',', ';']))
    {
        assert!(page.contains(flag), "{flag}");
    }
}

#[test]
fn the_scene_file_examples_load() {
    let (page, sandbox) = (include_str!("../../docs/scene-file.md"), Sandbox::new());
    sandbox
        .write("statue.obj", format!("mtllib statue.mtl\nusemtl robe\n{TRIANGLE}"))
        .write("statue.mtl", "newmtl robe\n")
        .image("wood.png", [2, 2], |uv| uv.extend(0.0));
    let examples: Vec<_> = page.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        sandbox.write("example.toml", example).render("example.toml -o example.png --strict").success();
    }
}

#[test]
fn info_goes_through_a_folder_past_a_bad_file() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.obj", TRIANGLE).write("in/b.obj", "").write("in/c.obj", TRIANGLE);
    let run = sandbox.run("info in --json").code(1);
    assert_says(&run, &["b.obj", "empty"]);
    let input = |line| serde_json::from_str::<Value>(line).unwrap()["input"].clone();
    assert_eq!(stdout(&run).lines().map(input).collect::<Vec<_>>(), ["in/a.obj", "in/c.obj"]);
}

#[test]
fn a_scene_that_will_be_black_says_why_unless_a_flag_lights_it() {
    let sandbox = Sandbox::new();
    sandbox.write("none.toml", "version = 1").write("dark.toml", "version = 1\nobjects = [{ shape = 'cube' }]");
    assert_says(&sandbox.render("none.toml -o a.png").success(), &["none.toml", "no objects"]);
    assert_says(&sandbox.render("dark.toml -o a.png --strict").success(), &["dark.toml", "nothing lights it"]);
    sandbox.render("dark.toml -o a.png --sky studio").success().stderr("");
}
