//! A looping GIF.

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, ImageResult, RgbaImage};
use std::io::Write;

/// The palette is chosen from one pixel in this many.
const PALETTE_STRIDE: i32 = 10;
/// Browsers play a frame that is shorter than two hundredths of a second for a tenth.
pub const MOST_FPS: f32 = 50.0;

pub fn write(out: impl Write, fps: f32, frames: impl Iterator<Item = RgbaImage>) -> ImageResult<()> {
    let mut encoder = GifEncoder::new_with_speed(out, PALETTE_STRIDE);
    encoder.set_repeat(Repeat::Infinite)?;
    // Delays are in hundredths of a second. Rounding each frame's start, and not its length, keeps the film's length.
    let start = |frame: u32| (100.0 * f64::from(frame) / f64::from(fps.min(MOST_FPS))).round() as u32;
    for (frame, mut image) in (0..).zip(frames) {
        // GIF has one clear colour and no partial alpha.
        for pixel in image.pixels_mut() {
            pixel.0 = if pixel[3] < 128 { [0; 4] } else { [pixel[0], pixel[1], pixel[2], 255] };
        }
        let delay = Delay::from_numer_denom_ms(10 * (start(frame + 1) - start(frame)), 1);
        encoder.encode_frame(Frame::from_parts(image, 0, 0, delay))?;
    }
    Ok(())
}
