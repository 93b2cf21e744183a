//! Tracing the rays that the last pass has queued, and sorting their hits by material.

use super::recorder::Recorder;
use crate::Result;
use crate::gpu::{Commands, Workgroups};
use crate::render::shared::*;
use glam::UVec2;
use std::mem::offset_of;

const ONE_THREAD: Workgroups = Workgroups::Grid(UVec2::ONE);

pub fn count(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    recorder.dispatch(commands, &COUNT_RAYS_COMP, wave, ONE_THREAD)
}

/// Counts both queues, and settles the light that waits for a shadow ray.
pub fn shadows(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    commands.pass("shadow rays", |commands| {
        count(commands, recorder, wave)?;
        recorder.dispatch(commands, &SHADOW_RAYS_COMP, wave, recorder.stated(offset_of!(Tallies, shadow_rays)))
    })
}

pub fn intersect(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    /// Between two mirrors a wave stays full for as many steps as there are.
    const STEPS_A_SUBMISSION: u32 = 10;
    if wave.step % STEPS_A_SUBMISSION == STEPS_A_SUBMISSION - 1 {
        commands.submit_so_far()?;
    }
    let rays = recorder.stated(offset_of!(Tallies, rays));
    commands.pass("intersect", |commands| recorder.dispatch(commands, &INTERSECT_COMP, wave, rays))?;
    commands.pass("sort", |commands| {
        recorder.dispatch(commands, &COUNT_GROUPS_COMP, wave, ONE_THREAD)?;
        recorder.dispatch(commands, &SORT_COMP, wave, rays)
    })
}
