//! Files that ask for too much, or for what they may not have.

use crate::support::*;
use serde_json::{Value, json};

/// Runs `info` with 1 GB of address space and 20 seconds of processor time.
pub fn capped_info(sandbox: &Sandbox, words: &str) -> assert_cmd::assert::Assert {
    sandbox.shell(&format!("ulimit -v 1000000 -t 20; RAYON_NUM_THREADS=2 MALLOC_ARENA_MAX=2 \"$0\" info {words}"))
}

fn gltf(nodes: Value, count: u64) -> String {
    let accessor = json!({ "componentType": 5126, "type": "VEC3", "count": count });
    let mesh = json!({ "primitives": [{ "attributes": { "POSITION": 0 } }] });
    json!({ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": nodes, "meshes": [mesh], "accessors": [accessor] }).to_string()
}

#[test]
fn a_small_file_that_claims_a_huge_size_is_refused_by_its_limit() {
    let chain = |length: usize, width: usize| {
        (1..length)
            .map(|next| json!({ "children": vec![next; width] }))
            .chain([json!({ "mesh": 0 })])
            .collect::<Value>()
    };
    let ply = |count: u64| {
        format!(
            "ply\nformat binary_little_endian 1.0\nelement vertex {count}\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
        )
    };
    let scene = |rest: String| format!("version = 1\n{rest}").into_bytes();
    let cases: [(&str, Vec<u8>, &str); 12] = [
        ("huge.stl", [&[0; 80][..], &[0xff; 54]].concat(), "triangles is past the limit"),
        ("huge.ply", ply(u64::MAX).into(), "vertices is past the limit"),
        ("cut.ply", ply(900_000_000).into(), "cut short"),
        ("huge.gltf", gltf(chain(1, 1), 900_000_000).into(), "past the limit"),
        ("deep.gltf", gltf(chain(2000, 1), 3).into(), "levels of nodes is past the limit of 1024"),
        ("doubling.gltf", gltf(chain(60, 2), 3).into(), "past the limit of 1000000"),
        ("cycle.gltf", gltf(json!([{ "children": [1] }, { "children": [0] }]), 3).into(), "cycle"),
        ("nested.gltf", format!("{{\"extras\":{}", "[".repeat(100_000)).into(), "limit"),
        ("self.toml", scene("[[objects]]\nmesh = 'self.toml'".into()), "one scene cannot hold another"),
        (
            "lights.toml",
            scene("[[lights]]\ntype = 'point'\nposition = [0, 0, 0]\n".repeat(65)),
            "lights is past the limit of 64",
        ),
        (
            "herd.toml",
            scene("[[objects]]\nshape = 'sphere'\nsegments = 1024\n".repeat(5000)),
            "past the limit of 4000000000",
        ),
        ("far.obj", b"v 0 0 0\nv 1e25 0 0\nv 0 1 0\nf 1 2 3".into(), "past the limit of 1e15"),
    ];
    for (name, contents, cause) in cases {
        assert_says(&capped_info(Sandbox::new().write(name, contents), name).code(1), &[name, cause]);
    }
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("sparse.obj")).unwrap().set_len(17 << 30).unwrap();
    assert_says(&capped_info(&sandbox, "sparse.obj").code(1), &["bytes is past the limit"]);
}

fn warnings_with_texture(sandbox: &Sandbox, name: &str, flags: &str) -> String {
    sandbox
        .write("in/m.obj", format!("mtllib m.mtl\nusemtl m\n{MAPPED_TRIANGLE}"))
        .write("in/m.mtl", format!("newmtl m\nmap_Kd {name}\n"));
    serde_json::from_str::<Value>(&stdout(&capped_info(sandbox, &format!("in/m.obj --json {flags}")).success()))
        .unwrap()["warnings"]
        .to_string()
}

#[test]
fn a_tiny_image_that_claims_to_be_huge_is_passed_over() {
    let sandbox = Sandbox::new();
    for side in [30_000u16, 65_000] {
        sandbox.write(
            "in/huge.tga",
            [&[0, 0, 10, 0, 0, 0, 0, 0, 0, 0, 0, 0][..], &side.to_le_bytes(), &side.to_le_bytes(), &[32, 0]].concat(),
        );
        assert!(warnings_with_texture(&sandbox, "huge.tga", "").contains("past the limit"));
    }
}

#[test]
fn a_path_cannot_make_us_wait_on_a_pipe_or_a_device() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkdir in && mkfifo in/pipe.png").success();
    for name in ["pipe.png", "/dev/zero"] {
        assert!(warnings_with_texture(&sandbox, name, "").contains("missing"));
    }
    assert_says(&sandbox.run("info in/pipe.png").code(1), &["only regular files"]);
}

#[test]
fn an_address_is_never_fetched() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    assert!(
        warnings_with_texture(&Sandbox::new(), &format!("http://{}/a.png", server.local_addr().unwrap()), "")
            .contains("missing")
    );
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn confine_keeps_reads_inside_the_folder() {
    let sandbox = Sandbox::new();
    sandbox
        .image("secret.png", [2, 2], |uv| uv.extend(0.0))
        .image("in/own.png", [2, 2], |uv| uv.extend(0.0))
        .write("secret.obj", TRIANGLE);
    sandbox.link("in/link.png", "../secret.png");
    for name in ["../secret.png", "link.png", sandbox.path("secret.png").to_str().unwrap()] {
        assert_eq!(warnings_with_texture(&sandbox, name, ""), "[]");
        assert!(warnings_with_texture(&sandbox, name, "--confine").contains("--confine forbids"), "{name}");
    }
    assert_eq!(warnings_with_texture(&sandbox, "own.png", "--confine"), "[]");
    for key in ["objects = [{ mesh = '../secret.obj' }]", "environment.sky = '../secret.png'"] {
        assert_says(
            &sandbox.write("in/s.toml", format!("version = 1\n{key}")).run("info in/s.toml --confine").code(1),
            &["--confine forbids"],
        );
    }
}
