use super::*;
use crate::scene::Slot;

const TEXTURED: &str = "mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";

fn download(texture_name: &[u8], stored_as: &str) -> Vec<u8> {
    let library = [b"newmtl m\nmap_Kd ", texture_name].concat();
    zipped(&[("a/m.obj", TEXTURED.as_bytes()), ("a/m.mtl", &library), (stored_as, &png([9; 4]))])
}

fn has_texture(document: &Document) -> bool {
    document.materials()[0].maps.contains_key(&Slot::Diffuse)
}

#[test]
fn a_texture_is_found_anywhere_in_the_archive_even_converted() {
    let beside = open("a.zip", download(b"..\\Maps\\WOOD.png", "maps/wood.png"));
    assert_eq!((beside.format, has_texture(&beside), beside.warnings()), ("OBJ", true, String::new()));
    for (name, stored_as) in [("wood.png", "b/c/d/wood.png"), ("old oak.tga", "old_oak.png"), ("a.psd", "t/a.psd.png")]
    {
        let document = open("a.zip", download(name.as_bytes(), stored_as));
        assert!(has_texture(&document) && document.warnings().contains("by its name alone"), "{name}");
    }
}

#[test]
fn a_second_archive_inside_sees_the_textures_around_it() {
    let inner = download(b"C:\\work\\wood.png", "other.png");
    let litter: &[u8] = b"\0\x05\x16\x07";
    let files = [
        ("__MACOSX/big.obj", litter),
        ("._x.obj", litter),
        ("source/m.zip", &inner),
        ("textures/wood.png", &png([9; 4])),
    ];
    let document = open("download", zipped(&files));
    assert!(has_texture(&document) && document.report.warnings.len() == 1, "{}", document.warnings());
}

#[test]
fn an_unpacked_download_finds_the_textures_beside_its_source() {
    let library: &[u8] = b"newmtl m\nmap_Kd wood.png";
    let files = [("source/m.obj", TEXTURED.as_bytes()), ("source/m.mtl", library), ("Textures/wood.png", &png([9; 4]))];
    assert!(has_texture(&try_files(&files).unwrap()));
}

#[test]
fn names_in_old_code_pages_are_matched() {
    let cases: [(&str, &[u8]); 4] = [
        ("tür.png", b"t\x81r.png"),
        ("木目表.png", b"\x96\xd8\x96\xda\x95\x5c.png"),
        ("дерево.png", b"\xa4\xa5\xe0\xa5\xa2\xae.png"),
        ("贴图.png", b"\xcc\xf9\xcd\xbc.png"),
    ];
    for (name, old) in cases {
        let stand_in = "Q".repeat(old.len());
        let mut bytes = download(name.as_bytes(), &format!("a/{stand_in}"));
        while let Some(at) = memchr::memmem::find(&bytes, stand_in.as_bytes()) {
            bytes[at..][..old.len()].copy_from_slice(old);
        }
        assert!(has_texture(&open("a.zip", bytes)), "{name}");
    }
}

#[test]
fn of_several_models_the_likeliest_opens_and_a_path_chooses_another() {
    let padded = format!("{TRIANGLE}{}", "#".repeat(999));
    let archive = zipped(&[
        ("x/small.obj", TRIANGLE.as_bytes()),
        ("x/door_collision.obj", padded.as_bytes()),
        ("x/door.obj", SQUARE.as_bytes()),
    ]);
    let document = open("kit.zip", &archive);
    assert_eq!(document.area(), 1.0);
    assert!(
        ["showing `x/door.obj`", "`x/door_collision.obj`", "kit.zip/x/small.obj"]
            .iter()
            .all(|it| document.warnings().contains(it))
    );

    let scene: &[u8] = b"version = 1\nobjects = [{ mesh = 'kit.zip/x/small.obj' }]";
    let chosen = try_files(&[("s.toml", scene), ("kit.zip", &archive)]).unwrap();
    assert_eq!((chosen.area(), chosen.warnings()), (0.5, String::new()));
}

#[test]
fn a_damaged_model_gives_way_to_the_next() {
    let document = open("a.zip", zipped(&[("a.glb", b"glTF"), ("a.obj", TRIANGLE.as_bytes())]));
    assert!(document.format == "OBJ" && document.warnings().contains("a.glb"));
}

#[test]
fn a_model_with_no_extension_is_known_by_its_content() {
    assert_eq!(open("a.zip", zipped(&[("readme", b"Hello"), ("mesh", TRIANGLE.as_bytes())])).area(), 0.5);
}

#[test]
fn a_model_in_an_archive_reads_nothing_outside_it() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret.png");
    std::fs::write(&secret, png([9; 4])).unwrap();
    for name in ["../../secret.png", secret.to_str().unwrap()] {
        std::fs::write(folder.path().join("a.zip"), download(name.as_bytes(), "other.png")).unwrap();
        let document = crate::document::load(&folder.path().join("a.zip"), LoadOptions::default()).unwrap();
        assert!(!has_texture(&document) && document.warnings().contains("leaves the archive"), "{name}");
    }
}

#[test]
fn an_archive_with_nothing_to_draw_says_what_it_holds() {
    assert_refused("a.zip", zipped(&[("readme.txt", b"Hello")]), &["no model"]);
    assert_refused("a.zip", zipped(&[("part.STEP", b"ISO-10303-21;")]), &["part.STEP", "STEP file", "export it as"]);
    assert_refused("a.zip", &zipped(&[("a.obj", TRIANGLE.as_bytes())])[..60], &["cut short"]);
}

#[test]
fn a_word_such_as_low_counts_only_beside_the_same_name_without_it() {
    assert_eq!(
        open("a.zip", zipped(&[("ground.obj", TRIANGLE.as_bytes()), ("Low Poly House.obj", SQUARE.as_bytes())])).area(),
        1.0
    );
}

#[test]
fn of_usd_layers_the_one_that_names_the_others_opens() {
    let (scene, part) = (
        usd::layer("(subLayers = [@geo.usda@])\ndef Plane 'P' {}"),
        usd::layer(&format!("def Cube 'C' {{}}{:99}", "")),
    );
    let document = open("geo.zip", zipped(&[("geo.usda", &part), ("scene.usda", &scene)]));
    assert_eq!((document.area(), document.warnings()), (28.0, String::new()));
}
