use super::*;
use std::sync::Arc;

#[test]
fn a_mistake_gives_its_line_and_what_was_expected() {
    let cases: [(&str, &[&str]); 16] = [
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
        ("[materials.a]\ncolour = 1", &[":3:", "nearest is `diffuse`"]),
        ("[[objects]]\nshape = 'cube'\nmaterial = 'gold'", &[":4:", "preset = \"gold\""]),
        ("[[objects]]\nmesh = \"C:\\models\\a.obj\"", &[":3:", "single quotes"]),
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
    let mut before = crate::document::load(&input, LoadOptions::default()).unwrap();
    before.scene.materials.iter_mut().for_each(|material| material.shininess = 7.0);
    before.scene.settings.exposure_stops = 1.5;
    let after = open("a.toml", before.to_scene_file(&std::env::temp_dir().join("elsewhere")));
    assert_eq!(properties::summary(&after), properties::summary(&before));
}

#[test]
fn a_quality_that_only_a_flag_can_ask_for_is_saved_as_the_most_that_a_file_can() {
    let mut before = open("a.toml", "version = 1\nobjects = [{ shape = 'cube' }]");
    (before.scene.settings.anisotropy, before.scene.settings.shadow_size) = (Some(32), Some(20_000));
    let after = open("b.toml", before.to_scene_file("".as_ref())).scene.settings;
    assert_eq!((after.anisotropy, after.shadow_size), (Some(16), Some(16_384)));
}

#[test]
fn the_reference_names_every_key() {
    for key in crate::scene_file::keys() {
        assert!(include_str!("../../../docs/scene-file.md").contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn metallic_or_roughness_chooses_ggx_unless_another_model_is_named() {
    use crate::scene::Reflection::{BlinnPhong, Ggx, Phong};
    let text = "version = 1\n[materials]\na.metallic = 1\nb.roughness = 1\nc = { roughness = 1, reflection = 'phong' }
        d.preset = 'gold'";
    let chosen: Vec<_> = open("a.toml", text).scene.materials.iter().map(|material| material.reflection).collect();
    assert_eq!(chosen, [Ggx, Ggx, Phong, BlinnPhong]);
}

#[test]
fn a_colour_from_0_to_255_is_a_warning() {
    assert!(
        open("a.toml", "version = 1\nmaterials.a.diffuse = [255, 128, 0]").warnings().contains("a.toml:2: `diffuse`")
    );
    let text = "version = 1\nobjects = [{ shape = 'cube', overrides.default.diffuse = 255 }]";
    assert!(open("a.toml", text).warnings().contains("a.toml:2: `diffuse`"));
}

#[test]
fn a_far_off_scene_keeps_its_detail_and_is_saved_where_it_was() {
    let text = "version = 1\ncamera = { position = [5000000.125, 0, 4], target = [5000000.125, 0, 0] }
        lights = [{ type = 'point', position = [5000000.375, 2, 0] }]
        objects = [{ shape = 'cube', scale = 0.01, position = [5000000.1, 0, 0], spin = 1 }]";
    let first = open("a.toml", text);
    for Document { scene, .. } in [open("b.toml", first.to_scene_file("".as_ref())), first] {
        assert!((scene.origin.x - 5_000_000.1).abs() < 1e-6);
        assert!(scene.bounds().max.abs_diff_eq(Vec3::splat(0.01), 1e-6));
        assert!(scene.instances[0].spin.unwrap().pivot.distance(scene.origin) < 1e-6);
        assert!(scene.camera.position.abs_diff_eq(Vec3::new(0.025, 0.0, 4.0), 1e-6));
        assert!(scene.lights[0].position.abs_diff_eq(Vec3::new(0.275, 2.0, 0.0), 1e-6));
    }
}

#[test]
fn only_a_bad_escape_gets_the_advice_about_backslashes() {
    let message =
        |line: &str| try_files(&[("a.toml", format!("version = 1\n{line}").as_bytes())]).err().unwrap().to_string();
    assert!(message("a = \"C:\\Users\"").contains("single quotes"));
    let other = message("version = 'a\\b'");
    assert!(other.contains("duplicate key") && !other.contains("single quotes"), "{other}");
}

#[test]
fn a_mesh_or_a_sky_may_be_named_with_backslashes() {
    let text = b"version = 1\nenvironment.sky = 'parts\\sky.png'\nobjects = [{ mesh = 'parts\\m.obj' }]";
    let files = [("a.toml", &text[..]), ("parts/m.obj", TRIANGLE.as_bytes()), ("parts/sky.png", &png([9; 4]))];
    assert_eq!(try_files(&files).unwrap().area(), 0.5);
}
