//! Results on standard output; warnings, errors and progress on standard error.

use super::outcome::{Outcome, Stop};
use crate::{Error, Picture, Result};
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use log::Level;
use std::io::{BufWriter, ErrorKind, Write};
use std::sync::LazyLock;
use std::time::Instant;

const STANDARD_OUTPUT: &str = "standard output";

/// The bars on the screen, which step aside for each line. They show only on a terminal.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

struct AroundBars;

impl Write for AroundBars {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        BARS.suspend(|| std::io::stderr().write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// `SHADELIGHT_LOG=debug` also shows each step, with the time since the start.
pub fn start_logging() {
    let (started, level) = (Instant::now(), std::env::var("SHADELIGHT_LOG").ok().and_then(|level| level.parse().ok()));
    let mut logger = env_logger::Builder::new();
    logger
        .filter_module("shadelight", level.unwrap_or(log::LevelFilter::Warn))
        .target(env_logger::Target::Pipe(Box::new(AroundBars)));
    logger.format(move |out, record| match record.level() {
        Level::Error => writeln!(out, "error: {}", record.args()),
        Level::Warn => writeln!(out, "warning: {}", record.args()),
        _ => writeln!(out, "{:9.3} s  {}", started.elapsed().as_secs_f64(), record.args()),
    });
    // A program that calls us may have its own logger.
    let _ = logger.try_init();
}

/// Prints a result. If its reader has gone, as `head` does, we stop without a word.
pub fn say(line: impl std::fmt::Display) -> Outcome {
    BARS.suspend(|| writeln!(std::io::stdout(), "{line}")).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Stop::Reported,
        _ => Error::output(STANDARD_OUTPUT.as_ref(), error).into(),
    })
}

/// Writes a PNG. If its reader has gone, that is `Error::Cancelled`.
pub fn pipe(picture: &Picture) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    picture.write_png(&mut out).and_then(|()| out.flush()).map_err(|error| match out.flush() {
        // The encoder hides the kind of its error.
        Err(again) if again.kind() == ErrorKind::BrokenPipe => Error::Cancelled,
        _ if error.kind() == ErrorKind::BrokenPipe => Error::Cancelled,
        _ => Error::output(STANDARD_OUTPUT.as_ref(), error),
    })
}

pub fn say_json(value: &serde_json::Value) -> Outcome {
    say(crate::export::json_line(value))
}

/// A bar that goes when it is dropped. A single step needs none.
pub fn progress(steps: u64, unit: &'static str) -> ProgressBar {
    if steps < 2 {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template("{bar:32} {pos}/{len} {prefix}, {eta} left").expect("the template is valid");
    BARS.add(ProgressBar::new(steps).with_style(style).with_prefix(unit).with_finish(ProgressFinish::AndClear))
}
