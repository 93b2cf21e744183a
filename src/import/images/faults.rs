//! Why an image cannot be used, in the words that all its decoders share.

use crate::limits;
use crate::scene::Texture;
use image::ImageError;

/// The error is the cause, without the path.
pub type Decoded<T = Texture> = Result<T, String>;

pub fn describe(error: ImageError) -> String {
    if matches!(error, ImageError::Unsupported(_)) { unread(error) } else { damaged(error) }
}

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged ({cause})")
}

pub fn unread(cause: impl std::fmt::Display) -> String {
    format!("its kind is not read; save it as PNG ({cause})")
}

pub fn check_size((width, height): (u32, u32), decoded_bytes: u64, file: &[u8]) -> Decoded<()> {
    // Deflate packs at most about 1,000 to 1, and a 1-bit palette makes 32 of each byte.
    let most = (file.len() as u64).saturating_mul(40_000).clamp(64 << 20, limits::IMAGE_BYTES);
    match width.max(height) {
        _ if width.min(height) == 0 => Err("it has no pixels".into()),
        side if side > limits::IMAGE_SIDE => Err(limits::exceeded("texels a side", side, limits::IMAGE_SIDE)),
        _ if decoded_bytes > most => Err(limits::exceeded("decoded bytes", decoded_bytes, most)),
        _ => Ok(()),
    }
}
