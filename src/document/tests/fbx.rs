use super::*;
use crate::scene::{Alpha, Channel, Reflection, Slot, Up, linear_from_srgb};
use base64::Engine;

const FLAP: &str = include_str!("../../../tests/samples/flap.fbx");

/// Each is a name and its numbers.
fn properties(values: &[(&str, &str)]) -> String {
    let kind = |numbers: &str| if numbers.contains(',') { "Vector3D" } else { "Number" };
    let lines =
        values.iter().map(|(name, numbers)| format!("P: \"{name}\", \"{}\", \"\", \"A\", {numbers}\n", kind(numbers)));
    format!("Properties70: {{\n{}}}\n", lines.collect::<String>())
}

/// A triangle with one node and one material, and what else each of them and the file is to have.
#[derive(Default)]
struct Triangle<'a> {
    creator: &'a str,
    settings: &'a [(&'a str, &'a str)],
    geometry: &'a str,
    node: &'a [(&'a str, &'a str)],
    material: &'a [(&'a str, &'a str)],
    /// The material's property, and the image that is embedded for it.
    textures: &'a [(&'a str, Vec<u8>)],
}

impl Triangle<'_> {
    fn open(&self) -> Document {
        let (mut objects, mut connections) = (String::new(), String::new());
        for (id, (property, image)) in (10..).step_by(2).zip(self.textures) {
            let (name, content) =
                (format!("RelativeFilename: \"{id}.png\""), base64::prelude::BASE64_STANDARD.encode(image));
            objects += &format!("Texture: {id}, \"Texture::\", \"\" {{\n{name}\n}}\n");
            objects += &format!("Video: {}, \"Video::\", \"Clip\" {{\n{name}\nContent: , \"{content}\"\n}}\n", id + 1);
            connections += &format!("C: \"OO\",{},{id}\nC: \"OP\",{id},3, \"{property}\"\n", id + 1);
        }
        let [settings, node, material] = [self.settings, self.node, self.material].map(properties);
        let Self { creator, geometry, .. } = self;
        let text = format!(
            "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nCreator: \"{creator} 1\"\n}}\nGlobalSettings: {{\n{settings}}}\nObjects: {{
            Geometry: 1, \"Geometry::\", \"Mesh\" {{
            Vertices: *9 {{ a: 0,0,0,1,0,0,0,1,0 }}\nPolygonVertexIndex: *3 {{ a: 0,1,-3 }}\n{geometry}\n}}
            Model: 2, \"Model::part\", \"Mesh\" {{\n{node}}}
            Material: 3, \"Material::m\", \"\" {{\nShadingModel: \"phong\"\n{material}}}\n{objects}}}
            Connections: {{\nC: \"OO\",2,0\nC: \"OO\",1,2\nC: \"OO\",3,2\n{connections}}}\n"
        );
        open("a.fbx", text)
    }
}

/// In the binary form of version 7.4.
pub fn binary_triangle() -> Vec<u8> {
    fn record(bytes: &mut Vec<u8>, name: &str, values: &[Vec<u8>], children: impl FnOnce(&mut Vec<u8>)) {
        let start = bytes.len();
        bytes.extend([0, values.len() as u32, values.concat().len() as u32].map(u32::to_le_bytes).concat());
        bytes.extend([&[name.len() as u8], name.as_bytes(), &values.concat()].concat());
        let before = bytes.len();
        children(bytes);
        bytes.extend(vec![0; if bytes.len() > before { 13 } else { 0 }]);
        let end = bytes.len() as u32;
        bytes[start..][..4].copy_from_slice(&end.to_le_bytes());
    }
    let id = |id: i64| [&b"L"[..], &id.to_le_bytes()].concat();
    let text = |text: &str| [&b"S"[..], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let array = |kind: u8, data: &[u8]| {
        [&[kind][..], &[data.len() as u32 / 4, 0, data.len() as u32].map(u32::to_le_bytes).concat(), data].concat()
    };
    let mut bytes = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &7400u32.to_le_bytes()].concat();
    record(&mut bytes, "Objects", &[], |bytes| {
        record(bytes, "Geometry", &[id(1), text("\0\x01Geometry"), text("Mesh")], |bytes| {
            record(bytes, "Vertices", &[array(b'f', bytemuck::cast_slice(&[Vec3::ZERO, Vec3::X, Vec3::Y]))], |_| ());
            record(bytes, "PolygonVertexIndex", &[array(b'i', bytemuck::cast_slice(&[0i32, 1, -3]))], |_| ());
        });
        record(bytes, "Model", &[id(2), text("part\0\x01Model"), text("Mesh")], |_| ());
    });
    record(&mut bytes, "Connections", &[], |bytes| {
        [[2, 0], [1, 2]].into_iter().for_each(|[from, to]| record(bytes, "C", &[text("OO"), id(from), id(to)], |_| ()));
    });
    [bytes, vec![0; 13]].concat()
}

#[test]
fn a_binary_file_opens_whatever_its_name() {
    let document = open("download", binary_triangle());
    assert_eq!((document.format, document.area(), document.part_names()), ("FBX", 0.5, vec!["part"]));
}

#[test]
fn a_node_turns_about_its_pivot_after_the_geometric_transform() {
    let node = &[("Lcl Rotation", "0,0,90"), ("RotationPivot", "1,0,0"), ("GeometricTranslation", "0,0,5")];
    let corners = Triangle { node, ..Triangle::default() }.open().corners(Topology::Triangles);
    assert_eq!(corners, [[1.0, -1.0, 5.0], [1.0, 0.0, 5.0], [0.0, -1.0, 5.0]]);
}

#[test]
fn the_stated_up_and_front_are_turned_to_ours() {
    let with_front = |sign, right_sign| {
        let settings = &[
            ("UpAxis", "2"),
            ("FrontAxis", "1"),
            ("FrontAxisSign", sign),
            ("CoordAxis", "0"),
            ("CoordAxisSign", right_sign),
        ];
        Triangle { settings, ..Triangle::default() }.open()
    };
    assert_eq!(
        (with_front("-1", "1").model().up, with_front("-1", "1").extent()),
        (Up::Z, [[0.0, 0.0, -1.0], [1.0, 0.0, 0.0]])
    );
    assert_eq!(with_front("1", "-1").extent(), [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
}

#[test]
fn a_take_plays_its_skin_and_its_blend_shape() {
    let document = open("a.fbx", FLAP);
    let clip = &document.model().clips[0];
    assert_eq!((clip.name.as_str(), clip.seconds, document.model().metres_per_unit), ("rise", 2.0, Some(0.025)));
    assert_eq!((document.materials()[0].diffuse, document.warnings()), (Vec3::new(0.5, 0.25, 0.0), String::new()));
    assert_eq!(document.extent(), [[0.0; 3], [1.0, 1.0, 0.0]]);
    assert_eq!(document.at(0.5).extent(), [[0.0; 3], [2.0, 1.5, 0.0]]);
}

#[test]
fn a_take_that_starts_late_does_not_keep_us_waiting() {
    let late = FLAP.replace("\"\", 0\n", "\"\", 69279237000\n");
    let document = open("a.fbx", late);
    assert_eq!(document.model().clips[0].seconds, 0.5);
    assert_eq!(document.at(0.25).extent()[1], [4.5, 2.75, 0.0]);
}

#[test]
fn each_exporters_way_of_saying_transparency_is_understood() {
    let cases: [(&[(&str, &str)], f32); 6] = [
        (&[("TransparentColor", "0,0,0"), ("TransparencyFactor", "1")], 1.0),
        (&[("TransparentColor", "0.25,0.25,0.25"), ("TransparencyFactor", "1")], 0.75),
        (&[("TransparentColor", "1,1,1"), ("TransparencyFactor", "0.75")], 0.25),
        (&[("TransparentColor", "1,1,1"), ("TransparencyFactor", "1")], 1.0),
        (&[("TransparencyFactor", "1"), ("Opacity", "0.5")], 0.5),
        (&[("Opacity", "0")], 1.0),
    ];
    for (material, opacity) in cases {
        assert_eq!(Triangle { material, ..Triangle::default() }.open().materials()[0].opacity, opacity, "{material:?}");
    }
}

#[test]
fn blenders_phong_is_its_principled_material() {
    let material = &[
        ("Shininess", "25"),
        ("ReflectionFactor", "0.75"),
        ("TransparencyFactor", "0.25"),
        ("TransparentColor", "1,0,0"),
    ];
    let document =
        Triangle { creator: "Blender (stable FBX IO) - 4.2.0 - 5.12.3", material, ..Triangle::default() }.open();
    let it = document.materials()[0];
    assert_eq!((it.reflection, it.roughness, it.metallic, it.opacity), (Reflection::Ggx, 0.5, 0.75, 0.75));
}

#[test]
fn an_embedded_colour_maps_alpha_counts_only_where_it_is_connected() {
    let (veil, grey) = (png([200, 0, 0, 128]), png([64, 64, 64, 255]));
    let alone = Triangle { textures: &[("DiffuseColor", veil.clone())], ..Triangle::default() }.open();
    assert_eq!((alone.materials()[0].alpha, alone.materials()[0].diffuse), (Alpha::Opaque, Vec3::ONE));
    for (mask, channel) in [(veil.clone(), Channel::Alpha), (grey, Channel::Red)] {
        let textures = &[("DiffuseColor", veil.clone()), ("TransparentColor", mask)];
        let document = Triangle { textures, ..Triangle::default() }.open();
        let material = document.materials()[0];
        assert_eq!((material.alpha, material.maps[&Slot::Opacity].channel), (Alpha::Blend, channel));
        assert!(!material.maps[&Slot::Diffuse].texture.has_transparency());
    }
}

#[test]
fn vertex_colours_are_paint_only_on_a_grey_material() {
    let with = |colors: &str, diffuse| {
        let geometry = &format!(
            "LayerElementColor: 0 {{\nMappingInformationType: \"AllSame\"\nReferenceInformationType: \"Direct\"\nColors: *4 {{ a: {colors} }}\n}}"
        );
        let document = Triangle { geometry, material: &[("DiffuseColor", diffuse)], ..Triangle::default() }.open();
        (document.scene.objects[0].mesh.colors.first().copied(), document.materials()[0].diffuse)
    };
    let half = (linear_from_srgb(0.5) * 65535.0).round() as u16;
    assert_eq!(with("0.5,0,0,0", "0.5,0.5,0.5"), (Some([half, 0, 0, 65535]), Vec3::ONE));
    assert_eq!(with("0.5,0,0,1", "0,0,1"), (None, Vec3::Z));
    assert_eq!(with("0,0,0,1", "0.5,0.5,0.5"), (None, Vec3::splat(0.5)));
}

#[test]
fn a_games_hulls_and_coarse_levels_are_hidden() {
    let names = ["rock_LOD0", "rock_LOD1", "UCX_rock_LOD0_01", "tree_LOD2"];
    let nodes: String =
        (20..).zip(names).map(|(id, name)| format!("Model: {id}, \"Model::{name}\", \"Mesh\" {{\n}}\n")).collect();
    let links: String = (20..24).map(|id| format!("C: \"OO\",{id},0\nC: \"OO\",1,{id}\n")).collect();
    let document = open(
        "a.fbx",
        FLAP.replace("Objects: {\n", &format!("Objects: {{\n{nodes}")).replace(" C: \"OO\",1,2\n", &links),
    );
    let hidden = document.model().nodes.iter().filter(|node| !node.state.is_visible);
    assert_eq!(hidden.map(|node| node.name.as_str()).collect::<Vec<_>>(), names[1..3]);
}

#[test]
fn a_cubic_curve_with_flat_tangents_eases_in() {
    // The flags of a cubic key with its own tangents. A quarter of the way, Hermite's 3t² − 2t³ is 5/32.
    let document = open("a.fbx", FLAP.replace("KeyAttrFlags: *1 { a: 4 }", "KeyAttrFlags: *1 { a: 1032 }"));
    let [_, top, _] = document.at(0.5).extent()[1];
    assert!((top - (1.0 + 2.0 * 5.0 / 32.0)).abs() < 2e-3, "{top}");
}
