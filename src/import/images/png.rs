//! A huge PNG, shrunk as its rows are decoded, so that it never exists whole.

use super::faults::{Decoded, check_size, damaged};
use super::sample::Sample;
use super::shrink::{Reduction, Shrinker};
use glam::UVec2;
use std::io::Cursor;

/// `None` if the image is not to be shrunk, or if its rows do not come in order.
pub fn decode_shrunk(bytes: &[u8], reduction: Reduction) -> Option<Decoded> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let reader = decoder.read_info().ok()?;
    let full = UVec2::from(reader.info().size());
    if reader.info().interlaced || reduction.size_for(full) == full {
        return None;
    }
    let decoded_bytes = reader.output_buffer_size()? as u64;
    Some(check_size(full.into(), decoded_bytes, bytes).and_then(|()| match reader.output_color_type().1 {
        png::BitDepth::Sixteen => shrink_rows(reader, reduction, |shrinker, row| {
            shrinker.add_row(&row.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect::<Vec<_>>())
        }),
        _ => shrink_rows(reader, reduction, Shrinker::add_row),
    }))
}

fn shrink_rows<T: Sample>(
    mut reader: png::Reader<Cursor<&[u8]>>,
    reduction: Reduction,
    add_row: impl Fn(&mut Shrinker<T>, &[u8]),
) -> Decoded {
    let full = UVec2::from(reader.info().size());
    let mut shrinker = Shrinker::new(reduction, full, reader.output_color_type().0.samples());
    let row_bytes = reader.output_line_size(full.x);
    for _ in 0..full.y {
        let row = reader.next_row().map_err(damaged)?.ok_or_else(|| damaged("rows are missing"))?;
        // The first frame of an animation may claim to be smaller than the image.
        if Some(row.data().len()) != row_bytes {
            return Err(damaged("a row has the wrong length"));
        }
        add_row(&mut shrinker, row.data());
    }
    Ok(shrinker.finish())
}
