//! TIFF and BigTIFF. The tiff crate unpacks the samples, and we say what colours they are.

use super::faults::{Decoded, check_size, damaged, unread};
use super::sample::Sample;
use crate::scene::Texture;
use glam::{UVec2, Vec3, Vec4};
use image::{DynamicImage, metadata::Orientation};
use rayon::prelude::*;
use std::io::Cursor;
use tiff::decoder::{BufferLayoutPreference, Decoder, DecodingResult, Limits};
use tiff::{ColorType, TiffError, tags::Tag};

/// Values of the tags PhotometricInterpretation and ExtraSamples.
const BLACK_IS_ZERO: u8 = 1;
const PALETTE: u8 = 3;
const ASSOCIATED_ALPHA: u16 = 1;
const UNASSOCIATED_ALPHA: u16 = 2;

fn describe(error: TiffError) -> String {
    if matches!(error, TiffError::UnsupportedError(_)) { unread(error) } else { damaged(error) }
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(describe)?;
    let mut tag = |tag| decoder.find_tag_unsigned_vec::<u16>(tag).ok().flatten().unwrap_or_default();
    let [photometric, extras, orientation, mut palette] =
        [Tag::PhotometricInterpretation, Tag::ExtraSamples, Tag::Orientation, Tag::ColorMap].map(&mut tag);
    let relabelled;
    if photometric == [u16::from(PALETTE)] {
        relabelled = palette_as_grey(bytes, decoder.ifd_pointer().map_or(0, |pointer| pointer.0 as usize));
        decoder = Decoder::new(Cursor::new(&relabelled[..])).map_err(describe)?;
    } else {
        palette.clear();
    }

    let (size, color) = (decoder.dimensions().map_err(describe)?, decoder.colortype().map_err(describe)?);
    let texel_bytes = u64::from(color.bit_depth().clamp(8, 32) / 8) * u64::from(color.num_samples().max(4));
    check_size(size, (u64::from(size.0) * u64::from(size.1)).saturating_mul(texel_bytes), bytes)?;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = crate::limits::IMAGE_BYTES as usize;
    limits.intermediate_buffer_size = bytes.len();
    let mut values = DecodingResult::U8(Vec::new());
    let layout = decoder.with_limits(limits).read_image_to_buffer(&mut values).map_err(describe)?;
    if values.as_buffer(0).byte_len() < layout.complete_len {
        return Err(unread("its planes are too large"));
    }

    let has_alpha = match color {
        ColorType::RGBA(_) | ColorType::CMYKA(_) => true,
        ColorType::Multiband { .. } => matches!(extras.first(), Some(&(ASSOCIATED_ALPHA | UNASSOCIATED_ALPHA))),
        _ => false,
    };
    let mut image =
        Samples { values, layout, color, palette, has_alpha }.into_image(size.into()).ok_or("it is cut short")?;
    let orientation = orientation.first().and_then(|&value| Orientation::from_exif(value as u8));
    image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    let mut texture = Texture::new("", image);
    texture.is_premultiplied = extras.first() == Some(&ASSOCIATED_ALPHA);
    Ok(texture)
}

/// The crate refuses a palette, but gives its indices if the directory calls them greys.
fn palette_as_grey(bytes: &[u8], directory: usize) -> Vec<u8> {
    let (is_little_endian, is_big_tiff) = (bytes[0] == b'I', bytes[2..4].contains(&43));
    let (count_bytes, entry_bytes, value_at) = if is_big_tiff { (8, 20, 12) } else { (2, 12, 8) };
    let number = Tag::PhotometricInterpretation.to_u16();
    let tag = if is_little_endian { number.to_le_bytes() } else { number.to_be_bytes() };
    let mut bytes = bytes.to_vec();
    let mut entries = bytes.get_mut(directory + count_bytes..).unwrap_or_default().chunks_exact_mut(entry_bytes);
    if let Some(value) = entries
        .find(|entry| entry.starts_with(&tag))
        .and_then(|entry| entry[value_at..].iter_mut().find(|it| **it == PALETTE))
    {
        *value = BLACK_IS_ZERO;
    }
    bytes
}

struct Samples {
    values: DecodingResult,
    layout: BufferLayoutPreference,
    color: ColorType,
    /// All reds, then all greens, then all blues.
    palette: Vec<u16>,
    has_alpha: bool,
}

impl Samples {
    fn into_image(self, size: UVec2) -> Option<DynamicImage> {
        use {ColorType::*, DecodingResult::*};
        let is_plain = self.layout.planes == 1 && self.palette.is_empty();
        let channels = self.color.num_samples().into();
        match self.values {
            U8(values) if is_plain && matches!(self.color, Gray(8) | RGB(8) | RGBA(8)) => {
                u8::image(size, channels, values)
            }
            U16(values) if is_plain && self.color == Gray(16) => u16::image(size, channels, values),
            U8(_) => self.converted::<u8>(size),
            U16(_) => self.converted::<u16>(size),
            _ => self.converted::<f32>(size),
        }
    }

    fn converted<T: Sample>(&self, size: UVec2) -> Option<DynamicImage> {
        let (width, channels) = (size.x as usize, if self.has_alpha { 4 } else { 3 });
        let samples_of = |at| self.texel(at % width, at / width).to_array().into_iter().take(channels);
        let samples = (0..width * size.y as usize).into_par_iter().flat_map_iter(samples_of);
        T::image(size, channels, samples.map(T::from_share).collect())
    }

    fn texel(&self, x: usize, y: usize) -> Vec4 {
        let sample = |channel| self.sample(x, y, channel);
        let three = || Vec3::new(sample(0), sample(1), sample(2));
        let (color, alpha_channel) = match self.color {
            _ if self.palette.len() >= 3 => {
                let count = self.palette.len() / 3;
                let index = ((sample(0) * (count - 1) as f32).round() as usize).min(count - 1);
                (Vec3::from([0, 1, 2].map(|channel| f32::from(self.palette[channel * count + index]) / 65535.0)), 1)
            }
            ColorType::RGB(_) | ColorType::RGBA(_) => (three(), 3),
            ColorType::CMYK(_) | ColorType::CMYKA(_) => ((1.0 - three()) * (1.0 - sample(3)), 4),
            ColorType::YCbCr(_) => {
                // ITU-R BT.601, over the full range, as in JPEG.
                let [luma, blue, red] = (three() - Vec3::new(0.0, 128.0, 128.0) / 255.0).to_array();
                (luma + Vec3::new(1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue), 3)
            }
            _ => (Vec3::splat(sample(0)), 1),
        };
        color.extend(if self.has_alpha { sample(alpha_channel) } else { 1.0 })
    }

    /// Whole numbers become shares of their greatest value.
    fn sample(&self, x: usize, y: usize, channel: usize) -> f32 {
        let [row_bytes, plane_bytes] =
            [self.layout.row_stride, self.layout.plane_stride].map(|it| it.map_or(0, usize::from));
        let (plane, in_row) = match self.layout.planes {
            1 => (0, x * usize::from(self.color.num_samples()) + channel),
            _ => (channel, x),
        };
        let depth = usize::from(self.color.bit_depth());
        let bit = 8 * (plane * plane_bytes + y * row_bytes) + in_row * depth;
        fn at<T: Copy + Default>(values: &[T], bit: usize) -> T {
            values.get(bit / 8 / size_of::<T>()).copied().unwrap_or_default()
        }
        match &self.values {
            DecodingResult::U8(values) => {
                // Samples of under eight bits fill a byte from its top.
                let full = (1u16 << depth) - 1;
                let pair = u16::from_be_bytes([at(values, bit), at(values, bit + 8)]);
                f32::from(pair >> (16 - depth - bit % 8) & full) / f32::from(full)
            }
            DecodingResult::U16(values) => f32::from(at(values, bit)) / 65535.0,
            DecodingResult::U32(values) => at(values, bit) as f32 / u32::MAX as f32,
            DecodingResult::U64(values) => at(values, bit) as f32 / u64::MAX as f32,
            DecodingResult::I8(values) => f32::from(at(values, bit)) / 127.0,
            DecodingResult::I16(values) => f32::from(at(values, bit)) / 32767.0,
            DecodingResult::I32(values) => at(values, bit) as f32 / i32::MAX as f32,
            DecodingResult::I64(values) => at(values, bit) as f32 / i64::MAX as f32,
            DecodingResult::F16(values) => at(values, bit).into(),
            DecodingResult::F32(values) => at(values, bit),
            DecodingResult::F64(values) => at(values, bit) as f32,
        }
    }
}
