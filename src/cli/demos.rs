//! `shadelight demos`.

use super::outcome::Outcome;
use super::terminal;
use crate::error::Place;
use crate::export;
use crate::scene_file::demos;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Write a demo into a folder, as NAME.toml; a file of that name is kept, and the new one is numbered
    #[arg(long, num_args = 2, value_names = ["NAME", "DIR"], action = clap::ArgAction::Set)]
    export: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let [name, folder] = &arguments.export[..] else {
        return demos::ALL
            .iter()
            .try_for_each(|demo| terminal::say(format_args!("{:<14}{}", demo.name, demo.summary())));
    };
    let demo = demos::find(demos::name_in(name).unwrap_or(&name.to_string_lossy()))?;
    let written = export::write_new(&folder.join(format!("{}.toml", demo.name)), demo.text.as_bytes())?;
    terminal::say(Place(&written, None))
}
