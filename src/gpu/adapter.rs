//! Finding the physical devices and choosing among them.

use super::Checked;
use super::instance::Instance;
use super::loader::driver_advice;
use crate::{Error, Result};
use ash::vk;
use std::env::consts::OS;
use std::ffi::CStr;

/// What we use of Vulkan 1.3. RenderDoc presents some 1.3 devices as 1.2 with these, lavapipe among them.
pub(super) const EXTENSIONS_FOR_1_2: [&CStr; 3] =
    [ash::khr::dynamic_rendering::NAME, ash::khr::synchronization2::NAME, ash::ext::extended_dynamic_state::NAME];
/// What the frame's set and a material's hold together. Vulkan promises only 16.
const IMAGES_IN_A_STAGE: u32 = 32;

/// A physical device, as `shadelight devices` lists it.
#[derive(Clone, Debug, Default)]
pub struct Adapter {
    pub index: usize,
    pub name: String,
    pub kind: vk::PhysicalDeviceType,
    pub api_version: u32,
    /// Why it cannot be used.
    pub obstacle: Option<String>,
    pub(super) raw: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) timestamp_bits: u32,
    pub(super) is_portability_subset: bool,
}

impl Adapter {
    pub fn kind_name(&self) -> &'static str {
        self.rank_and_kind().1
    }

    fn rank_and_kind(&self) -> (u32, &'static str) {
        match self.kind {
            vk::PhysicalDeviceType::DISCRETE_GPU => (0, "discrete GPU"),
            vk::PhysicalDeviceType::INTEGRATED_GPU => (1, "integrated GPU"),
            vk::PhysicalDeviceType::VIRTUAL_GPU => (2, "virtual GPU"),
            vk::PhysicalDeviceType::CPU => (4, "CPU"),
            _ => (3, "other"),
        }
    }

    pub fn version(&self) -> String {
        format!("{}.{}", vk::api_version_major(self.api_version), vk::api_version_minor(self.api_version))
    }
}

pub fn list_devices() -> Result<Vec<Adapter>> {
    find(&Instance::new(None, false, None)?, None)
}

pub(super) fn find(instance: &Instance, surface: Option<vk::SurfaceKHR>) -> Result<Vec<Adapter>> {
    // SAFETY: the instance is alive.
    let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
        // What the loader says when there are drivers, but none finds its hardware.
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        other => other.checked("list its devices")?,
    };
    if devices.is_empty() {
        return Err(Error::Device(format!("there is no Vulkan device; {}", driver_advice(OS))));
    }
    Ok(devices.into_iter().enumerate().map(|(index, raw)| inspect(instance, index, raw, surface)).collect())
}

fn inspect(instance: &Instance, index: usize, raw: vk::PhysicalDevice, surface: Option<vk::SurfaceKHR>) -> Adapter {
    // SAFETY: `raw` was listed by this instance.
    let (properties, families, extensions) = unsafe {
        (
            instance.raw.get_physical_device_properties(raw),
            instance.raw.get_physical_device_queue_family_properties(raw),
            instance.raw.enumerate_device_extension_properties(raw).unwrap_or_default(),
        )
    };
    let has = |name: &CStr| extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let presents = |family: u32| {
        surface.is_none_or(|surface| {
            // SAFETY: the surface is alive and `family` is one of this device's.
            let answer = unsafe { instance.surfaces().get_physical_device_surface_support(raw, family, surface) };
            has(ash::khr::swapchain::NAME) && answer == Ok(true)
        })
    };
    let mut drawing = (0u32..)
        .zip(&families)
        .filter(|(_, family)| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE));
    let can_draw = drawing.clone().next().is_some();
    let family = drawing.find(|(index, _)| presents(*index));
    let is_recent = properties.api_version >= vk::API_VERSION_1_3
        || (properties.api_version >= vk::API_VERSION_1_2 && EXTENSIONS_FOR_1_2.into_iter().all(has));
    let obstacle = match family {
        _ if !is_recent => Some("it lacks Vulkan 1.3; a newer driver may have it"),
        _ if properties.limits.max_per_stage_descriptor_sampled_images < IMAGES_IN_A_STAGE => {
            Some("it allows a shader too few images")
        }
        None if can_draw => Some("it cannot present to this window"),
        None => Some("it has no graphics queue"),
        Some(_) => None,
    };
    Adapter {
        index,
        name: properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
        kind: properties.device_type,
        api_version: properties.api_version,
        obstacle: obstacle.map(Into::into),
        raw,
        queue_family: family.map_or(0, |(index, _)| index),
        timestamp_bits: family.map_or(0, |(_, family)| family.timestamp_valid_bits),
        is_portability_subset: has(ash::khr::portability_subset::NAME),
    }
}

/// The usable devices that match `wanted` (an index, or part of a name), best first.
pub(super) fn candidates(adapters: &[Adapter], wanted: Option<&str>) -> Result<Vec<Adapter>> {
    let matches = |adapter: &&Adapter| match wanted.map(|wanted| (wanted, wanted.parse::<usize>())) {
        None => true,
        // A larger number is part of a name, as in "4090".
        Some((_, Ok(index))) if index < 10 => adapter.index == index,
        Some((name, _)) => adapter.name.to_lowercase().contains(&name.to_lowercase()),
    };
    let mut usable: Vec<_> = adapters.iter().filter(matches).filter(|it| it.obstacle.is_none()).cloned().collect();
    usable.sort_by_key(|adapter| adapter.rank_and_kind().0);
    if !usable.is_empty() {
        return Ok(usable);
    }
    let describe = |adapter: &Adapter| match &adapter.obstacle {
        Some(obstacle) => format!("{} {} ({obstacle})", adapter.index, adapter.name),
        None => format!("{} {}", adapter.index, adapter.name),
    };
    let list = adapters.iter().map(describe).collect::<Vec<_>>().join("; ");
    Err(Error::Device(match wanted {
        Some(wanted) => format!("no usable Vulkan device matches {wanted:?}; there are: {list}"),
        None => format!("no Vulkan device can be used: {list}; {}", driver_advice(OS)),
    }))
}
