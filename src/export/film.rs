//! Many pictures as one file. Each goes to the disk as it is drawn, so memory does not grow with their number.

use super::encoding::png_encoder;
use super::{FilmFormat, Picture, file, gif, video};
use crate::error::Place;
use crate::scene::Timing;
use crate::{Error, Result};
use glam::UVec2;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

/// `draw` is given each frame's number, and returns a picture of `size`.
pub fn write_film(
    path: &Path,
    format: FilmFormat,
    timing: Timing,
    (size, has_alpha): (UVec2, bool),
    mut draw: impl FnMut(u32) -> Result<Picture>,
) -> Result<()> {
    // It has no name, so that a kill leaves nothing. Making it also tells at once whether the folder can be written.
    let scratch = file::nameless_beside(path)?;
    if format == FilmFormat::Gif && timing.fps > gif::MOST_FPS {
        log::warn!(
            "{}: a GIF plays at most {} frames a second, so this one is slowed",
            Place(path, None),
            gif::MOST_FPS
        );
    }
    let mut failure = None;
    let frames = (0..timing.frame_count).map_while(|frame| draw(frame).map_err(|error| failure = Some(error)).ok());
    let encoded = match format {
        FilmFormat::Gif => {
            let spool = file::nameless_beside(path)?;
            fill(scratch, |out| gif::write_film(out, (size, timing.fps), frames.map(|it| it.to_rgba8()), spool))
        }
        FilmFormat::Png => fill(scratch, |out| write_png(out, size, timing, frames)),
        FilmFormat::Mp4 | FilmFormat::Webm => {
            video::encode(format, size, timing.fps, has_alpha, frames).and_then(|video| video.reopen())
        }
    };
    if let Some(error) = failure {
        return Err(error);
    }
    let mut encoded = encoded.map_err(|error| Error::output(path, error))?;
    file::write_with(path, |out| io::copy(&mut encoded, out).map(drop))
}

/// Returns the file, ready to be read.
fn fill(mut file: File, encode: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<File> {
    let mut out = BufWriter::new(&file);
    encode(&mut out)?;
    out.flush()?;
    drop(out);
    file.rewind()?;
    Ok(file)
}

fn write_png(out: impl Write, size: UVec2, timing: Timing, frames: impl Iterator<Item = Picture>) -> io::Result<()> {
    const FOR_EVER: u32 = 0;
    let mut encoder = png_encoder(out, size);
    encoder.set_animated(timing.frame_count, FOR_EVER)?;
    encoder.set_frame_delay(100, (100.0 * timing.fps).round() as u16)?;
    let mut writer = encoder.write_header()?;
    for picture in frames {
        writer.write_image_data(&picture.codes())?;
    }
    Ok(writer.finish()?)
}
