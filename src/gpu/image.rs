//! Images and their views.

use super::memory::Memory;
use super::owned::Owned;
use super::{Checked, Gpu, Use};
use crate::Result;
use ash::vk;
use glam::UVec2;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Flat,
    Layers(u32),
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageDescription {
    pub size: UVec2,
    pub format: vk::Format,
    pub shape: Shape,
    pub levels: u32,
    pub samples: u32,
    /// Everything that the image will be used for.
    pub uses: &'static [Use],
}

impl ImageDescription {
    pub fn new(size: UVec2, format: vk::Format, uses: &'static [Use]) -> Self {
        Self { size, format, shape: Shape::Flat, levels: 1, samples: 1, uses }
    }

    /// With mip levels down to 1×1.
    pub fn with_mip_chain(self) -> Self {
        Self { levels: self.size.max_element().ilog2() + 1, ..self }
    }

    pub fn level_size(&self, level: u32) -> UVec2 {
        (self.size >> level).max(UVec2::ONE)
    }

    pub fn layers(&self) -> u32 {
        match self.shape {
            Shape::Flat => 1,
            Shape::Layers(count) => count,
            Shape::Cube => 6,
        }
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let aspect = if is_depth(self.format) { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
        vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(self.levels).layer_count(self.layers())
    }
}

fn is_depth(format: vk::Format) -> bool {
    matches!(format, vk::Format::D32_SFLOAT | vk::Format::X8_D24_UNORM_PACK32 | vk::Format::D16_UNORM)
}

/// A level and a layer, or `None` for the whole image.
type Part = Option<(u32, u32)>;

pub struct Image {
    pub description: ImageDescription,
    pub(super) raw: vk::Image,
    pub(super) last_use: Cell<Use>,
    name: String,
    /// Made when first needed.
    views: RefCell<HashMap<Part, Owned<vk::ImageView>>>,
    /// A swapchain owns its own images.
    _storage: Option<(Owned<vk::Image>, Memory)>,
    gpu: Rc<Gpu>,
}

impl Image {
    pub fn new(gpu: &Rc<Gpu>, name: &str, description: ImageDescription) -> Result<Self> {
        let is_cube = description.shape == Shape::Cube;
        let info = vk::ImageCreateInfo::default()
            .flags(if is_cube { vk::ImageCreateFlags::CUBE_COMPATIBLE } else { vk::ImageCreateFlags::empty() })
            .image_type(vk::ImageType::TYPE_2D)
            .format(description.format)
            .extent(super::extent(description.size).into())
            .mip_levels(description.levels)
            .array_layers(description.layers())
            .samples(vk::SampleCountFlags::from_raw(description.samples))
            .usage(description.uses.iter().fold(vk::ImageUsageFlags::empty(), |all, one| all | one.usage()));
        // SAFETY: sizes, formats and sample counts are chosen from the device's `Capabilities`.
        let handle = Owned::new(gpu, name, unsafe { gpu.device.create_image(&info, None) })?;
        // SAFETY: the image is alive.
        let requirements = unsafe { gpu.device.get_image_memory_requirements(handle.raw) };
        let memory = Memory::new(gpu, name, requirements, gpu_allocator::MemoryLocation::GpuOnly, false)?;
        // SAFETY: the allocation meets the image's requirements, and is dropped after it.
        unsafe { gpu.device.bind_image_memory(handle.raw, memory.allocation.memory(), memory.allocation.offset()) }
            .checked("bind an image's memory")?;
        let mut image = Self::borrowed(gpu, name, handle.raw, description);
        image._storage = Some((handle, memory));
        Ok(image)
    }

    pub(super) fn borrowed(gpu: &Rc<Gpu>, name: &str, raw: vk::Image, description: ImageDescription) -> Self {
        let last_use = Cell::new(Use::Nothing);
        Self {
            description,
            raw,
            last_use,
            name: name.into(),
            views: RefCell::default(),
            _storage: None,
            gpu: gpu.clone(),
        }
    }

    /// Leaves an image of this description in `slot`, keeping the one that is there if it fits.
    pub fn keep_in<'a>(
        slot: &'a mut Option<Self>,
        gpu: &Rc<Gpu>,
        name: &str,
        description: ImageDescription,
    ) -> Result<&'a Self> {
        let image = match slot.take().filter(|image| image.description == description) {
            Some(image) => image,
            None => Self::new(gpu, name, description)?,
        };
        Ok(slot.insert(image))
    }

    pub(super) fn view(&self, level_and_layer: Part) -> Result<vk::ImageView> {
        if let Some(view) = self.views.borrow().get(&level_and_layer) {
            return Ok(view.raw);
        }
        let whole = self.description.whole();
        let (kind, range) = match (level_and_layer, self.description.shape) {
            (Some((level, layer)), _) => (
                vk::ImageViewType::TYPE_2D,
                whole.base_mip_level(level).level_count(1).base_array_layer(layer).layer_count(1),
            ),
            (None, Shape::Flat) => (vk::ImageViewType::TYPE_2D, whole),
            (None, Shape::Layers(_)) => (vk::ImageViewType::TYPE_2D_ARRAY, whole),
            (None, Shape::Cube) => (vk::ImageViewType::CUBE, whole),
        };
        let info = vk::ImageViewCreateInfo::default()
            .image(self.raw)
            .view_type(kind)
            .format(self.description.format)
            .subresource_range(range);
        // SAFETY: the range lies within the image, which is dropped after its views.
        let view = Owned::new(&self.gpu, &format!("view of {}", self.name), unsafe {
            self.gpu.device.create_image_view(&info, None)
        })?;
        Ok(self.views.borrow_mut().entry(level_and_layer).or_insert(view).raw)
    }
}
