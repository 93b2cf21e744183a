//! The command line, with one file for each subcommand. `docs/usage.md` is its manual.

mod batch;
mod bench;
mod contents;
mod dataset;
mod demos;
mod desk;
mod devices;
mod filming;
mod flags;
mod info;
mod inputs;
mod list;
mod opener;
mod outcome;
mod outputs;
mod render;
mod shard;
mod terminal;
mod values;
mod view;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use outcome::{Outcome, Stop};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  shadelight model.obj                                   open a model in the viewer
  shadelight render model.glb -o model.png               a picture, with no display or GPU
  shadelight render model.stl -o soft.png --samples 64   refined toward a path tracer's
  shadelight render model.glb -o traced.png --trace      with light that bounces
  shadelight render models/ -o pictures/ --size 512x512  a whole folder
  shadelight render fox.glb -o run.mp4 --animation Run   a film of a clip
  shadelight dataset models/ -o data/ --views 24         depth, normals, masks and cameras
  shadelight info model.obj                              why does it look wrong?

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// Opens a glTF, FBX, USD, OBJ, COLLADA, 3MF, STL or PLY model and lights it: in a window, or straight to a picture.
#[derive(Parser)]
#[command(name = "shadelight", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: view::Arguments,
}

#[derive(Subcommand)]
enum Command {
    /// Write pictures, with no window and no display
    Render(render::Arguments),
    /// Write colour, depth, normals, albedo and masks from many views, with their cameras
    Dataset(dataset::Arguments),
    /// Say what a file holds and what is wrong with it; needs no GPU
    Info(info::Arguments),
    /// Time the viewer's frames while the camera orbits
    Bench(bench::Arguments),
    /// List the demos, or write one out as a scene file to edit
    Demos(demos::Arguments),
    /// List the Vulkan devices, and why any cannot be used
    Devices,
    /// Print a script that completes shadelight's commands and flags
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, as roff
    Man,
}

/// Runs the `shadelight` program with this process's arguments.
pub fn run_command_line() -> ExitCode {
    terminal::start_logging();
    crate::import::silence_guarded_panics();
    let arguments = as_viewer_of_dataset().unwrap_or_else(Arguments::parse);
    let outcome = match arguments.command {
        None => view::run(arguments.view),
        Some(Command::Render(arguments)) => render::run(&arguments),
        Some(Command::Dataset(arguments)) => dataset::run(&arguments),
        Some(Command::Info(arguments)) => info::run(arguments),
        Some(Command::Bench(arguments)) => bench::run(arguments),
        Some(Command::Demos(arguments)) => demos::run(arguments),
        Some(Command::Devices) => devices::run(),
        Some(Command::Completions { shell }) => {
            print_generated(|text| clap_complete::generate(shell, &mut Arguments::command(), "shadelight", text))
        }
        Some(Command::Man) => print_generated(write_manual),
    };
    match outcome {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Stop::Failed(error)) => log::error!("{error}"),
        Err(Stop::Reported) => {}
        Err(Stop::Usage(advice)) => {
            log::error!("{advice}");
            return ExitCode::from(2);
        }
    }
    ExitCode::FAILURE
}

/// `shadelight dataset` opens a folder of that name, with any flags of the viewer. The subcommand always has `-o`,
/// which the viewer refuses, so no command line can mean both.
fn as_viewer_of_dataset() -> Option<Arguments> {
    let first = std::env::args_os().nth(1)?;
    if first != "dataset" || !std::path::Path::new(&first).exists() {
        return None;
    }
    let matches = view::Arguments::augment_args(clap::Command::new("shadelight")).try_get_matches().ok()?;
    Some(Arguments { command: None, view: view::Arguments::from_arg_matches(&matches).ok()? })
}

fn print_generated(generate: impl FnOnce(&mut Vec<u8>)) -> Outcome {
    let mut text = Vec::new();
    generate(&mut text);
    terminal::say(String::from_utf8_lossy(&text).trim_end())
}

/// One page for all, with a section for each subcommand.
fn write_manual(text: &mut Vec<u8>) {
    let write = |text: &mut Vec<u8>| -> std::io::Result<()> {
        let mut command = Arguments::command().disable_help_subcommand(true);
        command.build();
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(text)?;
        page.render_name_section(text)?;
        page.render_synopsis_section(text)?;
        page.render_description_section(text)?;
        page.render_options_section(text)?;
        page.render_extra_section(text)?;
        for subcommand in command.get_subcommands() {
            let (page, mut sections) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
            page.render_synopsis_section(&mut sections)?;
            page.render_description_section(&mut sections)?;
            page.render_options_section(&mut sections)?;
            let subsections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
            text.extend(format!(".SH \"SHADELIGHT {}\"\n{subsections}", subcommand.get_name().to_uppercase()).bytes());
        }
        Ok(())
    };
    write(text).expect("writing to memory cannot fail");
}
