//! The sky's cubemap, and the maps from which it lights surfaces. Each is made once, when first needed.

use crate::Result;
use crate::gpu::{Attachment, Commands, Image, ImageDescription, Shader, Shape, Use};
use crate::render::bindings::FrameImages;
use crate::render::context::{Context, Filter, LIGHT_FORMAT};
use crate::render::shared::*;
use crate::scene::{Layer, Reflection, Sky, SkyCube};
use glam::{UVec2, Vec3};
use std::sync::Arc;

/// A sky whose brightest texel is within this many times its mean needs few samples.
const GENTLE_CONTRAST: f32 = 12.0;
/// Past this, a sun may hold enough of the light for its exact place to matter.
const HARSH_CONTRAST: f32 = 100.0;

#[derive(Default)]
pub struct SkyLight {
    sky: Option<(Arc<Sky>, Image)>,
    gentle_sky: Option<Image>,
    /// Of the whole sky, and of the gentle one.
    irradiance: [Option<Image>; 2],
    reflection: Option<Image>,
    /// With whether it has the part for sheen.
    albedo_table: Option<(Image, bool)>,
}

impl SkyLight {
    pub fn record(&mut self, commands: &mut Commands, context: &Context) -> Result<FrameImages<'_>> {
        let (scene, variant) = (context.plan.scene, context.plan.variant);
        let uses_ggx = scene.materials.iter().any(|material| material.reflection == Reflection::Ggx);
        let is_traced = context.plan.shot.is_traced();
        let uses_sheen = match is_traced {
            true => scene.materials.iter().any(|material| material.has(Layer::Sheen)),
            false => context.plan.draws.seen().any(|it| scene.materials[it.object.material].has(Layer::Sheen)),
        };
        let filters_sky = variant.sky_light && !is_traced;
        let uses_table = uses_ggx || (is_traced && scene.materials.iter().any(|material| material.is_glass()));
        if uses_table && self.albedo_table.as_ref().is_none_or(|(_, has_sheen)| uses_sheen && !has_sheen) {
            let table = commands.pass("ggx table", |commands| albedo_table(commands, context, uses_sheen))?;
            self.albedo_table = Some((table, uses_sheen));
        }
        if let Some(sky) = scene.environment.sky.as_ref().filter(|_| variant.has_sky) {
            if self.sky.as_ref().is_none_or(|(old, _)| !Arc::ptr_eq(old, sky)) {
                *self = Self { albedo_table: self.albedo_table.take(), ..Self::default() };
            }
            let cube = match &mut self.sky {
                Some((_, cube)) => cube,
                empty => {
                    &mut empty
                        .insert((sky.clone(), commands.pass("sky upload", |commands| upload(commands, &sky.cube))?))
                        .1
                }
            };
            if variant.glare_directions > 0
                && self.gentle_sky.is_none()
                && let Some(glare) = &sky.sampler().glare
            {
                self.gentle_sky = Some(commands.pass("gentle sky upload", |commands| upload(commands, &glare.rest))?);
            }
            let is_gentle = sky.cube.contrast < GENTLE_CONTRAST;
            let place = &mut self.irradiance[usize::from(variant.lone_sun)];
            if filters_sky && place.is_none() {
                let source = self.gentle_sky.as_ref().filter(|_| variant.lone_sun).unwrap_or(cube);
                *place = Some(
                    commands
                        .pass("sky irradiance", |commands| irradiance(commands, context, source, sky.cube.contrast))?,
                );
            }
            let is_glossy = uses_ggx || scene.materials.iter().any(|material| material.specular != Vec3::ZERO);
            if ((filters_sky && is_glossy) || !context.plan.draws.glass.is_empty()) && self.reflection.is_none() {
                self.reflection =
                    Some(commands.pass("sky reflection", |commands| reflection(commands, context, cube, is_gentle))?);
            }
        }
        Ok(FrameImages {
            sky: self.sky.as_ref().map(|(_, cube)| cube),
            gentle_sky: self.gentle_sky.as_ref(),
            sky_irradiance: self.irradiance[usize::from(variant.lone_sun)].as_ref(),
            sky_reflection: self.reflection.as_ref(),
            albedo_table: self.albedo_table.as_ref().map(|(table, _)| table),
            ..FrameImages::default()
        })
    }
}

fn cube(size: u32, uses: &'static [Use]) -> ImageDescription {
    ImageDescription { shape: Shape::Cube, ..ImageDescription::new(UVec2::splat(size), LIGHT_FORMAT, uses) }
}

fn upload(commands: &mut Commands, sky: &SkyCube) -> Result<Image> {
    let most = 1 << commands.gpu.capabilities.max_cube_side.ilog2();
    let smaller = (sky.size > most).then(|| sky.shrunk(most));
    let sky = smaller.as_ref().unwrap_or(sky);
    let image = Image::new(&commands.gpu, "sky", cube(sky.size, &[Use::CopyTarget, Use::Sampled]).with_mip_chain())?;
    commands.upload_level(&image, 0, bytemuck::cast_slice(&sky.texels))?;
    // Not by blits, as a texture's are: lavapipe takes 100 ms in every run to compile a cube's blit.
    let half = |sky: &SkyCube| (sky.size > 1).then(|| sky.shrunk(sky.size / 2));
    for (level, smaller) in (1..).zip(std::iter::successors(half(sky), half)) {
        commands.upload_level(&image, level, bytemuck::cast_slice(&smaller.texels))?;
    }
    commands.transition(&image, Use::Sampled);
    Ok(image)
}

/// Runs `shader` on each face of each level of a new cube. `settings` gives a level's roughness and samples.
fn filter_cube(
    commands: &mut Commands,
    context: &Context,
    (name, shader): (&str, &'static Shader),
    (source, description): (&Image, ImageDescription),
    settings: impl Fn(u32) -> (f32, u32),
) -> Result<Image> {
    let image = Image::new(&commands.gpu, name, description)?;
    for (level, face) in (0..description.levels).flat_map(|level| (0..6).map(move |face| (level, face))) {
        let sources = [source];
        let mut filter = Filter::new(shader, &sources);
        let (roughness, sample_count) = settings(level);
        let (size, source_size) = (description.level_size(level).x as f32, source.description.size.x as f32);
        filter.data = FilterData { face, sample_count, size, source_size, roughness, ..filter.data };
        context.filter(commands, filter, Attachment { level, layer: face, ..Attachment::overwritten(&image) })?;
    }
    commands.transition(&image, Use::Sampled);
    Ok(image)
}

fn irradiance(commands: &mut Commands, context: &Context, sky: &Image, contrast: f32) -> Result<Image> {
    let source_side = match contrast {
        ..GENTLE_CONTRAST => 8,
        ..HARSH_CONTRAST => 16,
        _ => 32,
    }
    .min(sky.description.size.x);
    let description = cube(16, &[Use::ColorTarget, Use::Sampled]);
    filter_cube(commands, context, ("sky irradiance", &SKY_IRRADIANCE_FRAG), (sky, description), |_| (1.0, source_side))
}

fn reflection(commands: &mut Commands, context: &Context, sky: &Image, is_gentle: bool) -> Result<Image> {
    let size = sky.description.size.x.clamp(64, 256);
    let description = ImageDescription { levels: REFLECTION_LEVELS, ..cube(size, &[Use::ColorTarget, Use::Sampled]) };
    filter_cube(commands, context, ("sky reflection", &SKY_REFLECTION_FRAG), (sky, description), |level| {
        // `sky.glsl` inverts this. Wider lobes need more samples, and have fewer texels to spend them on.
        let roughness = (level as f32 / (REFLECTION_LEVELS - 1) as f32).powf(1.5);
        (roughness, if level == 0 { 1 } else { (if is_gentle { 2 } else { 4 } << (2 * level)).min(1024) })
    })
}

fn albedo_table(commands: &mut Commands, context: &Context, has_sheen: bool) -> Result<Image> {
    let size = UVec2::new(1, 2) * ALBEDO_TABLE_SIZE;
    let description = ImageDescription::new(size, LIGHT_FORMAT, &[Use::ColorTarget, Use::Sampled]);
    let image = Image::new(&commands.gpu, "albedo table", description)?;
    let mut filter = Filter::new(&ALBEDO_TABLE_FRAG, &[]);
    filter.variant.layers = if has_sheen { LAYER_SHEEN } else { 0 };
    filter.data.sample_count = 512;
    context.filter(commands, filter, Attachment::overwritten(&image))?;
    commands.transition(&image, Use::Sampled);
    Ok(image)
}
