//! The path tracer: compute passes that take waves of paths one bounce at a time. `docs/tracing.md` gives the method.

mod aiming;
mod bindings;
mod course;
mod denoise;
mod film;
mod paths;
mod photons;
mod rays;
mod recorder;
mod resident;
mod shade;
mod storage;
mod trace_data;
mod world;

pub use resident::Patience;

use super::bindings::{FrameImages, Layouts};
use super::context::Context;
use super::shared::{Tallies, Variant, WaveData};
use super::{SampleRows, Shot};
use crate::Result;
use crate::gpu::{Commands, FRAMES_IN_FLIGHT, Gpu, Image};
use bindings::{TraceLayouts, TraceStreams};
use bytemuck::Zeroable;
use course::{Course, Stage};
use film::Film;
use recorder::Recorder;
use resident::Resident;
use std::rc::Rc;
use storage::Storage;

pub struct Tracer {
    gpu: Rc<Gpu>,
    layouts: TraceLayouts,
    /// The newest first. They take turns as the frames in flight do.
    streams: Vec<TraceStreams>,
    resident: Resident,
    storage: Option<Storage>,
    film: Option<Film>,
}

impl Tracer {
    /// Records some rows of a sample. Returns the picture's light, once the last rows of a shown sample are done.
    pub fn record(
        &mut self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages,
    ) -> Result<Option<&Image>> {
        let (plan, resident) = (context.plan, self.resident.ready().expect("`prepare` comes first"));
        let (world, sample) = (&resident.world, plan.shot.sample.as_ref().expect("only samples are traced"));
        let course = &Course::new(plan.shot, world, &self.gpu.capabilities);
        let storage = Storage::keep_in(&mut self.storage, &self.gpu, course, world)?;
        let film = Film::keep_in(&mut self.film, &self.gpu, course)?;
        if (sample.index, sample.rows.start) == (0, 0) {
            commands.clear(&storage.queues);
        }

        self.streams.rotate_right(1);
        let trace_set = self.streams[0].restart(&trace_data::of(plan, sample, world, course), resident, storage)?;
        let [direct, bounced, glossy, page] = &film.channels;
        let film_set =
            self.streams[0].film_set(commands, &[&film.guides, &film.glow, direct, bounced, glossy, page])?;
        let shadowed_lights = course::shadowed_lamps(plan.scene, &plan.lighting.lights).count() as u32;
        let plain_lights = plan.lighting.lights.len() as u32 - shadowed_lights;
        let variant = Variant { shadowed_lights, plain_lights, traced: course.features, ..plan.variant };
        let (layouts, streams, sets) =
            (&self.layouts, &self.streams[0], [context.frame_set(images)?, film_set, trace_set]);
        let recorder = &Recorder { context, layouts, streams, world, course, storage, film, variant, sets };

        for (stage, items) in course.waves(sample.rows.clone(), sample.is_shown) {
            let rows = WaveData { first_row: items.start, row_count: items.len() as u32, ..WaveData::zeroed() };
            match stage {
                Stage::Photons => photons::record(commands, recorder, items)?,
                Stage::Paths => paths::record(commands, recorder, rows)?,
                Stage::MeasureNoise { channel } => {
                    denoise::measure_noise(commands, recorder, WaveData { channel, ..rows })?
                }
                Stage::PoolNoise { channel } => denoise::pool_noise(commands, recorder, WaveData { channel, ..rows })?,
                Stage::Wavelet { channel, step } => {
                    denoise::wavelet(commands, recorder, WaveData { channel, step, ..rows })?
                }
                Stage::Merge { channel } => denoise::merge(commands, recorder, WaveData { channel, ..rows })?,
            }
            // A wave's time depends on the scene, so on a GPU the caller also measures it, and asks for fewer rows.
            commands.submit_so_far()?;
        }
        let is_finished = sample.is_shown && sample.rows.end == course.sample_rows().shown;
        Ok(is_finished.then(|| film.light()))
    }

    pub fn new(gpu: &Rc<Gpu>, layouts: &Layouts) -> Result<Self> {
        let layouts = TraceLayouts::new(gpu, layouts)?;
        let streams = (0..FRAMES_IN_FLIGHT).map(|_| TraceStreams::new(gpu, &layouts)).collect::<Result<_>>()?;
        Ok(Self { gpu: gpu.clone(), layouts, streams, resident: Resident::default(), storage: None, film: None })
    }

    /// Brings the world and the room for paths up to date, and refuses what is too large.
    pub fn prepare(&mut self, shot: &Shot, patience: Patience) -> Result<Option<SampleRows>> {
        let Some(ready) = self.resident.update(&self.gpu, shot.scene, patience)? else { return Ok(None) };
        let course = Course::new(shot, &ready.world, &self.gpu.capabilities);
        Storage::keep_in(&mut self.storage, &self.gpu, &course, &ready.world)?;
        Film::keep_in(&mut self.film, &self.gpu, &course)?;
        Ok(Some(course.sample_rows()))
    }

    /// Lets go of the tree, if it is of another scene.
    pub fn release(&mut self, scene: &crate::scene::Scene) {
        if matches!(&self.resident, Resident::Ready(source, _) if !world::is_alike(source, scene)) {
            self.resident = Resident::Nothing;
        }
    }

    /// The last finished picture.
    pub fn light(&self) -> Option<&Image> {
        self.film.as_ref().map(Film::light)
    }

    pub fn ray_count(&self) -> Result<u64> {
        let Some(storage) = &self.storage else { return Ok(0) };
        let tallies: Tallies = Commands::begin(&self.gpu)?.read_back_start(&storage.queues)?;
        Ok(u64::from(tallies.rays_high) << 32 | u64::from(tallies.rays_low))
    }
}
