//! Scans and downloads, as they look.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};

const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
const PAINTS: &str = "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\nnewmtl image\nmap_Kd t.png\n";

fn albedo(sandbox: &Sandbox, model: &str, side: &str) -> Picture {
    sandbox.write("m.obj", format!("mtllib m.mtl\n{model}")).write("m.mtl", PAINTS);
    sandbox.picture("m.obj", "m.exr", &format!("--strict --view albedo --ortho --camera {side}"))
}

fn assert_fills_the_middle(picture: &Picture, color: Vec3) {
    picture.assert_is(0.003, |point| (point.abs().max_element() < 0.7).then_some(color));
}

#[test]
fn of_two_faces_back_to_back_the_one_that_faces_the_eye_shows() {
    let (front, sandbox) = ("usemtl red\nf 1 2 3 4\n", Sandbox::new());
    // The second is cut along the other diagonal.
    for faces in [format!("{front}usemtl blue\nf 1 4 3 2"), format!("usemtl blue\nf 4 3 2\nf 4 2 1\n{front}")] {
        for (side, color) in [("front", Vec3::X), ("back", Vec3::Z)] {
            assert_fills_the_middle(&albedo(&sandbox, &format!("{SQUARE}{faces}"), side), color);
        }
    }
}

#[test]
fn faces_that_only_disagree_about_winding_all_show() {
    let middles = "v 0 -1 0\nv 1 0 0\nv 0 1 0\nv -1 0 0\nv 0 0 0\nusemtl blue\nl 1 2\nusemtl red\n";
    let faces = "f 1 5 8\nf 5 2 6\nf 6 3 7\nf 7 4 8\nf 5 9 6\nf 6 7 9\nf 7 9 8\nf 8 5 9\nusemtl blue\nf 1 1 2";
    assert_fills_the_middle(&albedo(&Sandbox::new(), &format!("{SQUARE}{middles}{faces}"), "front"), Vec3::X);
}

#[test]
fn a_texture_stands_alone_over_vertex_colours() {
    let (sandbox, color) = (Sandbox::new(), vec3(0.4, 0.2, 0.1));
    sandbox.image("t.png", [4, 4], |_| color.map(srgb));
    let model = SQUARE.replace('\n', " 0.5 0.5 0.5\n") + "vt 0.5 0.5\nusemtl image\nf 1/1 2/1 3/1 4/1";
    assert_fills_the_middle(&albedo(&sandbox, &model, "front"), color);
}

#[test]
fn a_bare_cloud_shows_the_normals_of_its_surface_with_no_gaps() {
    let on_ball = |index: u16| {
        let height = 1.0 - (f32::from(index) + 0.5) / 10_000.0;
        let Vec2 { x, y } = Vec2::from_angle(2.399_963 * f32::from(index)) * (1.0 - height * height).sqrt();
        format!("v {x} {height} {y}\n")
    };
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", (0..20_000).map(on_ball).collect::<String>());
    sandbox
        .light(&format!("{FROM_FRONT}objects = [{{ mesh = 'm.obj' }}]"), "--view normals --size 128x128")
        .assert_is(0.06, |point| ball_normal(point).map(|normal| 0.5 + 0.5 * normal));
}

#[test]
fn a_stray_facet_changes_neither_the_framing_nor_the_ground_nor_the_shadow() {
    let (sandbox, tent) = (Sandbox::new(), format!("{SQUARE}v 0 -1 1\nf 1 2 3 4\nf 1 5 4\n"));
    sandbox.write("clean.obj", &tent).write("stray.obj", tent + "v 400 -90 0\nv 400.01 -90 0\nv 400 -90 0.01\nf 6 7 8");
    assert!(sandbox.picture("clean.obj", "a.png", "").distance(&sandbox.picture("stray.obj", "b.png", "")) < 1e-3);
}

#[test]
fn an_edge_shows_on_the_face_that_it_lies_in() {
    let picture = albedo(&Sandbox::new(), &format!("{SQUARE}usemtl blue\nl 1 3\nusemtl red\nf 1 2 3 4"), "front");
    picture.assert_is(0.003, |point| (point.x == point.y && point.x.abs() < 0.7).then_some(Vec3::Z));
}
