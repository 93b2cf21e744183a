//! Submitting work, knowing when it has finished, and destroying what it no longer uses.

use super::{Checked, Gpu, Submission};
use crate::Result;
use ash::vk;
use std::time::Duration;

impl Gpu {
    /// Runs `destroy` once all that has been recorded so far has finished.
    pub(super) fn retire(&self, destroy: impl FnOnce(&ash::Device) + 'static) {
        let last_user = self.queue.submitted.get() + u64::from(self.queue.is_recording.get());
        self.queue.retired.borrow_mut().push_back((last_user, Box::new(destroy)));
    }

    fn destroy_retired(&self, finished: u64) {
        let next_unused = || self.queue.retired.borrow_mut().pop_front_if(|(last_user, _)| *last_user <= finished);
        while let Some((_, destroy)) = next_unused() {
            destroy(&self.device);
            self.live_objects.set(self.live_objects.get() - 1);
        }
    }

    fn finished(&self) -> Result<u64> {
        // SAFETY: the semaphore is a live timeline.
        unsafe { self.device.get_semaphore_counter_value(self.queue.timeline) }.checked("ask what has finished")
    }

    pub(super) fn begin_recording(&self) -> Result<vk::CommandBuffer> {
        assert!(!self.queue.is_recording.get(), "one command buffer is recorded at a time");
        let finished = self.finished()?;
        self.destroy_retired(finished);
        let mut recorders = self.queue.recorders.borrow_mut();
        let (_, pool, buffer) = match recorders.pop_front_if(|(last_user, ..)| *last_user <= finished) {
            Some(recorder) => recorder,
            None => self.new_recorder()?,
        };
        recorders.push_back((self.queue.submitted.get() + 1, pool, buffer));
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the pool's only buffer is new, or its last submission has finished.
        unsafe {
            self.device.reset_command_pool(pool, vk::CommandPoolResetFlags::empty()).checked("reset a command pool")?;
            self.device.begin_command_buffer(buffer, &info).checked("begin recording")?;
        }
        self.queue.is_recording.set(true);
        Ok(buffer)
    }

    fn new_recorder(&self) -> Result<(u64, vk::CommandPool, vk::CommandBuffer)> {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(self.adapter.queue_family);
        // SAFETY: the family is that of our queue. A pool with no buffer is unused, so it can be destroyed.
        let (pool, buffer) = unsafe {
            let pool = self.device.create_command_pool(&info, None).checked("make a command pool")?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let buffers = self.device.allocate_command_buffers(&info);
            (
                pool,
                buffers
                    .inspect_err(|_| self.device.destroy_command_pool(pool, None))
                    .checked("make a command buffer")?[0],
            )
        };
        self.name(pool, "command pool");
        self.name(buffer, "commands");
        Ok((0, pool, buffer))
    }

    pub(super) fn abandon_recording(&self) {
        self.queue.is_recording.set(false);
    }

    /// `presenting` holds the semaphore to wait for before drawing to a swapchain image, and the one to signal after.
    pub(super) fn submit(
        &self,
        buffer: vk::CommandBuffer,
        presenting: Option<[vk::Semaphore; 2]>,
    ) -> Result<Submission> {
        let number = self.queue.submitted.get() + 1;
        let at = |semaphore, stage| vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage);
        let mut waits = Vec::new();
        let mut signals = vec![at(self.queue.timeline, vk::PipelineStageFlags2::ALL_COMMANDS).value(number)];
        if let Some([acquired, drawn]) = presenting {
            waits.push(at(acquired, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
            signals.push(at(drawn, vk::PipelineStageFlags2::ALL_COMMANDS));
        }
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(buffer)];
        let info = vk::SubmitInfo2::default()
            .command_buffer_infos(&buffers)
            .wait_semaphore_infos(&waits)
            .signal_semaphore_infos(&signals);
        self.faults.inject("device-lost", vk::Result::ERROR_DEVICE_LOST).checked("submit commands")?;
        // SAFETY: the buffer is being recorded, and `retire` keeps all that it uses alive. `Gpu` is not `Sync`.
        unsafe {
            self.device.end_command_buffer(buffer).checked("end recording")?;
            self.device.queue_submit2(self.queue.raw, &[info], vk::Fence::null()).checked("submit commands")?;
        }
        self.queue.submitted.set(number);
        self.queue.is_recording.set(false);
        Ok(Submission(number))
    }

    /// Waits at most `patience`, and says whether the submission has finished.
    pub fn wait_for(&self, submission: Submission, patience: Duration) -> Result<bool> {
        let (semaphores, values) = ([self.queue.timeline], [submission.0]);
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        // SAFETY: the semaphore is a live timeline.
        match unsafe { self.device.wait_semaphores(&info, patience.as_nanos().try_into().unwrap_or(u64::MAX)) } {
            Err(vk::Result::TIMEOUT) => return Ok(false),
            other => other.checked("wait for the device")?,
        }
        self.destroy_retired(submission.0);
        Ok(true)
    }

    pub fn wait(&self, submission: Submission) -> Result<()> {
        self.wait_for(submission, Duration::MAX).map(drop)
    }

    pub fn wait_idle(&self) -> Result<()> {
        // SAFETY: no other thread uses the queue.
        unsafe { self.device.device_wait_idle() }.checked("wait for the device")?;
        self.destroy_retired(if self.queue.is_recording.get() { self.queue.submitted.get() } else { u64::MAX });
        Ok(())
    }

    pub(super) fn shut_down_queue(&self) {
        // This fails only on a lost device, whose objects are no longer in use either.
        let _ = self.wait_idle();
        self.destroy_retired(u64::MAX);
        // SAFETY: the queue is idle, and nothing else holds these.
        unsafe {
            for (_, pool, _) in self.queue.recorders.take() {
                self.device.destroy_command_pool(pool, None);
            }
            self.device.destroy_semaphore(self.queue.timeline, None);
        }
    }
}
