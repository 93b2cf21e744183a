//! Presenting to a window.

use super::owned::Owned;
use super::{Checked, Commands, FRAMES_IN_FLIGHT, Gpu, Image, ImageDescription, Submission, Use};
use crate::{Error, Result};
use ash::{khr, vk};
use glam::UVec2;
use std::rc::Rc;
use std::sync::Arc;
use winit::window::Window;

pub struct Swapchain {
    pub format: vk::SurfaceFormatKHR,
    raw: vk::SwapchainKHR,
    surface: vk::SurfaceKHR,
    /// Each image has its own "drawn" semaphore: only acquiring it again shows that presenting is done with that.
    images: Vec<(Image, Owned<vk::Semaphore>)>,
    /// One "acquired" semaphore for each frame in flight, with the submission that last waited for it.
    acquires: std::collections::VecDeque<(Owned<vk::Semaphore>, Submission)>,
    /// The window's size when the images were made. `None` when they must be made again.
    made_for: Option<UVec2>,
    functions: khr::swapchain::Device,
    window: Arc<Window>,
    gpu: Rc<Gpu>,
}

impl Swapchain {
    pub fn new(gpu: &Rc<Gpu>, window: &Arc<Window>) -> Result<Self> {
        let mut swapchain = Self {
            format: vk::SurfaceFormatKHR::default(),
            raw: vk::SwapchainKHR::null(),
            surface: vk::SurfaceKHR::null(),
            images: Vec::new(),
            acquires: (0..FRAMES_IN_FLIGHT)
                .map(|_| Ok((semaphore(gpu, "image acquired")?, Submission::default())))
                .collect::<Result<_>>()?,
            made_for: None,
            functions: khr::swapchain::Device::new(&gpu.instance.raw, &gpu.device),
            window: window.clone(),
            gpu: gpu.clone(),
        };
        swapchain.renew_surface()?;
        Ok(swapchain)
    }

    /// Whether the hardware encodes what is drawn.
    pub fn is_srgb(&self) -> bool {
        matches!(
            self.format.format,
            vk::Format::B8G8R8A8_SRGB | vk::Format::R8G8B8A8_SRGB | vk::Format::A8B8G8R8_SRGB_PACK32
        )
    }

    /// Has `record` draw the next image, and presents it. Returns `None` if there is no image to draw
    /// just now, because the window is minimized or has changed.
    pub fn present(&mut self, record: impl FnOnce(&mut Commands, &Image) -> Result<()>) -> Result<Option<Submission>> {
        let size = UVec2::from(<(u32, u32)>::from(self.window.inner_size()));
        if self.made_for != Some(size) {
            self.renew_images(size)?;
        }
        if self.made_for.is_none() {
            return Ok(None);
        }
        self.acquires.rotate_left(1);
        let (acquired, last_wait) = (self.acquires[0].0.raw, self.acquires[0].1);
        self.gpu.wait(last_wait)?;
        let faults = &self.gpu.faults;
        let answer = faults
            .inject("surface-lost", vk::Result::ERROR_SURFACE_LOST_KHR)
            .and(faults.inject("out-of-date", vk::Result::ERROR_OUT_OF_DATE_KHR))
            // SAFETY: the last wait on this semaphore has finished, and we hold no other image.
            .and_then(|()| unsafe {
                self.functions.acquire_next_image(self.raw, u64::MAX, acquired, vk::Fence::null())
            });
        let Some((index, _)) = self.survive(answer)? else { return Ok(None) };

        let (image, drawn) = &self.images[index as usize];
        image.last_use.set(Use::Acquired);
        let mut commands = Commands::begin(&self.gpu)?;
        commands.may_split = false;
        record(&mut commands, image)?;
        commands.transition(image, Use::Presented);
        let submission = self.gpu.submit(commands.raw, Some([acquired, drawn.raw]))?;
        self.acquires[0].1 = submission;

        let (waits, swapchains, indices) = ([drawn.raw], [self.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // Wayland then holds back the next redraw until the window can take it, where presenting would block.
        self.window.pre_present_notify();
        // SAFETY: we acquired this image, and the submission leaves it ready and signals the semaphore.
        let answer = unsafe { self.functions.queue_present(self.gpu.queue.raw, &info) };
        let is_suboptimal = self.survive(answer)?;
        if is_suboptimal == Some(true) {
            self.made_for = None;
        }
        Ok(is_suboptimal.map(|_| submission))
    }

    /// Turns the errors from which a swapchain recovers into `None`.
    fn survive<T>(&mut self, answer: ash::prelude::VkResult<T>) -> Result<Option<T>> {
        match answer {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
            Err(vk::Result::ERROR_SURFACE_LOST_KHR) => {
                log::warn!("the window's surface was lost; making a new one");
                self.renew_surface()?;
            }
            other => return other.map(Some).checked("present"),
        }
        Ok(None)
    }

    fn renew_surface(&mut self) -> Result<()> {
        self.destroy_surface();
        let (surfaces, adapter) = (self.gpu.instance.surfaces(), &self.gpu.adapter);
        // SAFETY: we hold the window and the instance until `drop` has destroyed the surface.
        let (supported, formats) = unsafe {
            self.surface = self.gpu.instance.create_surface(&self.window)?;
            (
                surfaces.get_physical_device_surface_support(adapter.raw, adapter.queue_family, self.surface),
                surfaces.get_physical_device_surface_formats(adapter.raw, self.surface),
            )
        };
        let mut formats = formats.checked("ask about the window")?;
        if self.gpu.faults.has("srgb-surface") {
            formats.retain(|offer| offer.format == vk::Format::B8G8R8A8_SRGB);
        }
        let format = choose_format(&formats).filter(|_| supported == Ok(true));
        self.format = format.ok_or_else(|| Error::Device(format!("{} cannot present to this window", adapter.name)))?;
        Ok(())
    }

    fn renew_images(&mut self, window_size: UVec2) -> Result<()> {
        self.destroy_images();
        // A new scale factor always comes here, since it changes the window's size in pixels.
        #[cfg(target_os = "macos")]
        super::metal::follow_scale_factor(&self.window);
        // SAFETY: the surface is alive, and the device supports it.
        let answer = unsafe {
            self.gpu.instance.surfaces().get_physical_device_surface_capabilities(self.gpu.adapter.raw, self.surface)
        };
        let Some(offer) = self.survive(answer)? else { return Ok(()) };
        let Some(size) = choose_size(&offer, window_size) else { return Ok(()) };
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count(choose_image_count(&offer))
            .image_format(self.format.format)
            .image_color_space(self.format.color_space)
            .image_extent(super::extent(size))
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(choose_transform(&offer))
            .composite_alpha(choose_composite_alpha(&offer))
            .present_mode(vk::PresentModeKHR::FIFO) // the only mode that every device has
            .clipped(true);
        // SAFETY: each value comes from the surface's offer, and the surface has no other swapchain.
        let answer = unsafe { self.functions.create_swapchain(&info, None) };
        let Some(raw) = self.survive(answer)? else { return Ok(()) };
        self.raw = raw;
        // SAFETY: the swapchain is alive.
        for raw in unsafe { self.functions.get_swapchain_images(raw) }.checked("list the swapchain's images")? {
            self.gpu.name(raw, "window");
            let description = ImageDescription::new(size, self.format.format, &[Use::ColorTarget]);
            self.images
                .push((Image::borrowed(&self.gpu, "window", raw, description), semaphore(&self.gpu, "image drawn")?));
        }
        self.made_for = Some(window_size);
        Ok(())
    }

    fn destroy_images(&mut self) {
        self.images.clear();
        self.made_for = None;
        // This fails only on a lost device, which no longer uses the images either.
        let _ = self.gpu.wait_idle();
        // SAFETY: the device is idle, and a null handle is allowed.
        unsafe { self.functions.destroy_swapchain(std::mem::take(&mut self.raw), None) };
    }

    fn destroy_surface(&mut self) {
        self.destroy_images();
        // SAFETY: its swapchain is gone, and a null handle is allowed.
        unsafe { self.gpu.instance.surfaces().destroy_surface(std::mem::take(&mut self.surface), None) };
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.destroy_surface();
    }
}

fn semaphore(gpu: &Rc<Gpu>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: the default description is valid.
    Owned::new(gpu, name, unsafe { gpu.device.create_semaphore(&vk::SemaphoreCreateInfo::default(), None) })
}

/// Our pictures are encoded already, so a plain 8-bit format is best.
pub(super) fn choose_format(offers: &[vk::SurfaceFormatKHR]) -> Option<vk::SurfaceFormatKHR> {
    let rank = |offer: &vk::SurfaceFormatKHR| {
        let plain = matches!(offer.format, vk::Format::B8G8R8A8_UNORM | vk::Format::R8G8B8A8_UNORM);
        (offer.color_space != vk::ColorSpaceKHR::SRGB_NONLINEAR, !plain)
    };
    offers.iter().copied().min_by_key(rank)
}

/// `None` for a minimized window. Wayland leaves the size to us, by reporting `u32::MAX`.
pub(super) fn choose_size(offer: &vk::SurfaceCapabilitiesKHR, window_size: UVec2) -> Option<UVec2> {
    let size = |extent: vk::Extent2D| UVec2::new(extent.width, extent.height);
    let chosen = match size(offer.current_extent) {
        UVec2::MAX => window_size.max(size(offer.min_image_extent)).min(size(offer.max_image_extent)),
        current => current,
    };
    (chosen.min(window_size).min_element() > 0).then_some(chosen)
}

/// One more than the least, so that we never wait for the driver. A most of 0 means no limit.
pub(super) fn choose_image_count(offer: &vk::SurfaceCapabilitiesKHR) -> u32 {
    (offer.min_image_count + 1).min(if offer.max_image_count == 0 { u32::MAX } else { offer.max_image_count })
}

/// We draw upright, and leave a rotated screen to the compositor where it will take that on.
pub(super) fn choose_transform(offer: &vk::SurfaceCapabilitiesKHR) -> vk::SurfaceTransformFlagsKHR {
    let upright = vk::SurfaceTransformFlagsKHR::IDENTITY;
    if offer.supported_transforms.contains(upright) { upright } else { offer.current_transform }
}

/// The lowest bit offered, which is `OPAQUE` wherever that is.
pub(super) fn choose_composite_alpha(offer: &vk::SurfaceCapabilitiesKHR) -> vk::CompositeAlphaFlagsKHR {
    let offered = offer.supported_composite_alpha.as_raw();
    vk::CompositeAlphaFlagsKHR::from_raw(offered & offered.wrapping_neg())
}
