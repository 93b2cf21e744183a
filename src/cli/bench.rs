//! `shadelight bench`: the time of the viewer's frames.

use super::flags::Flags;
use super::opener::Opener;
use super::outcome::Outcome;
use super::outputs::Protected;
use super::{render, terminal};
use crate::Result;
use crate::document::Document;
use crate::gpu::Gpu;
use crate::render::{Renderer, Shot};
use serde_json::json;
use std::collections::BTreeMap;
use std::f32::consts::TAU;
use std::path::PathBuf;
use std::time::Instant;

const WARM_UP_FRAMES: u32 = 3;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A model, a scene file or demo:NAME
    input: PathBuf,
    /// Frames in the camera's one full turn
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Turn the lights too, so that no shadow map can be kept
    #[arg(long)]
    moving_light: bool,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags,
}

/// All in milliseconds.
#[derive(Default)]
struct Times {
    first_frame: f64,
    detail: f64,
    /// Sorted.
    frames: Vec<f64>,
    /// The mean of each.
    passes: BTreeMap<&'static str, f64>,
}

fn milliseconds<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let started = Instant::now();
    Ok((work()?, 1000.0 * started.elapsed().as_secs_f64()))
}

pub fn run(arguments: Arguments) -> Outcome {
    let (document, load) = milliseconds(|| Opener::new(&arguments.flags)?.open(&arguments.input))?;
    arguments.flags.input.report_warnings(&document)?;
    let (device, times) = arguments.flags.device.with_options(|options| -> Result<_> {
        let mut renderer = Renderer::new(Gpu::new(options, None)?)?;
        renderer.shortfalls(&document.scene).iter().for_each(|shortfall| log::warn!("{shortfall}"));
        let times = measure(&mut renderer, &document, &arguments)?;
        if let Some(path) = &arguments.flags.device.capture {
            let mut protected = Protected::default();
            protected.add_files_of(&document);
            protected.check(path)?;
            render::write_capture(&mut renderer, &Shot::new(&document.scene, arguments.flags.camera.size), path)?;
        }
        Ok((renderer.gpu.capabilities.name.clone(), times))
    })?;

    let Times { first_frame, detail, frames, passes } = times;
    let median = frames[(frames.len() - 1) / 2].midpoint(frames[frames.len() / 2]);
    let p95 = frames[(95 * frames.len()).div_ceil(100) - 1];
    if arguments.json {
        let frame_ms = json!({ "median": median, "p95": p95 });
        return terminal::say_json(&json!({
            "device": device, "load_ms": load, "first_frame_ms": first_frame, "detail_ms": detail, "frame_ms": frame_ms, "passes": passes,
        }));
    }
    terminal::say(device)?;
    let totals = [
        ("load", load),
        ("first frame", first_frame),
        ("levels of detail", detail),
        ("frame, median", median),
        ("frame, p95", p95),
    ];
    totals.iter().try_for_each(|(name, time)| terminal::say(format_args!("{name:<18}{time:9.2} ms")))?;
    passes.iter().try_for_each(|(name, time)| terminal::say(format_args!("  {name:<16}{time:9.2} ms")))
}

fn measure(renderer: &mut Renderer, document: &Document, arguments: &Arguments) -> Result<Times> {
    let (still, size) = (&document.scene, arguments.flags.camera.size);
    let (camera, mut scene) = (Shot::new(still, size).camera, still.clone());
    // Over the camera's turn, a clip plays once, or at the rate that is given.
    let seconds = match still.settings.fps {
        Some(fps) => arguments.frames as f32 / fps,
        None if still.has_clip() && !document.is_paused => still.duration(),
        None => 0.0,
    };
    let mut frame = |radians: f32| {
        if arguments.moving_light {
            scene.lights.clone_from(&still.lights);
            scene.turn_lights(-radians, camera.target);
        }
        let ((), time) = milliseconds(|| {
            scene.set_time(still.settings.time + seconds * radians / TAU);
            let submission = renderer.draw(&Shot::from_camera(&scene, camera.orbited(radians, camera.target), size))?;
            renderer.gpu.wait(submission)
        })?;
        renderer.pass_times().map(|passes| (time, passes))
    };
    let mut times = Times { first_frame: frame(0.0)?.0, ..Times::default() };
    // The viewer builds these in the background, and is at this speed once they are there.
    let build_detail = || {
        still.build_detail(|| true);
        Ok(())
    };
    times.detail = milliseconds(build_detail)?.1;
    (1..=WARM_UP_FRAMES).try_for_each(|index| frame(-0.1 * index as f32).map(drop))?;
    for index in 0..arguments.frames {
        let (time, passes) = frame(TAU * index as f32 / arguments.frames as f32)?;
        times.frames.push(time);
        passes
            .into_iter()
            .for_each(|(name, time)| *times.passes.entry(name).or_default() += time / f64::from(arguments.frames));
    }
    times.frames.sort_by(f64::total_cmp);
    Ok(times)
}
