//! Materials on the device: their uniforms, textures, samplers and descriptor sets.

use super::bindings::{Layouts, Placeholders};
use super::material_data::{self, maps_in_use};
use super::samplers::{Filtering, SharedSamplers};
use super::shared::{MAP_COUNT, MAP_SAMPLERS, MaterialData};
use super::textures::{self, Usage};
use crate::Result;
use crate::gpu::{Buffer, Commands, Descriptor, DescriptorPools, Image, Sampler, SamplerDescription};
use crate::scene::{Map, Material, Scene, Slot};
use ash::vk;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

/// A descriptor set, and the constants with which a pipeline must read it.
pub struct DeviceMaterial {
    pub set: vk::DescriptorSet,
    pub maps: u32,
    /// These two are `MOVED_MAPS` and `PACKED_MAPS` of `variant.glsl`.
    pub moved_maps: u32,
    pub packed_maps: u32,
    pub samplers: [u32; 3],
    pub layers: u32,
}

#[derive(Default)]
pub struct Materials {
    /// One for each of the scene's materials.
    pub all: Vec<DeviceMaterial>,
    /// Counts the changes, so that shadow maps can tell when cut-outs may have changed.
    pub revision: u64,
    /// What the sets were made from. It also keeps the textures' addresses, which are keys, from being reused.
    source: (Vec<Material>, Filtering),
    storage: Option<(Buffer, DescriptorPools)>,
    images: HashMap<textures::Key, Image>,
    samplers: HashMap<SamplerDescription, Sampler>,
}

impl Materials {
    /// Any change makes new sets and a new buffer, since frames in flight still read the old ones.
    pub fn update(
        &mut self,
        commands: &mut Commands,
        layouts: &Layouts,
        blank: &Placeholders,
        scene: &Scene,
        anisotropy: u32,
    ) -> Result<()> {
        let filtering = Filtering { forced: scene.settings.filter, anisotropy };
        if (&self.source.0, self.source.1) == (&scene.materials, filtering) {
            return Ok(());
        }
        self.update_images(commands, &scene.materials)?;
        let gpu = commands.gpu.clone();
        let size = size_of::<MaterialData>();
        let stride = size.next_multiple_of(gpu.capabilities.uniform_alignment as usize);
        let mut bytes = vec![0; stride * scene.materials.len()];
        for (index, (place, material)) in bytes.chunks_mut(stride).zip(&scene.materials).enumerate() {
            place[..size].copy_from_slice(bytemuck::bytes_of(&material_data::of(index, material, filtering.forced)));
        }
        let buffer = Buffer::with_contents(&gpu, "materials", vk::BufferUsageFlags::UNIFORM_BUFFER, &bytes)?;

        let mut pools = DescriptorPools::new(&layouts.material);
        self.all.clear();
        for (index, material) in scene.materials.iter().enumerate() {
            let shared = SharedSamplers::of(material, filtering);
            for &description in &shared.descriptions {
                if let Entry::Vacant(entry) = self.samplers.entry(description) {
                    entry.insert(Sampler::new(&gpu, "texture sampler", description)?);
                }
            }
            let samplers = shared.descriptions.iter().map(|description| &self.samplers[description]);
            let samplers: Vec<_> = samplers.cycle().take(MAP_SAMPLERS as usize).collect();
            let mut images = [&blank.flat; MAP_COUNT as usize];
            let (mut maps, mut moved_maps, mut packed_maps) = (0, 0, 0);
            for (place, slot, map) in maps_in_use(material) {
                images[place as usize] = &self.images[&Usage::of(material, slot).key()];
                maps |= 1 << place;
                moved_maps |= u32::from(map.uv_transform() != glam::Affine2::IDENTITY) << place;
                packed_maps |= u32::from(is_packed_with_roughness(material, slot, map)) << place;
            }
            let uniforms = Descriptor::Uniform { buffer: &buffer, offset: index * stride, size };
            let descriptors = [uniforms, Descriptor::Images(&images), Descriptor::Samplers(&samplers)];
            self.all.push(DeviceMaterial {
                set: pools.allocate(&format!("material {}", material.name), &descriptors)?,
                maps,
                moved_maps,
                packed_maps,
                samplers: shared.choices,
                layers: material_data::layer_bits(material),
            });
        }
        self.storage = Some((buffer, pools));
        self.source = (scene.materials.clone(), filtering);
        self.revision += 1;
        Ok(())
    }

    /// Lets go of the images that the scene no longer has. `update` must follow.
    pub fn release(&mut self, scene: &Scene) {
        if self.source.0 != scene.materials {
            let wanted: HashSet<_> = usages(&scene.materials).map(Usage::key).collect();
            self.images.retain(|key, _| wanted.contains(key));
        }
    }

    fn update_images(&mut self, commands: &mut Commands, materials: &[Material]) -> Result<()> {
        for usage in usages(materials) {
            if let Entry::Vacant(entry) = self.images.entry(usage.key()) {
                entry.insert(usage.upload(commands)?);
            }
        }
        Ok(())
    }
}

/// Whether one lookup serves both, as it does for glTF's metallic map and often for its occlusion.
fn is_packed_with_roughness(material: &Material, slot: Slot, map: &Map) -> bool {
    let roughness = maps_in_use(material).find(|&(_, slot, _)| slot == Slot::Roughness);
    let reads_alike = |other: &Map| Map { channel: other.channel, strength: other.strength, ..map.clone() } == *other;
    matches!(slot, Slot::Metallic | Slot::Occlusion) && roughness.is_some_and(|(.., other)| reads_alike(other))
}

fn usages(materials: &[Material]) -> impl Iterator<Item = Usage<'_>> {
    materials.iter().flat_map(|it| maps_in_use(it).map(|(_, slot, _)| Usage::of(it, slot)))
}
