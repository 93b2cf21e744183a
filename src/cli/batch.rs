//! Many inputs on one device: each loads while the one before is drawn, and a bad one stops no other.

use super::inputs::{self, Input};
use super::opener::Opener;
use super::outcome::{Outcome, Stop};
use super::outputs::{Pattern, Protected};
use super::render::{Arguments, Painter};
use super::terminal;
use crate::document::Document;
use crate::error::Place;
use crate::gpu::{Gpu, GpuOptions};
use crate::render::Renderer;
use crate::{Error, Result, import};
use serde_json::json;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc;

struct Job {
    input: PathBuf,
    outputs: Vec<PathBuf>,
    is_skipped: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let is_batch = arguments.inputs.len() > 1 || arguments.inputs[0].is_dir();
    let pattern = Pattern::new(&arguments.output, is_batch, arguments.turntable)?;
    let plan = |Input { path, name }| {
        let outputs = pattern.paths(&name);
        Job { input: path, is_skipped: arguments.skip_existing && outputs.iter().all(|path| path.is_file()), outputs }
    };
    let mut jobs: Vec<_> = inputs::expand(&arguments.inputs)?.into_iter().map(plan).collect();
    let opener = Opener::new(&arguments.flags)?;
    let capture = arguments.flags.device.capture.as_deref();
    let protected = files_at_risk(&jobs, &opener);
    // A texture that has an output's name is not that output.
    jobs.iter_mut().for_each(|job| job.is_skipped &= !job.outputs.iter().any(|path| protected.contains(path)));
    let mut painter = Painter { arguments, format: pattern.format, protected, capture };
    std::thread::scope(|scope| {
        // No queue: at most two documents are in memory.
        let (sender, documents) = mpsc::sync_channel(0);
        let (wanted, opener) = (jobs.iter().filter(|job| !job.is_skipped), &opener);
        let open = |job: &Job| opener.open_to_picture(&job.input, arguments.turntable.is_some());
        scope.spawn(move || wanted.into_iter().try_for_each(|job| sender.send(open(job)).map_err(drop)));
        arguments.flags.device.with_options(|options| paint_all(&mut painter, options, &jobs, documents))
    })
}

/// One input's picture could replace a texture that a later one reads. So we look through them all
/// where it might happen: when an output exists already, within an input's folder.
fn files_at_risk(jobs: &[Job], opener: &Opener) -> Protected {
    let mut protected = Protected::default();
    let folders: HashSet<_> = jobs
        .iter()
        .filter_map(|job| import::folder_of(&job.input).canonicalize().ok().filter(|_| job.input.is_file()))
        .collect();
    let mut existing = jobs.iter().flat_map(|job| &job.outputs).filter_map(|path| path.canonicalize().ok());
    // One input that is drawn is loaded anyway.
    if (jobs.len() > 1 || jobs.iter().any(|job| job.is_skipped))
        && existing.any(|path| path.ancestors().any(|folder| folders.contains(folder)))
    {
        jobs.iter().for_each(|job| protected.add(&opener.files_read_by(&job.input)));
    }
    protected
}

fn paint_all(
    painter: &mut Painter,
    options: &GpuOptions,
    jobs: &[Job],
    documents: mpsc::Receiver<Result<Document>>,
) -> Outcome {
    let (arguments, bar) = (painter.arguments, terminal::progress(jobs.len() as u64, "inputs"));
    let start = || Renderer::new(Gpu::new(options, None)?);
    let (mut renderer, mut failures, mut shortfalls) = (None, 0, HashSet::new());
    for job in jobs {
        let mut line = json!({ "input": job.input.to_string_lossy(), "status": "skipped", "outputs": job.outputs.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>() });
        if !job.is_skipped {
            let mut device = renderer.take().map_or_else(start, Ok)?;
            let result = documents.recv().map_err(|_| Stop::Reported)?.and_then(|document| {
                line["triangles"] = document.scene.triangle_count().into();
                line["warnings"] = document.report.warnings.iter().map(ToString::to_string).collect();
                arguments.flags.input.report_warnings(&document)?;
                device
                    .shortfalls(&document.scene)
                    .into_iter()
                    .filter(|it| shortfalls.insert(it.clone()))
                    .for_each(|it| log::warn!("{it}"));
                painter.paint(&mut device, &document, &job.outputs)?;
                options.check_validation()
            });
            renderer = Some(device).filter(|_| !matches!(result, Err(Error::DeviceLost)));
            line["status"] = if result.is_ok() { "written" } else { "failed" }.into();
            if let Err(error) = result {
                let message = match error {
                    Error::Input { .. } | Error::Output { .. } => error.to_string(),
                    _ => format!("{}: {error}", Place(&job.input, None)),
                };
                log::error!("{message}");
                (line["error"], line["outputs"]) = (message.into(), json!([]));
                failures += 1;
            }
        }
        match arguments.json {
            true => terminal::say_json(&line)?,
            false if line["status"] == "written" => {
                job.outputs.iter().try_for_each(|path| terminal::say(Place(path, None)))?
            }
            false => {}
        }
        bar.inc(1);
    }
    if failures > 0 && jobs.len() > 1 {
        log::error!("{failures} of {} inputs failed", jobs.len());
    }
    if failures > 0 { Err(Stop::Reported) } else { Ok(()) }
}
