//! From bytes to texels. The content decides the format.

use super::faults::{Decoded, check_size, describe};
use super::shrink::Reduction;
use super::{exr, ktx2, png, radiance, tiff};
use crate::limits;
use crate::scene::Texture;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use std::path::Path;

pub fn decode(bytes: &[u8], path: &Path) -> Decoded {
    let mut texture = match bytes {
        _ if bytes.starts_with(b"version https://git-lfs") => Err("it is a Git LFS pointer; run `git lfs pull`".into()),
        _ if bytes.starts_with(ktx2::SIGNATURE) => ktx2::decode(bytes),
        [b'#', b'?', ..] => radiance::decode(bytes),
        [0x76, 0x2f, 0x31, 0x01, ..] => exr::decode(bytes),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::decode(bytes),
        _ => decode_plain(bytes, path),
    }?;
    match &mut texture.image {
        DynamicImage::ImageRgb32F(image) => make_finite(image),
        DynamicImage::ImageRgba32F(image) => make_finite(image),
        _ => {}
    }
    Ok(texture)
}

pub(super) fn decode_reduced(bytes: &[u8], path: &Path, reduction: Reduction) -> Decoded {
    png::decode_shrunk(bytes, reduction).unwrap_or_else(|| decode(bytes, path).map(|texture| reduction.apply(texture)))
}

/// An infinity is nearly always a sun that overflowed a 16-bit float.
fn make_finite(values: &mut [f32]) {
    for value in values.iter_mut().filter(|value| !value.is_finite()) {
        *value = if value.is_nan() { 0.0 } else { half::f16::MAX.to_f32().copysign(*value) };
    }
}

/// The formats of which the image crate reads every kind. TGA has no signature, so it is what remains.
fn decode_plain(bytes: &[u8], path: &Path) -> Decoded {
    let guessed = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let broken = |error: ImageError| match (guessed, ImageFormat::from_path(path)) {
        (None, Ok(ImageFormat::Tga)) | (Some(_), _) => describe(error),
        (None, _) => "it is not PNG, JPEG, TGA, BMP, TIFF, WebP, GIF, HDR, EXR or KTX2".into(),
    };
    let mut reader = ImageReader::with_format(std::io::Cursor::new(bytes), guessed.unwrap_or(ImageFormat::Tga));
    let mut allowed = image::Limits::no_limits();
    allowed.max_alloc = Some(limits::IMAGE_BYTES);
    reader.limits(allowed);
    let decoder = reader.into_decoder().map_err(broken)?;
    check_size(decoder.dimensions(), decoder.total_bytes(), bytes)?;
    Ok(Texture::new("", DynamicImage::from_decoder(decoder).map_err(broken)?))
}
