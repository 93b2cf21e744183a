//! Reads what the forward pass knows about one pixel.

use super::surfaces;
use crate::Result;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::Context;
use crate::render::shared::{MESH_VERT, PROBE_FRAG, VIEW_SHADED, VIEW_UV, Variant};
use glam::{UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    pub mip_level: f32,
    pub material: usize,
    /// Linear, before exposure.
    pub color: Vec3,
}

pub fn read(mut commands: Commands, context: &Context, images: FrameImages) -> Result<Option<Probe>> {
    // Two by two, so that derivatives are those of the picture.
    let gpu = commands.gpu.clone();
    let image = |format, uses| Image::new(&gpu, "probe", ImageDescription::new(UVec2::splat(2), format, uses));
    let outputs = (0..4)
        .map(|_| image(ash::vk::Format::R32G32B32A32_SFLOAT, &[Use::ColorTarget, Use::CopySource]))
        .collect::<Result<Vec<_>>>()?;
    let depth = image(gpu.capabilities.depth_format, &[Use::DepthTarget])?;
    commands.pass("probe", |commands| {
        let colors: Vec<_> = outputs.iter().map(|image| Attachment::cleared(image, 0.0)).collect();
        let mut rendering = commands.render_to(&colors, Some(Attachment::cleared(&depth, 0.0)), None)?;
        context.bind_frame(&mut rendering, images)?;
        context.plan.draws.seen().try_for_each(|batch| {
            // This view has the vertex stage pass on coordinates even where no map needs them.
            let view = if batch.object.mesh.uvs.is_empty() { VIEW_SHADED } else { VIEW_UV };
            let variant = Variant { view, ..context.plan.variant };
            surfaces::draw(&mut rendering, context, std::slice::from_ref(batch), variant, |pipeline, _| {
                surfaces::set_shaders(pipeline, &MESH_VERT, &PROBE_FRAG)
            })
        })
    })?;
    let values: Vec<Vec<Vec4>> = commands.read_back(&outputs.iter().collect::<Vec<_>>())?;
    let [color, place, normal, uv] = [0, 1, 2, 3].map(|output| values[output][0]);
    let probe = Probe {
        position: place.xyz(),
        normal: normal.xyz(),
        uv: uv.xy(),
        mip_level: normal.w,
        material: place.w as usize,
        color: color.xyz(),
    };
    Ok((color.w > 0.0).then_some(probe))
}
