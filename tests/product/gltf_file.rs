//! Writing glTF files for tests.

use serde_json::{Value, json};

/// Its first accessor is a square from (0, 0) to (1, 1), as a fan.
pub struct Gltf {
    bytes: Vec<u8>,
    pub views: Vec<Value>,
    pub accessors: Vec<Value>,
}

pub const SQUARE: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];

impl Gltf {
    pub fn new() -> Self {
        let mut file = Self { bytes: Vec::new(), views: Vec::new(), accessors: Vec::new() };
        file.floats(&SQUARE);
        file
    }

    /// These return the new one's number.
    pub fn view(&mut self, bytes: &[u8]) -> usize {
        self.views.push(json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len() }));
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.views.len() - 1
    }

    pub fn accessor(&mut self, accessor: Value) -> usize {
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    pub fn floats<const N: usize>(&mut self, elements: &[[f32; N]]) -> usize {
        let view = self.view(bytemuck::cast_slice(elements.as_flattened()));
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4", "MAT4"][N.min(5) - 1];
        self.accessor(json!({ "bufferView": view, "componentType": 5126, "type": shape, "count": elements.len() }))
    }

    /// An animation of one channel, whose keys are at these times.
    pub fn clip<const N: usize>(
        &mut self,
        target: Value,
        interpolation: &str,
        times: &[f32],
        values: &[[f32; N]],
    ) -> Value {
        let (input, output) = (self.floats(times.as_chunks::<1>().0), self.floats(values));
        json!({
            "channels": [{ "sampler": 0, "target": target }],
            "samplers": [{ "input": input, "output": output, "interpolation": interpolation }],
        })
    }

    /// A GLB file with these top-level keys. By default it has one node with the square.
    pub fn finish(&self, keys: Value) -> Vec<u8> {
        let mut root = json!({
            "asset": { "version": "2.0" },
            "nodes": [{ "mesh": 0 }],
            "meshes": [square(json!({}))],
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{ "byteLength": self.bytes.len() }],
        });
        root.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        container(&root, &self.bytes)
    }
}

pub fn container(root: &Value, binary: &[u8]) -> Vec<u8> {
    let chunk = |kind: &[u8], body: &[u8]| [&(body.len() as u32).to_le_bytes(), kind, body].concat();
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let chunks = [chunk(b"JSON", &text), chunk(b"BIN\0", binary)].concat();
    [b"glTF\x02\0\0\0", &(12 + chunks.len() as u32).to_le_bytes()[..], &chunks].concat()
}

/// A mesh of the square, with more keys in its primitive.
pub fn square(keys: Value) -> Value {
    let mut primitive = json!({ "mode": 6 });
    primitive.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    primitive["attributes"]["POSITION"] = 0.into();
    json!({ "primitives": [primitive] })
}
