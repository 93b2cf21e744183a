//! Materials on the device: their uniforms, textures, samplers and descriptor sets.

use super::bindings::{Layouts, Placeholders};
use super::shared::*;
use super::textures::{self, Usage};
use crate::Result;
use crate::gpu::{Buffer, Commands, Descriptor, DescriptorPools, Image, Sampler, SamplerDescription};
use crate::scene::{Alpha, Filter, Map, Material, Scene, Slot, Wrap};
use ash::vk;
use bytemuck::Zeroable;
use glam::Vec4;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

#[derive(Default)]
pub struct Materials {
    /// One for each of the scene's materials.
    pub sets: Vec<vk::DescriptorSet>,
    /// Counts the changes, so that shadow maps can tell when cut-outs may have changed.
    pub revision: u64,
    /// What the sets were made from. It also keeps the textures' addresses, which are keys, from being reused.
    source: (Vec<Material>, Option<Filter>, u32),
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
        let filter = scene.settings.filter;
        if (&self.source.0, self.source.1, self.source.2) == (&scene.materials, filter, anisotropy) {
            return Ok(());
        }
        let gpu = commands.gpu.clone();
        let sampler_key = |map: &Map| match filter {
            Some(filter) => sampler_description(map.wrap, filter, anisotropy),
            None => own_sampler(map, anisotropy),
        };
        let maps = || scene.materials.iter().flat_map(|material| &material.maps);
        let usages = || scene.materials.iter().flat_map(|it| it.maps.keys().map(|&slot| Usage::of(it, slot)));
        let wanted: std::collections::HashSet<_> = usages().map(Usage::key).collect();
        self.images.retain(|key, _| wanted.contains(key));
        for usage in usages() {
            if let Entry::Vacant(entry) = self.images.entry(usage.key()) {
                entry.insert(usage.upload(commands)?);
            }
        }
        let plain = sampler_description([Wrap::Clamp; 2], Filter::Nearest, 1);
        for description in maps().map(|(_, map)| sampler_key(map)).chain([plain]) {
            if let Entry::Vacant(entry) = self.samplers.entry(description) {
                entry.insert(Sampler::new(&gpu, "texture sampler", description)?);
            }
        }

        let size = size_of::<MaterialData>();
        let stride = size.next_multiple_of(gpu.capabilities.uniform_alignment as usize);
        let mut bytes = vec![0; stride * scene.materials.len()];
        for (place, material) in bytes.chunks_mut(stride).zip(&scene.materials) {
            place[..size].copy_from_slice(bytemuck::bytes_of(&material_data(material, filter)));
        }
        let buffer = Buffer::with_contents(&gpu, "materials", vk::BufferUsageFlags::UNIFORM_BUFFER, &bytes)?;
        let mut pools = DescriptorPools::new(&layouts.material);
        let make_set = |(index, material): (usize, &Material)| {
            let mut descriptors =
                [Descriptor::ImageWithSampler(&blank.flat, &self.samplers[&plain]); 1 + MAP_COUNT as usize];
            descriptors[0] = Descriptor::Uniform { buffer: &buffer, offset: index * stride, size };
            for (&slot, map) in &material.maps {
                descriptors[1 + map_number(slot) as usize] = Descriptor::ImageWithSampler(
                    &self.images[&Usage::of(material, slot).key()],
                    &self.samplers[&sampler_key(map)],
                );
            }
            pools.allocate(&format!("material {}", material.name), &descriptors)
        };
        self.sets = scene.materials.iter().enumerate().map(make_set).collect::<Result<_>>()?;
        self.storage = Some((buffer, pools));
        self.source = (scene.materials.clone(), filter, anisotropy);
        self.revision += 1;
        Ok(())
    }
}

pub fn map_number(slot: Slot) -> u32 {
    match slot {
        Slot::Diffuse => MAP_DIFFUSE,
        Slot::Specular => MAP_SPECULAR,
        Slot::Emission => MAP_EMISSION,
        Slot::Opacity => MAP_OPACITY,
        Slot::Normal => MAP_NORMAL,
        Slot::Bump => MAP_BUMP,
        Slot::Roughness => MAP_ROUGHNESS,
        Slot::Metallic => MAP_METALLIC,
        Slot::Occlusion => MAP_OCCLUSION,
        Slot::Ramp => MAP_RAMP,
        Slot::Shininess => MAP_SHININESS,
    }
}

fn own_sampler(map: &Map, anisotropy: u32) -> SamplerDescription {
    let plain = sampler_description(map.wrap, map.filter, anisotropy);
    SamplerDescription {
        magnify: if map.magnifies_nearest { vk::Filter::NEAREST } else { plain.magnify },
        minify: if map.minifies_nearest { vk::Filter::NEAREST } else { plain.minify },
        ..plain
    }
}

fn sampler_description(wrap: [Wrap; 2], filter: Filter, anisotropy: u32) -> SamplerDescription {
    let between_texels = if filter == Filter::Nearest { vk::Filter::NEAREST } else { vk::Filter::LINEAR };
    SamplerDescription {
        magnify: between_texels,
        minify: between_texels,
        uses_mips: filter.uses_mips(),
        wrap: wrap.map(|wrap| match wrap {
            Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
            Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        }),
        anisotropy: if filter == Filter::Anisotropic { anisotropy } else { 1 },
        compares: false,
    }
}

fn material_data(material: &Material, filter: Option<Filter>) -> MaterialData {
    let mask = material.maps.get(&Slot::Opacity).or(material.maps.get(&Slot::Diffuse));
    let mut maps = [MapData::zeroed(); MAP_COUNT as usize];
    for (&slot, map) in &material.maps {
        let transform = glam::Mat3::from(map.uv_transform());
        maps[map_number(slot) as usize] = MapData {
            u_row: transform.row(0),
            v_row: transform.row(1),
            uses_second_uv: map.uses_second_uv.into(),
            strength: if slot == Slot::Bump { map.strength * map.texture.height_range().1 } else { map.strength },
            channel: Vec4::AXES[map.channel as usize],
        };
    }
    MaterialData {
        diffuse: material.diffuse,
        opacity: material.opacity,
        specular: material.specular,
        shininess: material.shininess,
        ambient: material.ambient.unwrap_or(material.diffuse),
        cutoff: if let Alpha::Cutout(cutoff) = material.alpha { cutoff } else { 0.0 },
        emission: material.emission,
        metallic: material.metallic,
        reflectivity: material.reflectivity,
        roughness: material.roughness,
        subsurface_radius: material.subsurface_radius,
        subsurface: material.subsurface,
        transmission: material.transmission,
        ior: material.ior,
        mask_has_mips: mask.is_some_and(|map| filter.unwrap_or(map.filter).uses_mips()).into(),
        mask_is_shrunk: mask.is_some_and(|map| map.texture.is_shrunk()).into(),
        maps,
    }
}
