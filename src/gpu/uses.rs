//! What an image or a buffer is used for, and the stage, access and layout that this means.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Nothing,
    ColorTarget,
    DepthTarget,
    Sampled,
    /// Read and written by compute shaders. Of a buffer, also read for the size of a dispatch.
    Storage,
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
    pub(super) fn scope(self) -> (Stage, Access, Layout) {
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
            Self::Sampled => (
                Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER | Stage::COMPUTE_SHADER,
                Access::SHADER_READ,
                Layout::SHADER_READ_ONLY_OPTIMAL,
            ),
            Self::Storage => (
                Stage::COMPUTE_SHADER | Stage::DRAW_INDIRECT,
                Access::SHADER_READ | Access::SHADER_WRITE | Access::INDIRECT_COMMAND_READ,
                Layout::GENERAL,
            ),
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
            Self::Storage => vk::ImageUsageFlags::STORAGE,
            Self::CopySource => vk::ImageUsageFlags::TRANSFER_SRC,
            Self::CopyTarget => vk::ImageUsageFlags::TRANSFER_DST,
            Self::Nothing | Self::Acquired | Self::Presented | Self::Geometry | Self::HostRead => {
                vk::ImageUsageFlags::empty()
            }
        }
    }
}
