use super::*;
use crate::scene::{Alpha, Channel, Filter, Reflection, Slot, Wrap};
use glam::Vec2;
use serde_json::{Value, json};

const A: [f32; 3] = [0.0, 0.0, 0.0];
const B: [f32; 3] = [1.0, 0.0, 0.0];
const C: [f32; 3] = [0.0, 1.0, 0.0];
const D: [f32; 3] = [1.0, 1.0, 0.0];

/// Four vertices, each a position and then a green colour in bytes; a sparse change of the second; and an image.
fn data() -> Vec<u8> {
    let vertex = |point: [f32; 3]| [point.map(f32::to_le_bytes).as_flattened(), &[0, 255, 0, 255]].concat();
    [[A, B, C, D].map(vertex).concat(), vec![1, 0, 0, 0], vertex([5.0, 0.0, 0.0]), png([9; 4])].concat()
}

/// A GLB file of one triangle, with some of its top-level keys replaced.
pub fn glb(changes: Value) -> Vec<u8> {
    let view = |offset, length| json!({ "buffer": 0, "byteOffset": offset, "byteLength": length });
    let mut root = json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "COLOR_0": 1 } }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3 },
            { "bufferView": 0, "byteOffset": 12, "componentType": 5121, "normalized": true, "type": "VEC3", "count": 3 },
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4 },
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3, "sparse": {
                "count": 1, "indices": { "bufferView": 1, "componentType": 5121 }, "values": { "bufferView": 2 },
            } },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 64, "byteStride": 16 }, view(64, 1), view(68, 12), view(84, data().len() - 84)],
        "buffers": [{ "byteLength": data().len() }],
    });
    root.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    gltf_file::container(&root, &data())
}

fn with_primitive(primitive: Value) -> Document {
    open("a.glb", glb(json!({ "meshes": [{ "primitives": [primitive] }] })))
}

#[test]
fn interleaved_and_sparse_data_are_read() {
    let document = open("a.glb", glb(json!({})));
    assert_eq!(document.corners(Topology::Triangles), [A, B, C]);
    assert_eq!(document.at_corners(|mesh| &mesh.colors), [[0, 65535, 0, 65535]; 3]);
    assert_eq!(
        with_primitive(json!({ "attributes": { "POSITION": 3 } })).corners(Topology::Triangles),
        [A, [5.0, 0.0, 0.0], C]
    );
}

#[test]
fn each_mode_makes_the_primitives_of_the_specification() {
    let modes: [(u32, Topology, &[[f32; 3]]); 6] = [
        (0, Topology::Points, &[A, B, C, D]),
        (1, Topology::Lines, &[A, B, C, D]),
        (2, Topology::Lines, &[A, B, B, C, C, D, D, A]),
        (3, Topology::Lines, &[A, B, B, C, C, D]),
        (5, Topology::Triangles, &[A, B, C, B, D, C]),
        (6, Topology::Triangles, &[B, C, A, C, D, A]),
    ];
    for (mode, topology, corners) in modes {
        assert_eq!(with_primitive(json!({ "attributes": { "POSITION": 2 }, "mode": mode })).corners(topology), corners);
    }
}

#[test]
fn nodes_nest_and_share_their_mesh() {
    let document = open("a.gltf", include_str!("../../../tests/samples/sails.gltf"));
    assert_eq!(document.corners(Topology::Triangles)[3..], [B, [-4.0, 0.0, 0.0], [1.0, 3.0, 0.0]]);
    assert!(std::sync::Arc::ptr_eq(&document.scene.objects[0].mesh, &document.scene.objects[1].mesh));
    assert_eq!(document.at_corners(|mesh| &mesh.uvs), [Vec2::ZERO, Vec2::X, Vec2::Y], "glTF's v runs down");
}

#[test]
fn a_skin_shows_its_rest_pose_and_a_morph_its_base() {
    let primitive =
        json!({ "attributes": { "POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 1 }, "targets": [{ "POSITION": 3 }] });
    let document = open(
        "a.glb",
        glb(json!({
            "nodes": [{ "mesh": 0, "skin": 0, "translation": [9, 9, 9] }, { "translation": [0, 0, 2] }],
            "skins": [{ "joints": [1, 1] }],
            "meshes": [{ "primitives": [primitive] }],
        })),
    );
    assert_eq!(document.corners(Topology::Triangles), [A, B, C].map(|[x, y, _]| [x, y, 2.0]));
}

pub fn with_every_map() -> Vec<u8> {
    let moved =
        json!({ "index": 0, "extensions": { "KHR_texture_transform": { "offset": [0.5, 0.25], "scale": [2, 2] } } });
    glb(json!({
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
        "images": [{ "bufferView": 3, "mimeType": "image/png" }, { "uri": "old%20wood.png" }],
        "samplers": [{ "magFilter": 9728, "wrapS": 33071, "wrapT": 33648 }],
        "textures": [{ "source": 0, "sampler": 0 }, { "source": 1 }],
        "materials": [
            {
                "pbrMetallicRoughness": {
                    "baseColorFactor": [1, 0, 0, 0.5], "metallicFactor": 0.25, "roughnessFactor": 0.75,
                    "baseColorTexture": moved, "metallicRoughnessTexture": { "index": 1 },
                },
                "normalTexture": { "index": 1, "scale": 0.5 },
                "occlusionTexture": { "index": 1 },
                "emissiveTexture": { "index": 0 },
                "emissiveFactor": [0, 1, 0],
                "alphaMode": "MASK",
                "alphaCutoff": 0.25,
                "extensions": {
                    "KHR_materials_emissive_strength": { "emissiveStrength": 3 },
                    "KHR_materials_transmission": { "transmissionFactor": 0.5 },
                    "KHR_materials_ior": { "ior": 1.25 },
                },
            },
            { "alphaMode": "BLEND", "doubleSided": true, "extensions": { "KHR_materials_unlit": {} } },
        ],
    }))
}

#[test]
fn all_of_a_material_is_kept() {
    let document = try_files(&[("a.glb", &with_every_map()), ("old wood.png", &png([9; 4]))]).unwrap();
    let [full, unlit] = &document.scene.materials[..] else { panic!("{:?}", document.scene.materials) };
    assert_eq!((full.reflection, full.alpha, full.two_sided), (Reflection::Ggx, Alpha::Cutout(0.25), false));
    assert_eq!((unlit.reflection, unlit.alpha, unlit.two_sided), (Reflection::Unlit, Alpha::Blend, true));
    assert_eq!(
        [full.opacity, full.metallic, full.roughness, full.transmission, full.ior],
        [0.5, 0.25, 0.75, 0.5, 1.25]
    );
    assert_eq!((full.diffuse, full.emission, full.maps.len()), (Vec3::X, 3.0 * Vec3::Y, 6));
    assert_eq!([Slot::Roughness, Slot::Metallic].map(|slot| full.maps[&slot].channel), [Channel::Green, Channel::Blue]);
    let color = &full.maps[&Slot::Diffuse];
    assert_eq!(
        (color.filter, color.wrap, full.maps[&Slot::Normal].strength),
        (Filter::Trilinear, [Wrap::Clamp, Wrap::Mirror], 0.5)
    );
    assert!(color.magnifies_nearest && !color.minifies_nearest);
    // The image's top left is glTF's origin.
    assert_eq!(color.transform.transform_point2(Vec2::Y), Vec2::new(0.5, 0.75));
}

#[test]
fn a_buffer_may_be_a_file_beside_the_model() {
    let file = glb(json!({ "buffers": [{ "byteLength": 64, "uri": "my%20data.bin" }] }));
    assert_eq!(try_files(&[("a.glb", &file), ("my data.bin", &data())]).unwrap().area(), 0.5);
    assert_refused("a.glb", file, &["my data.bin is missing"]);
}

#[test]
fn what_cannot_be_read_is_named() {
    assert_refused("a.glb", glb(json!({ "extensionsRequired": ["EXT_texture_avif"] })), &["EXT_texture_avif"]);
    assert_refused("a.glb", glb(json!({ "nodes": [{ "mesh": 7 }] })), &["mesh 7"]);
    assert_refused("a.glb", &glb(json!({}))[..60], &["cut short"]);
    assert_refused("a.gltf", "{\n\"asset\": oops", &["a.gltf:2"]);
    assert!(
        open("a.glb", glb(json!({ "extensionsUsed": ["KHR_materials_subsurface"] })))
            .warnings()
            .contains("KHR_materials_subsurface")
    );
}

#[test]
fn nodes_at_map_coordinates_keep_their_distances() {
    let node = |x: f64| json!({ "mesh": 0, "translation": [x, 200.0, -5_412_345.678] });
    let corners =
        open("a.glb", glb(json!({ "nodes": [node(5_000_000.0), node(5_000_000.1)] }))).corners(Topology::Triangles);
    assert!((corners[3][0] - corners[0][0] - 0.1).abs() < 1e-4, "{corners:?}");
}

#[test]
fn an_integer_may_have_a_fraction_of_zero() {
    assert_eq!(with_primitive(json!({ "attributes": { "POSITION": 0.0 }, "mode": 4.0 })).area(), 0.5);
}

#[test]
fn a_map_may_use_any_set_of_coordinates_and_an_index_of_zero_is_infinite() {
    let attributes = json!({ "POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 1, "TEXCOORD_5": 0 });
    let document = open(
        "a.glb",
        glb(json!({
            "meshes": [{ "primitives": [{ "attributes": attributes, "material": 0 }] }],
            "images": [{ "bufferView": 3, "mimeType": "image/png" }],
            "textures": [{ "source": 0 }],
            "materials": [{ "emissiveTexture": { "index": 0, "texCoord": 5 }, "extensions": { "KHR_materials_ior": { "ior": 0 } } }],
        })),
    );
    assert_eq!(
        (document.at_corners(|mesh| &mesh.uvs), document.warnings()),
        (vec![Vec2::Y, Vec2::ONE, Vec2::ZERO], String::new())
    );
    let ior = document.scene.materials[0].ior;
    assert!(((ior - 1.0) / (ior + 1.0)).powi(2) > 0.999);
}

#[test]
fn meshes_that_share_their_accessors_share_their_data() {
    let mesh = |material| json!({ "primitives": [{ "attributes": { "POSITION": 0 }, "material": material }] });
    let changes =
        json!({ "meshes": [mesh(0), mesh(1)], "nodes": [{ "mesh": 0 }, { "mesh": 1 }], "materials": [{}, {}] });
    let objects = open("a.glb", glb(changes)).scene.objects;
    assert!(std::sync::Arc::ptr_eq(&objects[0].mesh, &objects[1].mesh) && objects[0].material != objects[1].material);
}
