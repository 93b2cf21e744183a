//! The opaque scene, drawn first on its own so that glass can look into it.

use super::forward;
use crate::Result;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, LIGHT_FORMAT};

#[derive(Default)]
pub struct Behind {
    color: Option<Image>,
    depth: Option<Image>,
}

impl Behind {
    /// Returns the colour, with mip levels for rough glass, and the depth.
    pub fn record(
        &mut self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages,
    ) -> Result<Option<(&Image, &Image)>> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        if plan.draws.glass.is_empty() {
            return Ok(None);
        }
        let uses = &[Use::ColorTarget, Use::CopySource, Use::CopyTarget, Use::Sampled];
        let color = Image::keep_in(
            &mut self.color,
            &gpu,
            "behind the glass",
            ImageDescription::new(plan.shot.size, LIGHT_FORMAT, uses).with_mip_chain(),
        )?;
        let description =
            ImageDescription::new(plan.shot.size, gpu.capabilities.depth_format, &[Use::DepthTarget, Use::Sampled]);
        let depth = Image::keep_in(&mut self.depth, &gpu, "depth behind the glass", description)?;
        // A sample's later bands look into the picture that its first one made.
        if plan.band().is_none_or(|rows| rows.start == 0) {
            commands.pass("refraction", |commands| {
                let mut rendering = commands.render_to(
                    &[Attachment::cleared(color, 0.0)],
                    Some(Attachment::cleared(depth, 0.0)),
                    None,
                )?;
                context.bind_frame(&rendering, images)?;
                forward::draw_opaque_world(&mut rendering, context)?;
                drop(rendering);
                commands.make_mip_chain(color)?;
                commands.transition(depth, Use::Sampled);
                Ok(())
            })?;
        }
        Ok(Some((color, depth)))
    }
}
