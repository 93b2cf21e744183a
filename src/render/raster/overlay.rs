//! Edges, and the grid with its axes.

use crate::Result;
use crate::gpu::{DepthMode, PipelineDescription, Rendering};
use crate::render::context::Context;
use crate::render::meshes::position_streams;
use crate::render::plan::Plan;
use crate::render::shared::*;
use glam::Vec3;

pub fn draw(rendering: &mut Rendering, context: &Context) -> Result<()> {
    let (plan, pipelines) = (context.plan, &context.tools.pipelines);
    let lines = |vertex, streams| PipelineDescription {
        streams,
        topology: ash::vk::PrimitiveTopology::LINE_LIST,
        depth: DepthMode::Test,
        blends: true,
        ..context.scene_pipeline(
            vertex,
            &OVERLAY_FRAG,
            Variant { encoding: plan.variant.encoding, perspective: plan.variant.perspective, ..Variant::default() },
        )
    };
    if plan.scene.settings.edges || plan.variant.view == VIEW_WIREFRAME {
        rendering.labelled("edges", |rendering| {
            rendering.use_pipeline(pipelines, &lines(&EDGES_VERT, position_streams()))?;
            // Sorting cuts a blended object into many batches of one instance.
            let mut drawn = std::collections::HashSet::new();
            for batch in plan.draws.seen().filter(|batch| drawn.insert(batch.instances.start)) {
                let mesh = context.resources.meshes.get(&batch.object.mesh);
                if let Some((edges, range)) = mesh.edges() {
                    rendering.bind_vertices(
                        &context.resources.meshes.vertex_buffers(batch.object, context.streams.instances.buffer())[..2],
                    );
                    rendering.draw_indexed(edges, range, batch.instances.clone())?;
                }
            }
            Ok(())
        })?;
    }
    if plan.scene.settings.grid {
        rendering.labelled("grid", |rendering| {
            rendering.use_pipeline(pipelines, &lines(&GRID_VERT, &[]))?;
            rendering.draw(2 * (2 * (GRID_CELLS + 1) + 3));
            Ok(())
        })?;
    }
    Ok(())
}

/// The grid's centre, and its step: 1, 2 or 5 times a power of ten. The axes stand at the origin if it is near.
pub fn grid_place(plan: &Plan, height: f32) -> (Vec3, f32) {
    let wanted = 3.0 * plan.swept.radius().min(4.0 * plan.viewpoint.scale) / GRID_CELLS as f32;
    let decade = 10f32.powf(wanted.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|it| it * decade).find(|&it| it >= wanted).unwrap_or(10.0 * decade);
    let cells = (plan.swept.center() / step).round().with_y(0.0);
    ((if cells.length() < 0.3 * GRID_CELLS as f32 { Vec3::ZERO } else { cells * step }).with_y(height), step)
}
