//! Depth, normals, albedo and parts, drawn together. There is one sample a pixel, so nothing is averaged across an edge.

use super::surfaces;
use crate::Result;
use crate::geometry::Topology;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::Context;
use crate::render::lines;
use crate::render::plan::Plan;
use crate::render::shared::{GBUFFER_FRAG, Variant};
use crate::scene::{Part, PartNumbers};
use ash::vk::Format;
use bytemuck::cast_slice;

/// Rows of pixels from the top down. All is 0 where there is nothing.
#[derive(Default)]
pub struct GBuffer {
    pub normals_and_depths: Vec<[f32; 4]>,
    /// sRGB, with straight alpha.
    pub albedo: Vec<u8>,
    pub part_numbers: Vec<u32>,
}

#[derive(Default)]
pub struct Targets {
    outputs: [Option<Image>; 3],
    depth: Option<Image>,
}

/// As `gbuffer.frag` has them.
const OUTPUTS: [(&str, Format); 3] = [
    ("normals and depths", Format::R32G32B32A32_SFLOAT),
    ("albedo", Format::R8G8B8A8_UNORM),
    ("vertices and instances", Format::R32G32_UINT),
];

impl Targets {
    pub fn read(&mut self, mut commands: Commands, context: &Context) -> Result<GBuffer> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        let mut outputs = Vec::new();
        for (slot, (name, format)) in self.outputs.iter_mut().zip(OUTPUTS) {
            let description = ImageDescription::new(plan.shot.size, format, &[Use::ColorTarget, Use::CopySource]);
            outputs.push(Image::keep_in(slot, &gpu, name, description)?);
        }
        let description = ImageDescription::new(plan.shot.size, gpu.capabilities.depth_format, &[Use::DepthTarget]);
        let depth = Attachment::cleared(Image::keep_in(&mut self.depth, &gpu, "G-buffer depth", description)?, 0.0);
        let colors: Vec<_> = outputs.iter().map(|image| Attachment::cleared(image, 0.0)).collect();

        let variant = Variant { encoding: plan.encoding, ..plan.variant };
        commands.pass("G-buffer", |commands| {
            commands.render_in_bands(&colors, depth, None, |rendering| {
                context.bind_frame(rendering, FrameImages::default())?;
                for batches in [&plan.draws.opaque, &plan.draws.glass, &plan.draws.blended_objects] {
                    surfaces::draw(rendering, context, batches, variant, |it, _| it.fragment = Some(&GBUFFER_FRAG))?;
                }
                Ok(())
            })
        })?;

        commands.read_back_with(&outputs, |bytes| GBuffer {
            normals_and_depths: bytemuck::pod_collect_to_vec(bytes[0]),
            albedo: bytes[1].to_vec(),
            part_numbers: part_numbers(plan, cast_slice(bytes[2])),
        })
    }
}

/// A mesh may hold many parts and have many instances, so the device only says which vertex of which instance it drew.
fn part_numbers(plan: &Plan, sources: &[[[u8; 4]; 2]]) -> Vec<u32> {
    let numbers = PartNumbers::of(plan.scene);
    let number = |source: &[[u8; 4]; 2]| {
        let [vertex, instance] = source.map(u32::from_ne_bytes);
        let object = plan.draws.objects[instance.checked_sub(1)? as usize];
        let is_line = object.mesh.topology == Topology::Lines;
        let node = object.node_at(if is_line { lines::vertex_of(&object.mesh, vertex) } else { vertex });
        numbers.get(Part { node, ..object.part })
    };
    sources.iter().map(|source| number(source).unwrap_or(0)).collect()
}
