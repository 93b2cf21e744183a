//! `shadelight [INPUT...]`: the viewer.

use super::flags::Flags;
use super::inputs;
use super::opener::Opener;
use super::outcome::Outcome;
use crate::import;
use crate::scene_file::demos;
use crate::viewer::{self, Launch};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Models, scene files, demo:NAME, or folders of them, to open in the viewer
    #[arg(value_name = "INPUT", default_value = "demo:showcase")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { inputs, flags }: Arguments) -> Outcome {
    let files: Vec<_> = inputs::expand(&inputs)?.into_iter().map(|input| input.path).collect();
    // A mistyped name is better told in the terminal than in a window.
    match demos::name_in(&files[0]) {
        Some(name) => demos::find(name).map(drop)?,
        None => import::check_readable(&files[0])?,
    }
    let (opener, input_flags) = (Opener::new(&flags)?, flags.input);
    let open = Arc::new(move |path: &std::path::Path| {
        opener.open(path).and_then(|document| input_flags.report_warnings(&document).map(|()| document))
    });
    let (size, capture, is_strict) = (flags.camera.stated_size, flags.device.capture.clone(), input_flags.strict);
    Ok(flags
        .device
        .with_options(|gpu| viewer::run(Launch { files, open, size, gpu: gpu.clone(), capture, is_strict }))?)
}
