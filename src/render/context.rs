//! What every pass records with.

use super::area::Area;
use super::bindings::{FrameImages, Layouts, Placeholders};
use super::draw_list::DrawLists;
use super::materials::Materials;
use super::meshes::Meshes;
use super::plan::Plan;
use super::shared::{FULLSCREEN_VERT, FilterData, FrameData, Variant};
use crate::Result;
use crate::gpu::*;
use ash::vk::{self, BufferUsageFlags as Usage};
use std::cell::RefCell;
use std::rc::Rc;

/// Of linear light. Every device can blend, filter, blit and multisample it.
pub const LIGHT_FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

/// The buffers and descriptor sets that are written anew for each frame.
pub struct Streams {
    pub uniforms: StreamBuffer,
    pub instances: StreamBuffer,
    pub sorted_indices: StreamBuffer,
    pub frame_sets: RefCell<DescriptorPools>,
    pub filter_sets: RefCell<DescriptorPools>,
    pub stored_sets: RefCell<DescriptorPools>,
}

impl Streams {
    pub fn new(gpu: &Rc<Gpu>, layouts: &Layouts) -> Result<Self> {
        Ok(Self {
            uniforms: StreamBuffer::new(gpu, "frame uniforms", Usage::UNIFORM_BUFFER)?,
            instances: StreamBuffer::new(gpu, "instances", Usage::VERTEX_BUFFER)?,
            sorted_indices: StreamBuffer::new(gpu, "blended triangles, far to near", Usage::INDEX_BUFFER)?,
            frame_sets: DescriptorPools::new(&layouts.frame).into(),
            filter_sets: DescriptorPools::new(&layouts.filter).into(),
            stored_sets: DescriptorPools::new(&layouts.stored).into(),
        })
    }

    /// The frame that last used these must have finished.
    pub fn restart(&mut self, data: &FrameData, draws: &DrawLists) -> Result<()> {
        self.uniforms.write(bytemuck::bytes_of(data))?;
        self.instances.write(bytemuck::cast_slice(&draws.instances))?;
        self.sorted_indices.write(bytemuck::cast_slice(&draws.sorted_indices))?;
        self.frame_sets.get_mut().reset()?;
        self.filter_sets.get_mut().reset()?;
        self.stored_sets.get_mut().reset()
    }
}

/// What is made once for a device.
pub struct Tools {
    pub pipelines: Pipelines,
    pub layouts: Layouts,
}

/// The scene, on the device.
pub struct Resources {
    pub meshes: Meshes,
    pub materials: Materials,
    pub blank: Placeholders,
}

pub struct Context<'a> {
    pub tools: &'a Tools,
    pub plan: &'a Plan<'a>,
    pub resources: &'a Resources,
    pub streams: &'a Streams,
}

impl Context<'_> {
    /// Binds set 0 for the draws of the scene.
    pub fn bind_frame(&self, rendering: &mut Rendering, images: FrameImages) -> Result<()> {
        rendering.bind_set(&self.tools.layouts.scene_pipeline, 0, self.frame_set(images)?);
        Ok(())
    }

    pub fn frame_set(&self, images: FrameImages) -> Result<vk::DescriptorSet> {
        let uniforms =
            Descriptor::Uniform { buffer: self.streams.uniforms.buffer(), offset: 0, size: size_of::<FrameData>() };
        let descriptors = [&[uniforms], &images.descriptors(&self.resources.blank)[..]].concat();
        self.streams.frame_sets.borrow_mut().allocate("frame", &descriptors)
    }

    /// A pipeline for triangles of the scene that the vertex shader makes up. Callers change what differs.
    pub fn scene_pipeline(
        &self,
        vertex: &'static Shader,
        fragment: &'static Shader,
        variant: Variant,
    ) -> PipelineDescription<'_> {
        PipelineDescription {
            layout: &self.tools.layouts.scene_pipeline,
            vertex,
            fragment: Some(fragment),
            constants: variant.constants(),
            streams: &[],
            topology: vk::PrimitiveTopology::TRIANGLE_LIST,
            depth: DepthMode::TestAndWrite,
            blends: false,
        }
    }

    /// Runs a fragment shader over `target`, reading up to two images.
    pub fn filter(&self, commands: &mut Commands, filter: Filter, target: Attachment) -> Result<()> {
        filter.sources.iter().for_each(|source| commands.transition(source, Use::Sampled));
        let source =
            |index| Descriptor::Image(filter.sources.get(index).copied().unwrap_or(&self.resources.blank.flat));
        let set = self.streams.filter_sets.borrow_mut().allocate(filter.shader.name, &[source(0), source(1)])?;
        let mut rendering = commands.render_to(&[target], None, None)?;
        draw_filter(&mut rendering, self.tools, &FULLSCREEN_VERT, &filter, set)
    }
}

pub struct Filter<'a> {
    pub shader: &'static Shader,
    pub variant: Variant,
    pub sources: &'a [&'a Image],
    pub data: FilterData,
    /// With this, it draws only here, and is laid over what the target holds.
    pub over: Option<Area>,
}

impl<'a> Filter<'a> {
    pub fn new(shader: &'static Shader, sources: &'a [&'a Image]) -> Self {
        Self { shader, variant: Variant::default(), sources, data: bytemuck::Zeroable::zeroed(), over: None }
    }
}

pub fn draw_filter(
    rendering: &mut Rendering,
    tools: &Tools,
    vertex: &'static Shader,
    filter: &Filter,
    set: vk::DescriptorSet,
) -> Result<()> {
    let layout = &tools.layouts.filter_pipeline;
    let description = PipelineDescription {
        layout,
        vertex,
        fragment: Some(filter.shader),
        constants: filter.variant.constants(),
        streams: &[],
        topology: vk::PrimitiveTopology::TRIANGLE_LIST,
        depth: DepthMode::Ignore,
        blends: filter.over.is_some(),
    };
    if let Some(area) = filter.over {
        rendering.set_viewport(area.corner, area.size);
    }
    rendering.use_pipeline(&tools.pipelines, &description)?;
    rendering.bind_set(layout, 0, set);
    rendering.push(layout, &filter.data);
    rendering.draw(3);
    Ok(())
}
