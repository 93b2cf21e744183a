use super::*;
use crate::scene::Slot;
use glam::Vec2;

const FACET: &str = "facet normal 1 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 0\nendloop\nendfacet\n";
/// With z up.
const UPRIGHT: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, -1.0]];

pub fn binary_stl(header: &str, stated: u32, held: usize) -> Vec<u8> {
    let numbers = [1f32, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    [format!("{header:80}").as_bytes(), &stated.to_le_bytes(), &[numbers.as_flattened(), &[0; 2]].concat().repeat(held)]
        .concat()
}

#[test]
fn stl_stands_on_z_and_its_stored_normals_are_not_trusted() {
    for contents in [
        format!("solid a\n{FACET}endsolid a\nsolid vertex\n{FACET}endsolid").into_bytes(),
        format!("SOLID\n{}", FACET.to_uppercase().replace('\n', " ").repeat(2)).into_bytes(),
        binary_stl("", 2, 2),
        binary_stl("solid part", 2, 2),
        binary_stl("", 0, 2),
    ] {
        let document = open("a.stl", contents);
        assert_eq!((document.corners(Topology::Triangles), document.warnings()), (UPRIGHT.repeat(2), String::new()));
        assert_eq!(document.at_corners(|mesh| &mesh.normals), [Vec3::Z; 6]);
    }
}

#[test]
fn a_cut_stl_draws_what_it_has_with_a_warning() {
    for contents in [binary_stl("", 5, 1), format!("solid\n{FACET}{}", &FACET[..50]).into_bytes()] {
        let document = open("a.stl", contents);
        assert_eq!((document.scene.triangle_count(), document.report.warnings.len()), (1, 1));
    }
}

/// A square of side 2 whose properties have odd types, in an odd order, after an element that means nothing to us.
pub fn binary_ply(is_big_endian: bool) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat binary_{}_endian 1.0\nelement extra 1\nproperty list uchar short values\nelement vertex 4
property uchar green\nproperty short y\nproperty double x\nproperty uchar red\nproperty float32 z\nproperty uchar blue
element face 1\nproperty list ushort uint vertex_index\nend_header\n",
        if is_big_endian { "big" } else { "little" }
    )
    .into_bytes();
    let mut push = |values: &[&[u8]]| {
        for value in values {
            bytes.extend((0..value.len()).map(|at| value[if is_big_endian { at } else { value.len() - 1 - at }]));
        }
    };
    push(&[&[1], &[7, 7]]);
    for (x, y) in [(-1f64, -1i16), (1.0, -1), (1.0, 1), (-1.0, 1)] {
        push(&[&[255], &y.to_be_bytes(), &x.to_be_bytes(), &[0], &0.5f32.to_be_bytes(), &[0]]);
    }
    push(&[&[0, 4], &[0; 4], &[0, 0, 0, 1], &[0, 0, 0, 2], &[0, 0, 0, 3]]);
    bytes
}

#[test]
fn ply_is_read_in_both_byte_orders_with_any_properties() {
    for is_big_endian in [false, true] {
        let document = open("a.ply", binary_ply(is_big_endian));
        assert_eq!((document.area(), document.corners(Topology::Triangles)[1]), (4.0, [1.0, -1.0, 0.5]));
        assert_eq!(document.at_corners(|mesh| &mesh.colors), [[0, 65535, 0, 65535]; 6]);
    }
}

const HEADER: &str = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
const FACES: &str = "element face 1\nproperty list uchar int vertex_indices\n";

#[test]
fn ply_coordinates_come_with_vertices_or_with_faces() {
    for text in [
        format!(
            "{HEADER}property float s\nproperty float t\n{FACES}end_header\n0 0 0 0 0\n2 0 0 1 0\n0 2 0 0 1\n3 0 1 2"
        ),
        format!(
            "{HEADER}{FACES}property list uchar float texcoord\nend_header\n0 0 0\n2 0 0\n0 2 0\n3 0 1 2 6 0 0 1 0 0 1"
        ),
    ] {
        let document = try_files(&[("a.ply", text.as_bytes()), ("t.png", &png([9; 4]))]).unwrap();
        assert_eq!(document.at_corners(|mesh| &mesh.uvs), [Vec2::ZERO, Vec2::X, Vec2::Y]);
        assert!(document.scene.materials[0].maps.contains_key(&Slot::Diffuse));
    }
}

#[test]
fn ply_without_faces_is_a_point_cloud_and_a_bad_header_names_its_line() {
    assert_eq!(open("a.ply", format!("{HEADER}end_header\n0 0 0\n2 0 0\n0 0 -1")).corners(Topology::Points), UPRIGHT);
    assert_refused("a.ply", format!("{HEADER}property quad w\nend_header\n"), &["a.ply:8", "quad"]);
}

#[test]
fn an_stl_count_that_is_too_low_loses_nothing_and_padding_adds_nothing() {
    let low = open("a.stl", binary_stl("", 1, 3));
    assert_eq!((low.scene.triangle_count(), low.report.warnings.len()), (3, 1));
    let padded = open("a.stl", [binary_stl("", 1, 1), vec![0; 100]].concat());
    assert_eq!((padded.scene.triangle_count(), padded.warnings()), (1, String::new()));
}

#[test]
fn a_scan_may_keep_8_bit_colours_in_16_and_mark_gaps_with_nan() {
    let colors = "property ushort red\nproperty ushort green\nproperty ushort blue\nend_header";
    for (full, warnings) in [(255, 1), (65535, 0)] {
        let document =
            open("a.ply", format!("{HEADER}{colors}\n0 0 0 {full} 0 0\nnan nan nan 0 0 0\n1 0 0 0 0 {full}"));
        assert_eq!(document.at_corners(|mesh| &mesh.colors), [[65535, 0, 0, 65535], [0, 0, 65535, 65535]]);
        assert_eq!((document.report.repairs.len(), document.report.warnings.len()), (1, warnings));
    }
}

#[test]
fn an_stl_name_or_header_is_free_text() {
    for name in ["belt loop", "outer loop vertex 1 2 3 endloop", "facet of a solid"] {
        let lines = format!("solid {name}\n{FACET}endsolid {name}\n").repeat(2);
        for text in [lines.replace('\n', " "), lines] {
            let document = open("a.stl", text);
            assert_eq!(
                (document.corners(Topology::Triangles), document.warnings()),
                (UPRIGHT.repeat(2), String::new())
            );
        }
    }
    for (header, trailer) in [("glTF export", ""), ("ply format", "\r\n"), ("BLENDER", "end"), ("{ part }", "\0")] {
        let document = open("a.stl", [binary_stl(header, 1, 1), trailer.into()].concat());
        assert_eq!(document.corners(Topology::Triangles), UPRIGHT, "{header}");
    }
}

#[test]
fn stl_facets_have_colours_by_either_convention() {
    let colors = |header: &str, attributes: [u16; 2]| {
        let mut bytes = binary_stl(header, 2, 2);
        bytes[132..134].copy_from_slice(&attributes[0].to_le_bytes());
        bytes[182..184].copy_from_slice(&attributes[1].to_le_bytes());
        let document = open("a.stl", bytes);
        let has_colors = !document.scene.objects[0].mesh.colors.is_empty();
        has_colors.then(|| document.at_corners(|mesh| &mesh.colors))
    };
    let (red, blue, black) = ([65535, 0, 0, 65535], [0, 0, 65535, 65535], [0, 0, 0, 65535]);
    assert_eq!(colors("part COLOR=\0\0\0", [31, 0x8000 | 31]), Some([[red; 3], [black; 3]].concat()));
    assert_eq!(colors("", [0x8000 | 31, 0x8000 | 31 << 10]), Some([[blue; 3], [red; 3]].concat()));
    assert_eq!([[0; 2], [0x2020; 2], [0xffff; 2], [1, 2]].map(|it| colors("", it)), [const { None }; 4]);
}

fn channels(kind: &str) -> String {
    format!("property {kind} red\nproperty {kind} green\nproperty {kind} blue\n")
}

#[test]
fn one_colour_scale_holds_for_a_whole_ply_and_alpha_has_its_own() {
    let header = format!("{HEADER}{}property float alpha\nend_header", channels("float"));
    // sRGB 1 of 255 is 1 / 255 / 12.92 of 65535.
    for (brightest, alpha, red) in [(1, 1, 65535), (200, 1, 20), (200, 0, 20)] {
        let document =
            open("a.ply", format!("{header}\n0 0 0 1 0 0 {alpha}\n1 0 0 0 0 0 {alpha}\n0 1 0 {brightest} 0 0 {alpha}"));
        assert_eq!(document.at_corners(|mesh| &mesh.colors)[0], [red, 0, 0, 65535]);
    }
}

#[test]
fn ply_edges_keep_their_colours_beside_faces() {
    let edges = format!("element edge 1\nproperty int vertex1\nproperty int vertex2\n{}", channels("uchar"));
    let document =
        open("a.ply", format!("{HEADER}{FACES}{edges}end_header\n0 0 0\n2 0 0\n0 0 -1\n3 0 1 2\n0 1 255 0 0"));
    assert_eq!((document.area(), &document.corners(Topology::Lines)[..]), (1.0, &UPRIGHT[..2]));
    assert_eq!(document.scene.objects[1].mesh.colors, [[65535, 0, 0, 65535]; 2]);
}

#[test]
fn each_ply_face_takes_the_texture_of_its_number() {
    let header = format!(
        "{HEADER}comment TextureFile u.png\n{FACES}property list uchar float texcoord\nproperty int texnumber\n"
    );
    let faces = "3 0 1 2 6 0 0 1 0 0 1 1\n3 0 1 2 6 0 0 1 0 0 1 0";
    let text = format!("{}end_header\n0 0 0\n2 0 0\n0 2 0\n{faces}", header.replace("face 1", "face 2"));
    let scene =
        try_files(&[("a.ply", text.as_bytes()), ("t.png", &png([9; 4])), ("u.png", &png([9; 4]))]).unwrap().scene;
    let images = scene.objects.iter().map(|it| scene.materials[it.material].maps[&Slot::Diffuse].texture.name.as_str());
    assert_eq!(images.collect::<Vec<_>>(), ["t.png", "u.png"]);
}

#[test]
fn splats_are_points_in_the_colour_of_their_first_harmonic() {
    let harmonics = "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\nend_header";
    let document = open("a.ply", format!("{HEADER}{harmonics}{}", "\n0 0 0 1.7725 0 -9".repeat(3)));
    // sRGB 0.5 is 0.21404 in linear light.
    assert_eq!(document.at_corners(|mesh| &mesh.colors)[0], [65535, 14027, 0, 65535]);
    assert!(document.warnings().contains("drawn as points"));
}

#[test]
fn a_bare_cloud_gets_normals_in_any_format() {
    let points = |prefix: &str| (0..400).map(|i| format!("{prefix}{} 0 {}\n", i % 20, i / 20)).collect::<String>();
    let ply = format!("{}end_header\n{}", HEADER.replace("vertex 3", "vertex 400"), points(""));
    for document in [open("a.ply", ply), open("a.obj", points("v "))] {
        assert!(document.at_corners(|mesh| &mesh.normals).iter().all(|normal| normal.y.abs() > 0.999));
    }
}
