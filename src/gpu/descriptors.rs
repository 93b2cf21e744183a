//! Descriptor set layouts, and pools that grow.

use super::owned::Owned;
use super::{Buffer, Checked, Gpu, Image, Sampler, Use};
use crate::Result;
use ash::vk;
use std::rc::Rc;

/// One entry of a layout. Its binding number is its place in the list.
#[derive(Clone, Copy)]
pub enum Binding<'a> {
    Uniform,
    /// Part of the layout itself, as MoltenVK wants of comparison samplers. It must outlive the layout.
    FixedSampler(&'a Sampler),
    Image,
    ImageWithSampler,
}

/// What fills a binding. Fixed samplers need none, and are passed over.
#[derive(Clone, Copy)]
pub enum Descriptor<'a> {
    Uniform { buffer: &'a Buffer, offset: usize, size: usize },
    Image(&'a Image),
    ImageWithSampler(&'a Image, &'a Sampler),
}

pub struct SetLayout {
    pub(super) handle: Owned<vk::DescriptorSetLayout>,
    kinds: Vec<vk::DescriptorType>,
}

impl SetLayout {
    pub fn new(gpu: &Rc<Gpu>, name: &str, bindings: &[Binding]) -> Result<Self> {
        let describe = |(index, binding)| {
            let entry = vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::VERTEX | vk::ShaderStageFlags::FRAGMENT);
            match binding {
                Binding::Uniform => entry.descriptor_type(vk::DescriptorType::UNIFORM_BUFFER),
                Binding::FixedSampler(sampler) => entry
                    .descriptor_type(vk::DescriptorType::SAMPLER)
                    .immutable_samplers(std::slice::from_ref(&sampler.0.raw)),
                Binding::Image => entry.descriptor_type(vk::DescriptorType::SAMPLED_IMAGE),
                Binding::ImageWithSampler => entry.descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER),
            }
        };
        let entries: Vec<_> = (0..).zip(bindings.iter().copied()).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&entries);
        // SAFETY: the binding numbers differ, and the samplers are alive.
        let handle = Owned::new(gpu, name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;
        Ok(Self { handle, kinds: entries.iter().map(|entry| entry.descriptor_type).collect() })
    }
}

/// Sets of one layout. Each new pool is twice the size of the last. We count sets ourselves, so no
/// pool is ever asked for more than it holds, which drivers answer in different ways.
pub struct DescriptorPools {
    layout: Rc<SetLayout>,
    pools: Vec<Owned<vk::DescriptorPool>>,
    free_sets: u32,
}

impl DescriptorPools {
    pub fn new(layout: &Rc<SetLayout>) -> Self {
        Self { layout: layout.clone(), pools: Vec::new(), free_sets: 0 }
    }

    fn newest_capacity(&self) -> u32 {
        2 << self.pools.len().min(10)
    }

    fn grow(&mut self) -> Result<()> {
        let gpu = &self.layout.handle.gpu;
        let sets = 2 * self.newest_capacity();
        let sizes: Vec<_> =
            self.layout.kinds.iter().map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: sets }).collect();
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(sets).pool_sizes(&sizes);
        // SAFETY: no count is zero.
        self.pools.push(Owned::new(gpu, "descriptor pool", unsafe { gpu.device.create_descriptor_pool(&info, None) })?);
        self.free_sets = self.newest_capacity();
        Ok(())
    }

    /// Frees every set. The frames that use them must have finished.
    pub fn reset(&mut self) -> Result<()> {
        if let Some(pool) = self.pools.last() {
            // SAFETY: the caller has waited for the sets' last use.
            unsafe { pool.gpu.device.reset_descriptor_pool(pool.raw, Default::default()) }
                .checked("reset a descriptor pool")?;
            self.free_sets = self.newest_capacity();
        }
        Ok(())
    }

    pub fn allocate(&mut self, name: &str, descriptors: &[Descriptor]) -> Result<vk::DescriptorSet> {
        if self.free_sets == 0 {
            self.grow()?;
        }
        self.free_sets -= 1;
        let gpu = &self.layout.handle.gpu;
        let layouts = [self.layout.handle.raw];
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(self.pools[self.pools.len() - 1].raw)
            .set_layouts(&layouts);
        // SAFETY: the pool has room for one more set of this layout.
        let set = unsafe { gpu.device.allocate_descriptor_sets(&info) }.checked("allocate a descriptor set")?[0];
        gpu.name(set, name);

        let open = (0..).zip(&self.layout.kinds).filter(|(_, kind)| **kind != vk::DescriptorType::SAMPLER);
        assert_eq!(open.clone().count(), descriptors.len());
        for ((binding, &kind), descriptor) in open.zip(descriptors) {
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(binding).descriptor_type(kind);
            let image_info = |image: &Image, sampler| {
                image.view(None).map(|image_view| {
                    [vk::DescriptorImageInfo { sampler, image_view, image_layout: Use::Sampled.layout() }]
                })
            };
            let (buffers, images);
            let write = match *descriptor {
                Descriptor::Uniform { buffer, offset, size } => {
                    buffers = [vk::DescriptorBufferInfo {
                        buffer: buffer.handle.raw,
                        offset: offset as u64,
                        range: size as u64,
                    }];
                    write.buffer_info(&buffers)
                }
                Descriptor::Image(image) => {
                    images = image_info(image, vk::Sampler::null())?;
                    write.image_info(&images)
                }
                Descriptor::ImageWithSampler(image, sampler) => {
                    images = image_info(image, sampler.0.raw)?;
                    write.image_info(&images)
                }
            };
            // SAFETY: the set is new, so no command uses it yet.
            unsafe { gpu.device.update_descriptor_sets(&[write], &[]) };
        }
        Ok(set)
    }
}
