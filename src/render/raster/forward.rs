//! The forward pass: everything that the camera sees, lit fragment by fragment.

use super::late_light::Parted;
use super::{ground, lean_msaa, over_trace, overlay, peeling, sky, surfaces};
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Gpu, Image, ImageDescription, Rendering, Start, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, Filter, LIGHT_FORMAT};
use crate::render::draw_list::Batch;
use crate::render::plan::Plan;
use crate::render::post::develop;
use crate::render::shared::{ALPHA_BLEND, RESOLVE_FRAG};
use std::rc::Rc;

#[derive(Default)]
pub struct Targets {
    light: Option<Image>,
    multisampled: Option<Image>,
    depth: Option<Image>,
    layers: peeling::Layers,
    stored_normals: Option<Image>,
    stored_tints: Option<Image>,
}

impl Targets {
    /// Returns the linear light, or `None` if the plan let the pass finish `picture` itself.
    pub fn record(
        &mut self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages,
        picture: &mut Option<Image>,
    ) -> Result<Option<&Image>> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        let result = if plan.is_direct {
            develop::picture(picture, &gpu, plan)?
        } else {
            let description = ImageDescription::new(plan.shot.size, LIGHT_FORMAT, &[Use::ColorTarget, Use::Sampled]);
            Image::keep_in(&mut self.light, &gpu, "linear light", description)?
        };
        let peels = plan.peeled_layers > 0;
        let is_read = peels || plan.cpu.may_light_late;
        let uses: &[Use] = if is_read { &[Use::DepthTarget, Use::Sampled] } else { &[Use::DepthTarget] };
        let description = ImageDescription {
            samples: plan.quality.msaa,
            ..ImageDescription::new(plan.shot.size, gpu.capabilities.depth_format, uses)
        };
        let depth = Image::keep_in(&mut self.depth, &gpu, "depth", description)?;
        let opaque = Parted::new(context);
        let pass = Pass {
            context,
            images,
            opaque: &opaque.others,
            depth: Attachment { keep: plan.may_pause || peels, ..Attachment::cleared(depth, 0.0) },
        };
        let cleared = Attachment { start: start(plan), ..Attachment::overwritten(result) };

        if plan.cpu.has_lean_msaa {
            let samples = multisampled(&mut self.multisampled, &gpu, plan, result)?;
            let stored = opaque.stored(commands, context, [samples, depth], &mut self.stored_tints)?;
            lean_msaa::record(commands, context, images, (&opaque, stored), result)?;
        } else if plan.quality.msaa > 1 {
            pass.record_multisampled(commands, multisampled(&mut self.multisampled, &gpu, plan, result)?, result)?;
        } else if peels {
            pass.record_peeled(commands, &mut self.layers, cleared)?;
        } else if opaque.has_late() {
            let normals = Image::keep_in(&mut self.stored_normals, &gpu, "stored normals", result.description)?;
            let stored = opaque.stored(commands, context, [normals, depth], &mut self.stored_tints)?;
            opaque.store(commands, context, images, stored)?;
            opaque.light(commands, context, images, stored, cleared)?;
            Pass { depth: Attachment::continued(depth), ..pass }.record(commands, Attachment::continued(result))?;
        } else {
            pass.record(commands, cleared)?;
        }
        Ok(self.light.as_ref().filter(|_| !plan.is_direct))
    }
}

fn multisampled<'a>(slot: &'a mut Option<Image>, gpu: &Rc<Gpu>, plan: &Plan, result: &Image) -> Result<&'a Image> {
    let uses: &[Use] = if gpu.capabilities.is_cpu { &[Use::ColorTarget, Use::Sampled] } else { &[Use::ColorTarget] };
    let description = ImageDescription { samples: plan.quality.msaa, uses, ..result.description };
    Image::keep_in(slot, gpu, "multisampled colour", description)
}

struct Pass<'a> {
    context: &'a Context<'a>,
    images: FrameImages<'a>,
    opaque: &'a [Batch<'a>],
    depth: Attachment<'a>,
}

impl Pass<'_> {
    fn record(&self, commands: &mut Commands, color: Attachment) -> Result<()> {
        let (context, plan) = (self.context, self.context.plan);
        let draw = |rendering: &mut Rendering| {
            context.bind_frame(rendering, self.images)?;
            if plan.shot.is_over_trace {
                return over_trace::draw(rendering, context);
            }
            draw_opaque_world(rendering, context, self.opaque)?;
            draw_see_through(rendering, context, "glass", &plan.draws.glass)?;
            if plan.peeled_layers == 0 {
                draw_see_through(rendering, context, "blended", &plan.draws.blended)?;
                overlay::draw(rendering, context)?;
            }
            Ok(())
        };
        commands.pass("forward", |commands| commands.render_in_bands(&[color], self.depth, plan.band(), draw))
    }

    fn record_multisampled(&self, commands: &mut Commands, image: &Image, result: &Image) -> Result<()> {
        let plan = self.context.plan;
        let cleared = Attachment { start: start(plan), ..Attachment::overwritten(image) };
        if !commands.gpu.capabilities.is_cpu {
            return self.record(commands, Attachment { resolve: Some(result), keep: plan.may_pause, ..cleared });
        }
        // lavapipe compiles its own resolve anew in every run, which takes longer than ours takes to draw.
        self.record(commands, cleared)?;
        let sources = [image];
        let mut filter = Filter::new(&RESOLVE_FRAG, &sources);
        filter.data.sample_count = image.description.samples;
        commands.pass("resolve", |commands| self.context.filter(commands, filter, Attachment::overwritten(result)))
    }

    /// The blended surfaces, and so the overlay, get passes of their own. A refined sample has no MSAA.
    fn record_peeled(&self, commands: &mut Commands, layers: &mut peeling::Layers, color: Attachment) -> Result<()> {
        let result = color.image;
        self.record(commands, color)?;
        layers.record(commands, self.context, self.images, (result, self.depth.image))?;
        commands.pass("overlay", |commands| {
            let (color, depth) = (Attachment::continued(result), Attachment::continued(self.depth.image));
            let rendering = &mut commands.render_to(&[color], Some(depth), self.context.plan.band())?;
            self.context.bind_frame(rendering, self.images)?;
            overlay::draw(rendering, self.context)
        })
    }
}

pub(super) fn start(plan: &Plan) -> Start {
    Start::Cleared([0.0, 0.0, 0.0, if plan.scene.settings.transparent || plan.shot.is_over_trace { 0.0 } else { 1.0 }])
}

/// All that light does not pass through. The sky comes last, so that it costs nothing where it is hidden.
pub(super) fn draw_opaque_world(rendering: &mut Rendering, context: &Context, opaque: &[Batch]) -> Result<()> {
    rendering
        .labelled("opaque", |rendering| surfaces::draw(rendering, context, opaque, context.plan.variant, |_, _| ()))?;
    ground::draw(rendering, context)?;
    sky::draw(rendering, context)
}

fn draw_see_through(rendering: &mut Rendering, context: &Context, label: &str, batches: &[Batch]) -> Result<()> {
    if batches.is_empty() {
        return Ok(());
    }
    rendering.labelled(label, |rendering| {
        surfaces::draw(rendering, context, batches, context.plan.variant, |pipeline, variant| {
            if variant.alpha == ALPHA_BLEND {
                (pipeline.blends, pipeline.depth) = (true, DepthMode::Test);
            }
        })
    })
}
