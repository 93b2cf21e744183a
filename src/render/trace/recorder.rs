//! What every traced pass records with.

use super::bindings::{TraceLayouts, TraceStreams};
use super::course::Course;
use super::film::Film;
use super::storage::Storage;
use super::world::World;
use crate::Result;
use crate::gpu::{Commands, Image, Kernel, Shader, Workgroups};
use crate::render::context::Context;
use crate::render::shared::{TILE_SIDE, Variant, WaveData};
use ash::vk::DescriptorSet;
use glam::UVec2;

pub struct Recorder<'a> {
    pub context: &'a Context<'a>,
    pub layouts: &'a TraceLayouts,
    pub streams: &'a TraceStreams,
    pub world: &'a World,
    pub course: &'a Course,
    pub storage: &'a Storage,
    pub film: &'a Film,
    /// The constants that all dispatches share.
    pub variant: Variant,
    /// The frame's, the film's as `expose.comp` has it, and the tracer's.
    pub sets: [DescriptorSet; 3],
}

impl Recorder<'_> {
    /// For a shader that reads no material.
    pub fn dispatch(
        &self,
        commands: &mut Commands,
        shader: &'static Shader,
        wave: WaveData,
        size: Workgroups,
    ) -> Result<()> {
        commands.dispatch(&self.context.tools.pipelines, &self.kernel(shader, wave), size)
    }

    /// The workgroups that an earlier pass has stated, at this place among the queues.
    pub fn stated(&self, place: usize) -> Workgroups<'_> {
        Workgroups::Stated(&self.storage.queues, place)
    }

    /// A thread for each pixel in the wave's rows.
    pub fn tiles(&self, wave: WaveData) -> Workgroups<'_> {
        Workgroups::Grid(UVec2::new(self.course.size.x, wave.row_count).map(|side| side.div_ceil(TILE_SIDE)))
    }

    /// Over the wave's rows, with the guides and these images in set 1.
    pub fn filter(
        &self,
        commands: &mut Commands,
        shader: &'static Shader,
        wave: WaveData,
        images: &[&Image],
    ) -> Result<()> {
        let film = self.streams.film_set(commands, &[&[&self.film.guides], images].concat())?;
        let kernel = Kernel { sets: &[self.sets[0], film, self.sets[2]], ..self.kernel(shader, wave) };
        commands.dispatch(&self.context.tools.pipelines, &kernel, self.tiles(wave))
    }

    fn kernel(&self, shader: &'static Shader, push: WaveData) -> Kernel<'_, WaveData> {
        Kernel { layout: &self.layouts.filming, shader, constants: self.variant.constants(), sets: &self.sets, push }
    }
}
