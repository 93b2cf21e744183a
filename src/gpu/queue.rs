//! The one queue, with what it has been given.

use super::Checked;
use crate::Result;
use ash::vk;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

/// The number of a submission. They finish in order, and the default has always finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Submission(pub(super) u64);

type Destructor = Box<dyn FnOnce(&ash::Device)>;

pub(super) struct Queue {
    pub raw: vk::Queue,
    /// Counts up to the last submission that has finished.
    pub timeline: vk::Semaphore,
    pub submitted: Cell<u64>,
    pub is_recording: Cell<bool>,
    /// Command buffers, each in a pool of its own, with the submission that last used them.
    pub recorders: RefCell<VecDeque<(u64, vk::CommandPool, vk::CommandBuffer)>>,
    /// What has been dropped, with the last submission that might use it.
    pub retired: RefCell<VecDeque<(u64, Destructor)>>,
}

impl Queue {
    pub fn new(device: &ash::Device, family: u32) -> Result<Self> {
        let mut kind = vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the device was opened with one queue of this family, and with timeline semaphores.
        let (raw, timeline) = unsafe { (device.get_device_queue(family, 0), device.create_semaphore(&info, None)) };
        Ok(Self {
            raw,
            timeline: timeline.checked("make a semaphore")?,
            submitted: Cell::new(0),
            is_recording: Cell::new(false),
            recorders: RefCell::default(),
            retired: RefCell::default(),
        })
    }
}
