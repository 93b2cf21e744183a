//! The forward pass: everything that the camera sees, lit fragment by fragment.

use super::{Context, Filter, LIGHT_FORMAT, develop, ground, overlay, peeling, sky, surfaces};
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Image, ImageDescription, Rendering, Start, Use};
use crate::render::bindings::FrameImages;
use crate::render::draw_list::Batch;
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
        let (size, samples) = (plan.shot.size, plan.quality.msaa);
        let result = match plan.is_direct {
            true => develop::picture(picture, &gpu, plan)?,
            false => Image::keep_in(
                &mut self.light,
                &gpu,
                "linear light",
                ImageDescription::new(size, LIGHT_FORMAT, &[Use::ColorTarget, Use::Sampled]),
            )?,
        };
        let start = Start::Cleared([0.0, 0.0, 0.0, if plan.scene.settings.transparent { 0.0 } else { 1.0 }]);
        let mut color = Attachment { start, ..Attachment::overwritten(result) };
        // lavapipe compiles its own resolve anew in every run, which takes longer than ours takes to draw.
        let resolves_by_shader = samples > 1 && gpu.capabilities.is_cpu;
        if samples > 1 {
            let uses: &[Use] = if resolves_by_shader { &[Use::ColorTarget, Use::Sampled] } else { &[Use::ColorTarget] };
            let description = ImageDescription { samples, uses, ..result.description };
            color = Attachment {
                image: Image::keep_in(&mut self.multisampled, &gpu, "multisampled colour", description)?,
                resolve: Some(result).filter(|_| !resolves_by_shader),
                keep: resolves_by_shader,
                ..color
            };
        }
        let peels = plan.peeled_layers > 0;
        let uses: &[Use] = if peels { &[Use::DepthTarget, Use::Sampled] } else { &[Use::DepthTarget] };
        let description =
            ImageDescription { samples, ..ImageDescription::new(size, gpu.capabilities.depth_format, uses) };
        let depth = Attachment {
            keep: plan.sifts_triangles || peels,
            ..Attachment::cleared(Image::keep_in(&mut self.depth, &gpu, "depth", description)?, 0.0)
        };

        commands.pass("forward", |commands| {
            let rendering = &mut commands.render_to(&[color], Some(depth), plan.band())?;
            context.bind_frame(rendering, images)?;
            draw_opaque_world(rendering, context)?;
            draw_see_through(rendering, context, "glass", &plan.draws.glass)?;
            if !peels {
                draw_see_through(rendering, context, "blended", &plan.draws.blended)?;
                overlay::draw(rendering, context)?;
            }
            Ok(())
        })?;
        if peels {
            self.layers.record(commands, context, images, (result, depth.image))?;
            commands.pass("overlay", |commands| {
                let (color, depth) = (Attachment::continued(result), Attachment::continued(depth.image));
                let rendering = &mut commands.render_to(&[color], Some(depth), plan.band())?;
                context.bind_frame(rendering, images)?;
                overlay::draw(rendering, context)
            })?;
        }
        if resolves_by_shader {
            let sources = [color.image];
            let mut filter = Filter::new(&RESOLVE_FRAG, &sources);
            filter.data.sample_count = samples;
            commands.pass("resolve", |commands| context.filter(commands, filter, Attachment::overwritten(result)))?;
        }
        Ok(self.light.as_ref().filter(|_| !plan.is_direct))
    }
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
