//! Draco, meshopt and KTX2: what an encoder makes comes back, and what is cut or boastful is refused.

use super::gltf_file::{Gltf, SQUARE, square};
use super::*;
use crate::scene::Slot;
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::{Value, json};

const CORNERS: [u32; 6] = [0, 1, 2, 0, 2, 3];

/// The square in blue.
fn draco_stream() -> Vec<u8> {
    use draco_core::*;
    let mut mesh = Mesh::new();
    mesh.set_num_points(4);
    for (kind, data_type, bytes) in [
        (GeometryAttributeType::Position, DataType::Float32, bytemuck::cast_slice(&SQUARE)),
        (GeometryAttributeType::Color, DataType::Uint8, [[0u8, 0, 255]; 4].as_flattened()),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, 3, data_type, false, 4);
        attribute.buffer_mut().write(0, bytes);
        mesh.add_attribute(attribute);
    }
    CORNERS.as_chunks::<3>().0.iter().for_each(|face| mesh.add_face(face.map(PointIndex)));
    let (mut encoder, mut stream) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(mesh);
    encoder.encode(&EncoderOptions::new(), &mut stream).unwrap();
    stream.data().to_vec()
}

fn draco_mesh(file: &mut Gltf, stream: &[u8]) -> Value {
    let positions = file.accessor(json!({ "componentType": 5126, "type": "VEC3", "count": 4 }));
    let colors = file.accessor(json!({ "componentType": 5121, "normalized": true, "type": "VEC3", "count": 4 }));
    let packed = json!({ "bufferView": file.view(stream), "attributes": { "POSITION": 0, "COLOR_0": 1 } });
    json!({ "primitives": [{ "attributes": { "POSITION": positions, "COLOR_0": colors }, "extensions": { "KHR_draco_mesh_compression": packed } }] })
}

#[test]
fn draco_is_unpacked_and_a_cut_stream_leaves_the_rest_of_the_model() {
    let with = |stream: &[u8], nodes: Value, used: &[&str]| {
        let mut file = Gltf::new();
        let meshes = [draco_mesh(&mut file, stream), square(json!({}))];
        file.finish(json!({ "meshes": meshes, "nodes": nodes, "extensionsUsed": used, "extensionsRequired": ["KHR_draco_mesh_compression"] }))
    };
    let (stream, alone) = (draco_stream(), json!([{ "mesh": 0 }]));
    let whole = open("a.glb", with(&stream, alone.clone(), &[]));
    assert_eq!((whole.area(), whole.warnings()), (1.0, String::new()));
    assert_eq!(whole.at_corners(|mesh| &mesh.colors), [[0, 0, 65535, 65535]; 6]);
    for length in 0..stream.len() - 8 {
        assert_refused("a.glb", with(&stream[..length], alone.clone(), &["EXT_unread"]), &["Draco"]);
    }
    let beside = open("a.glb", with(&stream[..20], json!([{ "mesh": 0 }, { "mesh": 1 }]), &[]));
    assert!(beside.area() == 1.0 && beside.warnings().contains("Draco"));
}

/// The square, with normals along y. `change` has the last word on each stream.
fn meshopt_mesh(file: &mut Gltf, name: &str, index_mode: &str, change: fn(&mut Value)) -> Value {
    let mut accessor = |stream: &[u8], mut keys: Value, mut accessor: Value| {
        let view = file.view(stream);
        for key in ["buffer", "byteOffset", "byteLength"] {
            keys[key] = file.views[view][key].clone();
        }
        (keys["count"], accessor["bufferView"]) = (accessor["count"].clone(), view.into());
        change(&mut keys);
        file.views[view] = json!({ "buffer": 1, "byteLength": 48, "extensions": { name: keys } });
        if keys["mode"] == "ATTRIBUTES" {
            file.views[view]["byteStride"] = keys["byteStride"].clone();
        }
        file.accessor(accessor)
    };
    let packed = |encode: &dyn Fn(&mut [u8]) -> usize| {
        let mut stream = vec![0; 4096];
        let length = encode(&mut stream);
        stream[..length].to_vec()
    };
    let vertices = |bytes: &[u8]| packed(&|out| vertexcodec::encode_vertex_buffer(out, bytes, 4, bytes.len() / 4));
    // An exponent of −1 over a mantissa of twice the value.
    let exponential = SQUARE.map(|corner| corner.map(|value| 0xff00_0000 | (2.0 * value) as u32));
    let mut octahedral = [0; 16];
    vertexfilter::encode_filter_oct8(&mut octahedral, 8, [[0.0, 1.0, 0.0, 0.0]; 4].as_flattened());
    let encode =
        if index_mode == "INDICES" { indexcodec::encode_index_sequence } else { indexcodec::encode_index_buffer };
    let positions = accessor(
        &vertices(bytemuck::cast_slice(&exponential)),
        json!({ "mode": "ATTRIBUTES", "filter": "EXPONENTIAL", "byteStride": 12 }),
        json!({ "componentType": 5126, "type": "VEC3", "count": 4 }),
    );
    let normals = accessor(
        &vertices(bytemuck::cast_slice(&octahedral)),
        json!({ "mode": "ATTRIBUTES", "filter": "OCTAHEDRAL", "byteStride": 4 }),
        json!({ "componentType": 5120, "normalized": true, "type": "VEC3", "count": 4 }),
    );
    let indices = accessor(
        &packed(&|out| encode(out, &CORNERS)),
        json!({ "mode": index_mode, "byteStride": 2 }),
        json!({ "componentType": 5123, "type": "SCALAR", "count": 6 }),
    );
    json!({ "primitives": [{ "attributes": { "POSITION": positions, "NORMAL": normals }, "indices": indices }] })
}

fn meshopt_file(name: &str, index_mode: &str, change: fn(&mut Value)) -> Vec<u8> {
    let mut file = Gltf::new();
    let mesh = meshopt_mesh(&mut file, name, index_mode, change);
    let fallback = json!({ "byteLength": 48, "uri": "absent.bin", "extensions": { name: { "fallback": true } } });
    file.finish(json!({ "meshes": [mesh], "buffers": [{ "byteLength": 1 }, fallback], "extensionsRequired": [name] }))
}

#[test]
fn meshopt_is_unpacked_under_both_its_names_in_every_mode() {
    for (name, mode) in [("EXT_meshopt_compression", "TRIANGLES"), ("KHR_meshopt_compression", "INDICES")] {
        let document = open("a.glb", meshopt_file(name, mode, |_| ()));
        assert_eq!((document.area(), document.warnings()), (1.0, String::new()));
        assert_eq!(document.at_corners(|mesh| &mesh.normals), [Vec3::Y; 6]);
    }
}

#[test]
fn a_wrong_meshopt_stream_is_refused_with_its_cause() {
    type Change = fn(&mut Value);
    let cases: [(Change, &str); 5] = [
        (|stream| stream["byteLength"] = 5.into(), "cut short"),
        (|stream| stream["byteOffset"] = 99_999.into(), "cut short"),
        (|stream| stream["filter"] = "QUATERNION".into(), "stride of 12"),
        (|stream| stream["byteStride"] = 6.into(), "stride of 6"),
        (|stream| stream["count"] = 1_000_000_000.into(), "unpacked bytes is past the limit"),
    ];
    for (change, words) in cases {
        assert_refused("a.glb", meshopt_file("EXT_meshopt_compression", "TRIANGLES", change), &["meshopt", words]);
    }
}

/// Claims to be this large, and holds two UASTC blocks of one colour each.
fn ktx2([width, height]: [u32; 2], colors: [[u8; 4]; 2]) -> Vec<u8> {
    const SOLID_MODE: u128 = 0b10111;
    let header = [0, 1, width, height, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 0, 0, 160, 0, 32, 0, 32, 0];
    let descriptor =
        [44, 0, 2 | 40 << 16, 166 | 1 << 8 | 2 << 16, 3 | 3 << 8, 16, 0, 127 << 16 | 3 << 24, 0, 0, u32::MAX];
    let blocks = colors.map(|color| (SOLID_MODE | u128::from(u32::from_le_bytes(color)) << 5).to_le_bytes());
    let words = header.into_iter().chain(descriptor).chain([0; 3]).flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(blocks.concat()).collect()
}

fn textured(file: &mut Gltf, image: &[u8]) -> Value {
    let uvs = file.floats(&SQUARE.map(|[x, y, _]| [x, y]));
    json!({
        "meshes": [square(json!({ "material": 0, "attributes": { "TEXCOORD_0": uvs } }))],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "extensions": { "KHR_texture_basisu": { "source": 0 } } }],
        "images": [{ "bufferView": file.view(image), "mimeType": "image/ktx2" }],
        "extensionsRequired": ["KHR_texture_basisu"],
    })
}

#[test]
fn ktx2_is_transcoded_and_a_cut_or_boastful_one_is_a_warning() {
    let with = |image: &[u8]| {
        let mut file = Gltf::new();
        let keys = textured(&mut file, image);
        open("a.glb", file.finish(keys))
    };
    let colors = [[200, 30, 10, 255], [5, 60, 250, 128]];
    let document = with(&ktx2([8, 4], colors));
    let image = document.scene.materials[0].maps[&Slot::Diffuse].texture.image.to_rgba8();
    assert_eq!((image.dimensions(), [image[(3, 3)].0, image[(4, 0)].0]), ((8, 4), colors));
    for (image, words) in [(&ktx2([8, 4], colors)[..170], "damaged"), (&ktx2([16_384; 2], colors), "past the limit")] {
        let document = with(image);
        assert!(document.area() == 1.0 && document.warnings().contains(words), "{}", document.warnings());
    }
}
