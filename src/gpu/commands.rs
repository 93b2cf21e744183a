//! A command buffer that is being recorded.

use super::{Gpu, PassTimer, Submission};
use crate::Result;
use ash::vk;
use std::rc::Rc;

/// `barrier.rs`, `transfer.rs`, `mip_chain.rs`, `rendering.rs` and `compute.rs` hold the commands. If one is dropped
/// without being submitted, the images that it touched no longer know their state and must be dropped too.
///
/// One may take several submissions, each through `submit_so_far`: after a pass that was slow for the host (below),
/// before the device would time out (`work.rs`), and when much is staged (`transfer.rs`).
pub struct Commands {
    pub gpu: Rc<Gpu>,
    pub(super) raw: vk::CommandBuffer,
    /// Bytes in staging buffers since the last submission.
    pub(super) staged: usize,
    pub(super) last_staged: Submission,
    pub(super) built_pipeline: bool,
    /// Since the last submission; see `work.rs`.
    pub(super) work: u64,
    /// False while drawing to a swapchain image, whose semaphores go with one submission.
    pub(super) may_split: bool,
    timer: Option<Rc<PassTimer>>,
    open_labels: Vec<String>,
}

impl Commands {
    pub fn begin(gpu: &Rc<Gpu>) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            raw: gpu.begin_recording()?,
            staged: 0,
            last_staged: Submission::default(),
            built_pipeline: false,
            work: 0,
            may_split: true,
            timer: None,
            open_labels: Vec::new(),
        })
    }

    /// Times the passes that follow. The last frame that `timer` timed must have finished.
    pub fn time_passes(&mut self, timer: &Rc<PassTimer>) -> Result<()> {
        self.timer = Some(timer.clone());
        timer.restart(self.raw)
    }

    /// Records a pass under a label, which captures show, and times it. It may end with an early submission.
    pub fn pass<T>(&mut self, name: &'static str, record: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.open_label(name);
        let result = record(self)?;
        self.close_label();
        if let Some(timer) = &self.timer {
            timer.mark_end_of(name, self.raw)?;
        }
        self.submit_early_after_slow_work()?;
        Ok(result)
    }

    /// Uploading and building pipelines are slow for the host. After a pass that did either, what has been recorded is
    /// submitted, so that the device gets on with it meanwhile.
    fn submit_early_after_slow_work(&mut self) -> Result<()> {
        let was_slow = self.staged > 0 || self.built_pipeline;
        if was_slow && self.open_labels.is_empty() && self.may_split {
            self.built_pipeline = false;
            self.submit_so_far()?;
        }
        Ok(())
    }

    pub(super) fn open_label(&mut self, name: &str) {
        self.begin_label(name);
        self.open_labels.push(name.into());
    }

    pub(super) fn close_label(&mut self) {
        self.open_labels.pop();
        self.end_label();
    }

    fn begin_label(&self, name: &str) {
        if let Some(debug_utils) = &self.gpu.debug_utils {
            let name = super::device::label(name);
            // SAFETY: we are recording.
            unsafe {
                debug_utils.cmd_begin_debug_utils_label(self.raw, &vk::DebugUtilsLabelEXT::default().label_name(&name))
            }
        }
    }

    fn end_label(&self) {
        if let Some(debug_utils) = &self.gpu.debug_utils {
            // SAFETY: we are recording, and each call follows a `begin_label`.
            unsafe { debug_utils.cmd_end_debug_utils_label(self.raw) }
        }
    }

    pub fn submit(self) -> Result<Submission> {
        self.send()
    }

    fn send(&self) -> Result<Submission> {
        if self.gpu.faults.limit("watchdog").is_some_and(|fatal_work| self.work > fatal_work) {
            return Err(crate::Error::DeviceLost);
        }
        self.gpu.submit(self.raw, None)
    }

    /// Submits what has been recorded, and goes on recording.
    pub fn submit_so_far(&mut self) -> Result<Submission> {
        // Each command buffer closes its labels, and the next opens them again.
        for _ in &self.open_labels {
            self.end_label();
        }
        let submission = self.send()?;
        self.raw = self.gpu.begin_recording()?;
        (self.staged, self.work) = (0, 0);
        for name in &self.open_labels {
            self.begin_label(name);
        }
        Ok(submission)
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        self.gpu.abandon_recording();
    }
}
