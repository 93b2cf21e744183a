//! Drawing into attachments, with dynamic rendering.

use super::draw_state::DrawState;
use super::pipeline::Target;
use super::{Buffer, Commands, Image, PipelineDescription, PipelineLayout, Pipelines, Use, work};
use crate::Result;
use ash::vk;
use glam::UVec2;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Attachment<'a> {
    pub image: &'a Image,
    pub level: u32,
    pub layer: u32,
    pub start: Start,
    /// Whether anything reads the image afterwards.
    pub keep: bool,
    /// Receives the mean of each pixel's samples.
    pub resolve: Option<&'a Image>,
}

/// What an attachment holds before the first draw.
#[derive(Clone, Copy)]
pub enum Start {
    /// Every pixel is about to be drawn.
    Anything,
    /// For depth, the first value.
    Cleared([f32; 4]),
    Unchanged,
}

impl<'a> Attachment<'a> {
    pub fn overwritten(image: &'a Image) -> Self {
        Self { image, level: 0, layer: 0, start: Start::Anything, keep: true, resolve: None }
    }

    pub fn cleared(image: &'a Image, value: f32) -> Self {
        Self { start: Start::Cleared([value; 4]), ..Self::overwritten(image) }
    }

    pub fn continued(image: &'a Image) -> Self {
        Self { start: Start::Unchanged, ..Self::overwritten(image) }
    }

    fn prepare(&self, commands: &Commands, usage: Use) -> Result<vk::RenderingAttachmentInfo<'static>> {
        commands.transition(self.image, usage);
        let (load_op, clear) = match self.start {
            Start::Anything => (vk::AttachmentLoadOp::DONT_CARE, [0.0; 4]),
            Start::Cleared(value) => (vk::AttachmentLoadOp::CLEAR, value),
            Start::Unchanged => (vk::AttachmentLoadOp::LOAD, [0.0; 4]),
        };
        let mut info = vk::RenderingAttachmentInfo::default()
            .image_view(self.image.view(Some((self.level, self.layer)))?)
            .image_layout(usage.layout())
            .load_op(load_op)
            .store_op(if self.keep { vk::AttachmentStoreOp::STORE } else { vk::AttachmentStoreOp::DONT_CARE })
            .clear_value(match usage {
                Use::DepthTarget => {
                    vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: clear[0], stencil: 0 } }
                }
                _ => vk::ClearValue { color: vk::ClearColorValue { float32: clear } },
            });
        if let Some(resolve) = self.resolve {
            commands.transition(resolve, usage);
            info = info
                .resolve_mode(vk::ResolveModeFlags::AVERAGE)
                .resolve_image_view(resolve.view(Some((0, 0)))?)
                .resolve_image_layout(usage.layout());
        }
        Ok(info)
    }
}

/// The commands that are allowed while attachments are bound. Dropping it ends the rendering.
pub struct Rendering<'a> {
    pub(super) commands: &'a mut Commands,
    pub(super) color_formats: Vec<vk::Format>,
    pub(super) depth_format: vk::Format,
    pub samples: u32,
    pub size: UVec2,
    pub rows: Range<u32>,
    attachments: (Vec<vk::RenderingAttachmentInfo<'static>>, Option<vk::RenderingAttachmentInfo<'static>>),
    /// Drawn by `draw_listed` since the device last caught up.
    listed_indices: usize,
    state: DrawState,
    /// False only if going on in a new submission has failed.
    is_open: bool,
}

impl Commands {
    /// Draws to all of the attachments, or only to the given rows.
    pub fn render_to(
        &mut self,
        colors: &[Attachment],
        depth: Option<Attachment>,
        rows: Option<Range<u32>>,
    ) -> Result<Rendering<'_>> {
        let first = colors.first().or(depth.as_ref()).expect("a rendering has an attachment");
        let size = first.image.description.level_size(first.level);
        let rows = rows.unwrap_or(0..size.y);
        self.make_room_for(u64::from(size.x) * rows.len() as u64 / work::PLAIN_PIXELS_A_TRIANGLE)?;
        let color_infos =
            colors.iter().map(|color| color.prepare(self, Use::ColorTarget)).collect::<Result<Vec<_>>>()?;
        let depth_info = depth.map(|depth| depth.prepare(self, Use::DepthTarget)).transpose()?;
        let mut rendering = Rendering {
            color_formats: colors.iter().map(|color| color.image.description.format).collect(),
            depth_format: depth.map_or(vk::Format::UNDEFINED, |depth| depth.image.description.format),
            samples: first.image.description.samples,
            size,
            rows,
            attachments: (color_infos, depth_info),
            listed_indices: 0,
            state: DrawState::default(),
            is_open: false,
            commands: self,
        };
        rendering.begin();
        rendering.set_viewport(UVec2::ZERO, size);
        Ok(rendering)
    }
}

impl Rendering<'_> {
    fn recorder(&self) -> (&ash::Device, vk::CommandBuffer) {
        (&self.commands.gpu.device, self.commands.raw)
    }

    /// Binds the pipeline that draws `description` into these attachments, with no culling.
    pub fn use_pipeline(&mut self, pipelines: &Pipelines, description: &PipelineDescription) -> Result<()> {
        let target = Target {
            color_formats: self.color_formats.clone(),
            depth_format: self.depth_format,
            samples: self.samples,
        };
        let (pipeline, is_new) = pipelines.get(&self.commands.gpu, target, description)?;
        self.commands.built_pipeline |= is_new;
        if self.state.pipeline != pipeline {
            let (device, raw) = self.recorder();
            // SAFETY: we are recording, and the pipeline was built for these attachments.
            unsafe { device.cmd_bind_pipeline(raw, vk::PipelineBindPoint::GRAPHICS, pipeline) };
            self.state.pipeline = pipeline;
        }
        self.set_culling(vk::CullModeFlags::NONE, false);
        Ok(())
    }

    fn begin(&mut self) {
        self.is_open = true;
        let ((device, raw), (colors, depth)) = (self.recorder(), &self.attachments);
        let area = vk::Rect2D {
            offset: vk::Offset2D { x: 0, y: self.rows.start as i32 },
            extent: vk::Extent2D { width: self.size.x, height: self.rows.len() as u32 },
        };
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(colors);
        // SAFETY: we are recording, outside any rendering, and each attachment is in its layout.
        unsafe {
            device.cmd_begin_rendering(raw, &depth.as_ref().map_or(info, |depth| info.depth_attachment(depth)));
            device.cmd_set_scissor(raw, 0, &[area]);
        }
    }

    fn end(&mut self) {
        self.is_open = false;
        let (device, raw) = self.recorder();
        // SAFETY: each call follows a `begin`.
        unsafe { device.cmd_end_rendering(raw) }
    }

    /// Makes the device finish what is drawn before it goes on. All attachments must be kept.
    fn catch_up(&mut self) {
        self.end();
        self.resume();
    }

    /// Goes on in a new submission, unless an attachment would lose what is drawn.
    fn make_room_for(&mut self, work: u64) -> Result<()> {
        let is_kept = |it: &vk::RenderingAttachmentInfo| it.store_op == vk::AttachmentStoreOp::STORE;
        if !self.commands.has_room_for(work) && self.attachments.0.iter().chain(&self.attachments.1).all(is_kept) {
            self.end();
            self.commands.submit_so_far()?;
            self.resume();
            self.state.bind_again(&self.commands.gpu.device, self.commands.raw);
        }
        self.commands.work += work;
        Ok(())
    }

    fn resume(&mut self) {
        [Use::ColorTarget, Use::DepthTarget].into_iter().for_each(|usage| self.commands.memory_barrier(usage, usage));
        self.attachments
            .0
            .iter_mut()
            .chain(&mut self.attachments.1)
            .for_each(|it| it.load_op = vk::AttachmentLoadOp::LOAD);
        self.begin();
    }

    /// Groups draws under a label, which captures show.
    pub fn labelled(&mut self, name: &str, record: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.commands.open_label(name);
        record(self)?;
        self.commands.close_label();
        Ok(())
    }

    pub fn set_viewport(&mut self, corner: UVec2, size: UVec2) {
        let (corner, size) = (corner.as_vec2(), size.as_vec2());
        let viewport =
            vk::Viewport { x: corner.x, y: corner.y, width: size.x, height: size.y, min_depth: 0.0, max_depth: 1.0 };
        self.state.viewport = viewport;
        let (device, raw) = self.recorder();
        // SAFETY: we are recording, and the viewport is dynamic in every pipeline.
        unsafe { device.cmd_set_viewport(raw, 0, &[viewport]) }
    }

    /// Holds until the next pipeline is chosen. A mirroring transform turns counter-clockwise into clockwise.
    pub fn set_culling(&mut self, culled: vk::CullModeFlags, is_mirrored: bool) {
        let front = if is_mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        self.state.culling = (culled, front);
        let (device, raw) = self.recorder();
        // SAFETY: we are recording, and both states are dynamic in every pipeline.
        unsafe {
            device.cmd_set_cull_mode(raw, culled);
            device.cmd_set_front_face(raw, front);
        }
    }

    pub fn set_depth_bias(&mut self, constant: f32, slope: f32) {
        self.state.depth_bias = Some([constant, slope]);
        let (device, raw) = self.recorder();
        // SAFETY: we are recording, and a clamp of 0 needs no feature.
        unsafe { device.cmd_set_depth_bias(raw, constant, 0.0, slope) }
    }

    pub fn bind_set(&mut self, layout: &PipelineLayout, index: u32, set: vk::DescriptorSet) {
        self.state.sets[index as usize] = Some((layout.handle.raw, set));
        let (device, raw) = self.recorder();
        // SAFETY: the set was allocated with the layout's set layout, and its pool is retired like any object.
        unsafe {
            device.cmd_bind_descriptor_sets(raw, vk::PipelineBindPoint::GRAPHICS, layout.handle.raw, index, &[set], &[])
        }
    }

    pub fn push(&mut self, layout: &PipelineLayout, constants: &impl bytemuck::Pod) {
        self.state.push_range = (layout.handle.raw, layout.stages);
        bytemuck::bytes_of(constants).clone_into(&mut self.state.constants);
        let (device, raw) = self.recorder();
        // SAFETY: the layout's range was sized for this type.
        unsafe { device.cmd_push_constants(raw, layout.handle.raw, layout.stages, 0, bytemuck::bytes_of(constants)) }
    }

    pub fn bind_vertices(&mut self, buffers: &[&Buffer]) {
        self.state.vertices = buffers.iter().map(|buffer| buffer.handle.raw).collect();
        let ((device, raw), handles) = (self.recorder(), &self.state.vertices);
        // SAFETY: we are recording, and the buffers were made for vertices.
        unsafe { device.cmd_bind_vertex_buffers(raw, 0, handles, &vec![0; handles.len()]) }
    }

    pub fn draw_indexed(&mut self, indices: &Buffer, range: Range<u32>, instances: Range<u32>) -> Result<()> {
        for [range, instances] in work::pieces(range, instances, self.commands.gpu.capabilities.work_limit) {
            self.make_room_for(range.len() as u64 * instances.len() as u64 / 3)?;
            let (device, raw) = self.recorder();
            // SAFETY: the range lies in the buffer, and a `Mesh` holds no index past its vertices.
            unsafe {
                device.cmd_bind_index_buffer(raw, indices.handle.raw, 0, vk::IndexType::UINT32);
                device.cmd_draw_indexed(
                    raw,
                    range.len() as u32,
                    instances.len() as u32,
                    range.start,
                    0,
                    instances.start,
                );
            }
        }
        Ok(())
    }

    /// Draws one instance by indices that serve only this once, on a CPU driver. That holds half a kilobyte for
    /// each triangle until it has drawn it, so now and then we let it catch up.
    pub fn draw_listed(&mut self, name: &str, indices: &[u32], instance: u32) -> Result<()> {
        const MOST_WAITING: usize = 3 * 100_000;
        for indices in indices.chunks(MOST_WAITING) {
            self.listed_indices += indices.len();
            if self.listed_indices > MOST_WAITING {
                self.catch_up();
                self.listed_indices = indices.len();
            }
            let buffer = Buffer::with_contents(
                &self.commands.gpu,
                name,
                vk::BufferUsageFlags::INDEX_BUFFER,
                bytemuck::cast_slice(indices),
            )?;
            self.draw_indexed(&buffer, 0..indices.len() as u32, instance..instance + 1)?;
        }
        Ok(())
    }

    /// Draws vertices that the shader makes from their numbers.
    pub fn draw(&self, vertex_count: u32) {
        let (device, raw) = self.recorder();
        // SAFETY: a pipeline with no vertex inputs is bound.
        unsafe { device.cmd_draw(raw, vertex_count, 1, 0, 0) }
    }
}

impl Drop for Rendering<'_> {
    fn drop(&mut self) {
        if self.is_open {
            self.end();
        }
    }
}
