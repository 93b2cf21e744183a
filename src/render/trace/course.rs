//! All that is decided about a traced picture before any command is recorded.

use super::aiming::{Aiming, FEWEST_PHOTONS};
use super::world::World;
use crate::gpu::Capabilities;
use crate::render::shared::*;
use crate::render::{SampleRows, Shot};
use crate::scene::{Light, Scene};
use glam::UVec2;
use std::ops::Range;

/// Paths in one submission. A CPU's are to stay in its cache, and a GPU's to keep it busy.
const CPU_WAVE: u32 = 1 << 16;
const GPU_WAVE: u32 = 1 << 19;
/// A dispatch has a cost of its own, so a wave grows until each material has about this many paths.
const PATHS_A_GROUP: u32 = 4096;
/// How many sheets a path may pass, beside its bounces.
const SHEETS: u32 = 16;
/// The pixels between the taps of each level of the filter.
const FILTER_STEPS: [u32; 5] = [1, 2, 4, 8, 16];

/// One kind of work in a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Photons,
    Paths,
    MeasureNoise { channel: u32 },
    PoolNoise { channel: u32 },
    Wavelet { channel: u32, step: u32 },
    Merge { channel: u32 },
}

pub struct Course {
    pub size: UVec2,
    /// The variant's `TRACED`.
    pub features: u32,
    /// Of a wave.
    pub capacity: u32,
    pub aiming: Aiming,
    /// The surfaces that a path may meet.
    pub steps: u32,
    pub has_sheets: bool,
    pub is_transparent: bool,
}

pub fn shadowed_lamps<'a>(scene: &Scene, lights: &'a [Light]) -> impl Iterator<Item = &'a Light> {
    lights.iter().filter(|light| light.shadows && scene.settings.shadows)
}

pub fn glare_strength(scene: &Scene, world: &World) -> f32 {
    world.sky.map_or(0.0, |sky| sky.glare_strength * scene.environment.sky_light)
}

impl Course {
    pub fn new(shot: &Shot, world: &World, device: &Capabilities) -> Self {
        let (scene, settings, pixels) = (shot.scene, &shot.scene.settings, shot.size.element_product());
        let (has_glare, lights) = (glare_strength(scene, world) > 0.0, shot.lights(true));
        let has_sources =
            has_glare || shadowed_lamps(scene, &lights).any(|light| light.color.max_element() * light.intensity > 0.0);
        let has_caustics = has_sources && !world.photon_targets.is_empty() && settings.bounces > 1;
        let features = [
            (TRACE_SIZED_LAMPS, lights.iter().any(|light| light.size > 0.0)),
            (TRACE_CAUSTICS, has_caustics),
            (TRACE_GLARE, has_caustics && has_glare),
            (TRACE_GROUND, scene.environment.ground && settings.shadows),
            (TRACE_DENOISED, settings.denoise),
            (TRACE_PLAIN_BUFFERS, !device.has_long_texel_buffers()),
        ];
        let world_features = if settings.denoise { world.features } else { world.features & !TRACE_GLOSS };
        let least_wave = if device.is_cpu { CPU_WAVE } else { GPU_WAVE };
        let wave = (PATHS_A_GROUP * world.groups.len() as u32).clamp(least_wave, GPU_WAVE);
        let aiming = if has_caustics { Aiming::new(shot, world) } else { Aiming::default() };
        // Vulkan promises a storage buffer only 128 MiB, which the paths share with the photons.
        let room =
            if device.has_long_texel_buffers() { u32::MAX } else { device.max_storage_bytes / (16 * PATH_TEXELS) };
        let has_sheets = world.groups.iter().any(|group| group.is_sheet);
        Self {
            size: shot.size,
            features: bits_that_are_on(features) | world_features,
            capacity: wave
                .min(pixels)
                .min(room.saturating_sub(aiming.photon_count))
                .max(FEWEST_PHOTONS)
                .max(shot.size.x),
            aiming,
            steps: settings.bounces + 1 + if has_sheets { SHEETS } else { 0 },
            has_sheets,
            is_transparent: settings.transparent,
        }
    }

    pub fn has(&self, feature: u32) -> bool {
        self.features & feature != 0
    }

    pub fn channels(&self) -> impl Iterator<Item = u32> + use<> {
        let channels = [
            (CHANNEL_DIRECT, self.has(TRACE_DENOISED)),
            (CHANNEL_BOUNCED, self.has(TRACE_DENOISED)),
            (CHANNEL_GLOSSY, self.has(TRACE_GLOSS)),
            (CHANNEL_PAGE, self.is_transparent),
        ];
        channels.into_iter().filter(|&(_, is_there)| is_there).map(|(channel, _)| channel)
    }

    /// Each with its items (photons or the picture's rows), and the rows of a sample that stand for those.
    fn stages(&self, is_shown: bool) -> Vec<(Stage, u32, u32)> {
        let height = self.size.y;
        let mut stages = vec![
            (Stage::Photons, self.aiming.photon_count, self.aiming.photon_count.div_ceil(self.size.x)),
            (Stage::Paths, height, height),
        ];
        for channel in self.channels().filter(|_| is_shown) {
            if self.has(TRACE_DENOISED) {
                stages.push((Stage::MeasureNoise { channel }, height, height.div_ceil(32)));
                stages.push((Stage::PoolNoise { channel }, height, height.div_ceil(4)));
                stages.extend(FILTER_STEPS.map(|step| (Stage::Wavelet { channel, step }, height, height.div_ceil(8))));
            }
            stages.push((Stage::Merge { channel }, height, height.div_ceil(32)));
        }
        stages
    }

    pub fn sample_rows(&self) -> SampleRows {
        let [unshown, shown] = [false, true].map(|is_shown| self.stages(is_shown).iter().map(|stage| stage.2).sum());
        SampleRows { unshown, shown }
    }

    /// The work that these rows of a sample stand for, in pieces that each fit one wave.
    pub fn waves(&self, rows: Range<u32>, is_shown: bool) -> Vec<(Stage, Range<u32>)> {
        let (mut waves, mut first_row) = (Vec::new(), 0);
        for (stage, items, row_count) in self.stages(is_shown) {
            let item_at = |row: u32| {
                let rows_done = row.saturating_sub(first_row).min(row_count);
                (u64::from(rows_done) * u64::from(items) / u64::from(row_count.max(1))) as u32
            };
            let (start, end) = (item_at(rows.start), item_at(rows.end));
            let most = match stage {
                Stage::Photons => self.capacity,
                Stage::Paths => self.capacity / self.size.x,
                _ => GPU_WAVE / self.size.x,
            };
            let wave_count = (end - start).div_ceil(most).max(1);
            let each = (end - start).div_ceil(wave_count).max(1);
            waves.extend((start..end).step_by(each as usize).map(|start| (stage, start..end.min(start + each))));
            first_row += row_count;
        }
        waves
    }
}
