//! Blended surfaces in each pixel's own order, by depth peeling (Everitt 2001). No sorting of triangles can give
//! that where they cross.

use super::surfaces;
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Image, ImageDescription, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::Context;
use crate::render::draw_list::Batch;
use crate::render::shared::{COVERAGE_VERT, PEEL_FRAG, Variant};
use std::ops::Range;

/// The depths of surfaces that are seen through, from the nearest on.
#[derive(Default)]
pub struct Layers(Vec<Option<Image>>);

impl Layers {
    /// Lays the blended surfaces over `color`, in front of `opaque_depth`.
    pub fn record(
        &mut self,
        commands: &mut Commands,
        context: &Context,
        images: FrameImages,
        (color, opaque_depth): (&Image, &Image),
    ) -> Result<()> {
        let plan = context.plan;
        let layers = commands.pass("peel", |commands| {
            self.peel(commands, context, &plan.draws.blended_objects, plan.peeled_layers, plan.band())
        })?;
        commands.pass("blended", |commands| {
            commands.transition(opaque_depth, Use::Sampled);
            let mut draw = |batches: &[Batch], layer, depth| {
                let (color, layer) = (Attachment::continued(color), Attachment::continued(layer));
                let rendering = &mut commands.render_to(&[color], Some(layer), plan.band())?;
                context.bind_frame(rendering, FrameImages { behind_depth: Some(opaque_depth), ..images })?;
                let variant = Variant { peeling: true, ..plan.variant };
                surfaces::draw(rendering, context, batches, variant, |pipeline, _| {
                    (pipeline.blends, pipeline.depth) = (true, depth)
                })
            };
            // Little shows of what lies behind the last layer, so for that the sorted order does.
            if let Some(last) = layers.last() {
                draw(&plan.draws.blended, last, DepthMode::Behind)?;
            }
            layers.iter().rev().try_for_each(|layer| draw(&plan.draws.blended_objects, layer, DepthMode::Equal))
        })
    }

    /// The depths of the nearest `count` layers of the batches, in these rows.
    pub fn peel(
        &mut self,
        commands: &mut Commands,
        context: &Context,
        batches: &[Batch],
        count: usize,
        rows: Option<Range<u32>>,
    ) -> Result<Vec<&Image>> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        let description =
            ImageDescription::new(plan.shot.size, gpu.capabilities.depth_format, &[Use::DepthTarget, Use::Sampled]);
        self.0.resize_with(count, || None);
        let mut layers: Vec<&Image> = Vec::new();
        for place in &mut self.0 {
            let (layer, last) = (Image::keep_in(place, &gpu, "peeled layer", description)?, layers.last().copied());
            draw_depth(commands, context, batches, last, Attachment::cleared(layer, 0.0), rows.clone())?;
            layers.push(layer);
        }
        Ok(layers)
    }
}

/// Adds to `target` the nearest of the batches that lies behind `last`.
pub fn draw_depth(
    commands: &mut Commands,
    context: &Context,
    batches: &[Batch],
    last: Option<&Image>,
    target: Attachment,
    rows: Option<Range<u32>>,
) -> Result<()> {
    if let Some(last) = last {
        commands.transition(last, Use::Sampled);
    }
    let rendering = &mut commands.render_to(&[], Some(target), rows)?;
    context.bind_frame(rendering, FrameImages { behind_depth: last, ..FrameImages::default() })?;
    let variant = Variant { peeling: last.is_some(), ..context.plan.variant };
    surfaces::draw(rendering, context, batches, variant, |pipeline, _| {
        surfaces::set_shaders(pipeline, &COVERAGE_VERT, &PEEL_FRAG)
    })
}
