use super::*;
use crate::scene::{Alpha, Channel, Slot, Wrap};
use glam::Vec2;
use std::f32::consts::PI;

pub const CART: &str = include_str!("../../../tests/samples/cart.usda");

/// The same, as Pixar's library saves it.
const CART_BINARY: &[u8] = include_bytes!("../../../tests/samples/cart.usdc");

pub const SQUARE: &str = "point3f[] points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    int[] faceVertexCounts = [3, 3]\nint[] faceVertexIndices = [0, 1, 2, 0, 2, 3]\n";

pub fn binary(text: &str) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    openusd::usdc::CrateWriter::write(&openusd::usda::parse(text).unwrap(), &mut bytes).unwrap();
    bytes.into_inner()
}

pub fn layer(text: &str) -> Vec<u8> {
    format!("#usda 1.0\n{text}").into()
}

#[track_caller]
pub fn stage(text: &str) -> Document {
    open("a.usda", layer(text))
}

/// A square whose material has these inputs. `</M/T>` reads `t.png`, and has `texture` for its own.
fn surface(inputs: &str, texture: &str) -> String {
    format!(
        "def Mesh 'S' {{\n{SQUARE} rel material:binding = </M>
            texCoord2f[] primvars:st = [(7, 7)]\ntexCoord2f[] primvars:größe = [(9, 9)]\n}}
        def Material 'M' {{
            token outputs:surface.connect = </M/P.outputs:surface>\nstring inputs:set = 'größe'
            def Shader 'P' {{\nuniform token info:id = 'UsdPreviewSurface'\n{inputs}\n}}
            def Shader 'T' {{\nuniform token info:id = 'UsdUVTexture'\nasset inputs:file = @t.png@\n{texture}\n}}
            def Shader 'X' {{\nuniform token info:id = 'UsdTransform2d'\nfloat2 inputs:in.connect = </M/R.outputs:result>
                float inputs:rotation = 90\nfloat2 inputs:scale = (2, 3)\nfloat2 inputs:translation = (5, 0)\n}}
            def Shader 'R' {{\nuniform token info:id = 'UsdPrimvarReader_float2'\nstring inputs:varname.connect = </M.inputs:set>\n}}
        }}"
    )
}

fn with_texture(inputs: &str, texture: &str) -> Document {
    try_files(&[("a.usda", &layer(&surface(inputs, texture))), ("t.png", &png([51, 102, 255, 128]))]).unwrap()
}

#[test]
fn text_binary_and_packages_compose_alike() {
    let inner = zipped(&[("cart.usdc", CART_BINARY)]);
    let outer = layer("(\nmetersPerUnit = 0.5\nsubLayers = [@./0/cart.usdz@]\n)");
    let package = zipped(&[("root.usda", &outer), ("0/cart.usdz", &inner)]);
    for document in
        [open("a.usd", CART), open("a.usd", CART_BINARY), open("a.usda", binary(CART)), open("a.usdz", package)]
    {
        assert_eq!(
            (document.format, document.model().metres_per_unit, document.warnings()),
            ("USD", Some(0.5), String::new())
        );
        assert_eq!((document.area(), document.extent()), (21.0, [[-0.5; 3], [2.0, 3.5, 0.5]]));
        assert_eq!([0, 1].map(|object| document.materials()[object].diffuse), [Vec3::X, Vec3::Z]);
        assert_eq!(document.part_names()[..5], ["Cart", "Side", "Crate", "Box", "Load"]);
        assert_eq!(document.at(0.5).extent()[1], [4.0, 3.5, 0.5]);
    }
}

#[test]
fn instances_share_a_mesh_and_each_layer_finds_its_own_textures() {
    let asset = surface("color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>", "").replace("</M", "</A/M");
    let root = layer(
        "def 'One' (instanceable = true\npayload = @in/a.usda@) {}\ndef 'Two' (instanceable = true\npayload = @in/a.usda@) {}",
    );
    let asset = layer(&format!("(defaultPrim = 'A')\ndef 'A' {{\n{asset}\n}}"));
    let document = try_files(&[("r.usda", &root), ("in/a.usda", &asset), ("in/t.png", &png([9; 4]))]).unwrap();
    assert!(std::sync::Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[1].mesh));
    assert_eq!((document.materials()[1].maps.len(), document.warnings()), (1, String::new()));
}

#[test]
fn operations_apply_from_the_last_to_the_first() {
    let operations = "float3 xformOp:translate:pivot = (1, 0, 0)\nfloat3 xformOp:rotateZXY = (90, 0, 90)\nfloat3 xformOp:scale = (2, 1, 1)
        uniform token[] xformOpOrder = ['xformOp:translate:pivot', 'xformOp:rotateZXY', '!invert!xformOp:translate:pivot', 'xformOp:scale']";
    let corners = stage(&format!("def Mesh 'S' {{\n{SQUARE}{operations}\n}}")).corners(Topology::Triangles);
    assert_eq!(corners[..3], [[1.0, 0.0, -1.0], [1.0, 0.0, 1.0], [0.0, 0.0, 1.0]]);
    assert_eq!(
        stage(&format!("(upAxis = 'Z')\ndef Mesh 'S' {{\n{SQUARE}}}")).extent(),
        [[0.0, 0.0, -1.0], [1.0, 0.0, 0.0]]
    );
}

#[test]
fn the_simple_shapes_have_their_areas_and_axes() {
    let cases = [
        ("Sphere", 4.0 * PI, [1.0; 3]),
        ("Cylinder", 6.0 * PI, [1.0; 3]),
        ("Cone", (1.0 + 5f32.sqrt()) * PI, [1.0; 3]),
        ("Capsule", 2.0 * PI, [1.0, 0.5, 0.5]),
        ("Plane", 4.0, [0.0, 1.0, 1.0]),
        ("Cube", 24.0, [1.0; 3]),
    ];
    for (kind, area, corner) in cases {
        let document = stage(&format!("def {kind} 'S' {{ uniform token axis = 'X' }}"));
        assert!((document.area() / area - 1.0).abs() < 0.005 && document.extent()[1] == corner, "{kind}");
        let mesh = &document.scene.objects[0].mesh;
        assert!(mesh.positions.iter().zip(&mesh.normals).all(|(point, normal)| point.dot(*normal) > -1e-3), "{kind}");
    }
}

#[test]
fn only_what_is_to_be_rendered_is_drawn() {
    let proxy = "def Cube 'P' { uniform token purpose = 'proxy' }\n";
    let others = "def Cube 'G' { uniform token purpose = 'guide' }\ndef Cube 'A' (active = 0) {}\nover Cube 'O' {}
        def 'I' {\ntoken visibility = 'invisible'\ndef Cube 'C' {}\n}\n";
    assert_eq!(stage(&format!("{proxy}{others}def Mesh 'S' {{\n{SQUARE} int[] holeIndices = [1]\n}}")).area(), 0.5);
    assert_eq!(stage(proxy).area(), 24.0);
}

#[test]
fn a_primvar_goes_by_its_interpolation_and_its_indices() {
    let reds = |interpolation: &str, indices: &str| {
        let colors = format!(
            "color3f[] primvars:displayColor = [(0, 0, 0), (1, 0, 0)] (interpolation = '{interpolation}')\nint[] primvars:displayColor:indices = [{indices}]"
        );
        let colors = stage(&format!("def Mesh 'S' {{\n{SQUARE}{colors}\n}}")).at_corners(|it| &it.colors);
        colors.iter().map(|color| color[0] / u16::MAX).collect::<Vec<_>>()
    };
    assert_eq!(reds("uniform", ""), [0, 0, 0, 1, 1, 1]);
    assert_eq!(reds("vertex", "1, 0, 0, 1"), [1, 0, 0, 1, 0, 1]);
    assert_eq!(reds("faceVarying", "0, 1, 0, 1, 1, 0"), [0, 1, 0, 1, 1, 0]);
    let left_handed = stage(&format!("def Mesh 'S' {{\n{SQUARE}uniform token orientation = 'leftHanded'\n}}"));
    assert!(left_handed.at_corners(|it| &it.normals)[0].abs_diff_eq(Vec3::NEG_Z, 1e-5));
}

#[test]
fn the_nearest_binding_wins_unless_one_above_is_stronger() {
    let name = |above: &str| {
        let material = |name| {
            format!("def Material '{name}' {{\ndef Shader 'P' {{ uniform token info:id = 'UsdPreviewSurface' }}\n}}\n")
        };
        let text = format!(
            "def 'A' {{\n{above}\ndef Cube 'C' {{ rel material:binding = </Near> }}\n}}\n{}{}",
            material("Near"),
            material("Far")
        );
        stage(&text).materials()[0].name.clone()
    };
    assert_eq!(name("rel material:binding = </Far>"), "Near");
    assert_eq!(name("rel material:binding = </Far> (bindMaterialAs = 'strongerThanDescendants')"), "Far");
    assert_eq!(
        name(
            "rel collection:c:includes = </A/C>\nrel material:binding:collection:preview:c = [</A.collection:c>, </Far>]"
        ),
        "Far"
    );
}

#[test]
fn a_texture_has_its_channel_its_scale_and_its_coordinates() {
    let inputs =
        "color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>\nfloat inputs:roughness.connect = </M/T.outputs:g>";
    let texture = "float4 inputs:scale = (1, .5, 1., 1) // by hand\ntoken inputs:wrapT = 'mirror'\nfloat2 inputs:st.connect = </M/X.outputs:result>";
    let document = with_texture(inputs, texture);
    let (material, map) = (document.materials()[0], &document.materials()[0].maps[&Slot::Roughness]);
    assert_eq!((material.diffuse, material.roughness, material.alpha), (Vec3::new(1.0, 0.5, 1.0), 0.5, Alpha::Opaque));
    assert_eq!(
        (map.channel, map.wrap, document.at_corners(|it| &it.uvs)[0]),
        (Channel::Green, [Wrap::Repeat, Wrap::Mirror], Vec2::splat(9.0))
    );
    assert!(map.transform.transform_point2(Vec2::ONE).abs_diff_eq(Vec2::new(2.0, 2.0), 1e-5));
}

#[test]
fn a_bias_is_worked_into_the_texels() {
    let texel = |input: &str, slot, scale: &str, bias: &str| {
        let document =
            with_texture(input, &format!("float4 inputs:scale = ({scale}, 1)\nfloat4 inputs:bias = ({bias}, 0)"));
        document.materials()[0].maps[&slot].texture.image.to_rgb8()[(0, 0)].0
    };
    assert_eq!(
        texel("float inputs:metallic.connect = </M/T.outputs:r>", Slot::Metallic, "-1, 1, 1", "1, 0, 0")[0],
        204
    );
    let normal = "normal3f inputs:normal.connect = </M/T.outputs:rgb>";
    assert_eq!(texel(normal, Slot::Normal, "2, 2, 2", "-1, -1, -1"), [51, 102, 255]);
    assert_eq!(texel(normal, Slot::Normal, "2, -2, 2", "-1, 1, -1"), [51, 153, 255]);
}

#[test]
fn opacity_blends_or_cuts_and_at_0_still_reflects() {
    let masked =
        "color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>\nfloat inputs:opacity.connect = </M/T.outputs:a>\n";
    let alpha = |more: &str| {
        let document = with_texture(&format!("{masked}{more}"), "");
        (document.materials()[0].alpha, document.materials()[0].maps.len())
    };
    assert_eq!(
        [alpha(""), alpha("float inputs:opacityThreshold = 0.25")],
        [(Alpha::Blend, 1), (Alpha::Cutout(0.25), 1)]
    );
    assert_eq!(with_texture("float inputs:opacity = 0", "").materials()[0].transmission, 1.0);
}

#[test]
fn what_cannot_be_used_is_named_and_the_rest_is_drawn() {
    let root = layer(
        "def Cube 'C' {}\ndef Volume 'V' {}\ndef 'M' (references = @look.mtlx@) {}\ndef 'A' (references = @./bad.usda@</A>) {}",
    );
    let warnings = try_files(&[("a.usda", &root), ("bad.usda", &layer("\ndef 'A' { = }"))]).unwrap().warnings();
    assert!(
        ["Volume", "MaterialX file is not read: look.mtlx", "bad.usda:3"].iter().all(|it| warnings.contains(it)),
        "{warnings}"
    );
    assert_refused("a.usda", layer("def 'A' (references = @gone.usd@) {}"), &["gone.usd is missing"]);
    assert_refused("a.usda", layer("\ndef Cube 'C' { = }"), &["a.usda:3"]);
    assert_refused("a.usd", [&CART_BINARY[..9], &[1], &CART_BINARY[10..]].concat(), &["before 2018"]);
}

#[test]
fn an_instance_within_an_instance_keeps_what_it_holds() {
    let pair = |target: &str, offset: &str| {
        let instance = |name, at| {
            format!(
                "def Xform '{name}' (instanceable = true\nreferences = </Kit/{target}>) {{
                float3 xformOp:translate = ({at})\nuniform token[] xformOpOrder = ['xformOp:translate']\n}}\n"
            )
        };
        instance("a", "0, 0, 0") + &instance("b", offset)
    };
    let kit = format!(
        "class 'Kit' {{\ndef 'Tile' {{\ndef Mesh 'S' {{\n{SQUARE}}}\n}}\ndef 'Row' {{\n{}}}\n}}\n",
        pair("Tile", "1, 0, 0")
    );
    let document = stage(&(kit + &pair("Row", "0, 1, 0")));
    assert_eq!((document.area(), document.extent()[1]), (4.0, [2.0, 2.0, 0.0]));
    assert!(std::sync::Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[3].mesh));
}

#[test]
fn a_stronger_layer_fixes_a_value_and_deletes_a_reference() {
    let root =
        layer("(subLayers = [@b.usda@])\nover 'C' { double size = 1 }\nover 'R' (delete references = @c.usda@</C>) {}");
    let weaker = layer(
        "def Cube 'C' { double size.timeSamples = { 0: 5, 9: 7 } }\ndef 'R' (prepend references = @c.usda@</C>) {}",
    );
    let document = try_files(&[("a.usda", &root), ("b.usda", &weaker), ("c.usda", &layer("def Cube 'C' {}"))]).unwrap();
    assert_eq!((document.area(), document.warnings()), (6.0, String::new()));
}

#[test]
fn a_package_may_name_its_files_from_its_top() {
    let part = |texture| {
        layer(&surface("color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>", "").replace("t.png", texture))
    };
    let (root, red, green) = (layer("(subLayers = [@0/a.usda@])"), png([255, 0, 0, 255]), png([0, 255, 0, 255]));
    let document = open(
        "a.usdz",
        zipped(&[("r.usda", &root), ("0/a.usda", &part("1/t.png")), ("0/t.png", &red), ("1/t.png", &green)]),
    );
    assert_eq!(document.materials()[0].maps[&Slot::Diffuse].texture.image.to_rgb8()[(0, 0)].0, [0, 255, 0]);
}

#[test]
fn valid_text_that_openusd_cannot_parse_is_respelled() {
    let properties = [
        "asset a.timeSamples = { 1: @a.png@ }",
        "float a.timeSamples = { 1: -inf, 2: inf }",
        "pathExpression a = '/A//'",
        "varying rel a = </C>",
        "float[] a = [.5, 5., -5.e3] // note",
        "def 'B' (assetInfo = { uint[] a = [1] }) {}",
    ];
    for property in properties {
        assert_eq!(stage(&format!("(colorConfiguration = @a.ocio@)\ndef Cube 'C' {{\n{property}\n}}")).area(), 24.0);
    }
}

#[test]
fn a_prototype_and_a_primvar_take_what_lies_above_them() {
    let document = stage(&format!(
        "def PointInstancer 'I' {{\nint[] protoIndices = [0]\nrel prototypes = </I/P/S>
        def Scope 'P' {{\nrel material:binding = </M>\ncolor3f[] primvars:tint = [(0, 1, 0)]\ndef Mesh 'S' {{\n{SQUARE}}}\n}}\n}}
        def Material 'M' {{
        def Shader 'P' {{\nuniform token info:id = 'UsdPreviewSurface'\ncolor3f inputs:diffuseColor.connect = </M/R.outputs:result>\n}}
        def Shader 'R' {{\nuniform token info:id = 'UsdPrimvarReader_float3'\nstring inputs:varname = 'tint'\n}}\n}}"
    ));
    assert_eq!(
        (document.materials()[0].diffuse, document.at_corners(|it| &it.colors)[0]),
        (Vec3::ONE, [0, 65535, 0, 65535])
    );
}
