//! Shading hits one material at a time, with the rasterizer's own descriptor set and variant for it.

use super::recorder::Recorder;
use super::storage::place_of_group;
use super::world::Group;
use crate::Result;
use crate::gpu::{Commands, Kernel, Shader};
use crate::render::raster::surfaces;
use crate::render::shared::*;

/// `shader_for` gives `None` for a group that is to be passed over.
pub fn materials(
    commands: &mut Commands,
    recorder: &Recorder,
    wave: WaveData,
    shader_for: impl Fn(&Group, &Variant) -> Option<&'static Shader>,
) -> Result<()> {
    let context = recorder.context;
    for (number, group) in (FIRST_MATERIAL_GROUP..).zip(&recorder.world.groups) {
        let mut variant = surfaces::variant(context, recorder.variant, &group.object);
        variant.traced |= bits_that_are_on([(TRACE_FOCUSING, group.focuses), (TRACE_SHEET, group.is_sheet)]);
        let Some(shader) = shader_for(group, &variant) else { continue };
        let kernel = Kernel {
            layout: &recorder.layouts.shading,
            shader,
            constants: variant.constants(),
            sets: &[recorder.sets[0], context.resources.materials.all[group.object.material].set, recorder.sets[2]],
            push: WaveData { group: number, ..wave },
        };
        commands.dispatch(&context.tools.pipelines, &kernel, recorder.stated(place_of_group(number)))?;
    }
    Ok(())
}

/// One of the groups that have no material.
pub fn plain(
    commands: &mut Commands,
    recorder: &Recorder,
    wave: WaveData,
    group: u32,
    shader: &'static Shader,
) -> Result<()> {
    recorder.dispatch(commands, shader, WaveData { group, ..wave }, recorder.stated(place_of_group(group)))
}
