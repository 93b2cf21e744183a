//! Barriers, stated as a change from one use to another.

use super::{Commands, Image};
use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Nothing,
    ColorTarget,
    DepthTarget,
    Sampled,
    CopySource,
    CopyTarget,
    /// A swapchain image whose acquire semaphore the submission waits for.
    Acquired,
    Presented,
    /// Of buffers only.
    Geometry,
    HostRead,
}

impl Use {
    fn scope(self) -> (Stage, Access, Layout) {
        match self {
            Self::Nothing => (Stage::NONE, Access::NONE, Layout::UNDEFINED),
            Self::ColorTarget => (
                Stage::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
            ),
            Self::DepthTarget => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            ),
            // ground.vert reads the sky.
            Self::Sampled => {
                (Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL)
            }
            Self::CopySource => (Stage::ALL_TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL),
            Self::CopyTarget => (Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
            Self::Acquired => (Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::UNDEFINED),
            Self::Presented => (Stage::ALL_COMMANDS, Access::NONE, Layout::PRESENT_SRC_KHR),
            Self::Geometry => {
                (Stage::VERTEX_INPUT, Access::VERTEX_ATTRIBUTE_READ | Access::INDEX_READ, Layout::UNDEFINED)
            }
            Self::HostRead => (Stage::HOST, Access::HOST_READ, Layout::UNDEFINED),
        }
    }

    pub(super) fn layout(self) -> Layout {
        self.scope().2
    }

    pub(super) fn usage(self) -> vk::ImageUsageFlags {
        match self {
            Self::ColorTarget => vk::ImageUsageFlags::COLOR_ATTACHMENT,
            Self::DepthTarget => vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            Self::Sampled => vk::ImageUsageFlags::SAMPLED,
            Self::CopySource => vk::ImageUsageFlags::TRANSFER_SRC,
            Self::CopyTarget => vk::ImageUsageFlags::TRANSFER_DST,
            Self::Nothing | Self::Acquired | Self::Presented | Self::Geometry | Self::HostRead => {
                vk::ImageUsageFlags::empty()
            }
        }
    }
}

impl Commands {
    /// A barrier from the image's last use to `next`. The last use may be in an earlier frame that is
    /// still running: a barrier covers all that was submitted before it.
    pub fn transition(&self, image: &Image, next: Use) {
        let last = image.last_use.replace(next);
        let only_reads = last == next && matches!(next, Use::Sampled | Use::CopySource);
        if !only_reads {
            self.image_barrier(image, image.description.whole(), last, next);
        }
    }

    pub(super) fn image_barrier(&self, image: &Image, range: vk::ImageSubresourceRange, from: Use, to: Use) {
        let ((src_stage, src_access, old_layout), (dst_stage, dst_access, new_layout)) = (from.scope(), to.scope());
        let barriers = [vk::ImageMemoryBarrier2::default()
            .image(image.raw)
            .subresource_range(range)
            .src_stage_mask(src_stage)
            .src_access_mask(src_access)
            .old_layout(old_layout)
            .dst_stage_mask(dst_stage)
            .dst_access_mask(dst_access)
            .new_layout(new_layout)];
        self.barrier(&vk::DependencyInfo::default().image_memory_barriers(&barriers));
    }

    pub(super) fn memory_barrier(&self, from: Use, to: Use) {
        let ((src_stage, src_access, _), (dst_stage, dst_access, _)) = (from.scope(), to.scope());
        let barriers = [vk::MemoryBarrier2::default()
            .src_stage_mask(src_stage)
            .src_access_mask(src_access)
            .dst_stage_mask(dst_stage)
            .dst_access_mask(dst_access)];
        self.barrier(&vk::DependencyInfo::default().memory_barriers(&barriers));
    }

    fn barrier(&self, dependency: &vk::DependencyInfo) {
        // SAFETY: we are recording, and outside any rendering, which borrows `self` mutably.
        unsafe { self.gpu.device.cmd_pipeline_barrier2(self.raw, dependency) }
    }
}
