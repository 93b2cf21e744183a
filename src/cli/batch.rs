//! Many inputs on one device: each loads while the one before is drawn, and a bad one stops no other.

use super::filming::Filming;
use super::inputs::{self, Input};
use super::opener::Opener;
use super::outcome::{Outcome, Stop};
use super::outputs::{Pattern, Protected};
use super::render::{Arguments, Painter};
use super::terminal;
use crate::document::Document;
use crate::error::Place;
use crate::gpu::{Gpu, GpuOptions, Resets};
use crate::render::Renderer;
use crate::scene::Film;
use crate::{Error, Result, import};
use serde_json::json;
use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;

struct Job {
    input: Input,
    /// `None` where only the input can tell how many frames it has.
    outputs: Option<Vec<PathBuf>>,
    is_skipped: bool,
}

type Opened = Result<(Document, Option<Film>)>;

pub fn run(arguments: &Arguments) -> Outcome {
    let is_batch = arguments.inputs.len() > 1 || arguments.inputs[0].is_dir();
    let pattern = Pattern::new(&arguments.output, is_batch, arguments.motion())?;
    let file_count = if pattern.is_numbered { arguments.turntable } else { Some(1) };
    let plan = |input: Input| Job {
        outputs: file_count.map(|count| pattern.paths(&input.name, count)),
        input,
        is_skipped: false,
    };
    let mut jobs: Vec<_> = inputs::expand(&arguments.inputs)?.into_iter().map(plan).collect();
    let opener = Opener::new(&arguments.flags)?;
    let protected = files_at_risk(&jobs, &pattern, &opener, arguments.skip_existing);
    for job in jobs.iter_mut().filter(|_| arguments.skip_existing) {
        job.is_skipped = job.outputs.as_ref().is_some_and(|outputs| protected.are_written(outputs));
    }
    let capture = arguments.flags.device.capture.as_deref();
    let mut painter = Painter { arguments, pattern: &pattern, protected, capture };
    let filming = Filming { holds: pattern.holds(), turntable: arguments.turntable };
    std::thread::scope(|scope| {
        // No queue: at most two documents are in memory.
        let (sender, documents) = mpsc::sync_channel(0);
        let (mut wanted, opener) = (jobs.iter().filter(|job| !job.is_skipped), &opener);
        scope.spawn(move || {
            wanted.try_for_each(|job| sender.send(opener.open_to_picture(&job.input.path, filming)).map_err(drop))
        });
        arguments.flags.device.with_options(|options| paint_all(&mut painter, options, &jobs, documents))
    })
}

/// One input's picture could replace a texture that a later one reads. So we look through them all
/// where it might happen: when an output exists already, within an input's folder.
fn files_at_risk(jobs: &[Job], pattern: &Pattern, opener: &Opener, may_skip: bool) -> Protected {
    let mut protected = Protected::default();
    let files = jobs.iter().map(|job| &job.input.path).filter(|path| path.is_file());
    let folders: HashSet<_> = files.filter_map(|path| import::folder_of(path).canonicalize().ok()).collect();
    let folder_of_frames = |job: &Job| vec![import::folder_of(&pattern.paths(&job.input.name, 1)[0]).to_owned()];
    let outputs = jobs.iter().flat_map(|job| job.outputs.clone().unwrap_or_else(|| folder_of_frames(job)));
    let mut existing = outputs.filter_map(|path| path.canonicalize().ok());
    // One input that is drawn is loaded anyway.
    if (jobs.len() > 1 || may_skip) && existing.any(|path| path.ancestors().any(|folder| folders.contains(folder))) {
        jobs.iter().for_each(|job| protected.add(&opener.files_read_by(&job.input.path)));
    }
    protected
}

/// What became of one input.
#[derive(Default)]
struct Record {
    outputs: Vec<PathBuf>,
    is_written: bool,
    /// Its triangles and warnings, if it was loaded.
    facts: Option<(u64, Vec<String>)>,
    error: Option<String>,
}

fn paint_all(painter: &mut Painter, options: &GpuOptions, jobs: &[Job], documents: mpsc::Receiver<Opened>) -> Outcome {
    let bar = terminal::progress(jobs.len() as u64, "inputs");
    let (mut options, mut resets) = (options.clone(), Resets::default());
    let (mut renderer, mut failures, mut shortfalls) = (None, 0, HashSet::new());
    for job in jobs {
        let mut record = Record { outputs: job.outputs.clone().unwrap_or_default(), ..Record::default() };
        if !job.is_skipped {
            if renderer.is_none() && options.is_cautious && !resets.allow_restart(Instant::now()) {
                log::error!("the device keeps being lost, so the run stops here; --skip-existing resumes it");
                return Err(Stop::Reported);
            }
            let mut device = renderer.take().map_or_else(|| Renderer::new(Gpu::new(&options, None)?), Ok)?;
            let result = documents.recv().map_err(|_| Stop::Reported)?.and_then(|(document, film)| {
                for shortfall in
                    device.shortfalls(&document.scene).into_iter().filter(|it| shortfalls.insert(it.clone()))
                {
                    log::warn!("{shortfall}");
                }
                record.outputs =
                    painter.pattern.paths(&job.input.name, film.as_ref().map_or(1, |it| it.timing.frame_count));
                paint(painter, &mut device, &document, film.as_ref(), &mut record)?;
                options.check_validation()
            });
            renderer = Some(device).filter(|_| !matches!(result, Err(Error::DeviceLost)));
            options.is_cautious |= renderer.is_none();
            if let Err(error) = result {
                let message = match error {
                    Error::Input { .. } | Error::Output { .. } => error.to_string(),
                    _ => format!("{}: {error}", Place(&job.input.path, None)),
                };
                log::error!("{message}");
                record = Record { error: Some(message), facts: record.facts, ..Record::default() };
                failures += 1;
            }
        }
        record.print(job, painter.arguments.json)?;
        bar.inc(1);
    }
    if failures > 0 && jobs.len() > 1 {
        log::error!("{failures} of {} inputs failed", jobs.len());
    }
    if failures > 0 { Err(Stop::Reported) } else { Ok(()) }
}

fn paint(
    painter: &mut Painter,
    renderer: &mut Renderer,
    document: &Document,
    film: Option<&Film>,
    record: &mut Record,
) -> Result<()> {
    let warnings = document.report.warnings.iter().map(ToString::to_string).collect();
    record.facts = Some((document.scene.triangle_count(), warnings));
    painter.arguments.flags.input.report_warnings(document)?;
    painter.protected.add_files_of(document);
    if painter.arguments.skip_existing && painter.protected.are_written(&record.outputs) {
        return Ok(());
    }
    painter.paint(renderer, document, film, &record.outputs)?;
    record.is_written = true;
    Ok(())
}

impl Record {
    fn print(self, job: &Job, as_json: bool) -> Outcome {
        if !as_json {
            return self
                .outputs
                .iter()
                .filter(|_| self.is_written)
                .try_for_each(|path| terminal::say(Place(path, None)));
        }
        let outputs: Vec<_> = self.outputs.iter().map(|path| path.to_string_lossy()).collect();
        let status = if self.is_written { "written" } else { "skipped" };
        let mut line = json!({ "input": job.input.path.to_string_lossy(), "status": status, "outputs": outputs });
        if let Some((triangles, warnings)) = self.facts {
            (line["triangles"], line["warnings"]) = (triangles.into(), warnings.into());
        }
        if let Some(error) = self.error {
            (line["status"], line["error"]) = ("failed".into(), error.into());
        }
        terminal::say_json(&line)
    }
}
