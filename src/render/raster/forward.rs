//! The forward pass: everything that the camera sees, lit fragment by fragment.

use super::{ground, over_trace, overlay, peeling, sky, surfaces};
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Image, ImageDescription, Rendering, Start, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, Filter, LIGHT_FORMAT};
use crate::render::draw_list::Batch;
use crate::render::plan::Plan;
use crate::render::post::develop;
use crate::render::shared::{ALPHA_BLEND, RESOLVE_FRAG};

#[derive(Default)]
pub struct Targets {
    light: Option<Image>,
    multisampled: Option<Image>,
    depth: Option<Image>,
    layers: peeling::Layers,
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
        let uses: &[Use] = if peels { &[Use::DepthTarget, Use::Sampled] } else { &[Use::DepthTarget] };
        let description = ImageDescription {
            samples: plan.quality.msaa,
            ..ImageDescription::new(plan.shot.size, gpu.capabilities.depth_format, uses)
        };
        let depth = Image::keep_in(&mut self.depth, &gpu, "depth", description)?;
        let pass = Pass {
            context,
            images,
            depth: Attachment { keep: plan.may_pause || peels, ..Attachment::cleared(depth, 0.0) },
        };

        if plan.quality.msaa > 1 {
            pass.record_multisampled(commands, &mut self.multisampled, result)?;
        } else if peels {
            pass.record_peeled(commands, &mut self.layers, result)?;
        } else {
            pass.record(commands, Attachment::overwritten(result))?;
        }
        Ok(self.light.as_ref().filter(|_| !plan.is_direct))
    }
}

struct Pass<'a> {
    context: &'a Context<'a>,
    images: FrameImages<'a>,
    depth: Attachment<'a>,
}

impl Pass<'_> {
    fn record(&self, commands: &mut Commands, color: Attachment) -> Result<()> {
        let (context, plan) = (self.context, self.context.plan);
        let start = start(plan);
        let draw = |rendering: &mut Rendering| {
            context.bind_frame(rendering, self.images)?;
            if plan.shot.is_over_trace {
                return over_trace::draw(rendering, context);
            }
            draw_opaque_world(rendering, context)?;
            draw_see_through(rendering, context, "glass", &plan.draws.glass)?;
            if plan.peeled_layers == 0 {
                draw_see_through(rendering, context, "blended", &plan.draws.blended)?;
                overlay::draw(rendering, context)?;
            }
            Ok(())
        };
        let color = Attachment { start, ..color };
        commands.pass("forward", |commands| commands.render_in_bands(&[color], self.depth, plan.band(), draw))
    }

    fn record_multisampled(&self, commands: &mut Commands, slot: &mut Option<Image>, result: &Image) -> Result<()> {
        let (gpu, samples) = (commands.gpu.clone(), self.context.plan.quality.msaa);
        let uses: &[Use] =
            if gpu.capabilities.is_cpu { &[Use::ColorTarget, Use::Sampled] } else { &[Use::ColorTarget] };
        let image = Image::keep_in(
            slot,
            &gpu,
            "multisampled colour",
            ImageDescription { samples, uses, ..result.description },
        )?;
        if !gpu.capabilities.is_cpu {
            return self.record(
                commands,
                Attachment {
                    resolve: Some(result),
                    keep: self.context.plan.may_pause,
                    ..Attachment::overwritten(image)
                },
            );
        }
        // lavapipe compiles its own resolve anew in every run, which takes longer than ours takes to draw.
        self.record(commands, Attachment::overwritten(image))?;
        let sources = [image];
        let mut filter = Filter::new(&RESOLVE_FRAG, &sources);
        filter.data.sample_count = samples;
        commands.pass("resolve", |commands| self.context.filter(commands, filter, Attachment::overwritten(result)))
    }

    /// The blended surfaces, and so the overlay, get passes of their own. A refined sample has no MSAA.
    fn record_peeled(&self, commands: &mut Commands, layers: &mut peeling::Layers, result: &Image) -> Result<()> {
        self.record(commands, Attachment::overwritten(result))?;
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
pub(super) fn draw_opaque_world(rendering: &mut Rendering, context: &Context) -> Result<()> {
    rendering.labelled("opaque", |rendering| {
        surfaces::draw(rendering, context, &context.plan.draws.opaque, context.plan.variant, |_, _| ())
    })?;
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
