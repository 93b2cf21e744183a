//! KTX2 with Basis Universal texels: ETC1S or UASTC. Only its first level is read, since mip chains are ours to make.

use super::faults::{Decoded, check_size, damaged, unread};
use crate::import::guard::guarded;
use crate::scene::Texture;
use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::RgbaImage;

pub const SIGNATURE: &[u8] = b"\xabKTX 20\xbb";

pub fn decode(bytes: &[u8]) -> Decoded {
    let Some(header) = bytes.first_chunk::<104>() else { return Err(damaged("its header is cut short")) };
    let field = |offset: usize| u32::from_le_bytes(bytemuck::pod_read_unaligned(&header[offset..offset + 4]));
    let (format, size) = (field(12), (field(20), field(24)));
    if format != 0 {
        return Err(unread("KTX2 without Basis Universal compression"));
    }
    let first_level_bytes = u64::from(field(96)) | u64::from(field(100)) << 32;
    check_size(size, (u64::from(size.0) * u64::from(size.1)).saturating_mul(4).max(first_level_bytes), bytes)?;
    let transcode = || Transcoder::new(bytes)?.transcode(0, TargetFormat::Rgba32, DecodeFlags::default());
    let texels = guarded(|| transcode().map_err(|error| damaged(format_args!("KTX2: {error:?}"))))?;
    let image = RgbaImage::from_raw(size.0, size.1, texels).ok_or_else(|| damaged("its size is not as stated"))?;
    Ok(Texture::new("", image.into()))
}
