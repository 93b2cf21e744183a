//! What no ray can hit is rasterized over the traced picture: lines, points, edges and the grid.

use super::{overlay, surfaces};
use crate::Result;
use crate::geometry::Topology;
use crate::gpu::{DepthMode, Rendering};
use crate::render::context::Context;
use crate::render::draw_list::Batch;
use crate::render::shared::{ALPHA_BLEND, COVERAGE_VERT, HOLDOUT_FRAG, Variant};
use crate::scene::Scene;

pub fn is_needed(scene: &Scene) -> bool {
    let has_lines_or_points = scene.objects.iter().any(|object| object.mesh.topology != Topology::Triangles);
    has_lines_or_points || scene.settings.edges || scene.settings.grid
}

pub fn draw(rendering: &mut Rendering, context: &Context) -> Result<()> {
    let (draws, variant) = (&context.plan.draws, context.plan.variant);
    let is_traced = |batch: &&Batch| batch.object.mesh.topology == Topology::Triangles;
    let hiding: Vec<_> = draws.opaque.iter().filter(is_traced).cloned().collect();
    rendering.labelled("traced surfaces", |rendering| {
        surfaces::draw(rendering, context, &hiding, variant, |pipeline, variant| {
            pipeline.constants = Variant { pixel_samples: 1, ..*variant }.constants();
            surfaces::set_shaders(pipeline, &COVERAGE_VERT, &HOLDOUT_FRAG);
        })
    })?;
    let drawn: Vec<_> = draws.opaque.iter().chain(&draws.blended).filter(|it| !is_traced(it)).cloned().collect();
    rendering.labelled("lines and points", |rendering| {
        surfaces::draw(rendering, context, &drawn, variant, |pipeline, variant| {
            if variant.alpha == ALPHA_BLEND {
                (pipeline.blends, pipeline.depth) = (true, DepthMode::Test);
            }
        })
    })?;
    overlay::draw(rendering, context)
}
