//! A looping GIF.

use super::palette::{CLEAR, Census, Palette};
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use glam::UVec2;
use std::fs::File;
use std::io::{self, Read, Seek, Write};

/// Browsers play a frame that is shorter than two hundredths of a second for a tenth.
pub const MOST_FPS: f32 = 50.0;

/// The palette needs all frames, so they wait in `spool` until the last is drawn.
pub fn write_film(
    out: impl Write,
    (size, fps): (UVec2, f32),
    frames: impl Iterator<Item = Vec<u8>>,
    mut spool: File,
) -> io::Result<()> {
    let (mut census, mut lengths) = (Census::default(), Vec::new());
    for codes in frames {
        census.add(&codes);
        let packed = lz4_flex::block::compress_prepend_size(&codes);
        spool.write_all(&packed)?;
        lengths.push(packed.len());
    }
    spool.rewind()?;
    let read = |length| {
        let mut packed = vec![0; length];
        spool.read_exact(&mut packed)?;
        lz4_flex::block::decompress_size_prepended(&packed).map_err(io::Error::other)
    };
    write(out, (size, fps), &Palette::new(census), lengths.into_iter().map(read))
}

pub fn write_picture(out: impl Write, size: UVec2, codes: &[u8]) -> io::Result<()> {
    let mut census = Census::default();
    census.add(codes);
    write(out, (size, 5.0), &Palette::new(census), std::iter::once(Ok(codes)))
}

fn write(
    out: impl Write,
    (size, fps): (UVec2, f32),
    palette: &Palette,
    frames: impl Iterator<Item = io::Result<impl AsRef<[u8]>>>,
) -> io::Result<()> {
    let (width, height) = (size.x as u16, size.y as u16);
    let mut encoder = Encoder::new(out, width, height, &palette.table()).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    // Delays are in hundredths of a second. Rounding each frame's start, and not its length, keeps the film's length.
    let start = |frame: u32| (100.0 * f64::from(frame) / f64::from(fps.min(MOST_FPS))).round() as u32;
    let mut shown = Vec::new();
    for (number, codes) in (0..).zip(frames) {
        let mut numbers = palette.numbers(codes?.as_ref(), width.into());
        // With nothing clear, a frame lies over the last, and leaves clear what stays. That takes far less room.
        if !palette.has_clear {
            let last = std::mem::replace(&mut shown, numbers.clone());
            numbers.iter_mut().zip(last).filter(|(now, then)| **now == *then).for_each(|(now, _)| *now = CLEAR);
        }
        let frame = Frame {
            width,
            height,
            delay: (start(number + 1) - start(number)) as u16,
            dispose: if palette.has_clear { DisposalMethod::Background } else { DisposalMethod::Keep },
            transparent: (palette.has_clear || number > 0).then_some(CLEAR),
            buffer: numbers.into(),
            ..Frame::default()
        };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}
