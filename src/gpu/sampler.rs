//! Samplers.

use super::Gpu;
use super::owned::Owned;
use crate::Result;
use ash::vk;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerDescription {
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    pub uses_mips: bool,
    pub wrap: [vk::SamplerAddressMode; 2],
    pub anisotropy: u32,
    /// Whether it compares depths instead of returning them.
    pub compares: bool,
}

pub struct Sampler(pub(super) Owned<vk::Sampler>);

impl Sampler {
    pub fn new(gpu: &Rc<Gpu>, name: &str, description: SamplerDescription) -> Result<Self> {
        let anisotropy = description.anisotropy.min(gpu.capabilities.max_anisotropy);
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(description.magnify)
            .min_filter(description.minify)
            .mipmap_mode(if description.uses_mips {
                vk::SamplerMipmapMode::LINEAR
            } else {
                vk::SamplerMipmapMode::NEAREST
            })
            // The specification's way to keep the minifying filter while staying on level 0.
            .max_lod(if description.uses_mips { vk::LOD_CLAMP_NONE } else { 0.25 })
            .address_mode_u(description.wrap[0])
            .address_mode_v(description.wrap[1])
            .address_mode_w(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            // Outside a shadow map there is no caster: the far depth.
            .border_color(vk::BorderColor::FLOAT_OPAQUE_WHITE)
            .anisotropy_enable(anisotropy > 1)
            .max_anisotropy(anisotropy as f32)
            .compare_enable(description.compares)
            .compare_op(vk::CompareOp::LESS_OR_EQUAL);
        // SAFETY: anisotropy is within the device's limit, which is 1 without the feature.
        Owned::new(gpu, name, unsafe { gpu.device.create_sampler(&info, None) }).map(Self)
    }
}
