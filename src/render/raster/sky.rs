//! The skybox, or the backdrop in its place.

use crate::Result;
use crate::gpu::{DepthMode, PipelineDescription, Rendering};
use crate::render::context::Context;
use crate::render::frame_data;
use crate::render::shared::*;

pub fn draw(rendering: &mut Rendering, context: &Context) -> Result<()> {
    let Variant { background, encoding, has_sky, tiled, .. } = context.plan.variant;
    let is_black = background != BACKGROUND_SKY && frame_data::background(context.plan) == glam::Vec3::ZERO;
    if background == BACKGROUND_TRANSPARENT || is_black {
        // Clearing the target has drawn it.
        return Ok(());
    }
    rendering.labelled("sky", |rendering| {
        let pipeline = context.scene_pipeline(
            &FULLSCREEN_VERT,
            &SKY_FRAG,
            Variant { background, encoding, has_sky, tiled, ..Variant::default() },
        );
        rendering
            .use_pipeline(&context.tools.pipelines, &PipelineDescription { depth: DepthMode::Test, ..pipeline })?;
        rendering.draw(3);
        Ok(())
    })
}
