//! Radiance HDR. The image crate knows one signature and one scan order, so it is given that header.

use super::faults::{Decoded, check_size, damaged, describe};
use crate::scene::Texture;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, codecs::hdr::HdrDecoder};
use std::io::Read;

pub fn decode(bytes: &[u8]) -> Decoded {
    let mut rest = bytes;
    let mut next_line = || {
        let line = rest.split_off(..memchr::memchr(b'\n', rest).map_or(usize::MAX, |end| end + 1));
        line.map(|line| String::from_utf8_lossy(line.trim_ascii())).ok_or_else(|| damaged("its header is cut short"))
    };
    let mut header = String::from("#?RADIANCE\n");
    loop {
        let line = next_line()?;
        if line.is_empty() {
            break;
        }
        if line.starts_with("FORMAT=") {
            header.extend([&line, "\n"]);
        }
    }
    let resolution = next_line()?;
    let [slow, lines, quick, length] = resolution.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(damaged("it states no size"));
    };
    let orientation = match (slow, quick) {
        ("-Y", "+X") => Orientation::NoTransforms,
        ("-Y", "-X") => Orientation::FlipHorizontal,
        ("+Y", "+X") => Orientation::FlipVertical,
        ("+Y", "-X") => Orientation::Rotate180,
        ("+X", "-Y") => Orientation::Rotate90FlipH,
        ("-X", "-Y") => Orientation::Rotate90,
        ("+X", "+Y") => Orientation::Rotate270,
        ("-X", "+Y") => Orientation::Rotate270FlipH,
        _ => return Err(damaged("it states no scan order")),
    };
    header += &format!("\n-Y {lines} +X {length}\n");
    let decoder = HdrDecoder::new(header.as_bytes().chain(rest)).map_err(describe)?;
    check_size(decoder.dimensions(), decoder.total_bytes(), bytes)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(describe)?;
    image.apply_orientation(orientation);
    Ok(Texture::new("", image))
}
