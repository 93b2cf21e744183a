//! A looping GIF.

use super::Picture;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, ImageResult};

/// A turn takes about this long, within the frame rates that browsers play as stated.
const LOOP_MILLISECONDS: u32 = 4000;
/// The palette is chosen from one pixel in this many.
const PALETTE_STRIDE: i32 = 10;

pub struct Animation<'a> {
    encoder: GifEncoder<&'a mut Vec<u8>>,
    delay: Delay,
}

impl<'a> Animation<'a> {
    /// The file is whole in `bytes` once this is dropped.
    pub fn new(bytes: &'a mut Vec<u8>, frame_count: u32) -> ImageResult<Self> {
        let mut encoder = GifEncoder::new_with_speed(bytes, PALETTE_STRIDE);
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, delay: Delay::from_numer_denom_ms((LOOP_MILLISECONDS / frame_count).clamp(20, 200), 1) })
    }

    pub fn add(&mut self, picture: &Picture) -> ImageResult<()> {
        let mut image = picture.to_image();
        // GIF has one clear colour and no partial alpha.
        image
            .pixels_mut()
            .for_each(|pixel| pixel.0 = if pixel[3] < 128 { [0; 4] } else { [pixel[0], pixel[1], pixel[2], 255] });
        self.encoder.encode_frame(Frame::from_parts(image, 0, 0, self.delay))
    }
}
