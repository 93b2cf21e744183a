//! The descriptor set layouts. Their GLSL sides are `frame.glsl`, `material.glsl`, `filter.glsl` and
//! `late_light.frag`.

use super::shared::{DrawData, FilterData, MAP_COUNT, MAP_SAMPLERS};
use crate::Result;
use crate::gpu::*;
use ash::vk::{self, Filter, SamplerAddressMode as Wrap};
use std::rc::Rc;

pub struct Layouts {
    pub frame: Rc<SetLayout>,
    pub material: Rc<SetLayout>,
    pub filter: Rc<SetLayout>,
    /// The normals, depths and tints of samples that wait for their light.
    pub stored: Rc<SetLayout>,
    /// For the passes that draw the scene: the frame's set, then a material's.
    pub scene_pipeline: PipelineLayout,
    /// The same with the stored samples as well, on lavapipe, if it allows so many images.
    pub late_pipeline: Option<PipelineLayout>,
    pub filter_pipeline: PipelineLayout,
    _fixed_samplers: [Sampler; 3],
}

impl Layouts {
    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let sampler = |name, filter, wrap, uses_mips, compares| {
            Sampler::new(
                gpu,
                name,
                SamplerDescription {
                    magnify: filter,
                    minify: filter,
                    uses_mips,
                    wrap: [wrap; 2],
                    anisotropy: 1,
                    compares,
                },
            )
        };

        let samplers = [
            sampler("smooth sampler", Filter::LINEAR, Wrap::CLAMP_TO_EDGE, true, false)?,
            // Vulkan lets comparisons be filtered even where depths cannot be.
            sampler("shadow comparison sampler", Filter::LINEAR, Wrap::CLAMP_TO_BORDER, false, true)?,
            sampler("depth sampler", Filter::NEAREST, Wrap::CLAMP_TO_BORDER, false, false)?,
        ];
        let fixed = samplers.each_ref().map(Binding::FixedSampler);
        let frame = SetLayout::new(
            gpu,
            "frame layout",
            &[&[Binding::Uniform], &fixed[..], &[Binding::Image; FrameImages::COUNT]].concat(),
        )?;
        let material = SetLayout::new(
            gpu,
            "material layout",
            &[Binding::Uniform, Binding::Images(MAP_COUNT), Binding::Samplers(MAP_SAMPLERS)],
        )?;
        let filter = SetLayout::new(gpu, "filter layout", &[fixed[0], Binding::Image, Binding::Image])?;
        let stored = SetLayout::new(gpu, "stored samples layout", &[Binding::Images(1); 3])?;
        let lights_late = gpu.capabilities.is_lavapipe
            && gpu.capabilities.max_sampled_images >= FrameImages::COUNT as u32 + MAP_COUNT + 3;
        let late_pipeline = || PipelineLayout::new::<DrawData>(gpu, "late light layout", &[&frame, &material, &stored]);
        Ok(Self {
            scene_pipeline: PipelineLayout::new::<DrawData>(gpu, "scene pipeline layout", &[&frame, &material])?,
            late_pipeline: lights_late.then(late_pipeline).transpose()?,
            filter_pipeline: PipelineLayout::new::<FilterData>(gpu, "filter pipeline layout", &[&filter])?,
            frame: frame.into(),
            material: material.into(),
            filter: filter.into(),
            stored: stored.into(),
            _fixed_samplers: samplers,
        })
    }
}

/// The images of a frame's set. Those that a frame does without stay `None`.
#[derive(Clone, Copy, Default)]
pub struct FrameImages<'a> {
    pub shadow_maps: Option<&'a Image>,
    pub sky_shadow_maps: Option<&'a Image>,
    pub sky: Option<&'a Image>,
    pub sky_reflection: Option<&'a Image>,
    pub sky_irradiance: Option<&'a Image>,
    pub albedo_table: Option<&'a Image>,
    pub behind_color: Option<&'a Image>,
    pub behind_depth: Option<&'a Image>,
    pub gentle_sky: Option<&'a Image>,
    pub glass_exits: Option<&'a Image>,
}

impl<'a> FrameImages<'a> {
    const COUNT: usize = 10;

    pub fn descriptors(&self, blank: &'a Placeholders) -> [Descriptor<'a>; FrameImages::COUNT] {
        [
            self.shadow_maps.unwrap_or(&blank.depths),
            self.sky_shadow_maps.unwrap_or(&blank.depths),
            self.sky.unwrap_or(&blank.cube),
            self.sky_reflection.unwrap_or(&blank.cube),
            self.sky_irradiance.unwrap_or(&blank.cube),
            self.albedo_table.unwrap_or(&blank.flat),
            self.behind_color.unwrap_or(&blank.flat),
            self.behind_depth.unwrap_or(&blank.flat),
            self.gentle_sky.unwrap_or(&blank.cube),
            self.glass_exits.unwrap_or(&blank.flat),
        ]
        .map(Descriptor::Image)
    }
}

/// Vulkan wants something valid at every binding that a shader names, even one that its variant never reads.
pub struct Placeholders {
    pub flat: Image,
    cube: Image,
    depths: Image,
}

impl Placeholders {
    pub fn new(commands: &mut Commands) -> Result<Self> {
        let gpu = commands.gpu.clone();
        let color =
            ImageDescription::new(glam::UVec2::ONE, vk::Format::R8G8B8A8_UNORM, &[Use::CopyTarget, Use::Sampled]);
        let depth =
            ImageDescription::new(glam::UVec2::ONE, gpu.capabilities.depth_format, &[Use::DepthTarget, Use::Sampled]);
        let blank = Self {
            flat: Image::new(&gpu, "no texture", color)?,
            cube: Image::new(&gpu, "no sky", ImageDescription { shape: Shape::Cube, ..color })?,
            depths: Image::new(&gpu, "no shadows", ImageDescription { shape: Shape::Layers(1), ..depth })?,
        };
        commands.upload_image(&blank.flat, &[0; 4])?;
        commands.upload_image(&blank.cube, &[0; 24])?;
        commands.transition(&blank.depths, Use::Sampled);
        Ok(blank)
    }
}
