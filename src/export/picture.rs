//! A finished picture, and its encodings.

use super::{Format, gif};
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::{Error, Result};
use glam::UVec2;
use image::codecs::{jpeg::JpegEncoder, png};
use image::{ExtendedColorType, ImageEncoder, ImageResult, RgbaImage};
use std::path::Path;

/// Rows of pixels from the top down, each red, green, blue and alpha.
#[derive(Clone)]
pub struct Picture {
    size: UVec2,
    pixels: Pixels,
}

#[derive(Clone)]
enum Pixels {
    /// sRGB, with straight alpha.
    Display(Vec<u8>),
    /// Radiance, with premultiplied alpha.
    Linear(Vec<f32>),
}

impl Picture {
    pub(crate) fn display(size: UVec2, codes: Vec<u8>) -> Self {
        Self { size, pixels: Pixels::Display(codes) }
    }

    pub(crate) fn linear(size: UVec2, light: Vec<f32>) -> Self {
        Self { size, pixels: Pixels::Linear(light) }
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.size.x
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.size.y
    }

    /// The pixels as they are held, unless the picture is linear: sRGB, with straight alpha.
    pub fn as_rgba8(&self) -> Option<&[u8]> {
        if let Pixels::Display(codes) = &self.pixels { Some(codes) } else { None }
    }

    /// The pixels as they are held, if the picture is linear: radiance, with premultiplied alpha.
    pub fn as_rgba32f(&self) -> Option<&[f32]> {
        if let Pixels::Linear(light) = &self.pixels { Some(light) } else { None }
    }

    /// The pixels in sRGB, with straight alpha. A linear picture is clipped at 1.
    pub fn to_rgba8(&self) -> Vec<u8> {
        let encode = |&[r, g, b, alpha]: &[f32; 4]| {
            let [r, g, b] = [r, g, b].map(|light| srgb_from_linear(light / alpha.max(1e-6)));
            [r, g, b, alpha].map(|value| (255.0 * value).round() as u8)
        };
        match &self.pixels {
            Pixels::Display(codes) => codes.clone(),
            Pixels::Linear(light) => light.as_chunks().0.iter().flat_map(encode).collect(),
        }
    }

    /// The pixels as linear light, with premultiplied alpha. Only a linear picture has it before the tone map.
    pub fn to_rgba32f(&self) -> Vec<f32> {
        let decode = |codes: &[u8; 4]| {
            let [r, g, b, alpha] = codes.map(|code| f32::from(code) / 255.0);
            [linear_from_srgb(r), linear_from_srgb(g), linear_from_srgb(b), 1.0].map(|value| value * alpha)
        };
        match &self.pixels {
            Pixels::Display(codes) => codes.as_chunks().0.iter().flat_map(decode).collect(),
            Pixels::Linear(light) => light.clone(),
        }
    }

    /// Writes a PNG, JPEG, EXR or GIF file, by the path's extension, and any folders that it needs.
    /// The file appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = Format::of(path).ok_or_else(|| Error::output(path, Format::ADVICE))?;
        super::write_whole(path, &self.encode(format).map_err(|error| Error::output(path, error))?)
    }

    pub(super) fn to_image(&self) -> RgbaImage {
        RgbaImage::from_raw(self.size.x, self.size.y, self.to_rgba8()).expect("there are four values for each pixel")
    }

    /// JPEG and MP4 have no alpha, so what is clear becomes white, like the page that it will lie on.
    pub(super) fn over_white(&self) -> Vec<u8> {
        let blend = |&[r, g, b, alpha]: &[u8; 4]| {
            [r, g, b].map(|code| 255 - (u32::from(255 - code) * u32::from(alpha) / 255) as u8)
        };
        self.to_rgba8().as_chunks().0.iter().flat_map(blend).collect()
    }

    pub(crate) fn encode(&self, format: Format) -> ImageResult<Vec<u8>> {
        let (mut bytes, UVec2 { x: width, y: height }) = (Vec::new(), self.size);
        match format {
            Format::Png => {
                png_encoder(&mut bytes).write_image(&self.to_rgba8(), width, height, ExtendedColorType::Rgba8)
            }
            Format::Jpeg => JpegEncoder::new_with_quality(&mut bytes, 92).write_image(
                &self.over_white(),
                width,
                height,
                ExtendedColorType::Rgb8,
            ),
            Format::Exr => image::codecs::openexr::OpenExrEncoder::new(std::io::Cursor::new(&mut bytes)).write_image(
                bytemuck::cast_slice(&self.to_rgba32f()),
                width,
                height,
                ExtendedColorType::Rgba32F,
            ),
            Format::Gif => gif::write(&mut bytes, 5.0, std::iter::once(self.to_image())),
        }?;
        Ok(bytes)
    }
}

pub(super) fn png_encoder(bytes: &mut Vec<u8>) -> impl ImageEncoder {
    png::PngEncoder::new_with_quality(bytes, png::CompressionType::Fast, png::FilterType::Adaptive)
}
