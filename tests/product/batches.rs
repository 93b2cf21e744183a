//! Many inputs in one run, turntables, and outputs that cannot be written.

use crate::support::*;
use image::AnimationDecoder;
use serde_json::Value;

fn statuses(lines: &str) -> Vec<String> {
    lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["status"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_bad_file_stops_no_other_and_a_batch_resumes() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in/a.obj", TRIANGLE)
        .write("in/b.obj", "")
        .write("in/deep/a.obj", TRIANGLE)
        .write("in/Cargo.toml", "[package]");
    let first = sandbox.render("in -o out --json").code(1);
    assert_eq!(statuses(&stdout(&first)), ["written", "failed", "written"]);
    assert_says(&first, &["in/b.obj", "empty"]);
    assert_eq!([sandbox.list("out"), sandbox.list("out/deep")].concat(), ["a.png", "deep", "a.png"]);
    sandbox.write("in/b.obj", TRIANGLE).write("out/a.png", "kept");
    assert_eq!(
        statuses(&stdout(&sandbox.render("in -o out --json --skip-existing").success())),
        ["skipped", "written", "skipped"]
    );
    assert_eq!(sandbox.read("out/a.png"), b"kept");
}

#[test]
fn a_picture_in_a_batch_is_the_picture_alone_and_namesakes_both_get_one() {
    let sandbox = Sandbox::new();
    sandbox.write("x/m.obj", TRIANGLE).write("y/m.obj", TRIANGLE.replace("v 1 0 0", "v 1 0 1"));
    sandbox.render("x/m.obj demo:shading y/m.obj -o pictures/{name}-small.png").success();
    assert_eq!(sandbox.list("pictures"), ["m-x-small.png", "m-y-small.png", "shading-small.png"]);
    assert!(Picture::open(&sandbox.path("pictures/m-y-small.png")) == sandbox.picture("y/m.obj", "alone.png", ""));
}

#[test]
fn an_output_never_replaces_a_file_that_the_run_reads() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.obj", TRIANGLE)
        .write("b.obj", format!("mtllib b.mtl\nusemtl m\n{TRIANGLE}"))
        .write("b.mtl", "newmtl m\nmap_Kd a.png\n");
    let texture = sandbox.image("a.png", [2, 2], |uv| uv.extend(0.0)).read("a.png");
    sandbox.link("link.png", "a.png");
    for words in [
        "b.obj -o ./a.png",
        "b.obj -o link.png",
        "a.obj b.obj -o .",
        "a.obj b.obj -o . --skip-existing",
        "b.obj -o a.png --skip-existing",
        "a.obj -o a.png --sky a.png",
        "b.obj -o c.png --capture a.png",
    ] {
        assert_says(&sandbox.render(words).code(1), &["this run reads that file"]);
        assert_eq!(sandbox.read("a.png"), texture);
    }
}

#[test]
fn a_turntable_is_one_full_turn_as_frames_or_a_gif() {
    let sandbox = Sandbox::new();
    sandbox.write("cube.toml", "version = 1\nobjects = [{ shape = 'cube' }]");
    sandbox.render("cube.toml -o f/{frame}.png --turntable 4 --camera front --view normals").success();
    for (name, normal) in
        sandbox.list("f").iter().zip([glam::Vec3::Z, glam::Vec3::NEG_X, glam::Vec3::NEG_Z, glam::Vec3::X])
    {
        assert_near(Picture::open(&sandbox.path("f").join(name)).at(0.0, 0.0), 0.5 + 0.5 * normal, 0.005);
    }
    assert_eq!(sandbox.list("f"), ["000.png", "001.png", "002.png", "003.png"]);
    sandbox.render("cube.toml -o turn.gif --turntable 5").success();
    assert_eq!(
        image::codecs::gif::GifDecoder::new(std::io::Cursor::new(sandbox.read("turn.gif")))
            .unwrap()
            .into_frames()
            .flatten()
            .count(),
        5
    );
}

#[test]
fn memory_stays_flat_over_a_long_batch() {
    let peak_kilobytes = |count| {
        let sandbox = Sandbox::new();
        sandbox.write("in/m.mtl", "newmtl m\nmap_Kd t.png\n").image("in/t.png", [256, 256], |uv| uv.extend(0.0));
        (0..count).for_each(|index| {
            _ = sandbox.write(&format!("in/{index}.obj"), format!("mtllib m.mtl\nusemtl m\n{MAPPED_TRIANGLE}"))
        });
        let run = sandbox
            .shell(&format!("/usr/bin/time -f %M \"$0\" render in -o out --size 16x16 --shadow-size 16 {CHECKED}"))
            .success();
        stderr(&run).trim().parse::<u32>().unwrap()
    };
    // Keeping each texture would add 70 MB.
    let (few, many) = (peak_kilobytes(20), peak_kilobytes(220));
    assert!(many < few + 25_000, "{few} KB, then {many} KB");
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE).write("out/m.exr", "old").write("file", "");
    // Past this limit a write fails as on a full disk. The driver's own files are not the point.
    let full_disk = format!(
        "trap '' XFSZ; ulimit -f 4; MESA_SHADER_CACHE_DISABLE=true \"$0\" render m.obj -o out/m.exr --size 256x256 {CHECKED}"
    );
    assert_says(&sandbox.shell(&full_disk).code(1), &["cannot write out/m.exr"]);
    assert_says(&sandbox.render("m.obj -o file/m.png").code(1), &["cannot write file/m.png"]);
    assert_says(&sandbox.render("m.obj -o /sys/m.png").code(1), &["cannot write /sys/m.png"]);
    assert_eq!((sandbox.list("out"), sandbox.read("out/m.exr")), (vec!["m.exr".into()], b"old".into()));
}

#[test]
fn a_replaced_output_keeps_its_mode_and_its_link() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE).write("m.png", "old").shell("chmod 640 m.png && ln -s m.png link.png").success();
    sandbox.render("m.obj -o link.png").success();
    sandbox.shell("stat -c %a m.png && readlink link.png").success().stdout("640\nm.png\n");
    assert!(sandbox.read("m.png").starts_with(b"\x89PNG"));
}

#[test]
fn an_interrupt_or_a_kill_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE).write("out/m.gif", "old");
    for (signal, status) in [("INT", 130), ("KILL", 137)] {
        // A background job would ignore Ctrl-C.
        let line = format!(
            ": >log; env --default-signal SHADELIGHT_LOG=debug \"$0\" render m.obj -o out/m.gif --turntable 10000 --size 64x64 {CHECKED} 2>log &
            until grep -q drew log; do sleep 0.1; done; kill -{signal} $!; wait $!"
        );
        sandbox.shell(&line).code(status);
        assert_eq!((sandbox.list("out"), sandbox.read("out/m.gif")), (vec!["m.gif".into()], b"old".into()));
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for words in ["demos", "completions zsh", "info demo:shading"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = std::process::Command::new(PROGRAM).args(words.split(' ')).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
    }
}

#[test]
fn what_is_skipped_is_not_loaded_and_its_textures_are_still_safe() {
    let sandbox = Sandbox::new();
    let gltf = r#"{"asset": {"version": "2.0"}, "images": [{"uri": "a.png"}]}"#;
    let ply = "ply\nformat ascii 1.0\ncomment TextureFile a.png\nend_header\n";
    let by_map = "version = 1\nmaterials.m.diffuse_map = 'a.png'";
    let [by_sky, by_mesh] =
        ["environment.sky = 'a.png'", "objects = [{ mesh = 'b.ply' }]"].map(|it| format!("version = 1\n{it}"));
    let texture = sandbox
        .write("a.obj", TRIANGLE)
        .write("b.png", "done")
        .image("a.png", [2, 2], |uv| uv.extend(0.0))
        .read("a.png");
    for (name, text) in
        [("b.gltf", gltf), ("b.ply", ply), ("b.toml", by_map), ("b.toml", &by_sky), ("b.toml", &by_mesh)]
    {
        let run = sandbox.write(name, text).render(&format!("a.obj {name} -o . --skip-existing")).code(1);
        assert_says(&run, &["this run reads that file"]);
        assert_eq!(sandbox.read("a.png"), texture, "{text}");
    }
    sandbox.write("b.obj", TRIANGLE);
    let run =
        sandbox.command("render a.obj b.obj -o . --skip-existing").env("SHADELIGHT_LOG", "debug").assert().success();
    assert!(!stderr(&run).contains("opened"), "{}", stderr(&run));
}
