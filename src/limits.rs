//! The most that an input may ask for. `docs/limits.md` lists these.

pub const FILE_BYTES: u64 = 16 << 30;
/// Of one mesh, so that a corner's number fits 32 bits.
pub const TRIANGLES: u64 = 1_000_000_000;
pub const VERTICES: u64 = 1_000_000_000;
/// Of a scene, counting every instance.
pub const DRAWN_TRIANGLES: u64 = 4_000_000_000;
pub const OBJECTS: usize = 1_000_000;
/// Of one pose of a model, counting each copy of a mesh that deforms in its own way.
pub const DEFORMED_VERTICES: u64 = 50_000_000;
/// Of one mesh: each vertex counts once for each joint and morph target that moves it.
pub const RIG_ENTRIES: usize = 100_000_000;
/// That one section cuts through. Past them, objects stay or go whole.
pub const CUT_VERTICES: usize = 50_000_000;
pub const LIGHTS: usize = 64;
pub const NODE_DEPTH: usize = 1024;
/// Of components, instanced nodes and USD prims, which are followed by recursion.
pub const REFERENCE_DEPTH: usize = 256;
pub const NAME_BYTES: usize = 512;
/// Below one USD layer, each as often as it is named.
pub const SUBLAYERS: usize = 4096;
pub const ARCHIVE_DEPTH: usize = 4;
pub const ARCHIVE_FOLDER_DEPTH: usize = 64;
/// Of a document that is read as a tree. A 3MF model is not.
pub const XML_ELEMENTS: usize = 3_000_000;
/// Of all of a model's clips, where they are sampled from curves or stacks of transforms.
pub const KEYS: usize = 20_000_000;
pub const FILM_FRAMES: u32 = 100_000;
/// Of one model in a dataset.
pub const VIEWS: u32 = 100_000;
/// Of a list of inputs.
pub const LIST_BYTES: u64 = 1 << 30;
pub const IMAGE_SIDE: u32 = 32_768;
pub const IMAGE_BYTES: u64 = 4 << 30;
pub const OUTPUT_SIDE: u32 = 16_384;
pub const SAMPLES: u32 = 65_536;
pub const BOUNCES: u32 = 255;
/// In the ray tree, where meshes that have many instances count once. A record's number has 25 bits.
pub const TRACED_TRIANGLES: usize = 16_000_000;
/// One thread lays out their hits, in a loop that lavapipe would cut short.
pub const TRACED_MATERIALS: usize = 60_000;
/// Squared lengths must fit a 32-bit float.
pub const COORDINATE: f32 = 1e15;
/// Around a generated shape.
pub const SEGMENTS: u32 = 1024;

/// How many bytes so many packed ones may unpack to.
pub fn unpacked(packed_bytes: usize) -> u64 {
    ((64 << 20) + 256 * packed_bytes as u64).min(FILE_BYTES)
}

/// How many prims, with those that they name, so many bytes of USD layers may compose to.
pub fn composed_prims(layer_bytes: usize) -> u64 {
    250_000 + layer_bytes as u64 / 2
}

pub fn check_picture_size(width: u32, height: u32, most: u32) -> Result<(), String> {
    if width.min(height) == 0 || width.max(height) > most {
        return Err(format!("a picture of {width}x{height} is outside the limit of 1 to {most} pixels a side"));
    }
    Ok(())
}

/// The words of a refusal.
pub fn exceeded(what: &str, found: impl std::fmt::Display, limit: impl std::fmt::Display) -> String {
    format!("{found} {what} is past the limit of {limit}")
}
