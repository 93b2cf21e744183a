//! Primitives that Draco compressed.

use super::buffers::Buffers;
use super::json::index;
use crate::import::checked::{Checked, Notes, item};
use crate::import::guard::guarded;
use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder, PointAttribute, PointIndex};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::{self as Parsed, Valid};
use gltf::json::{Accessor, Index, Root};
use serde_json::Value;
use std::collections::HashMap;

const NAME: &str = "KHR_draco_mesh_compression";
/// What the decoder holds for each triangle, beside the attributes.
const BYTES_PER_FACE: u64 = 12;

/// A stream as accessors: that of its indices, and those of its attributes by their ids.
struct Unpacked {
    indices: usize,
    attributes: HashMap<u32, usize>,
}

/// Gives each compressed primitive plain accessors. One that cannot be unpacked is left out.
pub fn unpack(root: &mut Root, buffers: &mut Buffers, notes: &mut Notes) {
    let mut streams = HashMap::new();
    for (number, mesh) in root.meshes.iter_mut().enumerate() {
        mesh.primitives.retain_mut(|primitive| {
            let Some(stated) = primitive.extensions.as_mut().and_then(|it| it.others.remove(NAME)) else { return true };
            let view = index(&stated["bufferView"]).unwrap_or(usize::MAX);
            let stream = streams.entry(view).or_insert_with(|| unpack_stream(buffers, view));
            let done = stream.as_ref().map_err(String::clone).and_then(|it| redirect(primitive, &stated, it, buffers));
            let done = done.map_err(|cause| format!("in mesh {number}, {cause}"));
            notes.unless_faulty("skipped a primitive whose Draco data cannot be unpacked", done).is_some()
        });
    }
}

fn redirect(primitive: &mut Primitive, stated: &Value, stream: &Unpacked, buffers: &mut Buffers) -> Checked<()> {
    for (name, id) in stated["attributes"].as_object().into_iter().flatten() {
        let Ok(semantic @ Valid(_)) = serde_json::from_value::<Parsed<Semantic>>(name.as_str().into()) else {
            continue;
        };
        let Some(accessor) = primitive.attributes.get_mut(&semantic) else { continue };
        let unpacked = id.as_u64().and_then(|id| stream.attributes.get(&id.try_into().ok()?));
        let unpacked = *unpacked.ok_or_else(|| format!("it lacks the attribute {name}"))?;
        // Only the file knows whether whole numbers stand for shares.
        buffers.accessors[unpacked].normalized |= item(&buffers.accessors, accessor.value(), "accessor")?.normalized;
        *accessor = Index::new(unpacked as u32);
    }
    (primitive.indices, primitive.mode) = (Some(Index::new(stream.indices as u32)), Valid(Mode::Triangles));
    Ok(())
}

fn unpack_stream(buffers: &mut Buffers, view: usize) -> Checked<Unpacked> {
    let (room, mut mesh) = (buffers.room_to_unpack(), draco_core::Mesh::new());
    let limits = DecodeLimits::default()
        .with_max_decoded_bytes(room)
        .with_max_points(room / 12)
        .with_max_faces(room / BYTES_PER_FACE);
    let packed = buffers.view(view)?.0;
    // Views may overlap, so a failure must cost something too.
    buffers.spend(packed.len() as u64)?;
    guarded(|| {
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(packed).with_limits(limits), &mut mesh)
            .map_err(|error| error.to_string())
    })?;

    buffers.reserve_unpacked(BYTES_PER_FACE * mesh.num_faces() as u64)?;
    let corners = mesh.faces().iter().flatten().flat_map(|point| point.0.to_le_bytes()).collect();
    let indices = add_accessor(buffers, corners, ComponentType::U32, Type::Scalar);
    let mut attributes = HashMap::new();
    for attribute in (0..mesh.num_attributes()).map(|id| mesh.attribute(id)) {
        let Some((component, shape)) = element_type(attribute) else { continue };
        let size = component.size() * shape.multiplicity();
        buffers.reserve_unpacked(size as u64 * mesh.num_points() as u64)?;
        let mut bytes = Vec::with_capacity(size * mesh.num_points());
        for point in 0..mesh.num_points() as u32 {
            let start =
                (attribute.mapped_index(PointIndex(point)).0 as usize).saturating_mul(attribute.byte_stride() as usize);
            bytes.extend(
                attribute.buffer().data().get(start..).and_then(|rest| rest.get(..size)).ok_or("it is damaged")?,
            );
        }
        attributes.insert(attribute.unique_id(), add_accessor(buffers, bytes, component, shape));
    }
    Ok(Unpacked { indices, attributes })
}

fn element_type(attribute: &PointAttribute) -> Option<(ComponentType, Type)> {
    let component = match attribute.data_type() {
        DataType::Int8 => ComponentType::I8,
        DataType::Uint8 => ComponentType::U8,
        DataType::Int16 => ComponentType::I16,
        DataType::Uint16 => ComponentType::U16,
        DataType::Int32 | DataType::Uint32 => ComponentType::U32,
        DataType::Float32 => ComponentType::F32,
        _ => return None,
    };
    let shapes = [Type::Scalar, Type::Vec2, Type::Vec3, Type::Vec4];
    Some((component, shapes.into_iter().find(|shape| shape.multiplicity() == usize::from(attribute.num_components()))?))
}

fn add_accessor(buffers: &mut Buffers, bytes: Vec<u8>, component: ComponentType, shape: Type) -> usize {
    let count = bytes.len() / (component.size() * shape.multiplicity());
    let view = buffers.adopt(bytes);
    buffers.accessors.push(Accessor {
        buffer_view: Some(Index::push(&mut buffers.views, view)),
        count: count.into(),
        component_type: Valid(GenericComponentType(component)),
        type_: Valid(shape),
        byte_offset: None,
        normalized: false,
        sparse: None,
        min: None,
        max: None,
        name: None,
        extensions: None,
        extras: Default::default(),
    });
    buffers.accessors.len() - 1
}
