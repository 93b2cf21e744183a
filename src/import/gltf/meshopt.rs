//! Buffer views that meshoptimizer compressed. The meshopt crate offers its filters only as unsafe calls, so optimesh decodes.

use super::buffers::{Buffers, MESHOPT_NAMES};
use crate::import::checked::Checked;
use crate::import::guard::guarded;
use bytemuck::{Pod, cast_slice_mut, pod_collect_to_vec};
use gltf::json::buffer::View;
use optimesh::{indexcodec, vertexcodec, vertexfilter};

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stream {
    buffer: usize,
    #[serde(default)]
    byte_offset: usize,
    byte_length: usize,
    byte_stride: usize,
    count: usize,
    mode: String,
    filter: Option<String>,
}

/// Points each compressed view at its unpacked bytes.
pub fn unpack(buffers: &mut Buffers) -> Checked<()> {
    for index in 0..buffers.views.len() {
        let Some(extensions) = buffers.views[index].extensions.take() else { continue };
        let Some(stated) = MESHOPT_NAMES.iter().find_map(|&name| extensions.others.get(name)) else { continue };
        let stream = serde_json::from_value(stated.clone()).map_err(|error| error.to_string());
        let bytes = stream.and_then(|stream| unpack_stream(buffers, &stream));
        let bytes =
            bytes.map_err(|cause| format!("the meshopt data of buffer view {index} cannot be unpacked: {cause}"))?;
        buffers.views[index] = View { byte_stride: buffers.views[index].byte_stride, ..buffers.adopt(bytes) };
    }
    Ok(())
}

fn unpack_stream(buffers: &mut Buffers, stream: &Stream) -> Checked<Vec<u8>> {
    buffers.reserve_unpacked(stream.count.saturating_mul(stream.byte_stride) as u64)?;
    let packed = buffers.slice(stream.buffer, stream.byte_offset, stream.byte_length)?.ok_or("it is cut short")?;
    guarded(|| {
        let mut bytes = decode(stream, packed)?;
        unfilter(stream, &mut bytes)?;
        Ok(bytes)
    })
}

fn decode(&Stream { count, byte_stride: stride, ref mode, .. }: &Stream, packed: &[u8]) -> Checked<Vec<u8>> {
    const DAMAGED: &str = "it is cut short or damaged";
    let decode_indices = match (mode.as_str(), stride) {
        ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => {
            let mut bytes = vec![0; count * stride];
            vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, packed).map_err(|_| DAMAGED)?;
            return Ok(bytes);
        }
        ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => indexcodec::decode_index_buffer::<u32>,
        ("INDICES", 2 | 4) => indexcodec::decode_index_sequence::<u32>,
        _ => return Err(format!("mode {mode} does not go with a stride of {stride} and a count of {count}")),
    };
    let mut indices = vec![0; count];
    decode_indices(&mut indices, packed).map_err(|_| DAMAGED)?;
    Ok(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect())
}

fn unfilter(stream: &Stream, bytes: &mut Vec<u8>) -> Checked<()> {
    // Bytes need not be aligned for a wider type.
    fn apply<T: Pod>(filter: fn(&mut [T]), bytes: &mut Vec<u8>) {
        let mut values: Vec<T> = pod_collect_to_vec(bytes);
        filter(&mut values);
        *bytes = pod_collect_to_vec(&values);
    }
    match (stream.filter.as_deref().unwrap_or("NONE"), stream.byte_stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(cast_slice_mut(bytes)),
        ("OCTAHEDRAL", 8) => apply(vertexfilter::decode_filter_oct16, bytes),
        ("QUATERNION", 8) => apply(vertexfilter::decode_filter_quat, bytes),
        ("EXPONENTIAL", 4..) => apply(vertexfilter::decode_filter_exp, bytes),
        ("COLOR", 4) => vertexfilter::decode_filter_color8(bytes),
        ("COLOR", 8) => apply(vertexfilter::decode_filter_color16, bytes),
        (filter, stride) => return Err(format!("filter {filter} does not go with a stride of {stride}")),
    }
    Ok(())
}
