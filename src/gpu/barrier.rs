//! Barriers, stated as a change from one use to another.

use super::{Commands, Image, Use};
use ash::vk::{self};

impl Commands {
    /// A barrier from the image's last use to `next`. The last use may be in an earlier frame that is
    /// still running: a barrier covers all that was submitted before it.
    pub fn transition(&self, image: &Image, next: Use) {
        let last = image.last_use.replace(next);
        // Reads need no order, and a dispatch ends with a barrier of its own.
        let is_in_order = last == next && matches!(next, Use::Sampled | Use::CopySource | Use::Storage);
        if !is_in_order {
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
