//! Each pass as a file.

use super::format::Format;
use super::frame::{Frame, Pass};

use exr::prelude::{Blocks, Compression, Encoding, LineOrder, SpecificChannels, Vec2, WritableImage};
use half::f16;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use std::io::Cursor;

type Encoded = Result<Vec<u8>, Box<dyn std::error::Error>>;

/// Lossless. ZIP would save a third of the room, but take four times as long, and longer than the drawing.
const RUNS: Encoding =
    Encoding { compression: Compression::RLE, blocks: Blocks::ScanLines, line_order: LineOrder::Increasing };

pub fn extension(pass: Pass) -> &'static str {
    match pass {
        Pass::Color | Pass::Albedo | Pass::Mask => "png",
        Pass::Depth | Pass::Normals => "exr",
    }
}

pub fn encode(frame: &Frame, pass: Pass) -> Encoded {
    const MISSING: &str = "the pass was not drawn";
    match pass {
        Pass::Color => Ok(frame.color.as_ref().ok_or(MISSING)?.encode(Format::Png)?),
        Pass::Albedo => Ok(frame.albedo.as_ref().ok_or(MISSING)?.encode(Format::Png)?),
        Pass::Depth => encode_depth(frame, frame.depth.as_ref().ok_or(MISSING)?),
        Pass::Normals => encode_normals(frame, frame.normals.as_ref().ok_or(MISSING)?),
        Pass::Mask => encode_mask(frame, frame.mask.as_ref().ok_or(MISSING)?),
    }
}

/// As a grey picture, since OpenCV 4 reads a lone `Z` channel as zeros.
fn encode_depth(frame: &Frame, depths: &[f32]) -> Encoded {
    let (width, height, mut bytes) = (frame.width as usize, frame.height as usize, Vec::new());
    let channels = SpecificChannels::build().with_channel("Y").with_pixel_fn(|Vec2(x, y)| (depths[y * width + x],));
    let image = exr::image::Image::from_encoded_channels((width, height), RUNS, channels);
    image.write().non_parallel().to_buffered(Cursor::new(&mut bytes))?;
    Ok(bytes)
}

/// Half floats hold a direction to a twentieth of a degree, in far less room.
fn encode_normals(frame: &Frame, normals: &[[f32; 3]]) -> Encoded {
    let (width, height, mut bytes) = (frame.width as usize, frame.height as usize, Vec::new());
    let channels = SpecificChannels::rgb(|Vec2(x, y): Vec2<usize>| {
        <(f16, f16, f16)>::from(normals[y * width + x].map(f16::from_f32))
    });
    let image = exr::image::Image::from_encoded_channels((width, height), RUNS, channels);
    image.write().non_parallel().to_buffered(Cursor::new(&mut bytes))?;
    Ok(bytes)
}

/// Numbers are no colours, so it does not say that it is sRGB.
fn encode_mask(frame: &Frame, numbers: &[u32]) -> Encoded {
    let (numbers, mut bytes) =
        (numbers.iter().map(|&it| u16::try_from(it)).collect::<Result<Vec<_>, _>>()?, Vec::new());
    let (pixels, format) = (bytemuck::cast_slice(&numbers), ExtendedColorType::L16);
    let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Fast, FilterType::Adaptive);
    encoder.write_image(pixels, frame.width, frame.height, format)?;
    Ok(bytes)
}
