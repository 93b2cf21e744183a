use super::gltf::glb;
use super::*;
use glam::{DVec3, dvec3, vec3};
use serde_json::json;

/// The four upright sides of a box, which do not depend on what came before in the file.
fn tube(low: DVec3, size: DVec3) -> String {
    let corner = |i: u8| low + size * dvec3((i & 1).into(), (i >> 1 & 1).into(), (i >> 2).into());
    vertices((0..8).map(corner)) + "f -8 -7 -5 -6\nf -4 -3 -1 -2\nf -8 -4 -2 -6\nf -7 -3 -1 -5\n"
}

fn vertices(points: impl IntoIterator<Item = DVec3>) -> String {
    points.into_iter().map(|DVec3 { x, y, z }| format!("v {x} {y} {z}\n")).collect()
}

fn face(corners: [[f64; 3]; 3]) -> String {
    vertices(corners.map(DVec3::from)) + "f -3 -2 -1\n"
}

/// A square of 50 × 50 points.
fn sheet(low: DVec3, side: f64) -> String {
    vertices((0..2500).map(|i| low + side * dvec3((i % 50).into(), (i / 50).into(), 0.0) / 49.0))
}

#[track_caller]
fn assert_framed(text: &str, size: Vec3, warns: bool) -> Document {
    let document = open("a.obj", text);
    let scene = &document.scene;
    assert!(scene.bounds().size().abs_diff_eq(size, 1e-3), "{:?}", scene.bounds());
    assert_eq!(scene.outline().collect::<crate::geometry::Bounds>(), scene.bounds());
    assert!((scene.lowest_height() - scene.bounds().min.y).abs() < 1e-4);
    assert_eq!(document.warnings().contains("stray"), warns, "{}", document.warnings());
    document
}

#[test]
fn specks_slivers_and_collapsed_facets_are_not_framed_but_count_in_the_true_bounds() {
    for (extra, warns) in [
        (face([[0.0, -90.0, 0.0], [0.01, -90.0, 0.0], [0.0, -90.0, 0.01]]), true),
        (face([[0.0; 3], [0.002, 0.0, 0.0], [0.0, -90.0, 0.0]]), true),
        (vertices([dvec3(0.0, -90.0, 0.0)]) + "p -1", true),
        (face([[0.0, -90.0, 0.0]; 3]), false),
        (face([[0.0; 3], [0.0, -45.0, 0.0], [0.0, -90.0, 0.0]]), false),
    ] {
        let document = assert_framed(&(tube(DVec3::ZERO, DVec3::ONE) + &extra), Vec3::ONE, warns);
        assert_eq!(document.file_bounds[0].y, -90.0);
    }
}

#[test]
fn a_far_or_thin_part_is_framed() {
    let house = tube(DVec3::ZERO, DVec3::ONE);
    assert_framed(&(house.clone() + &tube(dvec3(50.0, 0.0, 0.0), DVec3::splat(0.05))), vec3(50.05, 1.0, 1.0), false);
    assert_framed(&(house + &tube(DVec3::ZERO, dvec3(0.001, 8.0, 0.001))), vec3(1.0, 8.0, 1.0), false);
    let wire = vertices((0..40).map(|step| dvec3(0.0, 1.05 + 0.05 * f64::from(step), 0.0)));
    assert_framed(&(sheet(DVec3::ZERO, 1.0) + &wire), vec3(1.0, 3.0, 0.0), false);
    assert_framed(&(sheet(DVec3::ZERO, 1.0).repeat(60) + &sheet(30.0 * DVec3::X, 0.2)), vec3(30.2, 1.0, 0.0), false);
}

#[test]
fn stray_points_cost_a_cloud_neither_its_framing_nor_its_detail() {
    let site = dvec3(500_000.1, 300.0, 5_000_000.1);
    let scattered = vertices((1..30).map(|i| site + f64::from(i * i) * dvec3(3.0, f64::from(i % 5 - 2), -2.0)));
    for strays in [scattered, vertices([DVec3::ZERO; 200])] {
        assert_framed(&(sheet(site, 0.3) + &strays), vec3(0.3, 0.3, 0.0), true);
    }
}

#[test]
fn a_hidden_node_or_a_clear_part_is_not_framed() {
    let mesh = |material| json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "material": material }] });
    let clear = |mode| json!({ "alphaMode": mode, "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0] } });
    for (scale, material, height) in
        [(0, json!({}), 1.0), (9, clear("BLEND"), 1.0), (9, clear("MASK"), 1.0), (9, clear("OPAQUE"), 41.0)]
    {
        let nodes = json!([{ "mesh": 0 }, { "mesh": 1, "scale": [scale, scale, scale], "translation": [0, -40, 0] }]);
        let file = glb(json!({ "nodes": nodes, "meshes": [mesh(0), mesh(1)], "materials": [{}, material] }));
        assert_eq!(open("a.glb", file).scene.bounds().size().y, height);
    }
}

#[test]
fn map_coordinates_get_advice_unless_the_up_axis_is_stated() {
    let survey = tube(dvec3(512_000.0, 5_412_000.0, 300.0), dvec3(200.0, 200.0, 9.0));
    assert!(open("a.obj", &survey).warnings().contains("--up z"));
    let scene = b"version = 1\nobjects = [{ mesh = 'a.obj', up = 'z' }]";
    assert_eq!(try_files(&[("s.toml", scene), ("a.obj", survey.as_bytes())]).unwrap().warnings(), "");
}
