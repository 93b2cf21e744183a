//! Makes a device pose as a poorer or a failing one, so that fallbacks and recovery can be run for real.
//! `docs/testing.md` lists the words.

use crate::{Error, Result};
use ash::vk;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// Clones count together, so a fault that has happened does not happen again to a new device.
#[derive(Clone, Default)]
pub struct Faults(Arc<Vec<(String, AtomicU32)>>);

const MASKS: [&str; 13] = [
    "full-device-heap",
    "gpu",
    "no-anisotropy",
    "no-msaa",
    "no-large-points",
    "no-timestamps",
    "no-d32",
    "no-r16",
    "small-images",
    "small-buffers",
    "16-samplers",
    "8-samplers",
    "srgb-surface",
];
const FAILURES: [&str; 4] = ["out-of-memory", "device-lost", "surface-lost", "out-of-date"];

const LIMITS: [&str; 2] = ["watchdog", "memory"];

impl Faults {
    pub fn from_environment() -> Result<Self> {
        Self::parse(&std::env::var("SHADELIGHT_FAULTS").unwrap_or_default())
    }

    /// Reads a list such as `no-msaa,device-lost=3`: the third submission fails.
    pub fn parse(list: &str) -> Result<Self> {
        let parse = |item: &str| match item.split_once('=') {
            None if MASKS.contains(&item) => Some((item.to_owned(), 0.into())),
            Some((name, count)) if FAILURES.contains(&name) || LIMITS.contains(&name) => {
                Some((name.to_owned(), count.parse::<u32>().ok()?.into()))
            }
            _ => None,
        };
        let unknown = |item| Error::InvalidOption(format!("SHADELIGHT_FAULTS has the unknown fault {item:?}"));
        let items = list.split(',').filter(|item| !item.is_empty());
        Ok(Self(Arc::new(items.map(|item| parse(item).ok_or_else(|| unknown(item))).collect::<Result<_>>()?)))
    }

    pub(super) fn has(&self, mask: &str) -> bool {
        self.0.iter().any(|(name, _)| name == mask)
    }

    pub(super) fn limit(&self, limit: &str) -> Option<u64> {
        self.0.iter().find(|(name, _)| name == limit).map(|(_, value)| value.load(Ordering::Relaxed).into())
    }

    /// Counts one call at which `failure` could happen, and fails with `code` if its turn has come.
    pub(super) fn inject(&self, failure: &str, code: vk::Result) -> ash::prelude::VkResult<()> {
        let count_down =
            |left: &AtomicU32| left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1));
        let due = self.0.iter().filter(|(name, left)| name == failure && count_down(left) == Ok(1)).count();
        if due > 0 { Err(code) } else { Ok(()) }
    }

    pub(super) fn mask_device(
        &self,
        properties: &mut vk::PhysicalDeviceProperties,
        features: &mut vk::PhysicalDeviceFeatures,
    ) {
        if self.has("gpu") {
            properties.device_type = vk::PhysicalDeviceType::DISCRETE_GPU;
        }
        let limits = &mut properties.limits;
        features.sampler_anisotropy &= u32::from(!self.has("no-anisotropy"));
        features.large_points &= u32::from(!self.has("no-large-points"));
        if self.has("no-msaa") {
            limits.framebuffer_color_sample_counts = vk::SampleCountFlags::TYPE_1;
        }
        for (_, count) in [("16-samplers", 16), ("8-samplers", 8)].into_iter().filter(|(mask, _)| self.has(mask)) {
            limits.max_per_stage_descriptor_samplers = count;
        }
        if self.has("small-buffers") {
            (limits.max_texel_buffer_elements, limits.max_storage_buffer_range) = (65_536, 2 << 20);
        }
        if self.has("small-images") {
            (limits.max_image_dimension2_d, limits.max_image_dimension_cube) = (512, 128);
        }
    }

    pub(super) fn mask_format(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> vk::FormatFeatureFlags {
        match format {
            vk::Format::D32_SFLOAT if self.has("no-d32") => vk::FormatFeatureFlags::empty(),
            vk::Format::R16_UNORM if self.has("no-r16") => vk::FormatFeatureFlags::empty(),

            _ => features,
        }
    }
}
