//! Graphics pipelines, each built when it is first needed.

use super::owned::Owned;
use super::pipeline_cache::PipelineCache;
use super::{Gpu, SetLayout};
use crate::{Error, Result, limits};
use ash::vk;
use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

pub(super) type Pipeline = Owned<vk::Pipeline>;
pub(super) const PUSH_STAGES: vk::ShaderStageFlags =
    vk::ShaderStageFlags::from_raw(vk::ShaderStageFlags::VERTEX.as_raw() | vk::ShaderStageFlags::FRAGMENT.as_raw());

pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
}

pub struct PipelineLayout(pub(super) Owned<vk::PipelineLayout>);

impl PipelineLayout {
    /// A layout whose push constants are one `Push`.
    pub fn new<Push>(gpu: &Rc<Gpu>, name: &str, sets: &[&SetLayout]) -> Result<Self> {
        const { assert!(size_of::<Push>() <= 128, "Vulkan guarantees only 128 bytes of push constants") };
        let samplers: u32 = sets.iter().map(|set| set.count_of(vk::DescriptorType::SAMPLER)).sum();
        if samplers > gpu.capabilities.max_samplers {
            return Err(Error::Device(limits::exceeded(
                "samplers in a shader",
                samplers,
                gpu.capabilities.max_samplers,
            )));
        }
        let sets: Vec<_> = sets.iter().map(|set| set.handle.raw).collect();
        let ranges = [vk::PushConstantRange { stage_flags: PUSH_STAGES, offset: 0, size: size_of::<Push>() as u32 }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        // SAFETY: the set layouts are alive.
        Owned::new(gpu, name, unsafe { gpu.device.create_pipeline_layout(&info, None) }).map(Self)
    }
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
    built: RefCell<HashMap<Key, Pipeline>>,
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
    /// Also returns whether it had to be built. It lives as long as `self`.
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
        Ok(match self.built.borrow_mut().entry(key) {
            Entry::Occupied(entry) => (entry.get().raw, false),
            Entry::Vacant(entry) => {
                let pipeline = build(gpu, &entry.key().target, description, &self.cache)?;
                (entry.insert(pipeline).raw, true)
            }
        })
    }

    pub fn new(gpu: &Rc<Gpu>) -> Result<Self> {
        Ok(Self { built: RefCell::default(), cache: PipelineCache::open(gpu, PipelineCache::default_path(gpu))? })
    }
}

fn load_module(gpu: &Rc<Gpu>, shader: &Shader) -> Result<Owned<vk::ShaderModule>> {
    let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
    // SAFETY: shaderc made this SPIR-V at build time.
    Owned::new(gpu, shader.name, unsafe {
        gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
    })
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
    let started = std::time::Instant::now();
    let entries: Vec<_> = (0..description.constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect();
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
        .layout(description.layout.0.raw)
        .push_next(&mut formats);
    // SAFETY: all that `info` points to lives until the call returns.
    let made = unsafe { gpu.device.create_graphics_pipelines(cache.handle.raw, &[info], None) };
    let name = format!("{} pipeline", description.fragment.unwrap_or(description.vertex).name);
    log::debug!("built the {name} in {:.1?}", started.elapsed());
    Owned::new(gpu, &name, made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code))
}
