//! Compute dispatches.

use super::{Buffer, Commands, PipelineLayout, Pipelines, Shader, Use};
use crate::Result;
use ash::vk;
use glam::UVec2;

/// A compute shader with all that it reads. Its storage images must be in `Use::Storage`.
pub struct Kernel<'a, Push> {
    pub layout: &'a PipelineLayout,
    pub shader: &'static Shader,
    /// Specialization constants, by their ids.
    pub constants: Vec<u32>,
    pub sets: &'a [vk::DescriptorSet],
    pub push: Push,
}

/// How many workgroups run.
#[derive(Clone, Copy)]
pub enum Workgroups<'a> {
    Grid(UVec2),
    /// As three words say, which an earlier dispatch wrote this many bytes into the buffer.
    Stated(&'a Buffer, usize),
}

impl Commands {
    /// Each dispatch sees all that the ones before it wrote.
    pub fn dispatch<Push: bytemuck::Pod>(
        &mut self,
        pipelines: &Pipelines,
        kernel: &Kernel<Push>,
        workgroups: Workgroups,
    ) -> Result<()> {
        let (pipeline, is_new) = pipelines.get_compute(&self.gpu, kernel.layout, kernel.shader, &kernel.constants)?;
        self.built_pipeline |= is_new;
        self.make_room_for(super::work::DISPATCH_WORK)?;
        let (device, layout, point) = (&self.gpu.device, kernel.layout, vk::PipelineBindPoint::COMPUTE);
        // SAFETY: we are recording, outside any rendering. The pipeline, the sets and the range of push constants are
        // the layout's, and a buffer that states a size was made for that.
        unsafe {
            device.cmd_bind_pipeline(self.raw, point, pipeline);
            device.cmd_bind_descriptor_sets(self.raw, point, layout.handle.raw, 0, kernel.sets, &[]);
            device.cmd_push_constants(self.raw, layout.handle.raw, layout.stages, 0, bytemuck::bytes_of(&kernel.push));
            match workgroups {
                Workgroups::Grid(size) => device.cmd_dispatch(self.raw, size.x, size.y, 1),
                Workgroups::Stated(buffer, offset) => {
                    device.cmd_dispatch_indirect(self.raw, buffer.handle.raw, offset as u64)
                }
            }
        }
        self.memory_barrier(Use::Storage, Use::Storage);
        Ok(())
    }

    /// Sets a storage buffer to zero, between the dispatches before and after.
    pub fn clear(&self, buffer: &Buffer) {
        self.memory_barrier(Use::Storage, Use::CopyTarget);
        // SAFETY: we are recording, outside any rendering, and a storage buffer can be a transfer's target.
        unsafe { self.gpu.device.cmd_fill_buffer(self.raw, buffer.handle.raw, 0, vk::WHOLE_SIZE, 0) };
        self.memory_barrier(Use::CopyTarget, Use::Storage);
    }
}
