use super::*;
use proptest::prelude::*;
use proptest::sample::{Index, select};

macro_rules! samples {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../tests/samples/", $name)))),*] };
}

pub const SAMPLES: [(&str, &str); 10] = samples![
    "house.obj",
    "house.mtl",
    "wedge.stl",
    "flag.ply",
    "sails.gltf",
    "flap.fbx",
    "shed.dae",
    "cart.usda",
    "street.toml",
    "stage.toml"
];

/// A skin, a morph, a clip, a camera, a light and instances; and Draco, meshopt and KTX2.
pub const PUPPET: &[u8] = include_bytes!("../../../tests/samples/puppet.glb");
const PACKED: &[u8] = include_bytes!("../../../tests/samples/packed.glb");

/// Loads a file among the other samples. A library is loaded through its model.
fn among_samples(name: &str, contents: &[u8]) -> Result<Document> {
    let first = if name.ends_with("mtl") { SAMPLES[0].0 } else { name };
    let samples = SAMPLES.map(|(name, text)| (name, text.as_bytes()));
    try_files(&[&[(first, &[][..])], &samples[..], &[("puppet.glb", PUPPET), (name, contents)]].concat())
}

/// All that decides the picture.
pub fn summary(document: &Document) -> String {
    let scene = &document.scene;
    let lights: Vec<_> = scene.lights.iter().map(|light| format!("{light:.5?}")).collect();
    format!(
        "{:?}",
        (&scene.objects, &scene.materials, lights, scene.settings, scene.camera.position, document.warnings())
    )
}

fn encode(text: &str, encoding: usize) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn respelling_a_file_does_not_change_the_scene(
        (name, text) in select(&SAMPLES[..]),
        line_end in select(&["\n", "\r\n", "\r", " \t\n", "\n\n  "][..]),
        space in select(&[" ", "\t", "   "][..]),
        point_five in select(&[".5", ".500", ".5e0", ".5E+00"][..]),
        encoding in 0usize..4,
    ) {
        let respelled = text.replace(".5 ", &format!("{point_five} ")).replace(' ', space).replace('\n', line_end);
        let [plain, other] = [text.into(), encode(&respelled, encoding)].map(|bytes| among_samples(name, &bytes).unwrap());
        prop_assert_eq!(summary(&plain), summary(&other));
    }
}

fn every_kind() -> Vec<(&'static str, Vec<u8>)> {
    let binary = [
        ("a.stl", stl_and_ply::binary_stl("", 3, 3)),
        ("a.ply", stl_and_ply::binary_ply(true)),
        ("a.glb", gltf::with_every_map()),
        ("a.glb", PUPPET.into()),
        ("a.glb", PACKED.into()),
        ("a.fbx", fbx::binary_triangle()),
        ("a.usdc", usd::binary(usd::CART)),
        ("a.model", three_mf::PRINT.into()),
        ("a.config", three_mf::SETTINGS.into()),
        ("a.zip", zipped(&[("in/inner.zip", &zipped(&[("a.obj", TRIANGLE.as_bytes())])), ("b.txt", b"b")])),
    ];
    SAMPLES.map(|(name, text)| (name, text.into())).into_iter().chain(binary).collect()
}

proptest! {
    #![proptest_config(crate::seeded(6000))]

    #[test]
    fn a_cut_or_altered_file_gives_a_scene_that_can_be_drawn_or_an_error_that_names_it(
        (name, mut bytes) in select(every_kind()),
        edits in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(&b"0189-./ \ne"[..])]), 0..4),
        cut in prop::option::weighted(0.3, any::<Index>()),
    ) {
        edits.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        // Its checksums would give away any change to a package itself.
        let (name, bytes) = match name {
            "a.model" => ("a.3mf", three_mf(&bytes, &[("Metadata/model_settings.config", three_mf::SETTINGS.as_bytes())])),
            "a.config" => ("a.3mf", three_mf(three_mf::PRINT, &[("Metadata/model_settings.config", &bytes)])),
            _ => (name, bytes),
        };
match among_samples(name, &bytes) {
            Ok(document) => {
                let scene = document.at(0.7).scene;
                let is_sound = |it: &crate::scene::Object| it.material < scene.materials.len() && it.bounds().size().is_finite();
                prop_assert!(scene.objects.iter().all(is_sound));
            }
            Err(error) => prop_assert!(error.to_string().contains(name), "{error}"),
        }
    }
}

#[test]
fn the_binary_samples_open_whole() {
    for document in [PUPPET, PACKED].map(|bytes| open("a.glb", bytes)) {
        assert_eq!((document.area(), document.warnings()), (3.0, String::new()));
    }
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn any_number_among_the_keys_weights_and_matrices_leaves_a_pose_that_can_be_drawn(
        edits in prop::collection::vec((1usize..110, select(&[f32::NAN, f32::INFINITY, -1.0, 0.0, 1e-40, 1e14, -3e38][..])), 1..6),
        seconds in -3f32..3.0,
    ) {
        let mut bytes = PUPPET.to_vec();
        for (from_end, number) in edits {
            bytes[PUPPET.len() - 4 * from_end..][..4].copy_from_slice(&number.to_le_bytes());
        }
        match try_files(&[("a.glb", &bytes)]) {
            Ok(document) => {
                for object in document.at(seconds).scene.objects {
                    let normals = object.deformed.iter().flat_map(|it| &it.normals);
                    prop_assert!(object.is_within_limits() && object.positions().iter().chain(normals).all(|it| it.is_finite()));
                }
            }
            Err(error) => prop_assert!(error.to_string().contains("a.glb"), "{error}"),
        }
    }
}
