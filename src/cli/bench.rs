//! `shadelight bench`: the time of the viewer's frames, or of traced samples.

use super::flags::Flags;
use super::opener::Opener;
use super::outcome::Outcome;
use super::outputs::Protected;
use super::{desk, terminal};
use crate::Result;
use crate::document::Document;
use crate::gpu::Gpu;
use crate::render::{Renderer, Sample, Shot};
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
    /// Frames in the camera's one full turn; with --trace, each is one sample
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
    traced: Option<Traced>,
}

struct Traced {
    tree: f64,
    denoising: f64,
    rays_per_second: f64,
}

/// One frame.
struct Measured {
    time: f64,
    passes: Vec<(&'static str, f64)>,
    rays: u64,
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
            desk::write_capture(&mut renderer, &Shot::new(&document.scene, arguments.flags.camera.size()), path)?;
        }
        Ok((renderer.gpu.capabilities.name.clone(), times))
    })?;

    let Times { first_frame, detail, frames, passes, traced } = times;
    let median = frames[(frames.len() - 1) / 2].midpoint(frames[frames.len() / 2]);
    let p95 = frames[(95 * frames.len()).div_ceil(100) - 1];
    if arguments.json {
        let frame_ms = json!({ "median": median, "p95": p95 });
        let mut figures = json!({
            "device": device, "load_ms": load, "first_frame_ms": first_frame, "detail_ms": detail, "frame_ms": frame_ms, "passes": passes,
        });
        if let Some(Traced { tree, denoising, rays_per_second }) = traced {
            (figures["tree_ms"], figures["denoise_ms"]) = (tree.into(), denoising.into());
            figures["rays_per_second"] = rays_per_second.into();
        }
        return terminal::say_json(&figures);
    }
    terminal::say(device)?;
    let preparation = match &traced {
        Some(traced) => vec![("tree", traced.tree), ("denoising", traced.denoising)],
        None => vec![("levels of detail", detail)],
    };
    let totals = [("load", load), ("first frame", first_frame)]
        .into_iter()
        .chain(preparation)
        .chain([("frame, median", median), ("frame, p95", p95)]);
    for (name, time) in totals {
        terminal::say(format_args!("{name:<18}{time:9.2} ms"))?;
    }
    passes.iter().try_for_each(|(name, time)| terminal::say(format_args!("  {name:<16}{time:9.2} ms")))?;
    let say_rays =
        |traced: Traced| terminal::say(format_args!("rays a second     {:9.2} million", traced.rays_per_second / 1e6));
    traced.map_or(Ok(()), say_rays)
}

fn draw(renderer: &mut Renderer, shot: &Shot) -> Result<Measured> {
    let ((), time) = milliseconds(|| renderer.draw(shot).and_then(|submission| renderer.gpu.wait(submission)))?;
    Ok(Measured { time, passes: renderer.pass_times()?, rays: 0 })
}

/// The first sample of a picture, or with `is_shown` only what then turns the samples into the picture.
fn trace(renderer: &mut Renderer, shot: &Shot, is_shown: bool) -> Result<Measured> {
    let (all, preparing) = milliseconds(|| renderer.sample_rows(shot))?;
    let rows = if is_shown { all.unshown..all.shown } else { 0..all.unshown };
    let sample = Sample { index: 0, count: shot.scene.settings.sample_count(), rows, is_shown };
    let drawn = draw(renderer, &Shot { sample: Some(sample), ..shot.clone() })?;
    Ok(Measured { time: preparing + drawn.time, rays: renderer.ray_count()?, ..drawn })
}

fn measure(renderer: &mut Renderer, document: &Document, arguments: &Arguments) -> Result<Times> {
    let (still, size) = (&document.scene, arguments.flags.camera.size());
    let (camera, mut scene) = (Shot::new(still, size).camera, still.clone());
    // Over the camera's turn, a clip plays once, or at the rate that is given.
    let seconds = match still.settings.fps {
        Some(fps) => arguments.frames as f32 / fps,
        None if still.has_clip() && !document.is_paused => still.duration(),
        None => 0.0,
    };
    let is_traced = still.settings.is_traced();
    let mut frame = |renderer: &mut Renderer, radians: f32| -> Result<Measured> {
        if arguments.moving_light {
            scene.lights.clone_from(&still.lights);
            scene.turn_lights(-radians, camera.target);
        }
        let started = Instant::now();
        scene.set_time(still.settings.time + seconds * radians / TAU);
        let posing = 1000.0 * started.elapsed().as_secs_f64();
        let shot = Shot::from_camera(&scene, camera.orbited(radians, camera.target), size);
        let measured = if is_traced { trace(renderer, &shot, false) } else { draw(renderer, &shot) }?;
        Ok(Measured { time: posing + measured.time, ..measured })
    };
    let tree = if is_traced { milliseconds(|| renderer.sample_rows(&Shot::new(still, size)))?.1 } else { 0.0 };
    let mut times = Times { first_frame: frame(renderer, 0.0)?.time, ..Times::default() };
    // The viewer builds these in the background, and is at this speed once they are there.
    let build_detail = || {
        still.build_detail(|| !is_traced);
        Ok(())
    };
    times.detail = milliseconds(build_detail)?.1;
    (1..=WARM_UP_FRAMES).try_for_each(|index| frame(renderer, -0.1 * index as f32).map(drop))?;
    let mut rays = 0;
    for index in 0..arguments.frames {
        let measured = frame(renderer, TAU * index as f32 / arguments.frames as f32)?;
        times.frames.push(measured.time);
        rays += measured.rays;
        for (name, time) in measured.passes {
            *times.passes.entry(name).or_default() += time / f64::from(arguments.frames);
        }
    }
    if is_traced {
        let last = Shot::from_camera(&scene, camera, size);
        // The first time also builds its pipelines.
        trace(renderer, &last, true)?;
        let denoising = trace(renderer, &last, true)?.time;
        let rays_per_second = 1000.0 * rays as f64 / times.frames.iter().sum::<f64>();
        times.traced = Some(Traced { tree, denoising, rays_per_second });
    }
    times.frames.sort_by(f64::total_cmp);
    Ok(times)
}
