//! Graphics and compute pipelines, each built when it is first needed.

use super::owned::Owned;
use super::pipeline_cache::PipelineCache;
use super::recent::Recent;
use super::{Gpu, SetLayout};
use crate::{Error, Result, limits};
use ash::vk;
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

pub(super) type Pipeline = Owned<vk::Pipeline>;
type Made = std::result::Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>;

pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

pub struct PipelineLayout {
    pub(super) handle: Owned<vk::PipelineLayout>,
    /// That read its push constants.
    pub(super) stages: vk::ShaderStageFlags,
}

impl PipelineLayout {
    /// A layout for draws, whose push constants are one `Push`.
    pub fn new<Push>(gpu: &Rc<Gpu>, name: &str, sets: &[&SetLayout]) -> Result<Self> {
        Self::for_stages::<Push>(gpu, name, sets, vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT)
    }

    pub fn for_compute<Push>(gpu: &Rc<Gpu>, name: &str, sets: &[&SetLayout]) -> Result<Self> {
        Self::for_stages::<Push>(gpu, name, sets, vk::ShaderStageFlags::COMPUTE)
    }

    fn for_stages<Push>(gpu: &Rc<Gpu>, name: &str, sets: &[&SetLayout], stages: vk::ShaderStageFlags) -> Result<Self> {
        const { assert!(size_of::<Push>() <= 128, "Vulkan guarantees only 128 bytes of push constants") };
        check_limits(gpu, sets)?;
        let sets: Vec<_> = sets.iter().map(|set| set.handle.raw).collect();
        let ranges = [vk::PushConstantRange { stage_flags: stages, offset: 0, size: size_of::<Push>() as u32 }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        // SAFETY: the set layouts are alive.
        let handle = Owned::new(gpu, name, unsafe { gpu.device.create_pipeline_layout(&info, None) })?;
        Ok(Self { handle, stages })
    }
}

fn check_limits(gpu: &Gpu, sets: &[&SetLayout]) -> Result<()> {
    use vk::DescriptorType as Kind;
    let device = &gpu.capabilities;
    let allowed: [(_, &[Kind], _); 4] = [
        ("storage buffers in a shader", &[Kind::STORAGE_BUFFER], device.max_storage_buffers),
        ("samplers in a shader", &[Kind::SAMPLER], device.max_samplers),
        ("images in a shader", &[Kind::SAMPLED_IMAGE, Kind::UNIFORM_TEXEL_BUFFER], device.max_sampled_images),
        ("storage images in a shader", &[Kind::STORAGE_IMAGE, Kind::STORAGE_TEXEL_BUFFER], device.max_storage_images),
    ];
    for (what, kinds, most) in allowed {
        let count: u32 = sets.iter().flat_map(|set| kinds.iter().map(|&kind| set.count_of(kind))).sum();
        if count > most {
            return Err(Error::Device(limits::exceeded(what, count, most)));
        }
    }
    Ok(())
}

/// One vertex buffer. Its binding is its place in the list, and its attributes take the next locations.
#[derive(PartialEq, Eq, Hash)]
pub struct VertexStream {
    pub format: vk::Format,
    pub attribute_bytes: u32,
    pub attribute_count: u32,
    pub rate: vk::VertexInputRate,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DepthMode {
    Ignore,
    /// The camera's depth is reversed: nearer is greater.
    TestAndWrite,
    Test,
    /// Passes only what is exactly as deep.
    Equal,
    /// Passes only what is deeper.
    Behind,
    /// A light's depth grows with distance, and is biased.
    Shadow,
}

#[derive(Clone)]
pub struct PipelineDescription<'a> {
    pub layout: &'a PipelineLayout,
    pub vertex: &'static Shader,
    pub fragment: Option<&'static Shader>,
    /// Specialization constants, by their ids.
    pub constants: Vec<u32>,
    pub streams: &'static [VertexStream],
    pub topology: vk::PrimitiveTopology,
    pub depth: DepthMode,
    /// Lays premultiplied colour over what is there.
    pub blends: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    shaders: (&'static str, Option<&'static str>),
    constants: Vec<u32>,
    state: (vk::PrimitiveTopology, DepthMode, bool),
    target: Target,
}

pub struct Pipelines {
    built: RefCell<Recent<Key, Pipeline>>,
    /// By the shader's name and the constants.
    computing: RefCell<Recent<(&'static str, Vec<u32>), Pipeline>>,
    cache: PipelineCache,
}

/// The attachments that a pipeline draws into.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub color_formats: Vec<vk::Format>,
    pub depth_format: vk::Format,
    pub samples: u32,
}

impl Pipelines {
    /// Of each kind, from one model to the next. A plain model needs about ten.
    pub const KEPT: usize = 40;

    /// Also returns whether it had to be built. It lives until `forget_old`.
    pub(super) fn get(
        &self,
        gpu: &Rc<Gpu>,
        target: Target,
        description: &PipelineDescription,
    ) -> Result<(vk::Pipeline, bool)> {
        let key = Key {
            shaders: (description.vertex.name, description.fragment.map(|shader| shader.name)),
            constants: description.constants.clone(),
            state: (description.topology, description.depth, description.blends),
            target,
        };
        let mut built = self.built.borrow_mut();
        let (pipeline, is_new) = built.get_or_make(key, |key| build(gpu, &key.target, description, &self.cache))?;
        Ok((pipeline.raw, is_new))
    }

    /// The same for a compute shader, which always comes with the same layout.
    pub(super) fn get_compute(
        &self,
        gpu: &Rc<Gpu>,
        layout: &PipelineLayout,
        shader: &Shader,
        constants: &[u32],
    ) -> Result<(vk::Pipeline, bool)> {
        let (mut built, key) = (self.computing.borrow_mut(), (shader.name, constants.into()));
        let (pipeline, is_new) =
            built.get_or_make(key, |_| build_compute(gpu, layout, shader, constants, &self.cache))?;
        Ok((pipeline.raw, is_new))
    }

    /// Each holds megabytes on a CPU driver, and a batch of varied models needs hundreds. Call it between frames.
    pub fn forget_old(&self) {
        self.built.borrow_mut().keep_latest(Self::KEPT);
        self.computing.borrow_mut().keep_latest(Self::KEPT);
    }

    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        let cache = PipelineCache::open(gpu, PipelineCache::default_path(gpu))?;
        Ok(Self { built: Recent::new().into(), computing: Recent::new().into(), cache })
    }
}

fn load_module(gpu: &Rc<Gpu>, shader: &Shader) -> Result<Owned<vk::ShaderModule>> {
    let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
    // SAFETY: shaderc made this SPIR-V at build time.
    Owned::new(gpu, shader.name, unsafe {
        gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
    })
}

fn map_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    (0..constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect()
}

fn owned(gpu: &Rc<Gpu>, shader: &Shader, made: Made, started: Instant) -> Result<Pipeline> {
    let name = format!("{} pipeline", shader.name);
    log::debug!("built the {name} in {:.1?}", started.elapsed());
    Owned::new(gpu, &name, made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code))
}

fn build_compute(
    gpu: &Rc<Gpu>,
    layout: &PipelineLayout,
    shader: &Shader,
    constants: &[u32],
    cache: &PipelineCache,
) -> Result<Pipeline> {
    let (started, entries, module) = (Instant::now(), map_entries(constants), load_module(gpu, shader)?);
    let specialization = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
    let stage = vk::PipelineShaderStageCreateInfo::default()
        .stage(vk::ShaderStageFlags::COMPUTE)
        .module(module.raw)
        .name(c"main")
        .specialization_info(&specialization);
    let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout.handle.raw);
    // SAFETY: all that `info` points to lives until the call returns.
    owned(gpu, shader, unsafe { gpu.device.create_compute_pipelines(cache.handle.raw, &[info], None) }, started)
}

fn vertex_inputs(
    streams: &[VertexStream],
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let (mut bindings, mut attributes) = (Vec::new(), Vec::new());
    for (binding, stream) in (0..).zip(streams) {
        let stride = stream.attribute_bytes * stream.attribute_count;
        bindings.push(vk::VertexInputBindingDescription { binding, stride, input_rate: stream.rate });
        for offset in (0..stride).step_by(stream.attribute_bytes as usize) {
            let location = attributes.len() as u32;
            attributes.push(vk::VertexInputAttributeDescription { location, binding, format: stream.format, offset });
        }
    }
    (bindings, attributes)
}

fn build(gpu: &Rc<Gpu>, target: &Target, description: &PipelineDescription, cache: &PipelineCache) -> Result<Pipeline> {
    use vk::{BlendFactor, DynamicState};
    let started = Instant::now();
    let entries = map_entries(&description.constants);
    let specialization =
        vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&description.constants));
    let vertex = load_module(gpu, description.vertex)?;
    let fragment = description.fragment.map(|shader| load_module(gpu, shader)).transpose()?;
    let stage = |stage, module| {
        vk::PipelineShaderStageCreateInfo::default()
            .stage(stage)
            .module(module)
            .name(c"main")
            .specialization_info(&specialization)
    };
    let mut stages = vec![stage(vk::ShaderStageFlags::VERTEX, vertex.raw)];
    stages.extend(fragment.as_ref().map(|module| stage(vk::ShaderStageFlags::FRAGMENT, module.raw)));

    let (bindings, attributes) = vertex_inputs(description.streams);
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(description.topology);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let is_shadow = description.depth == DepthMode::Shadow;
    let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0).depth_bias_enable(is_shadow);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(target.samples));
    let depth = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(description.depth != DepthMode::Ignore)
        .depth_write_enable(matches!(description.depth, DepthMode::TestAndWrite | DepthMode::Shadow))
        .depth_compare_op(match description.depth {
            DepthMode::Shadow | DepthMode::Behind => vk::CompareOp::LESS,
            DepthMode::Equal => vk::CompareOp::EQUAL,
            DepthMode::Ignore | DepthMode::TestAndWrite | DepthMode::Test => vk::CompareOp::GREATER_OR_EQUAL,
        });
    let over = vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(vk::ColorComponentFlags::RGBA)
        .blend_enable(description.blends)
        .src_color_blend_factor(BlendFactor::ONE)
        .dst_color_blend_factor(BlendFactor::ONE_MINUS_SRC_ALPHA)
        .src_alpha_blend_factor(BlendFactor::ONE)
        .dst_alpha_blend_factor(BlendFactor::ONE_MINUS_SRC_ALPHA);
    let blends = vec![over; target.color_formats.len()];
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let mut states =
        vec![DynamicState::VIEWPORT, DynamicState::SCISSOR, DynamicState::CULL_MODE, DynamicState::FRONT_FACE];
    states.extend(is_shadow.then_some(DynamicState::DEPTH_BIAS));
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
    let mut formats = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&target.color_formats)
        .depth_attachment_format(target.depth_format);

    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(description.layout.handle.raw)
        .push_next(&mut formats);
    // SAFETY: all that `info` points to lives until the call returns.
    let made = unsafe { gpu.device.create_graphics_pipelines(cache.handle.raw, &[info], None) };
    owned(gpu, description.fragment.unwrap_or(description.vertex), made, started)
}
