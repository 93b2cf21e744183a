//! Many inputs on one device: each loads while the one before is drawn, and a bad one stops no other.

use super::desk::Desk;
use super::flags::Flags;
use super::inputs::{self, Input};
use super::opener::Opener;
use super::outcome::{Outcome, Stop};
use super::outputs::Protected;
use super::shard::Shard;
use super::terminal;
use crate::api::{Renderer, Scene};
use crate::error::Place;
use crate::gpu::{GpuOptions, Resets};
use crate::{Error, Result, import};
use serde_json::json;
use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Instant;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Batches")]
pub struct BatchFlags {
    /// Models, scene files, demo:NAME, or folders of them
    #[arg(required_unless_present = "inputs_from", value_name = "INPUT", help_heading = None::<&str>)]
    pub inputs: Vec<PathBuf>,
    /// More inputs, one on each line of a file; - is standard input
    #[arg(long, value_name = "FILE")]
    inputs_from: Option<PathBuf>,
    /// Take only share I of N, counted from 0 or from 1, to spread a batch over machines
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Pass over inputs whose output exists, to resume a batch
    #[arg(long)]
    skip_existing: bool,
    /// Print a line of JSON for each input
    #[arg(long)]
    json: bool,
}

/// What a subcommand makes of each input, which it knows by its output's name.
pub trait Work: Sync {
    /// What is decided as an input loads.
    type Plan: Send;

    /// The files that mark it as done. Without its plan they may not be known.
    fn outputs(&self, name: &OsStr, plan: Option<&Self::Plan>) -> Option<Vec<PathBuf>>;

    /// Its files, or else a folder that holds them all.
    fn places(&self, name: &OsStr) -> Vec<PathBuf>;

    fn open(&self, opener: &Opener, input: &Path) -> Result<(Scene, Self::Plan)>;

    fn draw(&self, desk: Desk, scene: Scene, plan: &Self::Plan, outputs: &[PathBuf]) -> Result<()>;
}

struct Job {
    input: Input,
    outputs: Option<Vec<PathBuf>>,
    is_skipped: bool,
}

struct Batch<'a, W> {
    work: &'a W,
    own_flags: &'a BatchFlags,
    flags: &'a Flags,
    protected: Protected,
    capture: Option<&'a Path>,
    /// What has been said of the device, which is said once.
    shortfalls: HashSet<String>,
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

impl BatchFlags {
    pub fn has_many(&self) -> bool {
        self.inputs_from.is_some() || self.inputs.len() > 1 || self.inputs[0].is_dir()
    }

    /// Whether standard output is taken, or the input may be left to another run.
    pub fn rules_out_a_pipe(&self) -> bool {
        self.json || self.shard.is_some()
    }

    pub fn listed(&self) -> Result<Vec<PathBuf>> {
        self.inputs_from.as_deref().map_or(Ok(Vec::new()), super::list::read)
    }

    /// `also_read` are files that no output may replace.
    pub fn run(&self, work: &impl Work, flags: &Flags, listed: &[PathBuf], also_read: &[PathBuf]) -> Outcome {
        // Those of all shards, so that each is named as it is in one run.
        let inputs = inputs::expand_with_list(&self.inputs, listed)?;
        let opener = Opener::new(flags)?;
        let mut protected = files_at_risk(work, &inputs, &opener, self.skip_existing);
        protected.add(also_read.iter().chain(&self.inputs_from));
        let job = |input: Input| {
            let outputs = work.outputs(&input.name, None);
            let is_skipped = self.skip_existing && outputs.as_ref().is_some_and(|it| protected.are_written(it));
            Job { input, outputs, is_skipped }
        };
        let is_ours = |input: &Input| self.shard.is_none_or(|shard| shard.has(&input.name));
        let jobs: Vec<_> = inputs.into_iter().filter(is_ours).map(job).collect();
        let capture = flags.device.capture.as_deref();
        let mut batch = Batch { work, own_flags: self, flags, protected, capture, shortfalls: HashSet::new() };
        std::thread::scope(|scope| {
            // No queue: at most two scenes are in memory.
            let (sender, scenes) = mpsc::sync_channel(0);
            let (mut wanted, opener) = (jobs.iter().filter(|job| !job.is_skipped), &opener);
            scope.spawn(move || {
                wanted.try_for_each(|job| sender.send(work.open(opener, &job.input.path)).map_err(drop))
            });
            flags.device.with_options(|options| batch.draw_all(options, &jobs, scenes))
        })
    }
}

/// One input's picture could replace a texture that a later one reads. So we look through them all
/// where it might happen: when an output exists already, within an input's folder.
fn files_at_risk(work: &impl Work, inputs: &[Input], opener: &Opener, may_skip: bool) -> Protected {
    let mut protected = Protected::default();
    let files = inputs.iter().map(|input| &input.path).filter(|path| path.is_file());
    let folders: HashSet<_> = files.filter_map(|path| import::folder_of(path).canonicalize().ok()).collect();
    let mut existing = inputs.iter().flat_map(|input| work.places(&input.name)).filter_map(|it| it.canonicalize().ok());
    // One input that is drawn is loaded anyway.
    if (inputs.len() > 1 || may_skip) && existing.any(|path| path.ancestors().any(|folder| folders.contains(folder))) {
        inputs.iter().for_each(|input| protected.add(&opener.files_read_by(&input.path)));
    }
    protected
}

impl<W: Work> Batch<'_, W> {
    fn draw_all(
        &mut self,
        options: &GpuOptions,
        jobs: &[Job],
        scenes: mpsc::Receiver<Result<(Scene, W::Plan)>>,
    ) -> Outcome {
        let bar = terminal::progress(jobs.len() as u64, "inputs");
        let (mut options, mut resets) = (options.clone(), Resets::default());
        let (mut renderer, mut failures) = (None, 0);
        for job in jobs {
            let mut record = Record { outputs: job.outputs.clone().unwrap_or_default(), ..Record::default() };
            if !job.is_skipped {
                if renderer.is_none() && options.is_cautious && !resets.allow_restart(Instant::now()) {
                    log::error!("the device keeps being lost, so the run stops here; --skip-existing resumes it");
                    return Err(Stop::Reported);
                }
                let mut device = renderer.take().map_or_else(|| Renderer::open(&options), Ok)?;
                let result = scenes.recv().map_err(|_| Stop::Reported)?.and_then(|(scene, plan)| {
                    record.outputs = self.work.outputs(&job.input.name, Some(&plan)).unwrap_or_default();
                    self.draw(&mut device, scene, &plan, &mut record)?;
                    options.check_validation()
                });
                renderer = Some(device).filter(|_| !matches!(result, Err(Error::DeviceLost)));
                options.is_cautious |= renderer.is_none();
                if let Err(error) = result {
                    if matches!(error, Error::Cancelled) {
                        return Err(Stop::Reported);
                    }
                    record.fail(&job.input.path, error);
                    failures += 1;
                }
            }
            record.print(job, self.own_flags.json)?;
            bar.inc(1);
        }
        if failures > 0 && jobs.len() > 1 {
            log::error!("{failures} of {} inputs failed", jobs.len());
        }
        if failures > 0 { Err(Stop::Reported) } else { Ok(()) }
    }

    fn draw(&mut self, renderer: &mut Renderer, scene: Scene, plan: &W::Plan, record: &mut Record) -> Result<()> {
        for shortfall in renderer.inner.shortfalls(&scene.document.scene) {
            if !self.shortfalls.contains(&shortfall) {
                log::warn!("{shortfall}");
                self.shortfalls.insert(shortfall);
            }
        }
        record.facts = Some((scene.triangle_count(), scene.warnings().collect()));
        self.flags.input.report_warnings(&scene.document)?;
        self.protected.add_files_of(&scene.document);
        if self.own_flags.skip_existing && self.protected.are_written(&record.outputs) {
            return Ok(());
        }
        record.outputs.iter().try_for_each(|path| self.protected.check(path))?;
        let desk = Desk { renderer, protected: &self.protected, capture: self.capture.take() };
        self.work.draw(desk, scene, plan, &record.outputs)?;
        self.protected.add(&record.outputs);
        record.is_written = true;
        Ok(())
    }
}

impl Record {
    fn fail(&mut self, input: &Path, error: Error) {
        let message = match error {
            Error::Input { .. } | Error::Output { .. } => error.to_string(),
            _ => format!("{}: {error}", Place(input, None)),
        };
        log::error!("{message}");
        *self = Self { error: Some(message), facts: self.facts.take(), ..Self::default() };
    }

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
