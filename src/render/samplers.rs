//! The samplers that a material's maps share.

use super::material_data::maps_in_use;
use super::shared::MAP_SAMPLERS;
use crate::gpu::SamplerDescription;
use crate::scene::{Filter, Map, Material, Wrap};
use ash::vk;

/// What a scene and a device say about every map.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Filtering {
    pub forced: Option<Filter>,
    pub anisotropy: u32,
}

pub struct SharedSamplers {
    /// From one to `MAP_SAMPLERS`.
    pub descriptions: Vec<SamplerDescription>,
    /// Four bits for each map, as in `variant.glsl`.
    pub choices: [u32; 3],
    /// Whether each map has just what it asks for.
    pub is_exact: bool,
}

impl SharedSamplers {
    pub fn of(material: &Material, filtering: Filtering) -> Self {
        let mut shared = Self { descriptions: Vec::new(), choices: [0; 3], is_exact: true };
        for (place, _, map) in maps_in_use(material) {
            let choice = shared.choose(match filtering.forced {
                Some(filter) => sampler_description(map.wrap, filter, filtering.anisotropy),
                None => own_sampler(map, filtering.anisotropy),
            });
            shared.choices[place as usize / 8] |= (choice as u32) << (place % 8 * 4);
        }
        if shared.descriptions.is_empty() {
            shared.descriptions.push(sampler_description([Wrap::Clamp; 2], Filter::Nearest, 1));
        }
        shared
    }

    fn choose(&mut self, wanted: SamplerDescription) -> usize {
        if let Some(same) = self.descriptions.iter().position(|it| *it == wanted) {
            return same;
        }
        if self.descriptions.len() < MAP_SAMPLERS as usize {
            self.descriptions.push(wanted);
            return self.descriptions.len() - 1;
        }
        // The wrong filter shows less than the wrong wrap.
        self.is_exact = false;
        self.descriptions.iter().position(|it| it.wrap == wanted.wrap).unwrap_or(0)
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
