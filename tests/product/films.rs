//! Clips and turntables as GIF, animated PNG, numbered frames and video.

use crate::models::{lift, place_of};
use crate::support::*;
use glam::Vec3;
use image::AnimationDecoder;
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use std::io::Cursor;

const FLAT: &str = "--camera front --ortho --view albedo";

fn with_lift() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.glb", lift());
    sandbox
}

/// Its pictures, and its length in seconds.
fn film(sandbox: &Sandbox, name: &str) -> (Vec<Picture>, f32) {
    let bytes = Cursor::new(sandbox.read(name));
    let frames = match name.ends_with("gif") {
        true => GifDecoder::new(bytes).unwrap().into_frames(),
        false => PngDecoder::new(bytes).unwrap().apng().unwrap().into_frames(),
    };
    let frames = frames.collect_frames().unwrap();
    let seconds = frames.iter().map(|frame| std::time::Duration::from(frame.delay()).as_secs_f32()).sum();
    (
        frames
            .into_iter()
            .map(|frame| Picture(image::DynamicImage::from(frame.into_buffer()).into_rgba32f()))
            .collect(),
        seconds,
    )
}

fn numbered(sandbox: &Sandbox, folder: &str) -> Vec<Picture> {
    sandbox.list(folder).iter().map(|name| Picture::open(&sandbox.path(folder).join(name))).collect()
}

/// At 3 frames a second, the cabin's top ends 4⅓ above the lobby's foot, which fills four fifths of the height.
#[track_caller]
fn assert_rises_before_a_still_camera(frames: &[Picture]) {
    let unit = 1.6 / (13.0 / 3.0);
    assert_eq!(frames.len(), 6);
    for (frame, picture) in (0u8..).zip(frames) {
        let [cabin, lobby] = [Vec3::X, Vec3::Z].map(|color| place_of(picture, color).unwrap().y);
        assert!((lobby - (-0.8 + 0.5 * unit)).abs() < 0.04, "frame {frame}: {lobby}");
        assert!((cabin - lobby - 2.0 / 3.0 * f32::from(frame) * unit).abs() < 0.04, "frame {frame}: {cabin}");
    }
}

#[test]
fn a_clip_is_written_whole_and_in_its_own_time_in_every_format() {
    let sandbox = with_lift();
    for name in ["a.gif", "a.png"] {
        sandbox.render(&format!("m.glb -o {name} --fps 3 {FLAT}")).success();
        let (frames, seconds) = film(&sandbox, name);
        assert_rises_before_a_still_camera(&frames);
        assert!((seconds - 2.0).abs() < 0.005, "{name}: {seconds}");
    }
    sandbox.render(&format!("m.glb -o f/{{frame}}.png --fps 3 {FLAT}")).success();
    assert_rises_before_a_still_camera(&numbered(&sandbox, "f"));
    for kind in ["mp4", "webm"] {
        // Neither the odd size nor the name may trouble ffmpeg.
        sandbox.render(&format!("m.glb --output=-a:%d.{kind} --fps 3 --size 95x95 {FLAT}")).success();
        sandbox.shell(&format!("mkdir {kind} && ffmpeg -loglevel error -i file:-a:%d.{kind} {kind}/%d.png")).success();
        assert_rises_before_a_still_camera(&numbered(&sandbox, kind));
    }
}

#[test]
fn the_ground_stays_where_it_is_while_a_model_leaves_it() {
    let sandbox = with_lift();
    sandbox.render("m.glb -o f/{frame}.png --fps 1 --only cabin --grid --no-shadows --msaa 1").success();
    let frames = numbered(&sandbox, "f");
    let is_cabin = |value: glam::Vec4| value.x > value.y + 0.02;
    let changed = frames[0].pixels().zip(frames[1].pixels()).filter(|((_, a), (_, b))| a != b);
    let (cabin, others): (Vec<_>, Vec<_>) = changed.partition(|((_, a), (_, b))| is_cabin(*a) || is_cabin(*b));
    assert!(cabin.len() > 100 && others.is_empty(), "{} and {}", cabin.len(), others.len());
}

#[test]
fn the_output_and_the_flags_decide_between_a_picture_and_a_film() {
    let sandbox = with_lift();
    sandbox.write(
        "s.toml",
        "version = 1\nrender.fps = 2\nenvironment.ambient = 1\nobjects = [{ shape = 'cube', spin = 180 }]",
    );
    sandbox.write("paused.toml", "version = 1\nrender.time = 1\nobjects = [{ mesh = 'm.glb', animation = 0 }]");
    for (words, count, length) in [
        ("m.glb -o a.gif", 1, 0.2),
        ("m.glb -o a.gif --animation rise", 50, 2.0),
        ("m.glb -o a.gif --animation rise --time 1", 1, 0.2),
        ("m.glb -o a.png --turntable 20", 20, 4.0),
        ("m.glb -o a.png --turntable 4 --fps 8", 4, 0.5),
        ("m.glb -o a.png --turntable 8 --animation rise", 8, 2.0),
        ("s.toml -o a.png", 4, 2.0),
        ("s.toml -o a.gif --time 1", 1, 0.2),
        ("paused.toml -o a.gif", 1, 0.2),
        ("paused.toml -o a.gif --animation 0", 50, 2.0),
    ] {
        sandbox.render(&format!("{words} --size 16x16 --no-shadows")).success();
        let (frames, seconds) = film(&sandbox, words.split(' ').nth(2).unwrap());
        assert!(frames.len() == count && (seconds - length).abs() < 0.005, "{words}: {} in {seconds}", frames.len());
    }
    sandbox.render("s.toml -o a.jpg").success();
    assert_says(
        &sandbox.write("m.obj", TRIANGLE).render("m.obj -o b.gif --fps 5").code(1),
        &["m.obj", "no animation", "--turntable"],
    );
}

#[test]
fn numbered_frames_of_a_clip_resume() {
    let sandbox = with_lift();
    let run = || stdout(&sandbox.render("m.glb -o f/{frame}.png --fps 1 --skip-existing --json").success());
    assert!(run().contains(r#""outputs":["f/000.png","f/001.png"],"status":"written""#));
    assert!(run().contains(r#""status":"skipped""#));
    std::fs::remove_file(sandbox.path("f/001.png")).unwrap();
    assert!(run().contains(r#""status":"written""#));
}

#[test]
fn an_ffmpeg_that_is_missing_or_fails_is_named_and_the_old_film_stays() {
    let sandbox = with_lift();
    sandbox.write("out/a.mp4", "old").write("bin/ffmpeg", "#!/bin/sh\nprintf 'no \\033[2Jencoder' >&2\nexit 3\n");
    sandbox.shell("chmod +x bin/ffmpeg").success();
    for (path, words) in [("/nonexistent", "not on the path"), ("bin", "no \\u{1b}[2Jencoder")] {
        let run = sandbox
            .command(&format!("render m.glb -o out/a.mp4 --size 32x32 {CHECKED}"))
            .env("PATH", sandbox.path(path))
            .assert()
            .code(1);
        assert_says(&run, &["out/a.mp4", "ffmpeg", words]);
        assert_eq!((sandbox.list("out"), sandbox.read("out/a.mp4")), (vec!["a.mp4".into()], b"old".into()));
    }
}

#[test]
fn memory_does_not_grow_with_a_films_length() {
    let sandbox = with_lift();
    let peak_kilobytes = |fps| {
        let flags = format!("--size 256x256 --msaa 1 --view albedo --fps {fps} {CHECKED}");
        stderr(&sandbox.shell(&format!("/usr/bin/time -f %M \"$0\" render m.glb -o a.png {flags}")).success())
            .trim()
            .parse::<u32>()
            .unwrap()
    };
    // Keeping each frame would add 50 MB.
    let (short, long) = (peak_kilobytes(5), peak_kilobytes(105));
    assert!(long < short + 20_000, "{short} KB, then {long} KB");
}

#[test]
fn a_gif_keeps_a_glint_and_a_smooth_backdrop_and_what_is_still_does_not_flicker() {
    let sandbox = Sandbox::new();
    sandbox.image("hues.png", [64, 64], |uv| uv.extend(0.7 * (1.0 - uv.x)));
    let scene = "objects = [{ shape = 'sphere', material = 'm' }]
        materials.m = { diffuse_map = 'hues.png', specular = 4, shininess = 2000 }
        lights = [{ type = 'directional', direction = [0, -1, -1] }]
        environment = { backdrop = true, background = [0.2, 0.25, 0.4], ambient = 0.5 }";
    sandbox.write("s.toml", format!("version = 1\n{scene}"));
    for output in ["a.gif", "f/{frame}.png"] {
        sandbox.render(&format!("s.toml -o {output} --turntable 4 --size 192x128")).success();
    }
    let (frames, exact) = (film(&sandbox, "a.gif").0, numbered(&sandbox, "f"));
    assert!(exact[0].pixels().any(|(_, value)| value.min_element() > 0.9), "there is a glint");
    for (frame, exact) in frames.iter().zip(&exact) {
        for (((point, found), (_, wanted)), (_, first)) in frame.pixels().zip(exact.pixels()).zip(frames[0].pixels()) {
            let is_backdrop = point.length() > 0.95;
            assert!(found.abs_diff_eq(wanted, if is_backdrop { 6.0 } else { 40.0 } / 255.0), "{found} for {wanted}");
            assert!(!is_backdrop || found == first);
        }
    }
}

#[test]
fn a_transparent_gif_leaves_nothing_of_the_frame_before() {
    let sandbox = with_lift();
    for output in ["a.gif", "f/{frame}.png"] {
        sandbox.render(&format!("m.glb -o {output} --fps 2 --transparent --msaa 1 {FLAT}")).success();
    }
    let (frames, exact) = (film(&sandbox, "a.gif").0, numbered(&sandbox, "f"));
    assert!(frames.len() == 4 && frames.iter().zip(&exact).all(|(frame, exact)| frame.distance(exact) < 1e-3));
}
