use super::*;
use crate::scene::{Slot, Wrap, linear_from_srgb};

const SHED: &str = include_str!("../../../tests/samples/shed.dae");

const INPUTS: &str = "<input semantic='VERTEX' offset='0'/>";

/// The corners of a 4 by 4 square, and of a 2 by 2 one within it. Two sets of coordinates have 7 and 9 for u.
fn document(tool: &str, primitive: &str, effect: &str, images: &str) -> String {
    format!(
        "<COLLADA><asset><contributor><authoring_tool>{tool}</authoring_tool></contributor></asset>
        <library_images>{images}</library_images>
        <library_effects><effect id='e'><profile_COMMON>{effect}</profile_COMMON></effect></library_effects>
        <library_materials><material id='m'><instance_effect url='#e'/></material></library_materials>
        <library_geometries><geometry id='g'><mesh>
        <source id='p'><float_array>0 0 0 4 0 0 4 4 0 0 4 0 1 1 0 3 1 0 3 3 0 1 3 0</float_array></source>
        <source id='s'><float_array>7 0 0</float_array></source><source id='t'><float_array>9 0 0</float_array></source>
        <vertices><input semantic='POSITION' source='#p'/></vertices>{primitive}</mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene><node><instance_geometry url='#g'><bind_material><technique_common>
        <instance_material symbol='m' target='#m'><bind_vertex_input semantic='SECOND' input_set='1'/></instance_material>
        </technique_common></bind_material></instance_geometry></node></visual_scene></library_visual_scenes></COLLADA>"
    )
}

fn with_effect(tool: &str, effect: &str, images: &str) -> String {
    let sets = "<input semantic='TEXCOORD' source='#s' offset='1' set='0'/><input semantic='TEXCOORD' source='#t' offset='1' set='1'/>";
    document(tool, &format!("<triangles material='m'>{INPUTS}{sets}<p>0 0 1 0 2 0</p></triangles>"), effect, images)
}

fn material(tool: &str, values: &str) -> Material {
    open("a.dae", with_effect(tool, &format!("<technique><phong>{values}</phong></technique>"), "")).materials()[0]
        .clone()
}

#[test]
fn nodes_place_instances_and_a_skin_stands_as_its_joint_does() {
    let document = open("a.dae", SHED);
    assert_eq!((document.model().metres_per_unit, document.warnings()), (Some(0.5), String::new()));
    assert_eq!(document.part_names(), ["front", "side", "right", "side", "sign", "pole"]);
    assert_eq!((document.area(), document.extent()), (4.5, [[0.0, 0.0, -1.0], [1.0, 3.5, 0.0]]));
    assert!(std::sync::Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[1].mesh));
    assert_eq!(document.materials()[0].diffuse, Vec3::new(0.5, 0.25, 0.0));
}

#[test]
fn every_primitive_covers_its_area_and_faces_the_front() {
    let cases = [
        ("triangles", "<p>0 1 2 0 2 3</p>", 16.0),
        ("polylist", "<vcount>3 4</vcount><p>0 1 2 4 5 6 7</p>", 12.0),
        ("polygons", "<p>0 1 2</p><ph><p>0 1 2 3</p><h>4 7 6 5</h></ph>", 20.0),
        ("tristrips", "<p>0 1 3 2</p><p>4 5 7 6</p>", 20.0),
        ("trifans", "<p>0 1 2 3</p>", 16.0),
    ];
    for (kind, lists, area) in cases {
        let document = open("a.dae", document("", &format!("<{kind}>{INPUTS}{lists}</{kind}>"), "", ""));
        assert_eq!(document.area(), area, "{kind}");
        assert!(document.at_corners(|it| &it.normals).iter().all(|it| it.abs_diff_eq(Vec3::Z, 1e-5)), "{kind}");
    }
    let strip = open("a.dae", document("", &format!("<linestrips>{INPUTS}<p>0 1 2</p></linestrips>"), "", ""));
    assert_eq!(strip.corners(Topology::Lines), [[0.0; 3], [4.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0]]);
}

#[test]
fn transparency_follows_its_mode_and_its_exporter() {
    let cases = [
        ("", "opaque='A_ONE'", "0 0 0 0.5", 0.5, 0.25),
        ("", "opaque='A_ZERO'", "0 0 0 0.5", 0.5, 0.75),
        ("", "opaque='RGB_ZERO'", "0.5 0.5 0.5 1", 1.0, 0.5),
        ("", "opaque='RGB_ZERO'", "0 0 0 1", 1.0, 1.0),
        ("", "", "1 1 1 1", 0.0, 1.0),
        ("Google SketchUp 6.4", "", "1 1 1 1", 0.25, 0.75),
    ];
    for (tool, mode, color, factor, opacity) in cases {
        let values = format!(
            "<transparent {mode}><color>{color}</color></transparent><transparency><float>{factor}</float></transparency>"
        );
        assert!((material(tool, &values).opacity - opacity).abs() < 1e-5, "{tool} {mode} {color}");
    }
}

#[test]
fn sketchups_colours_are_as_the_screen_shows_them() {
    let red = |tool| material(tool, "<diffuse><color>0.5 0 0 1</color></diffuse>").diffuse.x;
    assert_eq!([red("SketchUp 23.1"), red("Blender 4.2")], [linear_from_srgb(0.5), 0.5]);
}

#[test]
fn an_image_is_reached_in_each_versions_way_with_its_coordinates() {
    let hex: String = png([9; 4]).iter().map(|byte| format!("{byte:02X}")).collect();
    let surface = "<newparam sid='f'><surface><init_from>i</init_from></surface></newparam>";
    let cases = [
        (surface, "<source>f</source>", "<init_from>file:///C:/gone/a%20&amp;.png</init_from>".to_owned()),
        ("", "<instance_image url='#i'/>", "<init_from><ref>a &#38;.png</ref></init_from>".into()),
        ("", "<instance_image url='#i'/>", format!("<init_from><hex>{hex}</hex></init_from>")),
    ];
    for (surface, source, image) in cases {
        let effect = format!(
            "{surface}<newparam sid='s'><sampler2D>{source}<wrap_t>CLAMP</wrap_t></sampler2D></newparam>
            <technique><lambert><diffuse><texture texture='s' texcoord='SECOND'/></diffuse></lambert></technique>"
        );
        let text = with_effect("", &effect, &format!("<image id='i'>{image}</image>"));
        let document = try_files(&[("a.dae", text.as_bytes()), ("a &.png", &png([9; 4]))]).unwrap();
        assert_eq!(document.materials()[0].maps[&Slot::Diffuse].wrap, [Wrap::Repeat, Wrap::Clamp]);
        assert_eq!(document.at_corners(|it| &it.uvs)[0].x, 9.0);
    }
}

#[test]
fn a_zae_file_opens_the_document_that_its_manifest_names() {
    let other = with_effect("", "", "") + &" ".repeat(9999);
    let files = [
        ("a.dae", other.as_bytes()),
        ("in/b c.dae", SHED.as_bytes()),
        ("manifest.xml", b"<dae_root>./in/b%20c.dae#s</dae_root>"),
    ];
    let document = open("a.zae", zipped(&files));
    assert_eq!((document.area(), document.warnings()), (4.5, String::new()));
}

#[test]
fn what_is_lost_is_named() {
    let animated = SHED.replace(
        "<library_nodes>",
        "<library_animations><animation><channel/></animation></library_animations><library_nodes>",
    );
    assert!(open("a.dae", animated).warnings().contains("animation is not played"));
    let cut = open("a.dae", &SHED[..SHED.find("<node name=\"right\"").unwrap() + 9]);
    assert!(cut.area() == 1.5 && cut.warnings().contains("a.dae:25: the XML is damaged"), "{}", cut.warnings());
}
