//! A picture as a file. It is encoded as it is written, so that a poster is in memory only once.

use super::{Format, Picture, file, gif};
use crate::{Error, Result};
use glam::UVec2;
use image::codecs::{jpeg::JpegEncoder, openexr::OpenExrEncoder};
use image::{ExtendedColorType, GenericImageView, ImageEncoder, Rgb};
use std::io::{self, Cursor, Seek, Write};
use std::path::Path;

const PNG_CHUNK_BYTES: usize = 1 << 18;

impl Picture {
    /// Writes a PNG, JPEG, EXR or GIF file, by the path's extension, and any folders that it needs.
    /// The file appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let format = Format::of(path).ok_or_else(|| Error::output(path, Format::ADVICE))?;
        file::write_with(path, |out| self.write(format, out))
    }

    pub(crate) fn encode(&self, format: Format) -> io::Result<Vec<u8>> {
        let mut bytes = Cursor::new(Vec::new());
        self.write(format, &mut bytes).map(|()| bytes.into_inner())
    }

    pub(crate) fn write_png(&self, out: impl Write) -> io::Result<()> {
        let mut writer = png_encoder(out, self.size()).write_header()?;
        let mut rows = writer.stream_writer_with_size(PNG_CHUNK_BYTES)?;
        rows.write_all(&self.codes())?;
        rows.finish()?;
        Ok(writer.finish()?)
    }

    fn write(&self, format: Format, out: impl Write + Seek) -> io::Result<()> {
        let size = self.size();
        let written = match format {
            Format::Png => return self.write_png(out),
            Format::Gif => return gif::write_picture(out, size, &self.codes()),
            Format::Jpeg => JpegEncoder::new_with_quality(out, 92).encode_image(&OverWhite(size, &self.codes())),
            Format::Exr => {
                let light = self.light();
                OpenExrEncoder::new(out).write_image(
                    bytemuck::cast_slice(&light),
                    size.x,
                    size.y,
                    ExtendedColorType::Rgba32F,
                )
            }
        };
        written.map_err(io::Error::other)
    }
}

pub fn png_encoder<'a, W: Write>(out: W, size: UVec2) -> png::Encoder<'a, W> {
    let mut encoder = png::Encoder::new(out, size.x, size.y);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder
}

/// JPEG and MP4 have no alpha, so what is clear becomes white, like the page that it will lie on.
pub fn over_white(&[r, g, b, alpha]: &[u8; 4]) -> [u8; 3] {
    [r, g, b].map(|code| 255 - (u32::from(255 - code) * u32::from(alpha) / 255) as u8)
}

struct OverWhite<'a>(UVec2, &'a [u8]);

impl GenericImageView for OverWhite<'_> {
    type Pixel = Rgb<u8>;

    fn dimensions(&self) -> (u32, u32) {
        self.0.into()
    }

    fn get_pixel(&self, x: u32, y: u32) -> Rgb<u8> {
        Rgb(over_white(&self.1.as_chunks().0[(y * self.0.x + x) as usize]))
    }
}
