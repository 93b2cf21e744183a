//! One wave of photons, from the lamps and the sky's glare to where they land.

use super::recorder::Recorder;
use super::{rays, shade};
use crate::Result;
use crate::gpu::{Commands, Workgroups};
use crate::render::shared::*;
use bytemuck::Zeroable;
use glam::UVec2;
use std::ops::Range;

pub fn record(commands: &mut Commands, recorder: &Recorder, photons: Range<u32>) -> Result<()> {
    if photons.start == 0 {
        commands.clear(&recorder.storage.buckets);
    }
    let first_path = recorder.course.capacity + photons.start;
    let wave = WaveData { first_path, path_count: photons.len() as u32, ..WaveData::zeroed() };
    let threads = Workgroups::Grid(UVec2::new(wave.path_count.div_ceil(WORKGROUP_SIZE), 1));
    commands.pass("photons", |commands| recorder.dispatch(commands, &PHOTON_RAYS_COMP, wave, threads))?;
    // One bounce is left for the surface that gathers them.
    for step in 0..recorder.course.steps - 1 {
        let wave = WaveData { step, ..wave };
        commands.pass("photons", |commands| rays::count(commands, recorder, wave))?;
        rays::intersect(commands, recorder, wave)?;
        commands.pass("photons", |commands| {
            shade::plain(commands, recorder, wave, GROUP_MISSED, &LAND_PHOTONS_COMP)?;
            shade::plain(commands, recorder, wave, GROUP_LANDED, &LAND_PHOTONS_COMP)?;
            shade::materials(commands, recorder, wave, |group, _| {
                (group.focuses || group.is_sheet).then_some(&STEER_PHOTONS_COMP)
            })
        })?;
    }
    Ok(())
}
