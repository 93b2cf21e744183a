//! One wave of paths from the eye, from their pixels to the film.

use super::recorder::Recorder;
use super::{rays, shade};
use crate::Result;
use crate::gpu::{Commands, Workgroups};
use crate::render::shared::*;
use glam::UVec2;

pub fn record(commands: &mut Commands, recorder: &Recorder, rows: WaveData) -> Result<()> {
    let course = recorder.course;
    let wave = WaveData { path_count: rows.row_count * course.size.x, ..rows };
    let threads = Workgroups::Grid(UVec2::new(wave.path_count.div_ceil(WORKGROUP_SIZE), 1));
    commands.pass("eye rays", |commands| recorder.dispatch(commands, &EYE_RAYS_COMP, wave, threads))?;
    for step in 0..course.steps {
        let wave = WaveData { step, ..wave };
        // A path that can scatter no more only collects what glows.
        let only_glow = step + 1 == course.steps && !course.has_sheets && step > 0;
        rays::shadows(commands, recorder, wave)?;
        rays::intersect(commands, recorder, wave)?;
        commands.pass("shade", |commands| {
            shade::plain(commands, recorder, wave, GROUP_MISSED, &MISS_COMP)?;
            shade::materials(commands, recorder, wave, |_, variant| {
                let glows = variant.emission || variant.ambient || variant.reflection == REFLECTION_UNLIT;
                (glows || !only_glow).then_some(if variant.layers == 0 { &SHADE_COMP } else { &SHADE_LAYERED_COMP })
            })
        })?;
    }
    rays::shadows(commands, recorder, wave)?;
    commands.pass("expose", |commands| recorder.dispatch(commands, &EXPOSE_COMP, wave, recorder.tiles(wave)))
}
