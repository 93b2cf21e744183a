//! Datasets as batches, and batches that are split or listed.

use crate::dataset_folder::*;
use crate::support::*;
use serde_json::Value;
use std::collections::BTreeMap;

const SMALL: &str = "--size 16x16 --views 2";

fn with_models(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (index, name) in names.iter().enumerate() {
        sandbox.write(name, TRIANGLE.replace("v 0 1 0", &format!("v 0 1 {index}")));
    }
    sandbox
}

/// From each input to its status.
fn statuses(run: &assert_cmd::assert::Assert) -> BTreeMap<String, String> {
    let pair = |line: Value| ["input", "status"].map(|key| line[key].as_str().unwrap().to_owned()).into();
    stdout(run).lines().map(|line| pair(serde_json::from_str(line).unwrap())).collect()
}

#[test]
fn shards_together_give_just_what_one_run_gives_counted_from_0_or_1() {
    let sandbox = with_models(&["in/a.obj", "in/b.obj", "in/c.obj", "in/x/a.obj", "in/x/d.obj", "m/e.obj", "n/e.obj"]);
    for (command, shards) in [(format!("dataset {SMALL}"), 0..3), ("render --size 16x16".into(), 1..4)] {
        let run = |rest: &str| {
            statuses(&sandbox.run(&format!("{command} in m/e.obj n/e.obj {CHECKED} --json {rest}")).success())
        };
        let whole = run("-o whole");
        let shares: Vec<_> = shards.map(|shard| run(&format!("-o split --shard {shard}/3"))).collect();
        assert!(shares.iter().all(|share| share.len() < whole.len()));
        assert_eq!((shares.iter().map(BTreeMap::len).sum(), whole.len()), (7, 7));
        assert!(files_below(&sandbox.path("whole")) == files_below(&sandbox.path("split")));
    }
}

#[test]
fn a_share_does_not_depend_on_the_other_inputs_and_shares_are_about_equal() {
    let sandbox = Sandbox::new();
    // Missing files fail without being drawn.
    let share = |names: &mut dyn Iterator<Item = u32>| {
        sandbox.write("list", String::from_iter(names.map(|name| format!("m{name}.obj\n"))));
        statuses(&sandbox.render("--inputs-from list -o out --json --shard 2/4").code(1))
    };
    let (few, many) = (share(&mut (100..200)), share(&mut (0..1000).rev()));
    assert!(many.keys().filter(|name| name.len() == 8 && name.starts_with("m1")).eq(few.keys()));
    // Three deviations of a binomial count.
    assert!(many.len().abs_diff(250) < 41, "{}", many.len());
    sandbox.write("one.obj", "").run("render one.obj -o out/ --shard 1/1000000").success().stdout("");
}

#[test]
fn inputs_come_from_a_list_or_a_pipe_and_deep_namesakes_keep_their_folders() {
    let sandbox = with_models(&["a b.obj", "set/1/models/m.obj", "set/2/models/m.obj", "c.obj"]);
    let lines = "set/2/models/m.obj\r\n\r\na b.obj\r\nset/1/models/m.obj\r\nc.obj";
    let wide: Vec<_> = format!("\u{feff}{lines}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (index, list) in
        [lines.replace('\r', " ").into(), lines.replace("\r\n", "\0").into(), wide].into_iter().enumerate()
    {
        let words = format!("render c.obj --inputs-from - -o out{index} --size 8x8 {CHECKED}");
        sandbox.command(&words).write_stdin::<Vec<u8>>(list).assert().success();
        let names = files_below(&sandbox.path(&format!("out{index}"))).into_keys();
        assert!(names.eq(["1/models/m.png", "2/models/m.png", "a b.png", "c.png"].map(std::path::PathBuf::from)));
    }
    sandbox.write("bare/notes.txt", "").write("list", "bare\nc.obj\n");
    assert_eq!(
        Vec::from_iter(statuses(&sandbox.render("--inputs-from list -o out --json").code(1)).values()),
        ["failed", "written"]
    );
    assert_says(&sandbox.render("--inputs-from bare/notes.txt -o out").code(1), &["notes.txt", "no input"]);
    assert_says(&sandbox.render("--inputs-from nothing -o out").code(1), &["nothing", "cannot be read"]);
}

#[test]
fn a_bad_file_stops_no_other_dataset_and_the_run_resumes() {
    let sandbox = with_models(&["in/a.obj", "in/c.obj"]);
    let words = format!("in -o out {SMALL} --json --skip-existing");
    let run = |code| Vec::from_iter(statuses(&sandbox.dataset_run(&words).code(code)).into_values());
    sandbox.write("in/b.obj", "");
    assert_eq!(run(1), ["written", "failed", "written"]);
    assert_eq!(sandbox.list("out/a"), ["albedo", "color", "depth", "mask", "normals", "transforms.json"]);
    sandbox.write("in/b.obj", TRIANGLE);
    assert_eq!(run(0), ["skipped", "written", "skipped"]);
}

#[test]
fn a_kill_or_a_failed_write_leaves_nothing_that_passes_for_whole_even_over_an_old_result() {
    let sandbox = with_models(&["m.obj"]);
    let resume = || statuses(&sandbox.dataset_run(&format!("m.obj -o out {SMALL} --json --skip-existing")).success());
    resume();
    let line = format!(
        "\"$0\" dataset m.obj -o out --views 999 --size 256x256 {CHECKED} &
        until [ -e out/m/depth/002.exr ]; do sleep 0.02; done; kill -KILL $!; wait $!"
    );
    sandbox.shell(&line).code(137);
    assert_eq!(resume()["m.obj"], "written");

    sandbox.shell("rm out/m/mask/001.png && mkdir out/m/mask/001.png").success();
    assert_says(
        &sandbox.dataset_run("m.obj -o out --size 16x16 --views 9").code(1),
        &["cannot write out/m/mask/001.png"],
    );
    assert!(!sandbox.path("out/m/transforms.json").exists());
}

#[test]
fn a_dataset_replaces_neither_its_cameras_nor_their_pictures_nor_a_texture() {
    let sandbox = with_models(&["a.obj"]);
    sandbox.dataset_run(&format!("a.obj -o . {SMALL}")).success();
    sandbox
        .write("b.obj", format!("mtllib b.mtl\nusemtl m\n{MAPPED_TRIANGLE}"))
        .write("b.mtl", "newmtl m\nmap_Kd a/color/001.png");
    sandbox.write("a/photos.json", sandbox.read("a/transforms.json"));
    let before = files_below(&sandbox.path("a"));
    for words in [
        "a.obj -o . --cameras a/transforms.json",
        "a.obj -o . --cameras a/photos.json",
        "a.obj b.obj -o . --views 2 --size 8x8",
    ] {
        assert_says(&sandbox.dataset_run(words).code(1), &["this run reads that file"]);
        assert!(files_below(&sandbox.path("a")) == before);
    }
}

#[test]
fn the_same_input_and_seed_give_the_same_files_alone_or_in_a_batch_also_when_traced() {
    let sandbox = Sandbox::new();
    for quality in ["--samples 3", "--trace --samples 3"] {
        let flags = format!("--views 2 --size 48x48 --seed 4 {quality}");
        sandbox.dataset_run(&format!("demo:caustics -o alone {flags}")).success();
        sandbox.write("m.obj", TRIANGLE).dataset_run(&format!("m.obj demo:caustics -o batch {flags}")).success();
        assert!(
            files_below(&sandbox.path("alone/caustics")) == files_below(&sandbox.path("batch/caustics")),
            "{quality}"
        );
    }
}

#[test]
fn wrong_usage_of_a_dataset_is_status_2() {
    let sandbox = with_models(&["m.obj"]);
    for words in [
        "",
        "m.obj",
        "-o out",
        "m.obj -o m.obj",
        "m.obj -o out/{name}",
        "m.obj -o out --views 0",
        "m.obj -o out --views 2 --cameras c.json",
        "m.obj -o out --views 2 --camera top",
        "m.obj -o out --elevation 50,10",
        "m.obj -o out --passes depth,smell",
        "m.obj -o out --shard 5/4",
        "m.obj -o out --shard 0/0",
    ] {
        sandbox.run(&format!("dataset {words}")).code(2);
    }
}

/// With no display, that is as far as the viewer gets.
#[test]
fn a_folder_called_dataset_still_opens_in_the_viewer() {
    let sandbox = with_models(&["dataset/m.obj", "other.obj"]);
    let refusal = stderr(&sandbox.run("other.obj").code(1));
    for words in ["dataset", "dataset --sky day", "dataset other.obj", "other.obj dataset", "--edges dataset"] {
        assert_eq!(stderr(&sandbox.run(words).code(1)), refusal);
    }
    sandbox.dataset_run(&format!("dataset -o out {SMALL}")).success().stdout("out/m/transforms.json\n");
}
