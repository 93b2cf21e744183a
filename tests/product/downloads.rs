//! FBX, 3MF, COLLADA, USD and archives, through the program.

use crate::limits::capped_info;
use crate::support::*;
use crate::zip_file::{three_mf, zipped};
use glam::Vec3;

const PRINT: &str = include_str!("../samples/print.model");
const SHED: &str = include_str!("../samples/shed.dae");
const FLAP: &str = include_str!("../samples/flap.fbx");
const CART: &[u8] = include_bytes!("../samples/cart.usdc");

/// `link` gives the text by which one level names the next. Level 0 is the first, and the last is a cube.
fn usd_chain(length: usize, link: impl Fn(usize) -> String) -> Vec<u8> {
    let level = |number| format!("{} 'P{number}' {}\n", if number == 0 { "def" } else { "class" }, link(number + 1));
    format!("#usda 1.0\n{}class Cube 'P{length}' {{}}", (0..length).map(level).collect::<String>()).into()
}

/// Each level names the next `width` times. The last names level `end`.
fn three_mf_chain(length: usize, width: usize, end: usize) -> Vec<u8> {
    let object = |id: usize| {
        let component = format!("<component objectid='{}'/>", if id + 1 == length { end } else { id + 1 });
        format!("<object id='{id}'><components>{}</components></object>", component.repeat(width))
    };
    let objects: String = (0..length).map(object).collect();
    three_mf(format!("<model><resources>{objects}</resources><build><item objectid='0'/></build></model>"), &[])
}

fn collada_chain(length: usize, width: usize, end: usize) -> Vec<u8> {
    let node = |id: usize| {
        let instance = format!("<instance_node url='#{}'/>", if id + 1 == length { end } else { id + 1 });
        format!("<node id='{id}'>{}</node>", instance.repeat(width))
    };
    let nodes: String = (0..length).map(node).collect();
    format!("<COLLADA><library_visual_scenes><visual_scene>{nodes}</visual_scene></library_visual_scenes></COLLADA>")
        .into()
}

/// An archive whose directory gives its one file another size.
fn claiming(size: u32, name: &str, contents: &[u8]) -> Vec<u8> {
    let mut bytes = zipped(&[(name, contents)]);
    let entry = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[track_caller]
fn assert_all_refused(cases: impl IntoIterator<Item = (&'static str, Vec<u8>, &'static str)>) {
    for (name, contents, cause) in cases {
        assert_says(&capped_info(Sandbox::new().write(name, contents), name).code(1), &[name, cause]);
    }
}

#[test]
fn an_archive_that_unpacks_too_far_or_leaves_itself_is_refused() {
    let model = zipped(&[("a.obj", TRIANGLE.as_bytes())]);
    let padded = TRIANGLE.to_owned() + &" ".repeat(1 << 20);
    assert_all_refused([
        ("bomb.zip", claiming(4_000_000_000, "a.obj", padded.as_bytes()), "unpacked bytes is past the limit"),
        ("bomb.3mf", claiming(4_000_000_000, "3D/3dmodel.model", PRINT.as_bytes()), "unpacked bytes is past the limit"),
        ("bomb.usdz", claiming(4_000_000_000, "a.usdc", CART), "unpacked bytes is past the limit"),
        ("liar.zip", claiming(100, "a.obj", padded.as_bytes()), "damaged"),
        (
            "dolls.zip",
            (0..9).fold(model, |inner, _| zipped(&[("a.zip", &inner)])),
            "archives within each other is past the limit of 4",
        ),
        ("slip.zip", zipped(&[("a/../../a.obj", TRIANGLE.as_bytes())]), "leaves the archive"),
        ("deep.zip", zipped(&[(&"a/".repeat(20_000), b"")]), "levels of folders is past the limit"),
    ]);
}

#[test]
fn xml_with_an_entity_or_references_that_never_end_is_refused() {
    let entities = "<!DOCTYPE x [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'><!ENTITY c SYSTEM 'secret.txt'>]>";
    assert_all_refused([
        ("entity.dae", format!("{entities}\n<COLLADA>&b;&c;</COLLADA>").into(), "XML entity"),
        ("entity.3mf", three_mf(format!("{entities}<model>&b;&c;</model>"), &[]), "XML entity"),
        ("nested.dae", format!("<COLLADA>{}", "<node>".repeat(100_000)).into(), "levels of elements is past the limit"),
        ("nested.3mf", three_mf("<a>".repeat(100_000), &[]), "levels of elements is past the limit"),
        ("cycle.dae", collada_chain(3, 1, 0), "cycle"),
        ("cycle.3mf", three_mf_chain(3, 1, 0), "cycle"),
        ("deep.dae", collada_chain(2000, 1, 9999), "levels of nodes is past the limit"),
        ("deep.3mf", three_mf_chain(2000, 1, 9999), "levels of components is past the limit"),
        ("doubling.dae", collada_chain(60, 2, 9999), "past the limit of 1000000"),
        ("doubling.3mf", three_mf_chain(60, 2, 9999), "past the limit of 1000000"),
    ]);
}

#[test]
fn a_stage_that_never_ends_or_claims_too_much_is_refused() {
    let text = |text: &str| format!("#usda 1.0\n{text}").into_bytes();
    let twice = |next, flag| {
        format!("{{\ndef 'a' ({flag}references = </P{next}>) {{}}\ndef 'b' ({flag}references = </P{next}>) {{}}\n}}")
    };
    let mut huge = CART.to_vec();
    let section = huge.windows(7).rposition(|it| it == b"TOKENS\0").unwrap();
    let tokens = u64::from_le_bytes(*huge[section + 16..].first_chunk().unwrap()) as usize;
    huge[tokens + 8..][..8].copy_from_slice(&(1u64 << 40).to_le_bytes());
    assert_all_refused([
        ("self.usda", text("(subLayers = [@self.usda@])"), "cycle"),
        ("cycle.usda", text("def 'A' (references = </B>) {}\ndef 'B' (references = </A>) {}"), "cycle"),
        (
            "instancer.usda",
            text("def PointInstancer 'I' {\nint[] protoIndices = [0]\nrel prototypes = </I>\n}"),
            "cycle",
        ),
        ("nested.usda", text(&"def 'a' {\n".repeat(100_000)), "levels of brackets is past the limit"),
        ("deep.usda", usd_chain(2000, |next| format!("(references = </P{next}>) {{}}")), "past the limit of 256"),
        ("doubling.usda", usd_chain(60, |next| twice(next, "")), "prims, with all that they name, is past the limit"),
        ("instances.usda", usd_chain(60, |next| twice(next, "instanceable = true\n")), "past the limit of 1000000"),
        ("huge.usdc", huge, "past the limit"),
    ]);
}

#[test]
fn an_fbx_file_that_claims_too_much_is_refused() {
    let node = |id: usize| format!("Model: {}, \"Model::\", \"Null\" {{\n}}\n", 100 + id);
    let link = |id: usize| format!("C: \"OO\",{},{}\n", 101 + id, 100 + id);
    let with_chain = |length: usize, end: &str| {
        let (nodes, links): (String, String) = ((0..=length).map(node).collect(), (0..length).map(link).collect());
        FLAP.replace("Objects: {\n", &format!("Objects: {{\n{nodes}"))
            .replace("Connections: {\n", &format!("Connections: {{\n{links}{end}\n"))
    };
    let record = |name: &str, count: u32, values: &[u8]| {
        [
            &[1 << 30, count, values.len() as u32].map(u32::to_le_bytes).concat(),
            &[name.len() as u8][..],
            name.as_bytes(),
            values,
        ]
        .concat()
    };
    let array = [&b"d"[..], &[900_000_000, 1, 8].map(u32::to_le_bytes).concat(), b"\x78\x9c\x03\0\0\0\0\x01"].concat();
    let header = b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0".to_vec();
    let bomb = [header, record("Objects", 0, &[]), record("Geometry", 0, &[]), record("Vertices", 1, &array)].concat();
    assert_all_refused([
        ("bomb.fbx", bomb, "unpacks past the limit"),
        ("deep.fbx", with_chain(2000, "").into(), "levels of nodes is past the limit"),
        ("cycle.fbx", with_chain(3, "C: \"OO\",100,103").into(), "cycle"),
    ]);
}

#[test]
fn a_folder_of_downloads_is_drawn_past_a_damaged_one() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.usdc", &CART[..CART.len() / 2]).write("in/b.fbx", FLAP).write("in/c.dae", SHED);
    sandbox.write("in/d.3mf", three_mf(PRINT, &[])).write("in/e.zip", zipped(&[("cart/cart.usdc", CART)]));
    sandbox.write("in/letters.zip", zipped(&[("a.txt", b"Dear")]));
    let run = sandbox.run(&format!("render in -o out/ --size 32x32 {CHECKED}")).code(1);
    assert_says(&run, &["a.usdc", "damaged", "1 of 5"]);
    assert!(!stderr(&run).contains("panicked"));
    assert_eq!(sandbox.list("out"), ["b.png", "c.png", "d.png", "e.png"]);
}

#[test]
fn a_path_into_an_archive_draws_that_model_with_its_paint() {
    let filaments = br##"{"filament_colour": ["#FF0000", "#00FF00", "#0000FF"]}"##;
    let print = three_mf(PRINT, &[("Metadata/project_settings.config", filaments)]);
    let sandbox = Sandbox::new();
    sandbox.write("kit.zip", zipped(&[("kit.dae", SHED.as_bytes()), ("in/print.3mf", &print)]));
    let camera = "--ortho --camera-position 1,1,9 --camera-target 1,1,0 --no-ground --size 64x64";
    let picture = sandbox.picture(
        "kit.zip/in/print.3mf",
        "o.png",
        &format!("--confine --strict --only painted --view albedo {camera}"),
    );
    let share = |color: Vec3| picture.pixels().filter(|(_, it)| it.truncate().abs_diff_eq(color, 0.02)).count() as f32;
    // Of its four equal pieces, two are red. Their edges are mixed.
    let [red, green, blue] = Vec3::AXES.map(share);
    assert!(blue > 10.0 && (red / blue - 2.0).abs() < 0.4 && (green / blue - 1.0).abs() < 0.3, "{red} {green} {blue}");
}

#[test]
fn confine_covers_the_layers_and_images_of_every_format() {
    let sandbox = Sandbox::new();
    sandbox.image("secret.png", [2, 2], |uv| uv.extend(0.0)).write("secret.usdc", CART);
    let image =
        "<library_images><image id='i'><init_from>../secret.png</init_from></image></library_images><library_effects>";
    let texture = "Objects: {\nTexture: 99, \"Texture::\", \"\" {\nRelativeFilename: \"../secret.png\"\n}\n";
    sandbox
        .write(
            "in/a.dae",
            SHED.replace("<library_effects>", image).replace("<color>0.5 0.25 0 1</color>", "<texture texture='i'/>"),
        )
        .write(
            "in/a.fbx",
            FLAP.replace("Objects: {\n", texture)
                .replace("C: \"OO\",2,0", "C: \"OO\",2,0\nC: \"OP\",99,4, \"DiffuseColor\""),
        )
        .write("in/a.usda", "#usda 1.0\n(subLayers = [@../secret.usdc@])\ndef Cube 'C' {}");
    for name in ["a.dae", "a.fbx", "a.usda"] {
        let said = |flags: &str| stdout(&sandbox.run(&format!("info in/{name} {flags}")).success());
        assert!(!said("").contains("forbids") && said("--confine").contains("--confine forbids"), "{name}");
    }
}
