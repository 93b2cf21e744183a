//! MP4 and WebM, through the `ffmpeg` on the path.

use super::encoding::over_white;
use super::{FilmFormat, Picture};
use glam::UVec2;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::process::{Command, Stdio};
use tempfile::NamedTempFile;

/// The codecs halve the colours' resolution, and so need even sides. Unless told, players guess at the colour space.
const CONVERSION: &str = "-vf scale=ceil(iw/2)*2:ceil(ih/2)*2:out_color_matrix=bt709 \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

/// ffmpeg sees only names of our own making, so none can be taken for an option or a protocol.
pub fn encode(
    format: FilmFormat,
    size: UVec2,
    fps: f32,
    has_alpha: bool,
    frames: impl Iterator<Item = Picture>,
) -> io::Result<NamedTempFile> {
    let (video, mut messages) = (NamedTempFile::with_prefix("shadelight-")?, tempfile::tempfile()?);
    let keeps_alpha = has_alpha && format == FilmFormat::Webm;
    let (input, stored) = if keeps_alpha { ("rgba", "yuva420p") } else { ("rgb24", "yuv420p") };
    let encoding = match format {
        FilmFormat::Webm => "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 3 -row-mt 1 -f webm",
        _ => "-crf 18 -movflags +faststart -f mp4",
    };
    let arguments = format!(
        "-loglevel error -y -f rawvideo -pixel_format {input} -video_size {}x{} -framerate {fps} -i pipe:0 \
         {CONVERSION} -pix_fmt {stored} {encoding}",
        size.x, size.y
    );
    let mut command = Command::new("ffmpeg");
    command.args(arguments.split_whitespace()).arg(video.path());
    let mut ffmpeg =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(messages.try_clone()?).spawn().map_err(explained)?;

    let mut pipe = ffmpeg.stdin.take().expect("it was piped");
    let mut pixels = frames.map(|picture| {
        if keeps_alpha {
            picture.to_rgba8()
        } else {
            picture.codes().as_chunks().0.iter().flat_map(over_white).collect()
        }
    });
    let sent = pixels.try_for_each(|frame| pipe.write_all(&frame));
    drop(pipe);
    let status = ffmpeg.wait()?;
    if !status.success() {
        let mut said = Vec::new();
        messages.rewind()?;
        messages.take(600).read_to_end(&mut said)?;
        let said = String::from_utf8_lossy(&said).lines().collect::<Vec<_>>().join("; ");
        return Err(io::Error::other(format!("ffmpeg failed ({status}): {said}")));
    }
    sent.map(|()| video)
}

fn explained(error: io::Error) -> io::Error {
    io::Error::other(match error.kind() {
        ErrorKind::NotFound => {
            "MP4 and WebM need ffmpeg, which is not on the path; install it, or write a .gif or .png".into()
        }
        _ => format!("ffmpeg cannot be started: {error}"),
    })
}
