use super::*;
use glam::{DVec3, Vec2};

const CORNERS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 1.0, 0.0]];

#[test]
fn every_spelling_gives_the_same_triangle() {
    let spellings: [&[u8]; 13] = [
        b"# from\0here\nv 0 0 0\nv 1.5 0 0\nv 0 1 0\nf 1 2 3",
        b"\xef\xbb\xbfv 0 0 0\nv 1.5 0 0\nv 0 1 0\nf 1 2 3",
        b"# caf\xe9\rv 0 0 0\rv 1.5 0 0\rv 0 1 0\rf 1 2 3\r\x1a",
        b"  v\t0  0\t0 \r\n\r\nv 1.5 0 0\nv 0 1 0\nf\t1 2 3\t",
        b"v 0 0 0 # origin\nv 1.5 0 0#x\nv 0 1 0\nf 1 2 3 # face",
        b"v 0 0 0\nv 1.5 \\\n0 0\nv 0 1 0\nf 1 \\\r\n2 3",
        b"v 0,0 0,0 0,0\nv 1,5 0 0\nv 0 1 0\nf 1 2 3",
        b"V 0 0 0\nV 1.5 0 0\nV 0 1 0\nF 1 2 3",
        b"v -0 +0 .0\nv 15E-1 0. 0\nv 0 1D0 0\nf +1 02 3",
        b"v 0 0 0 1\nv 1.5 0 0 1\nv 0 1 0 1\nf -3 -2 -1\nv 9 9 9",
        b"f 1 2 3\nv 0 0 0\nv 1.5 0 0\nv 0 1 0",
        b"o\ng\nusemtl\ns\nvp 1\nv 0 0 0\nv 1.5 0 0\nv 0 1 0\nf 1// 2/ 3",
        b"v 0 0 0\nv 1.5 0 0\nv 0 1 0\nvt 0\nvt 1 0 0\nf 1/1 2/2 3/1",
    ];
    for text in spellings {
        let document = open("a.obj", text);
        assert_eq!(document.corners(Topology::Triangles), CORNERS, "{}", text.escape_ascii());
        assert_eq!((document.warnings(), document.file_bounds[1]), (String::new(), DVec3::new(1.5, 1.0, 0.0)));
    }
}

#[test]
fn a_concave_polygon_keeps_its_area() {
    assert_eq!(open("a.obj", "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6").area(), 3.0);
}

#[test]
fn a_bad_face_is_skipped_with_its_line_and_repeats_are_counted() {
    for bad in ["f 1 2 9", "f 0 1 2", "f -9 1 2", "f 1 two 3", "f 1 2", "f 1 2 99999999999999999999999", "v 1 nan 0"] {
        let document = open("a.obj", format!("{TRIANGLE}{bad}\n{bad}\nf 3 2 1"));
        let warnings = document.warnings();
        assert!(warnings.contains("a.obj:5: ") && warnings.ends_with("(and 1 more like it)\n"), "{warnings}");
        assert_eq!(document.scene.triangle_count(), 2);
    }
}

#[test]
fn faces_that_lack_attributes_do_not_shift_those_of_others() {
    let document = open("a.obj", format!("{TRIANGLE}vt 0.25 0.5\nvn 2 0 0\nvn 0 0 0\nf 1/1/1 2/1/1 3/1/2"));
    assert_eq!(document.at_corners(|mesh| &mesh.uvs), [[Vec2::ZERO; 3], [Vec2::new(0.25, 0.5); 3]].concat());
    assert_eq!(document.at_corners(|mesh| &mesh.normals), [Vec3::Z, Vec3::Z, Vec3::Z, Vec3::X, Vec3::X, Vec3::Z]);
}

#[test]
fn normals_follow_smoothing_groups_or_else_a_crease_of_sixty_degrees() {
    for (groups, degrees, is_smooth) in [
        (["", ""], 50f32, true),
        (["", ""], 70.0, false),
        (["s 1", ""], 90.0, true),
        (["s 1", "s 2"], 20.0, false),
        (["s off", ""], 20.0, false),
    ] {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let text = format!("{}\n{TRIANGLE}v {} 0 {sine}\n{}\nf 1 3 4", groups[0], -cosine, groups[1]);
        let expected = Vec2::from_angle(if is_smooth { 0.5 * degrees.to_radians() } else { 0.0 });
        let found = open("a.obj", text).at_corners(|mesh| &mesh.normals)[0];
        assert!(
            found.abs_diff_eq(Vec3::new(expected.y, 0.0, expected.x), 1e-3),
            "{found} at {degrees}° with {groups:?}"
        );
    }
}

#[test]
fn vertex_colours_come_in_any_range_and_may_be_missing() {
    for red in ["1 0 0", "255 0 0", "1 0 0 1", "255 0 0 255"] {
        let document = open("a.obj", format!("v 0 0 0\nv 1 0 0 {red}\nv 0 1 0\nf 1 2 3"));
        assert_eq!(document.at_corners(|mesh| &mesh.colors), [[65535; 4], [65535, 0, 0, 65535], [65535; 4]]);
        assert_eq!(document.scene.materials[0].diffuse, Vec3::ONE);
    }
}

#[test]
fn lines_points_and_bare_vertices_are_not_faces() {
    let [a, b, c] = CORNERS;
    let vertices = "v 0 0 0\nv 1.5 0 0\nv 0 1 0\n";
    let document = open("a.obj", format!("{vertices}l 1 2 3\np 3 1"));
    assert_eq!(document.scene.triangle_count(), 0);
    assert_eq!((document.corners(Topology::Lines), document.corners(Topology::Points)), (vec![a, b, b, c], vec![c, a]));
    assert_eq!(open("a.obj", vertices).corners(Topology::Points), CORNERS);
}

#[test]
fn map_coordinates_keep_their_detail() {
    let document = open("a.obj", "v 5000000 4000000 0\nv 5000000.02 4000000 0\nv 5000000 4000000.04 0\nf 1 2 3");
    assert_eq!(document.corners(Topology::Triangles), [[-0.01, -0.02, 0.0], [0.01, -0.02, 0.0], [-0.01, 0.02, 0.0]]);
}

#[test]
fn a_file_of_many_groups_keeps_each_face_with_its_material() {
    let text = format!("{TRIANGLE}{}usemtl last\nf 3 2 1", "f 1 2 3\n".repeat(150_000));
    let counts: Vec<_> = open("a.obj", text).scene.objects.iter().map(|it| it.mesh.triangle_count()).collect();
    assert_eq!(counts, [150_001, 1]);
}
