//! Layers, tangents and variants, as they are read and saved.

use super::gltf_file::{Gltf, square};
use super::*;
use crate::scene::{Field, Layer, Layers, Reflection, SETTINGS, Slot};
use glam::Vec4;
use serde_json::{Value, json};

fn with_material(material: Value) -> Document {
    open("a.glb", Gltf::new().finish(json!({ "meshes": [square(json!({ "material": 0 }))], "materials": [material] })))
}

#[test]
fn an_empty_extension_has_its_specifications_defaults() {
    let names =
        ["specular", "clearcoat", "sheen", "anisotropy", "iridescence", "volume", "dispersion", "diffuse_transmission"];
    let extensions: Value = names.map(|name| (format!("KHR_materials_{name}"), json!({}))).into_iter().collect();
    let document = with_material(json!({ "extensions": extensions }));
    let material = &document.scene.materials[0];
    assert_eq!(material.layers, Layers { sheen_roughness: 0.0, ..Layers::default() });
    assert_eq!((material.shown_layers().count(), document.warnings()), (0, String::new()));
}

#[test]
fn a_value_out_of_range_or_of_the_wrong_kind_is_named() {
    let coat = json!({ "clearcoatFactor": 7, "clearcoatRoughnessFactor": "low" });
    let document = with_material(json!({ "name": "paint", "extensions": { "KHR_materials_clearcoat": coat } }));
    let layers = document.scene.materials[0].layers;
    assert_eq!((layers.clearcoat, layers.clearcoat_roughness), (1.0, 0.0));
    for words in ["clearcoatFactor of `paint` is 7, and counts as 1", "wrong kind: clearcoatRoughnessFactor"] {
        assert!(document.warnings().contains(words), "{}", document.warnings());
    }
    assert_refused("a.toml", "version = 1\nmaterials.m.sheen_color = 2", &["a.toml:2", "`sheen_color`", "0 to 1"]);
}

#[test]
fn an_attenuation_distance_of_zero_absorbs_nothing() {
    let volume = json!({ "attenuationColor": [1, 0, 0], "attenuationDistance": 0 });
    let document = with_material(json!({ "extensions": { "KHR_materials_volume": volume } }));
    assert_eq!(document.scene.materials[0].layers.attenuation_color, Vec3::ONE);
    assert!(document.warnings().contains("counts as infinite"), "{}", document.warnings());
}

#[test]
fn a_material_does_without_a_map_that_names_no_texture() {
    let coat = json!({ "KHR_materials_clearcoat": { "clearcoatTexture": {} } });
    let document =
        with_material(json!({ "emissiveFactor": [1, 1, 1], "emissiveTexture": { "index": 9 }, "extensions": coat }));
    let material = &document.scene.materials[0];
    assert_eq!((material.maps.len(), material.emission), (0, Vec3::ZERO));
    assert!(document.warnings().contains("no image that can be read"), "{}", document.warnings());
}

#[test]
fn only_a_files_own_glass_is_a_thin_sheet_and_unlit_is_no_glass() {
    let glass = json!({ "transmissionFactor": 1 });
    let read = |extensions: Value| with_material(json!({ "extensions": extensions })).scene.materials.remove(0);
    let sheet = read(json!({ "KHR_materials_transmission": glass }));
    assert!(sheet.is_glass() && !sheet.is_solid_glass());
    assert!(!read(json!({ "KHR_materials_transmission": glass, "KHR_materials_unlit": {} })).is_glass());
    assert!(overridden("transmission = 1").is_solid_glass());
}

fn overridden(keys: &str) -> crate::scene::Material {
    let materials = json!([{ "name": "paint" }]);
    let model = Gltf::new().finish(json!({ "meshes": [square(json!({ "material": 0 }))], "materials": materials }));
    let scene = format!("version = 1\nobjects = [{{ mesh = 'a.glb', overrides.paint = {{ {keys} }} }}]");
    try_files(&[("a.toml", scene.as_bytes()), ("a.glb", &model)]).unwrap().scene.materials.remove(0)
}

#[test]
fn glossiness_alone_reflects_as_plastic_does() {
    assert_eq!(overridden("glossiness = 0.5").layers.specular_color, Vec3::splat(0.04));
    for (keys, reflectance) in [
        ("glossiness = 0.5", 0.04),
        ("glossiness_map = 'builtin:ramp'", 0.04),
        ("glossiness = 0.5, glossiness_map = 'builtin:ramp'", 0.04),
        ("glossiness = 0.5, specular_color_map = 'builtin:ramp'", 1.0),
        ("glossiness_map = 'builtin:ramp', specular_color_map = 'builtin:ramp'", 1.0),
    ] {
        let document = open("a.toml", format!("version = 1\nmaterials.m = {{ {keys} }}"));
        assert_eq!(document.scene.materials[0].layers.specular_color, Vec3::splat(reflectance), "{keys}");
    }
}

#[test]
fn specular_glossiness_takes_the_place_of_its_fallback() {
    let old =
        json!({ "diffuseFactor": [1, 0, 0, 1], "glossinessFactor": 0.25, "specularGlossinessTexture": { "index": 0 } });
    let file = Gltf::new().finish(json!({
        "meshes": [square(json!({ "material": 0 }))],
        "materials": [{
            "pbrMetallicRoughness": { "baseColorFactor": [0, 1, 0, 1], "baseColorTexture": { "index": 0 } },
            "extensions": { "KHR_materials_pbrSpecularGlossiness": old },
        }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "a.png" }],
    }));
    let material = &try_files(&[("a.glb", &file), ("a.png", &png([9; 4]))]).unwrap().scene.materials[0];
    assert_eq!((material.diffuse, material.layers.glossiness), (Vec3::X, Some(0.25)));
    assert_eq!(material.maps.keys().copied().collect::<Vec<_>>(), [Slot::SpecularColor, Slot::Glossiness]);
    assert!(material.has(Layer::SpecularGlossiness));
}

fn with_tangents(tangents: [[f32; 4]; 4], keys: Value) -> Document {
    let mut file = Gltf::new();
    let attributes = json!({
        "NORMAL": file.floats(&[[0.0, 0.0, 1.0]; 4]),
        "TANGENT": file.floats(&tangents),
        "JOINTS_0": file.floats(&[[0.0; 4]; 4]),
        "WEIGHTS_0": file.floats(&[[1.0, 0.0, 0.0, 0.0]; 4]),
    });
    let targets = json!([{ "TANGENT": file.floats(&[[0.0, 2.0, 0.0]; 4]) }]);
    let mut keys = keys;
    keys["meshes"] = json!([square(json!({ "material": 0, "attributes": attributes, "targets": targets }))]);
    keys["materials"] = json!([{ "extensions": { "KHR_materials_anisotropy": {} } }]);
    open("a.glb", file.finish(keys))
}

#[test]
fn tangents_morph_and_then_follow_their_joints() {
    let half = 0.5f32.sqrt();
    let nodes = json!([{ "mesh": 0, "skin": 0, "weights": [0.5] }, { "rotation": [0, 0, half, half] }]);
    let document = with_tangents([[1.0, 0.0, 0.0, -1.0]; 4], json!({ "nodes": nodes, "skins": [{ "joints": [1] }] }));
    let object = &document.scene.objects[0];
    let tangent = object.deformed.as_ref().unwrap().tangents[0];
    let in_world = object.world_from_object.transform_vector3(tangent.truncate()).extend(tangent.w);
    assert!(in_world.abs_diff_eq(Vec4::new(-half, half, 0.0, -1.0), 1e-5), "{in_world}");
}

#[test]
fn a_useless_tangent_is_replaced_and_a_useless_set_is_dropped() {
    let good = [1.0, 0.0, 0.0, 1.0];
    let mended = with_tangents([good, good, good, [f32::NAN; 4]], json!({})).at_corners(|mesh| &mesh.tangents);
    assert!(mended.iter().all(|tangent| tangent.truncate().is_normalized() && tangent.z == 0.0 && tangent.w == 1.0));
    assert!(with_tangents([[0.0; 4]; 4], json!({})).scene.objects[0].mesh.tangents.is_empty());
}

#[test]
fn a_layers_key_chooses_ggx_but_a_volumes_does_not() {
    let text = "version = 1\nmaterials = { a.sheen_color = 1, b.clearcoat_map = 'builtin:ramp', c.dispersion = 1 }";
    let [sheen, coat, glass] = &open("a.toml", text).scene.materials[..] else { panic!() };
    assert!(sheen.has(Layer::Sheen) && coat.layers.clearcoat == 1.0 && coat.has(Layer::Clearcoat));
    assert_eq!(glass.reflection, Reflection::BlinnPhong);
}

#[test]
fn saving_keeps_the_variant_and_every_layers_values() {
    let folder = tempfile::tempdir().unwrap();
    let mappings = json!({ "mappings": [{ "material": 1, "variants": [0, 5] }] });
    let file = Gltf::new().finish(json!({
        "meshes": [square(json!({ "material": 0, "extensions": { "KHR_materials_variants": mappings } }))],
        "materials": [{}, {}],
        "extensions": { "KHR_materials_variants": { "variants": [{ "name": "navy" }] } },
    }));
    let load = |name: &str, contents: &[u8]| {
        std::fs::write(folder.path().join(name), contents).unwrap();
        crate::document::load(&folder.path().join(name), LoadOptions::default()).unwrap()
    };
    let mut document = load("a.glb", &file);
    assert!(document.warnings().contains("variant or material is not in the file"));
    document.scene.choose_variant(Some("navy"));
    for setting in SETTINGS {
        let value = setting.range.start() + 0.25;
        match (setting.field)(&mut document.scene.materials[1].layers) {
            Field::Number(field) => *field = value,
            Field::Optional(field) => *field = Some(value),
            Field::Color(field) => *field = Vec3::splat(value),
        }
    }
    // A second save must keep what the first one wrote.
    let mut saved = load("b.toml", document.to_scene_file(folder.path()).as_bytes());
    saved.scene.materials[1].roughness = 0.125;
    let saved = load("c.toml", saved.to_scene_file(folder.path()).as_bytes());
    assert_eq!(saved.scene.materials[1].layers, document.scene.materials[1].layers);
    assert_eq!(saved.scene.objects[0].material, 1);
}
