//! Named parts, and the keys that choose among what a model holds.

use super::*;
use crate::scene::{Choices, PartFilter};

/// Triangles of area 1, 2, 4 and 8, which share vertices and a material.
const OBJ: &str = "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 2 0\nv 0 4 0\nv 0 8 0\nf 1 2 3
    o cart\ng left wheel\nf 1 2 4\ng right wheel\nf 1 2 5\no unused\no Tu\u{308}r\nf 1 2 6\n";

fn shown(mut document: Document, hide: &[&str], only: &[&str]) -> Result<f32> {
    let [hide, only] = [hide, only].map(|names| names.iter().map(|&name| name.into()).collect());
    document.choose(&Choices { parts: PartFilter { hide, only }, ..Choices::default() })?;
    document.scene.settle();
    Ok(document.area())
}

#[test]
fn objects_and_groups_of_an_obj_are_parts_that_still_draw_as_one_mesh() {
    let document = open("m.obj", OBJ);
    assert_eq!(document.scene.objects.len(), 1);
    let cases: [(&[&str], &[&str], f32); 7] = [
        (&["cart"], &[], 9.0),
        (&["m", "Tür"], &[], 6.0),
        (&["left wheel"], &[], 13.0),
        (&["wheel"], &[], 9.0),
        (&[], &["r*l"], 4.0),
        (&["right*"], &["cart", "m"], 3.0),
        (&["*"], &[], 0.0),
    ];
    for (hide, only, area) in cases {
        assert_eq!(shown(document.clone(), hide, only).unwrap(), area, "{hide:?} {only:?}");
    }
    let message = shown(document, &["unused"], &[]).unwrap_err().to_string();
    assert!(message.contains("m.obj") && message.contains("`m`, `cart`, `left wheel`, `right wheel`"), "{message}");
}

#[test]
fn solids_of_an_stl_are_parts() {
    let solid = |name: &str, height: u32| {
        format!(
            "solid {name}\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 {height} 0\nendloop\nendfacet\nendsolid {name}\n"
        )
    };
    let document = open("m.stl", solid("base", 1) + &solid("top lid", 2) + &solid("", 4));
    for (name, area) in [("base", 1.0), ("top lid", 2.0), ("m", 4.0)] {
        assert_eq!(shown(document.clone(), &[], &[name]).unwrap(), area);
    }
}

#[test]
fn among_thousands_of_parts_a_wrong_name_gets_the_nearest() {
    let groups: String = (0..3000).map(|number| format!("g bolt_{number}\nf 1 2 3\n")).collect();
    let message = shown(open("m.obj", format!("{TRIANGLE}{groups}")), &["blot_2999"], &[]).unwrap_err().to_string();
    assert!(message.contains("nearest is `bolt_2999`") && message.contains("info --json"), "{message}");
}

#[test]
fn a_scene_file_chooses_for_one_object_or_for_all_and_is_saved_with_its_choices() {
    let folder = tempfile::tempdir().unwrap();
    let load = |text: &str| {
        std::fs::write(folder.path().join("a.toml"), text).unwrap();
        crate::document::load(&folder.path().join("a.toml"), LoadOptions::default()).unwrap()
    };
    std::fs::write(folder.path().join("m.obj"), OBJ).unwrap();
    std::fs::write(folder.path().join("puppet.glb"), properties::PUPPET).unwrap();
    let parts =
        load("version = 1\nrender.hide = ['Tür']\nobjects = [{ mesh = 'm.obj', only = 'cart' }, { mesh = 'm.obj' }]");
    assert_eq!(parts.area(), 6.0 + 7.0);
    let moving = load(
        "version = 1\nrender = { time = 0.5, fps = 12, only = 'flag', use_lights = true }
        objects = [{ mesh = 'puppet.glb', animation = 0, use_camera = 0 }, { shape = 'cube' }]",
    );
    assert_eq!((moving.scene.objects.len(), moving.scene.model_lights.len()), (1, 1));
    for before in [parts, moving] {
        let after = load(&before.to_scene_file(folder.path()));
        let facts = |it: &Document| {
            (
                it.corners(Topology::Triangles),
                it.scene.model_lights.clone(),
                it.scene.settings,
                it.scene.instances[0].camera,
            )
        };
        assert_eq!(facts(&after), facts(&before));
    }
}

#[test]
fn a_wrong_choice_in_a_scene_file_gives_its_line_and_the_names() {
    for (key, words) in [
        ("animation = 'walk'", "`wave`, `swim`"),
        ("animation = 2", "`wave`, `swim`"),
        ("animation = -1", "a whole number from 0"),
        ("use_camera = 0", "none at all"),
        ("hide = ['mantle', 'beak']", "no part `beak`"),
    ] {
        assert_refused(
            "a.toml",
            format!("version = 1\n[[objects]]\nmesh = 'builtin:octopus'\nsegments = 8\n{key}"),
            &[":5:", words],
        );
    }
}

#[test]
fn a_whole_name_comes_before_a_word_of_another() {
    let document = open("m.obj", format!("g Wheel\n{TRIANGLE}g Wheel Cover\nf 1 2 3\n"));
    assert_eq!(shown(document, &["Wheel"], &[]).unwrap(), 0.5);
}

#[test]
fn a_choice_that_can_have_no_effect_is_a_warning() {
    for (key, words) in
        [("hide = 'joint 1.1'", "no mesh or light below it"), ("use_lights = true", "no lights of its own")]
    {
        let text = format!("version = 1\nobjects = [{{ mesh = 'builtin:octopus', segments = 8, {key} }}]");
        assert!(open("a.toml", text).warnings().contains(words), "{key}");
    }
}
