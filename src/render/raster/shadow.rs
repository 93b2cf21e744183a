//! The shadow pass: depth from each light, with bias.

use super::surfaces;
use crate::Result;
use crate::gpu::{Attachment, Commands, DepthMode, Image, ImageDescription, PipelineDescription, Shape, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::Context;
use crate::render::draw_list::{BackFaces, Batch, ShadowDraws};
use crate::render::meshes::position_streams;
use crate::render::shared::*;
use std::hash::{Hash, Hasher};

/// In the depth format's smallest steps, and in the depth's change over one texel. The filter reaches
/// 1.5 texels, and the normal offset in `shadow.glsl` covers what this leaves.
const CONSTANT_BIAS: f32 = 4.0;
const SLOPE_BIAS: f32 = 1.5;

#[derive(Clone, Copy)]
pub enum Source {
    Lights,
    Sky,
}

/// All maps of one source, as layers of one image.
#[derive(Default)]
pub struct ShadowMaps {
    image: Option<Image>,
    /// A hash of what each layer holds. A map is kept until its light or its casters change.
    contents: Vec<u64>,
}

impl ShadowMaps {
    pub fn record(&mut self, commands: &mut Commands, context: &Context, source: Source) -> Result<Option<&Image>> {
        let (gpu, plan) = (commands.gpu.clone(), context.plan);
        let (pass, name, maps, size) = match source {
            Source::Lights => ("shadow", "shadow maps", &plan.draws.shadows, plan.quality.shadow_size),
            Source::Sky => ("sky shadow", "sky shadow maps", &plan.draws.sky_shadows, plan.lighting.sky_shadow_size),
        };
        if maps.is_empty() {
            return Ok(None);
        }
        // Parallel light has linear depth, for which 16 bits are finer than the whole map's texels.
        let is_deep = plan.variant.local_lights || plan.variant.cascades;
        let format = if is_deep { gpu.capabilities.depth_format } else { ash::vk::Format::D16_UNORM };
        let one = ImageDescription::new(glam::UVec2::splat(size), format, &[Use::DepthTarget, Use::Sampled]);
        let with_layers = |count| ImageDescription { shape: Shape::Layers(count), ..one };
        // Cascades come and go, and the other maps are to stay.
        let old_count = self.image.as_ref().map(|image| image.description).filter(|it| *it == with_layers(it.layers()));
        let spare = old_count.filter(|_| plan.variant.cascades).map_or(0, |it| it.layers());
        let description = with_layers(spare.max(maps.len() as u32));
        if !plan.shot.takes_shortcuts || self.image.as_ref().is_none_or(|image| image.description != description) {
            self.forget();
        }
        let image = Image::keep_in(&mut self.image, &gpu, name, description)?;
        let old = std::mem::replace(&mut self.contents, maps.iter().map(|map| content_hash(context, map)).collect());
        if old != self.contents {
            commands.pass(pass, |commands| {
                for (layer, map) in
                    maps.iter().enumerate().filter(|&(layer, _)| old.get(layer) != self.contents.get(layer))
                {
                    draw_map(
                        commands,
                        context,
                        map,
                        Attachment { layer: layer as u32, ..Attachment::cleared(image, 1.0) },
                    )?;
                }
                commands.transition(image, Use::Sampled);
                Ok(())
            })?;
        }
        Ok(Some(image))
    }

    pub fn forget(&mut self) {
        self.contents.clear();
    }
}

fn draw_map(commands: &mut Commands, context: &Context, map: &ShadowDraws, target: Attachment) -> Result<()> {
    let mut rendering = commands.render_to(&[], Some(target), None)?;
    context.bind_frame(&mut rendering, FrameImages::default())?;
    for batch in &map.batches {
        let seen = surfaces::variant(context, Variant { shadow_pass: true, ..Variant::default() }, batch.object);
        let seen = Variant { shading: SHADING_PHONG, ..seen };
        let description = if is_glass(context, batch) {
            let refining = context.plan.variant.refining;
            surfaces::pipeline(context, &GLASS_VERT, &SHADOW_GLASS_FRAG, Variant { refining, ..seen })
        } else if seen.alpha == ALPHA_OPAQUE {
            PipelineDescription {
                fragment: None,
                streams: position_streams(),
                ..context.scene_pipeline(&SHADOW_VERT, &SHADOW_CUTOUT_FRAG, Variant::default())
            }
        } else {
            surfaces::pipeline(context, &COVERAGE_VERT, &SHADOW_CUTOUT_FRAG, seen)
        };
        rendering
            .use_pipeline(&context.tools.pipelines, &PipelineDescription { depth: DepthMode::Shadow, ..description })?;
        if batch.back_faces == BackFaces::Culled {
            rendering.set_culling(ash::vk::CullModeFlags::BACK, batch.is_mirrored);
        }
        rendering.set_depth_bias(CONSTANT_BIAS * map.bias, SLOPE_BIAS * map.bias);
        let data = DrawData { light_clip_from_world: map.clip_from_world, ..surfaces::draw_data(context, batch) };
        surfaces::submit(&mut rendering, context, batch, &data, description.streams.len(), map.clip_from_world)?;
    }
    Ok(())
}

fn is_glass(context: &Context, batch: &Batch) -> bool {
    context.plan.scene.materials[batch.object.material].is_glass()
}

fn content_hash(context: &Context, map: &ShadowDraws) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    let resources = context.resources;
    (
        bytemuck::bytes_of(&map.clip_from_world),
        map.bias.to_bits(),
        resources.materials.revision,
        resources.meshes.revision,
    )
        .hash(&mut hasher);
    for batch in &map.batches {
        (batch.object.shape(), batch.object.material, &batch.indices).hash(&mut hasher);
        // Glass is dithered anew for each sample.
        context.plan.shot.sample.as_ref().filter(|_| is_glass(context, batch)).map(|it| it.index).hash(&mut hasher);
        hasher.write(bytemuck::cast_slice(
            &context.plan.draws.instances[batch.instances.start as usize..batch.instances.end as usize],
        ));
    }
    hasher.finish()
}
