use super::*;
use crate::scene::{Slot, Wrap, linear_from_srgb};
use std::collections::BTreeMap;

pub const PRINT: &str = include_str!("../../../tests/samples/print.model");

pub const SETTINGS: &str = r#"<config>
    <object id="7"><metadata key="name" value="Pair &amp; co"/><metadata key="extruder" value="2"/>
    <part id="5" subtype="normal_part"><metadata key="name" value="kept"/></part><part id="5" subtype="negative_part"/></object>
    <plate><model_instance><metadata key="object_id" value="7"/></model_instance></plate>
    <plate><metadata key="plater_name" value="spares"/><model_instance><metadata key="object_id" value="6"/></model_instance></plate>
    </config>"#;

const FILAMENTS: (&str, &[u8]) =
    ("Metadata/project_settings.config", br##"{"filament_colour": ["#FF0000", "#00FF00", "#0000FF"]}"##);

/// The same triangle once for each set of attributes.
fn triangles(resources: &str, attributes: &[&str]) -> String {
    let triangles: String = attributes.iter().map(|it| format!("<triangle v1='0' v2='1' v3='2' {it}/>")).collect();
    format!(
        "<model><resources>{resources}<object id='9'><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='4' y='0' z='0'/>
        <vertex x='0' y='0' z='4'/></vertices><triangles>{triangles}</triangles></mesh></object></resources>
        <build><item objectid='9'/></build></model>"
    )
}

/// The corners of what each material covers, without their z.
fn covered(document: &Document) -> BTreeMap<&str, Vec<[f32; 2]>> {
    let mut corners = document.corners(Topology::Triangles).into_iter().map(|[x, y, _]| [x, y]);
    let objects = document.scene.objects.iter().zip(document.materials());
    objects
        .map(|(object, material)| (material.name.as_str(), corners.by_ref().take(object.mesh.indices.len()).collect()))
        .collect()
}

#[test]
fn components_are_named_instances_that_stand_on_z() {
    let document = open("download.zip", three_mf(PRINT, &[FILAMENTS]));
    assert_eq!(
        (document.format, document.model().metres_per_unit, document.warnings()),
        ("3MF", Some(0.0254), String::new())
    );
    assert_eq!((document.part_names(), document.area()), (vec!["pair", "tile", "tile", "painted"], 5.0));
    assert_eq!(document.extent(), [[0.0; 3], [3.0, 3.0, 0.0]]);
    assert!(std::sync::Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[2].mesh));
}

#[test]
fn each_kind_of_property_gives_its_colour() {
    let resources = PRINT.split("<resources>").nth(1).unwrap().split("<object").next().unwrap();
    let with = |attributes| open("a.3mf", three_mf(triangles(resources, &[attributes]), &[]));
    let base = with("pid='1' p1='1'");
    assert_eq!((base.materials()[0].diffuse, base.materials()[0].opacity), (Vec3::Z, 128.0 / 255.0));
    let (grey, cover) = (linear_from_srgb(128.0 / 255.0), 128.0 / 255.0);
    let cases = [
        ("pid='2' p1='0'", [grey; 3]),
        ("pid='3' p1='0'", [1.0 - cover, cover, 0.0]),
        ("pid='4' p1='0'", [0.75, 0.0, 0.25]),
    ];
    for (attributes, [r, g, b]) in cases {
        assert_eq!(
            with(attributes).at_corners(|it| &it.colors),
            [[r, g, b, 1.0].map(|it| (it * 65535.0).round() as u16); 3]
        );
    }
    assert!(with("pid='2' p1='7'").warnings().contains("not there"));
}

#[test]
fn a_texture_lies_over_the_layer_below_it() {
    let resources = "<colorgroup id='1'><color color='#0000FF'/></colorgroup><texture2d id='2' path='/3D/a%20b.png' tilestyleu='mirror'/>
        <texture2dgroup id='3' texid='2'><tex2coord u='0' v='1'/><tex2coord u='2' v='0'/></texture2dgroup>
        <multiproperties id='4' pids='1 3'><multi pindices='0 0'/><multi pindices='0 1'/></multiproperties>";
    let document = open(
        "a.3mf",
        three_mf(triangles(resources, &["pid='4' p1='0' p2='1' p3='1'"]), &[("3D/a b.png", &png([255, 0, 0, 51]))]),
    );
    let map = &document.materials()[0].maps[&Slot::Diffuse];
    assert_eq!((map.wrap, map.texture.image.to_rgba8()[(0, 0)].0), ([Wrap::Mirror, Wrap::Repeat], [51, 0, 204, 255]));
    assert_eq!((document.at_corners(|it| &it.uvs)[1], document.warnings()), ([2.0, 0.0].into(), String::new()));
}

#[test]
fn an_object_may_lie_in_a_part_of_its_own_which_may_be_large_or_empty() {
    let root = "<model xmlns:p='p'><resources><object id='9'><components><component p:path='/3D/Objects/a.model' objectid='9'/>
        </components></object></resources><build><item objectid='9'/><item p:path='/3D/empty.model' objectid='1'/></build></model>";
    let large = triangles("", &[""; 12_000]);
    let document = open("a.3mf", three_mf(root, &[("3D/Objects/a.model", large.as_bytes()), ("3D/empty.model", b"")]));
    assert!(document.scene.triangle_count() == 12_000 && document.warnings().contains("not there"));
    assert_refused("a.3mf", three_mf(&large[..300_000], &[]), &["3dmodel.model", "cut short"]);
}

#[test]
fn a_bambu_project_shows_its_printed_parts_on_named_plates() {
    let plain = PRINT.replace(" pid=\"1\" pindex=\"0\"", "").replace(" pid=\"2\" p1=\"0\"", "");
    let document =
        open("a.3mf", three_mf(plain, &[FILAMENTS, ("Metadata/model_settings.config", SETTINGS.as_bytes())]));
    assert_eq!(
        (document.part_names(), document.area()),
        (vec!["plate 1", "Pair & co", "kept", "spares", "painted"], 3.0)
    );
    assert!(document.materials()[0].diffuse == Vec3::Y && document.warnings().contains("negative part is not cut"));
}

#[test]
fn a_prusa_project_shows_its_printed_volumes_in_their_extruders_colours() {
    let volume = |(number, (kind, extruder)): (usize, (&str, u32))| {
        format!(
            "<volume firstid='{number}' lastid='{number}'><metadata key='volume_type' value='{kind}'/><metadata key='extruder' value='{extruder}'/></volume>"
        )
    };
    let kinds = [("ModelPart", 0), ("SupportBlocker", 0), ("ModelPart", 1), ("ParameterModifier", 1), ("ModelPart", 3)];
    let volumes: String = kinds.into_iter().enumerate().map(volume).collect();
    let settings = format!("<config><object id='9'><metadata key='extruder' value='2'/>{volumes}</object></config>");
    let colors = b"; extruder_colour = \"\";#00FF00\n; filament_colour = #FF0000;#0000FF\n";
    let metadata = [("Metadata/Slic3r_PE_model.config", settings.as_bytes()), ("Metadata/Slic3r_PE.config", colors)];
    let document = open("a.3mf", three_mf(triangles("", &[""; 5]), &metadata));
    let colors: Vec<_> = document.materials().iter().map(|it| it.diffuse).collect();
    assert_eq!(colors, [Vec3::Y, Vec3::X, Material::neutral(false).diffuse]);
    assert!(document.warnings().contains("a filament has no colour"));
}

#[test]
fn paint_splits_a_triangle_as_its_digits_say() {
    // With a at (0, 0), b at (4, 0) and c at (0, 4), and one piece in filament 2 or 3.
    let cases = [
        ("8", "filament 2", [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0]]),
        ("801", "filament 2", [[0.0, 0.0], [4.0, 0.0], [2.0, 2.0]]),
        ("085", "filament 2", [[0.0, 2.0], [0.0, 0.0], [4.0, 0.0]]),
        ("0802", "filament 2", [[2.0, 0.0], [4.0, 0.0], [0.0, 2.0]]),
        ("00C003", "filament 3", [[2.0, 0.0], [4.0, 0.0], [2.0, 2.0]]),
    ];
    for ((paint, filament, piece), name) in
        cases.into_iter().zip(["paint_color", "slic3rpe:mmu_segmentation"].iter().cycle())
    {
        let document = open("a.3mf", three_mf(triangles("", &[&format!("{name}='{paint}'")]), &[FILAMENTS]));
        assert_eq!((&covered(&document)[filament][..], document.area()), (&piece[..], 8.0), "{paint}");
    }
    for damaged in ["03", "x", &"1".repeat(9999)] {
        let document = open("a.3mf", three_mf(triangles("", &[&format!("paint_color='{damaged}'")]), &[FILAMENTS]));
        assert!(document.area() == 8.0 && document.warnings().contains("paint is damaged"));
    }
}

#[test]
fn what_is_not_drawn_is_named() {
    let sliced = three_mf("<model><resources/><build/></model>", &[("Metadata/plate_1.gcode", b"G28")]);
    assert_refused("a.gcode.3mf", sliced, &["G-code but no mesh"]);
    assert!(
        open("a.3mf", three_mf(PRINT.replace("</mesh>", "<b:beamlattice/></mesh>"), &[]))
            .warnings()
            .contains("beam lattices")
    );
}
