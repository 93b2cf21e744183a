//! Descriptor set layouts, and pools that grow.

use super::owned::Owned;
use super::{Buffer, Checked, Gpu, Image, Sampler, TexelBuffer, Use};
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
    /// An array, not for vertex shaders: a CPU driver prepares a vertex shader's images anew for each draw.
    Images(u32),
    Samplers(u32),
    /// The rest are for compute shaders only.
    Texels,
    StorageTexels,
    StorageBuffer,
    StorageImage,
}

/// What fills a binding. Fixed samplers need none, and are passed over.
#[derive(Clone, Copy)]
pub enum Descriptor<'a> {
    Uniform { buffer: &'a Buffer, offset: usize, size: usize },
    Image(&'a Image),
    Images(&'a [&'a Image]),
    Samplers(&'a [&'a Sampler]),
    Texels(&'a TexelBuffer),
    StorageBuffer(&'a Buffer),
    StorageImage(&'a Image),
}

pub struct SetLayout {
    pub(super) handle: Owned<vk::DescriptorSetLayout>,
    entries: Vec<Entry>,
}

struct Entry {
    size: vk::DescriptorPoolSize,
    is_fixed: bool,
}

impl SetLayout {
    pub fn new(gpu: &Rc<Gpu>, name: &str, bindings: &[Binding]) -> Result<Self> {
        let describe = |(index, binding)| {
            use vk::ShaderStageFlags as Stages;
            let entry = vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_count(1)
                .stage_flags(Stages::VERTEX | Stages::FRAGMENT | Stages::COMPUTE);
            let array = |kind, count| {
                entry.descriptor_type(kind).descriptor_count(count).stage_flags(Stages::FRAGMENT | Stages::COMPUTE)
            };
            let computed = |kind| entry.descriptor_type(kind).stage_flags(Stages::COMPUTE);
            match binding {
                Binding::Uniform => entry.descriptor_type(vk::DescriptorType::UNIFORM_BUFFER),
                Binding::FixedSampler(sampler) => entry
                    .descriptor_type(vk::DescriptorType::SAMPLER)
                    .immutable_samplers(std::slice::from_ref(&sampler.0.raw)),
                Binding::Image => entry.descriptor_type(vk::DescriptorType::SAMPLED_IMAGE),
                Binding::Images(count) => array(vk::DescriptorType::SAMPLED_IMAGE, count),
                Binding::Samplers(count) => array(vk::DescriptorType::SAMPLER, count),
                Binding::Texels => computed(vk::DescriptorType::UNIFORM_TEXEL_BUFFER),
                Binding::StorageTexels => computed(vk::DescriptorType::STORAGE_TEXEL_BUFFER),
                Binding::StorageBuffer => computed(vk::DescriptorType::STORAGE_BUFFER),
                Binding::StorageImage => computed(vk::DescriptorType::STORAGE_IMAGE),
            }
        };
        let entries: Vec<_> = (0..).zip(bindings.iter().copied()).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&entries);
        // SAFETY: the binding numbers differ, and the samplers are alive.
        let handle = Owned::new(gpu, name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;
        let summary = |it: &vk::DescriptorSetLayoutBinding| Entry {
            size: vk::DescriptorPoolSize { ty: it.descriptor_type, descriptor_count: it.descriptor_count },
            is_fixed: !it.p_immutable_samplers.is_null(),
        };
        Ok(Self { handle, entries: entries.iter().map(summary).collect() })
    }

    pub(super) fn count_of(&self, kind: vk::DescriptorType) -> u32 {
        self.entries.iter().filter(|entry| entry.size.ty == kind).map(|entry| entry.size.descriptor_count).sum()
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
        let for_all_sets = |entry: &Entry| entry.size.descriptor_count(sets * entry.size.descriptor_count);
        let sizes: Vec<_> = self.layout.entries.iter().map(for_all_sets).collect();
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

        let open = (0..).zip(&self.layout.entries).filter(|(_, entry)| !entry.is_fixed);
        assert_eq!(open.clone().count(), descriptors.len());
        for ((binding, Entry { size, .. }), descriptor) in open.zip(descriptors) {
            let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(binding).descriptor_type(size.ty);
            let image_info = |image: &&Image| {
                let info = vk::DescriptorImageInfo::default().image_layout(Use::Sampled.layout());
                image.view(None).map(|view| info.image_view(view))
            };
            let (buffers, images): (_, Vec<_>);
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
                    images = vec![image_info(&image)?];
                    write.image_info(&images)
                }
                Descriptor::StorageImage(image) => {
                    images = vec![image_info(&image)?.image_layout(Use::Storage.layout())];
                    write.image_info(&images)
                }
                Descriptor::StorageBuffer(buffer) => {
                    let range = buffer.size.min(gpu.capabilities.max_storage_bytes as usize) as u64;
                    buffers = [vk::DescriptorBufferInfo { buffer: buffer.handle.raw, offset: 0, range }];
                    write.buffer_info(&buffers)
                }
                Descriptor::Texels(texels) => write.texel_buffer_view(std::slice::from_ref(&texels.view.raw)),
                Descriptor::Images(list) => {
                    images = list.iter().map(image_info).collect::<Result<_>>()?;
                    write.image_info(&images)
                }
                Descriptor::Samplers(list) => {
                    images = list.iter().map(|it| vk::DescriptorImageInfo::default().sampler(it.0.raw)).collect();
                    write.image_info(&images)
                }
            };
            assert_eq!(write.descriptor_count, size.descriptor_count);
            // SAFETY: the set is new, so no command uses it yet.
            unsafe { gpu.device.update_descriptor_sets(&[write], &[]) };
        }
        Ok(set)
    }
}
