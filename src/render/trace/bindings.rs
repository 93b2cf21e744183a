//! The tracer's descriptor sets. Their GLSL sides are `trace/bindings.glsl` and `trace/film.glsl`.

use super::resident::DeviceWorld;
use super::storage::Storage;
use crate::Result;
use crate::gpu::*;
use crate::render::bindings::Layouts;
use crate::render::shared::{TraceData, WaveData};
use ash::vk;
use std::cell::RefCell;
use std::rc::Rc;

/// The frame's set is first and the tracer's last. Between them is a material's, or the film's.
pub struct TraceLayouts {
    trace: Rc<SetLayout>,
    film: Rc<SetLayout>,
    pub shading: PipelineLayout,
    pub filming: PipelineLayout,
}

impl TraceLayouts {
    pub fn new(gpu: &Rc<Gpu>, layouts: &Layouts) -> Result<Self> {
        use Binding::*;
        let bindings = [Uniform, Texels, Texels, Texels, StorageTexels, StorageBuffer, StorageBuffer, StorageBuffer];
        let trace = SetLayout::new(gpu, "trace layout", &[&bindings[..], &[StorageBuffer; 4]].concat())?;
        let film = SetLayout::new(gpu, "film layout", &[StorageImage; 6])?;
        let layout =
            |name, middle| PipelineLayout::for_compute::<WaveData>(gpu, name, &[&layouts.frame, middle, &trace]);
        Ok(Self {
            shading: layout("shading pipeline layout", &layouts.material)?,
            filming: layout("filming pipeline layout", &film)?,
            trace: trace.into(),
            film: film.into(),
        })
    }
}

/// What the host writes for one frame.
pub struct TraceStreams {
    uniforms: StreamBuffer,
    trace_sets: DescriptorPools,
    film_sets: RefCell<DescriptorPools>,
}

impl TraceStreams {
    pub fn new(gpu: &Rc<Gpu>, layouts: &TraceLayouts) -> Result<Self> {
        Ok(Self {
            uniforms: StreamBuffer::new(gpu, "trace uniforms", vk::BufferUsageFlags::UNIFORM_BUFFER)?,
            trace_sets: DescriptorPools::new(&layouts.trace),
            film_sets: DescriptorPools::new(&layouts.film).into(),
        })
    }

    /// Returns the frame's set 2. The frame that last used these must have finished.
    pub fn restart(&mut self, data: &TraceData, world: &DeviceWorld, storage: &Storage) -> Result<vk::DescriptorSet> {
        self.uniforms.write(bytemuck::bytes_of(data))?;
        self.trace_sets.reset()?;
        self.film_sets.get_mut().reset()?;
        let descriptors = [
            Descriptor::Uniform { buffer: self.uniforms.buffer(), offset: 0, size: size_of::<TraceData>() },
            Descriptor::Texels(&world.tree),
            Descriptor::Texels(&world.tables),
            Descriptor::Texels(&world.sketch_texels),
            Descriptor::Texels(&storage.paths),
            Descriptor::StorageBuffer(&storage.queues),
            Descriptor::StorageBuffer(&storage.lists),
            Descriptor::StorageBuffer(&storage.buckets),
            Descriptor::StorageBuffer(&world.tree.buffer),
            Descriptor::StorageBuffer(&world.tables.buffer),
            Descriptor::StorageBuffer(&world.sketch_texels.buffer),
            Descriptor::StorageBuffer(&storage.paths.buffer),
        ];
        self.trace_sets.allocate("trace", &descriptors)
    }

    /// The guides come first. The last image also fills the places that are left.
    pub fn film_set(&self, commands: &Commands, images: &[&Image]) -> Result<vk::DescriptorSet> {
        images.iter().for_each(|image| commands.transition(image, Use::Storage));
        let descriptors =
            [0, 1, 2, 3, 4, 5].map(|place: usize| Descriptor::StorageImage(images[place.min(images.len() - 1)]));
        self.film_sets.borrow_mut().allocate("film", &descriptors)
    }
}
