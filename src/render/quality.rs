//! The quality that a scene gets on a device.

use super::shared::MAX_SHADOWS;
use crate::gpu::Capabilities;
use crate::scene::{LightKind, Scene};

/// A cut-out's sample mask is one word.
const MOST_SAMPLES: u32 = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Quality {
    pub msaa: u32,
    pub anisotropy: u32,
    pub shadow_size: u32,
    pub soft_shadow_taps: u32,
    /// What was asked for and had to be lowered.
    pub shortfalls: Vec<String>,
}

impl Quality {
    pub fn choose(scene: &Scene, device: &Capabilities) -> Self {
        let mut shortfalls = Vec::new();
        let mut choose = |what: &str, asked: Option<u32>, default: u32, allow: &dyn Fn(u32) -> u32| {
            let allowed = allow(asked.unwrap_or(default));
            if let Some(asked) = asked.filter(|&asked| asked != allowed) {
                shortfalls.push(format!("{what} {asked} is not available on {}; using {allowed}", device.name));
            }
            allowed
        };
        let shadowed = scene.all_lights().filter(|light| light.shadows && scene.settings.shadows);
        let most_maps: u32 = shadowed
            .clone()
            .take(MAX_SHADOWS as usize)
            .map(|light| if light.kind == LightKind::Directional { 1 } else { 6 })
            .sum();
        let settings = &scene.settings;
        // Anisotropic filtering on a CPU driver is ten times as slow, and blotchy.
        let anisotropy = choose("anisotropy", settings.anisotropy, if device.is_cpu { 1 } else { 16 }, &|it| {
            it.min(device.max_anisotropy)
        });
        let msaa = choose("msaa", settings.msaa, 4, &|it| device.sample_count(it.min(MOST_SAMPLES)));
        let default_shadow_size = if most_maps > 12 || (device.is_cpu && most_maps > 1) { 1024 } else { 2048 };
        let shadow_size =
            choose("shadow size", settings.shadow_size, default_shadow_size, &|it| it.min(device.max_target_side));
        if shadowed.count() > MAX_SHADOWS as usize {
            shortfalls.push(format!(
                "only the first {MAX_SHADOWS} lights with shadows cast them; set shadows = false on the others"
            ));
        }
        Self { msaa, anisotropy, shadow_size, soft_shadow_taps: if device.is_cpu { 12 } else { 32 }, shortfalls }
    }
}
