//! The mask from which the window's pass draws a line around the selected part. It is no part of the picture.

use crate::Result;
use crate::geometry::Bounds;
use crate::gpu::{Attachment, Buffer, Commands, DepthMode, Image, ImageDescription, PipelineDescription, Use};
use crate::render::Shot;
use crate::render::context::Tools;
use crate::render::draw_list::{DETAIL_ERROR, Indices};
use crate::render::meshes::{Meshes, position_streams};
use crate::render::shared::{DrawData, SHADOW_VERT, Variant, transform_rows};
use crate::render::viewpoint::Viewpoint;
use crate::scene::Share;
use ash::vk::{BufferUsageFlags as Usage, PrimitiveTopology};
use bytemuck::Zeroable;

/// Leaves the depth of the shares' triangles in `mask`, whatever hides them, and 0 elsewhere.
pub fn record(
    commands: &mut Commands,
    (tools, meshes): (&Tools, &Meshes),
    shot: &Shot,
    shares: &[Share],
    mask: &mut Option<Image>,
) -> Result<()> {
    let gpu = commands.gpu.clone();
    let description =
        ImageDescription::new(shot.size, gpu.capabilities.depth_format, &[Use::DepthTarget, Use::Sampled]);
    let mask = Image::keep_in(mask, &gpu, "selection", description)?;
    let mut shares: Vec<_> = shares.iter().filter(|share| share.triangle_count() > 0).collect();
    shares.sort_by_key(|share| share.object.shape());
    let bounds = shares.iter().map(|share| share.object.bounds()).collect::<Bounds>().or_unit();
    let viewpoint = Viewpoint::new(shot, bounds, glam::Vec2::ZERO);
    let rows: Vec<_> = shares.iter().map(|share| transform_rows(share.object.world_from_object)).collect();
    let instances =
        Buffer::with_contents(&gpu, "selected instances", Usage::VERTEX_BUFFER, bytemuck::cast_slice(&rows))?;
    let pipeline = PipelineDescription {
        layout: &tools.layouts.scene_pipeline,
        vertex: &SHADOW_VERT,
        fragment: None,
        constants: Variant::default().constants(),
        streams: position_streams(),
        topology: PrimitiveTopology::TRIANGLE_LIST,
        depth: DepthMode::TestAndWrite,
        blends: false,
    };
    let level = |Share { object, .. }: &&Share| {
        let detail = object.mesh.ready_detail()?;
        Some(object.level_within(detail, DETAIL_ERROR * viewpoint.pixel_size_at(&object.bounds())))
    };
    let is_alike =
        |a: &&Share, b: &&Share| a.object.shape() == b.object.shape() && a.indices.is_none() && b.indices.is_none();

    commands.pass("outline", |commands| {
        let mut rendering = commands.render_to(&[], Some(Attachment::cleared(mask, 0.0)), None)?;
        rendering.use_pipeline(&tools.pipelines, &pipeline)?;
        rendering.push(
            pipeline.layout,
            &DrawData { light_clip_from_world: viewpoint.clip_from_world(), ..DrawData::zeroed() },
        );
        let mut placed = 0..0;
        for alike in shares.chunk_by(is_alike) {
            let Share { object, indices } = alike[0];
            placed = placed.end..placed.end + alike.len() as u32;
            rendering.bind_vertices(&meshes.vertex_buffers(object, &instances)[..2]);
            if let Some(indices) = indices {
                let buffer =
                    Buffer::with_contents(&gpu, "selected faces", Usage::INDEX_BUFFER, bytemuck::cast_slice(indices))?;
                rendering.draw_indexed(&buffer, 0..indices.len() as u32, placed.clone())?;
            } else {
                let finest = alike.iter().map(level).min().flatten().map_or(Indices::All, Indices::Level);
                let (buffer, range) = meshes.get(&object.mesh).indices(&finest, &instances);
                rendering.draw_indexed(buffer, range, placed.clone())?;
            }
        }
        Ok(())
    })
}
