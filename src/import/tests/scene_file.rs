use super::*;
use std::sync::Arc;

#[test]
fn a_mistake_gives_its_line_and_what_was_expected() {
    let cases: [(&str, &[&str]); 13] = [
        ("[camera]\npositon = [0, 0, 1]", &[":3:", "`positon`", "nearest is `position`"]),
        ("[[light]]", &[":2:", "nearest is `lights`"]),
        ("[camera]\nposition = [0, 1]", &[":3:", "three finite numbers"]),
        ("[camera]\nposition = [0, nan, 1]", &[":3:", "`position`"]),
        ("[camera]\nposition = [1, 1, 1]\ntarget = [1, 1, 1]", &[":3:", "is its `target`"]),
        ("[render]\ntone_map = 'filmic'", &[":3:", "\"aces\""]),
        ("[[lights]]\ntype = 'directional'\ndirection = [0, 0, 0]", &[":4:", "`direction`", "not all 0"]),
        ("[[lights]]\ntype = 'point'", &[":3:", "needs a `position`"]),
        ("[materials.a]\nroughness = 2", &[":3:", "from 0 to 1"]),
        ("[materials.brick]\n[[objects]]\nshape = 'cube'\nmaterial = 'brik'", &[":5:", "nearest is `brick`"]),
        ("[[objects]]\nshape = 'cube'\nscale = [1, 0, 1]", &[":4:", "none of them 0"]),
        ("[[objects]]\nmesh = 'gone.obj'", &[":3:", "gone.obj", "no such file"]),
        ("[camera\n", &[":2:", "not valid TOML"]),
    ];
    cases.into_iter().for_each(|(text, words)| assert_refused("a.toml", format!("version = 1\n{text}"), words));
    assert_refused("a.toml", "version = 2\nfog = true", &["upgrade"]);
    assert_refused("a.toml", "[[objects]]", &["`version = 1`"]);
}

#[test]
fn a_scene_gets_only_what_it_says() {
    let scene = open("a.toml", "version = 1\nenvironment.background = '#ff0080'\nobjects = [{ shape = 'cube' }]").scene;
    assert!(
        scene.lights.is_empty()
            && scene.environment.sky.is_none()
            && !scene.environment.ground
            && scene.camera.is_framing
    );
    assert!(scene.environment.background.abs_diff_eq(Vec3::new(1.0, 0.0, 0.21586), 1e-5));
    assert_eq!((scene.materials[0].diffuse, scene.materials[0].specular), (Vec3::ONE, Vec3::ZERO));
}

#[test]
fn objects_scale_then_turn_about_x_y_and_z_then_move_and_share_their_mesh() {
    let text =
        "version = 1\n[[objects]]\nmesh = 'm.obj'\nscale = [-2, 3, 1]\nrotation = [90, 90, 0]\nposition = [0, 5, 0]
        [[objects]]\nmesh = 'm.obj'";
    let document = try_files(&[("a.toml", text.as_bytes()), ("m.obj", TRIANGLE.as_bytes())]).unwrap();
    assert_eq!(document.corners(Topology::Triangles)[..3], [[0.0, 5.0, 0.0], [0.0, 5.0, 2.0], [3.0, 5.0, 0.0]]);
    assert!(Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[1].mesh));
}

#[test]
fn a_no_break_space_is_named() {
    assert_refused("a.toml", "version = 1\nrender.msaa =\u{a0}4", &["a.toml:2", "no-break space"]);
}

#[test]
fn a_saved_scene_reads_back_as_it_was() {
    let input = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/street.toml");
    let mut before = crate::import::load(&input, LoadOptions::default()).unwrap();
    before.scene.materials.iter_mut().for_each(|material| material.shininess = 7.0);
    before.scene.settings.exposure_stops = 1.5;
    let after = open("a.toml", before.to_scene_file(&std::env::temp_dir().join("elsewhere")));
    assert_eq!(properties::summary(&after), properties::summary(&before));
}

#[test]
fn the_reference_names_every_key() {
    for key in crate::import::scene_file::KEYS.concat() {
        assert!(include_str!("../../../docs/scene-file.md").contains(&format!("`{key}`")), "{key}");
    }
}
