//! Sections, held against the areas and volumes of the shapes that they cut.

use super::*;
use crate::geometry::shapes::Shape;
use crate::scene::Section;
use proptest::prelude::*;

/// The faces of a box, as OBJ: −x, +x, −y, +y, −z and +z. Swapping the corners turns it inside out.
pub fn faces([a, b]: [[f32; 3]; 2]) -> Vec<String> {
    let corner = |index: usize| [0, 1, 2].map(|axis| if index >> axis & 1 == 0 { a[axis] } else { b[axis] });
    let face = |corners: [usize; 4]| {
        corners.map(corner).map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat() + "f -4 -3 -2 -1\n"
    };
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]].map(face).into()
}

pub fn cube(reach: f32) -> String {
    faces([[-reach; 3], [reach; 3]]).concat()
}

fn cut(mut document: Document, section: &str) -> Document {
    document.scene.section = Some(section.parse().unwrap());
    document.scene.settle();
    document
}

/// Of each object's caps, seen from +z.
fn cap_areas(document: &Document) -> Vec<f32> {
    let caps = document.scene.objects.iter().filter(|object| object.mesh.name.ends_with(" cap"));
    let area = |object: &crate::scene::Object| {
        let placed = |&triangle| object.mesh.corners(triangle).map(|it| object.world_from_object.transform_point3(it));
        let area: f32 = object.mesh.triangles().iter().map(placed).map(|[a, b, c]| 0.5 * (b - a).cross(c - a).z).sum();
        (area * if object.is_mirrored() { -1e3 } else { 1e3 }).round() / 1e3
    };
    caps.map(area).collect()
}

fn caps_of(text: &str, section: &str) -> Vec<f32> {
    let (text, library) = (format!("mtllib m.mtl\n{text}"), b"newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n");
    cap_areas(&cut(try_files(&[("m.obj", text.as_bytes()), ("m.mtl", library)]).unwrap(), section))
}

#[test]
fn hollow_nested_and_overlapping_solids_are_capped_once() {
    let (hollow, beside) = (cube(3.0) + &cube(-2.0), faces([[0.0, 0.0, -1.0], [4.0, 1.0, 1.0]]).concat());
    let cases: [(&str, String, &[f32]); 8] = [
        ("solid", cube(1.0), &[4.0]),
        ("hollow", hollow.clone(), &[20.0]),
        ("within a hollow", format!("usemtl a\n{hollow}usemtl b\n{}", cube(1.0)), &[20.0, 4.0]),
        ("filling a hollow", format!("g a\nusemtl a\n{hollow}g b\nusemtl b\n{}", cube(1.999)), &[20.0, 15.984]),
        ("within a solid", format!("usemtl a\n{}usemtl b\n{}", cube(3.0), cube(1.0)), &[32.0, 4.0]),
        ("lined", format!("usemtl a\n{}usemtl b\n{}", cube(3.0), cube(-2.0)), &[20.0]),
        ("overlapping", format!("usemtl a\n{}usemtl b\n{beside}", cube(3.0)), &[33.0, 4.0]),
        ("inside out", cube(-1.0), &[4.0]),
    ];
    for (name, text, areas) in cases {
        assert_eq!(caps_of(&text, "z=0.25"), areas, "{name}");
    }
}

#[test]
fn only_what_is_closed_is_capped_however_it_is_pieced_together() {
    let sides = faces([[-1.0; 3], [1.0; 3]]);
    let painted: String =
        sides.iter().zip(["a", "b"].repeat(3)).map(|(it, name)| format!("usemtl {name}\n{it}")).collect();
    assert_eq!(caps_of(&painted, "z=0.25"), [4.0]);
    let with_a_flipped_face = sides[0].replace("-4 -3 -2 -1", "-1 -2 -3 -4") + &sides[1..].concat();
    assert_eq!(caps_of(&with_a_flipped_face, "z=0.25"), [4.0]);
    let with_a_small_hole = faces([[-1.0, -1.0, -20.0], [1.0; 3]])[..5].concat();
    assert_eq!(caps_of(&with_a_small_hole, "z=0.25"), [4.0]);
    assert_eq!(caps_of(&(sides.concat() + &sides[0]), "z=0.25"), [4.0], "a face is there twice");
    let two_cells = sides.concat() + &faces([[1.0, -1.0, -1.0], [3.0, 1.0, 1.0]])[1..].concat();
    assert_eq!(caps_of(&two_cells, "z=0.25"), [8.0], "they share a wall");
    let slit = faces([[-1.0; 3], [1.0, 0.99, 1.0]])[0].clone() + &sides[1..4].concat();
    for open in [slit, sides[..4].concat(), sides[..5].concat(), sides[1..].concat()] {
        assert_eq!(caps_of(&open, "z=0.25"), [0.0; 0]);
    }
    assert_eq!(caps_of(&(cube(-3.0) + &cube(1.0)), "z=0.25"), [4.0], "a room is looked into");
}

#[test]
fn a_crowd_of_overlapping_solids_is_covered_once() {
    // Each is an eighth further along a diagonal, and so adds two strips of that width.
    let stairs = (0..60)
        .map(|step| step as f32 / 8.0)
        .flat_map(|at| faces([[at, at, -at - 1.0], [at + 8.0, at + 8.0, at + 1.0]]));
    assert_eq!(
        caps_of(&stairs.collect::<String>(), "z=0"),
        [((64.0 + 59.0 * (2.0 - 1.0 / 64.0)) * 1e3f32).round() / 1e3]
    );
}

#[test]
fn a_draft_cuts_fewer_triangles_and_is_capped_as_nearly() {
    let mut document = open("s.toml", "version = 1\nobjects = [{ shape = 'sphere', segments = 192 }]");
    document.scene.build_detail(|| true);
    document.scene.draft_section(Some("z=0.6".parse().unwrap()), Some(0.02));
    assert!(document.scene.triangle_count() < 192 * 192 / 8);
    assert!((cap_areas(&document)[0] / (0.64 * std::f32::consts::PI) - 1.0).abs() < 0.05);
}

#[test]
fn a_plane_through_a_face_leaves_one_surface_there() {
    let step = faces([[0.0; 3], [2.0, 2.0, 1.0]]).concat() + &faces([[5.0, 0.0, 0.0], [6.0, 1.0, 2.0]]).concat();
    let document = cut(open("m.obj", step), "z=50%");
    assert_eq!((cap_areas(&document), document.area()), (vec![5.0], 16.0 + 6.0));
}

#[test]
fn a_value_is_a_coordinate_or_a_share_and_a_minus_takes_the_other_side() {
    let block = || open("m.obj", faces([[10.0; 3], [20.0; 3]]).concat());
    assert_eq!(cut(block(), "x=12.5").extent(), [[10.0; 3], [12.5, 20.0, 20.0]]);
    assert_eq!(cut(block(), "-y=40%").extent(), [[10.0, 14.0, 10.0], [20.0; 3]]);
    assert_eq!(cut(block(), " +Z = 100 % ").area(), 600.0);
    assert_eq!(cut(block(), "z=0%").why_blank(), Some("the section cuts all of it away"));
    let far = cut(open("m.obj", faces([[5e6, 0.0, 0.0], [5e6 + 1.0, 1.0, 1.0]]).concat()), "x=5000000.125");
    assert_eq!(far.area(), 2.5);
    for wrong in ["", "x", "w=1", "x=", "x=nan", "--x=1", "x=1e30", "xy=1"] {
        assert!(wrong.parse::<Section>().is_err(), "{wrong}");
    }
    assert_refused("s.toml", "version = 1\nrender.section = 'up'", &["s.toml:2", "x=0.5"]);
}

#[test]
fn lines_and_points_are_cut_and_attributes_follow() {
    let text = "v 0 0 0\nv 4 0 0\nv 0 4 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\nl 2 1\np 2\np 3\n";
    let document = cut(open("m.obj", text), "x=1");
    assert_eq!(document.corners(Topology::Lines), [[0.0; 3], [1.0, 0.0, 0.0]]);
    assert_eq!(document.corners(Topology::Points), [[0.0, 4.0, 0.0]]);
    let mesh = &document.scene.objects.iter().find(|it| it.mesh.topology == Topology::Triangles).unwrap().mesh;
    assert!(
        mesh.positions.len() == 4 && mesh.positions.iter().zip(&mesh.uvs).all(|(at, uv)| at.truncate() == 4.0 * *uv)
    );
}

#[test]
fn a_clip_plays_through_a_plane_that_stays_still() {
    let octopus = crate::document::load("demo:octopus".as_ref(), LoadOptions::default()).unwrap();
    let mut document = cut(octopus, "z=50%");
    let plane = document.scene.plane.unwrap();
    for seconds in [0.0, 1.3] {
        document = document.at(seconds);
        assert_eq!(document.scene.plane, Some(plane));
        assert!((f64::from(document.extent()[1][2]) - plane.offset).abs() < 1e-3 && !cap_areas(&document).is_empty());
    }
}

/// By the divergence theorem, which holds about any point only if the surface is closed.
fn volume(document: &Document, about: Vec3) -> f64 {
    let of_object = |object: &crate::scene::Object| {
        let placed = |corner| (object.world_from_object.transform_point3(corner) - about).as_dvec3();
        let corners = object.mesh.triangles().iter().map(|&triangle| object.mesh.corners(triangle).map(placed));
        corners.map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / if object.is_mirrored() { -6.0 } else { 6.0 }
    };
    document.scene.objects.iter().map(of_object).sum()
}

proptest! {
    #![proptest_config(crate::seeded(96))]

    #[test]
    fn the_two_halves_of_a_solid_are_closed_and_add_up(
        shape in prop::sample::select(vec![Shape::Sphere, Shape::Cube, Shape::Cylinder, Shape::Torus, Shape::Die]),
        turns in prop::array::uniform3(prop_oneof![Just(0), Just(90), 0..360]),
        scale in prop::array::uniform3(prop::sample::select(vec![1.0, 0.5, -2.0])),
        axis in prop::sample::select(Section::AXES.to_vec()),
        percent in prop_oneof![Just(50), 1..100],
    ) {
        let shape = crate::names::name_of(&shape);
        let object = format!("shape = '{shape}', segments = 12, rotation = {turns:?}, scale = {scale:?}");
        let whole = open("s.toml", format!("version = 1\nobjects = [{{ {object} }}]"));
        let halves = ["", "-"].map(|sign| cut(whole.clone(), &format!("{sign}{axis}={percent}%")));
        let [low, high] = halves.each_ref().map(|half| volume(half, Vec3::ZERO));
        prop_assert!(low > 0.0 && high > 0.0 && ((low + high) / volume(&whole, Vec3::ZERO) - 1.0).abs() < 1e-4);
        prop_assert!((volume(&halves[0], Vec3::splat(5.0)) - low).abs() < 1e-3);
        prop_assert!((volume(&halves[1], Vec3::splat(5.0)) - high).abs() < 1e-3);
    }
}
