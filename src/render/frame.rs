//! One frame, from top to bottom. `docs/architecture.md` explains its synchronization.

use super::bindings::{FrameImages, Placeholders};
use super::context::{Context, Resources, Streams, Tools};
use super::materials::Materials;
use super::meshes::Meshes;
use super::plan::Plan;
use super::post::{accumulate, develop, lay_over};
use super::raster::{forward, gbuffer, outline, over_trace, probe, refraction, shadow, sky_light};
use super::shot::BehindGlass;
use super::trace::Tracer;
use super::{Shot, frame_data};
use crate::Result;
use crate::gpu::{Commands, FRAMES_IN_FLIGHT, Gpu, Image, PassTimer, Submission};
use crate::scene::{Model, Share};
use glam::UVec2;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::{Arc, Weak};

/// What lasts from frame to frame.
pub struct FrameState {
    gpu: Rc<Gpu>,
    /// The newest first.
    in_flight: VecDeque<InFlight>,
    resources: Resources,
    targets: Targets,
    /// The last scene's first, by which a new scene is told from a changed one.
    model: Weak<Model>,
}

/// What the host writes for one frame, and so needs a copy of for each frame in flight.
struct InFlight {
    submission: Submission,
    streams: Streams,
    timer: Rc<PassTimer>,
}

/// What the passes draw into. Barriers order their reuse, so one copy serves all frames.
#[derive(Default)]
struct Targets {
    lights: LightMaps,
    behind: refraction::Behind,
    forward: forward::Targets,
    mean: accumulate::Mean,
    picture: Option<Image>,
    gbuffer: gbuffer::Targets,
    /// Made when first needed.
    tracer: Option<Tracer>,
    laid_over: Option<Image>,
    selection: Option<Image>,
}

#[derive(Default)]
struct LightMaps {
    sky: sky_light::SkyLight,
    shadows: shadow::ShadowMaps,
    sky_shadows: shadow::ShadowMaps,
}

impl LightMaps {
    fn record(&mut self, commands: &mut Commands, context: &Context) -> Result<FrameImages<'_>> {
        let mut images = self.sky.record(commands, context)?;
        images.shadow_maps = self.shadows.record(commands, context, shadow::Source::Lights)?;
        images.sky_shadow_maps = self.sky_shadows.record(commands, context, shadow::Source::Sky)?;
        Ok(images)
    }
}

impl FrameState {
    pub fn draw(&mut self, tools: &Tools, shot: &Shot) -> Result<Submission> {
        let plan = Plan::new(shot, &self.gpu.capabilities, None);
        if let Some(behind) = shot.behind_glass().filter(|_| plan.glass_layers > 0) {
            self.draw_behind_tiles(tools, shot, behind)?;
        }
        let mut commands = self.begin(tools, &plan)?;
        let context = Context { tools, plan: &plan, resources: &self.resources, streams: &self.in_flight[0].streams };
        let Targets { lights, behind, forward, mean, picture, tracer, laid_over, .. } = &mut self.targets;

        let images = lights.record(&mut commands, &context)?;
        let images = behind.record(&mut commands, &context, images)?;
        if let Some(light) = forward.record(&mut commands, &context, images, picture)?
            && let Some(light) = mean.record(&mut commands, &context, light)?
        {
            let traced = tracer.as_ref().filter(|_| shot.is_over_trace).and_then(Tracer::light);
            let light = lay_over::record(&mut commands, &context, light, traced, laid_over)?;
            develop::record(&mut commands, &context, light, picture)?;
        }

        self.in_flight[0].submission = commands.submit()?;
        Ok(self.in_flight[0].submission)
    }

    /// A frame of the whole view that stops before its forward pass.
    fn draw_behind_tiles(&mut self, tools: &Tools, tile: &Shot, behind: &BehindGlass) -> Result<()> {
        let index = Some(tile.sample.as_ref().map_or(0, |sample| sample.index));
        if behind.sample.replace(index) == index {
            return Ok(());
        }
        let shot = tile.shrunk_to(behind.size);
        let plan = Plan::new(&shot, &self.gpu.capabilities, None);
        let mut commands = self.begin(tools, &plan)?;
        let context = Context { tools, plan: &plan, resources: &self.resources, streams: &self.in_flight[0].streams };
        let images = self.targets.lights.record(&mut commands, &context)?;
        self.targets.behind.record(&mut commands, &context, images)?;
        self.in_flight[0].submission = commands.submit()?;
        Ok(())
    }

    /// Some rows of a traced sample. `trace/mod.rs` lists its passes.
    pub fn trace(&mut self, tools: &Tools, shot: &Shot) -> Result<Submission> {
        let plan = Plan::new(shot, &self.gpu.capabilities, None);
        let mut commands = self.begin(tools, &plan)?;
        let context = Context { tools, plan: &plan, resources: &self.resources, streams: &self.in_flight[0].streams };
        let Targets { lights, tracer, picture, .. } = &mut self.targets;
        let tracer = tracer.as_mut().expect("`sample_rows` comes first");

        let images = lights.sky.record(&mut commands, &context)?;
        let light = tracer.record(&mut commands, &context, images)?;
        let lacks_lines = light.is_some() && over_trace::is_needed(shot.scene);
        if let Some(light) = light.filter(|_| !lacks_lines) {
            develop::record(&mut commands, &context, light, picture)?;
        }

        self.in_flight[0].submission = commands.submit()?;
        match lacks_lines {
            true => self.draw(tools, &Shot { sample: None, is_over_trace: true, ..shot.clone() }),
            false => Ok(self.in_flight[0].submission),
        }
    }

    pub fn tracer(&mut self, tools: &Tools) -> Result<&mut Tracer> {
        let tracer = self.targets.tracer.take().map_or_else(|| Tracer::new(&self.gpu, &tools.layouts), Ok)?;
        Ok(self.targets.tracer.insert(tracer))
    }

    /// Waits for the oldest frame in flight, takes its place, and brings the device's copy of the scene up to date.
    fn begin(&mut self, tools: &Tools, plan: &Plan) -> Result<Commands> {
        self.in_flight.rotate_right(1);
        let frame = &mut self.in_flight[0];
        self.gpu.wait(std::mem::take(&mut frame.submission))?;
        frame.streams.restart(&frame_data::of(plan), &plan.draws)?;

        // Before anything is recorded, so that the old model's memory can serve the new one.
        let Resources { meshes, materials, blank } = &mut self.resources;
        meshes.release(plan.scene);
        materials.release(plan.scene);
        if let Some(tracer) = &mut self.targets.tracer {
            tracer.release(plan.scene);
        }
        let model = plan.scene.instances.first().map_or_else(Weak::new, |it| Arc::downgrade(&it.model));
        if !model.ptr_eq(&self.model) {
            tools.pipelines.forget_old();
            self.model = model;
        }
        let mut commands = Commands::begin(&self.gpu)?;
        commands.time_passes(&frame.timer)?;
        commands.pass("upload", |commands| {
            if !plan.shot.is_traced() {
                meshes.update(commands, plan.scene)?;
            }
            materials.update(commands, &tools.layouts, blank, plan.scene, plan.quality.anisotropy)
        })?;
        Ok(commands)
    }

    /// The same frame for one pixel, with the probe in place of the forward pass.
    pub fn probe(&mut self, tools: &Tools, shot: &Shot, pixel: UVec2) -> Result<Option<probe::Probe>> {
        self.after_lighting(tools, &Plan::new(shot, &self.gpu.capabilities, Some(pixel)), probe::read)
    }

    /// A frame with no light in it. Waits for the result.
    pub fn gbuffer(&mut self, tools: &Tools, shot: &Shot) -> Result<gbuffer::GBuffer> {
        let plan = Plan::new(shot, &self.gpu.capabilities, None);
        let commands = self.begin(tools, &plan)?;
        let context = Context { tools, plan: &plan, resources: &self.resources, streams: &self.in_flight[0].streams };
        self.targets.gbuffer.read(commands, &context)
    }

    /// It leaves the picture, and the mean of its samples, as they are.
    pub fn outline(&mut self, tools: &Tools, shot: &Shot, shares: &[Share]) -> Result<()> {
        if shares.is_empty() {
            self.targets.selection = None;
            return Ok(());
        }
        let mut commands = Commands::begin(&self.gpu)?;
        self.resources.meshes.update(&mut commands, shot.scene)?;
        outline::record(&mut commands, (tools, &self.resources.meshes), shot, shares, &mut self.targets.selection)?;
        commands.submit().map(drop)
    }

    pub fn selection(&self) -> Option<&Image> {
        self.targets.selection.as_ref()
    }

    /// Records a frame up to its shadow maps, and leaves the rest of it to `finish`.
    pub fn after_lighting<T>(
        &mut self,
        tools: &Tools,
        plan: &Plan,
        finish: impl FnOnce(Commands, &Context, FrameImages) -> Result<T>,
    ) -> Result<T> {
        let mut commands = self.begin(tools, plan)?;
        let context = Context { tools, plan, resources: &self.resources, streams: &self.in_flight[0].streams };
        let images = self.targets.lights.record(&mut commands, &context)?;
        finish(commands, &context, images)
    }

    pub fn new(gpu: &Rc<Gpu>, tools: &Tools) -> Result<Self> {
        let in_flight = |_| {
            Ok(InFlight {
                submission: Submission::default(),
                streams: Streams::new(gpu, &tools.layouts)?,
                timer: PassTimer::new(gpu).into(),
            })
        };
        let mut commands = Commands::begin(gpu)?;
        let blank = Placeholders::new(&mut commands)?;
        commands.submit()?;
        Ok(Self {
            gpu: gpu.clone(),
            in_flight: (0..FRAMES_IN_FLIGHT).map(in_flight).collect::<Result<_>>()?,
            resources: Resources { meshes: Meshes::default(), materials: Materials::default(), blank },
            targets: Targets::default(),
            model: Weak::new(),
        })
    }

    pub fn picture(&self) -> Option<&Image> {
        self.targets.picture.as_ref()
    }

    pub fn last_submission(&self) -> Submission {
        self.in_flight[0].submission
    }

    pub fn pass_times(&self, submission: Submission) -> Result<Vec<(&'static str, f64)>> {
        self.gpu.wait(submission)?;
        self.in_flight.iter().find(|it| it.submission == submission).map_or(Ok(Vec::new()), |it| it.timer.read())
    }

    pub fn forget_shadows(&mut self) {
        self.targets.lights.shadows.forget();
    }
}
