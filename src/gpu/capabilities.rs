//! What a device can do, and the choices that follow. Each is a pure function of what the device
//! reports, so it can be tested for hardware that is not at hand.

use ash::vk::{self, Format, FormatFeatureFlags as Feature};

#[derive(Clone, Debug)]
pub struct Capabilities {
    pub name: String,
    pub is_cpu: bool,
    pub is_lavapipe: bool,
    pub max_texture_side: u32,
    pub max_target_side: u32,
    pub max_cube_side: u32,
    /// 1 where the device has no anisotropic filtering.
    pub max_anisotropy: u32,
    pub max_point_size: f32,
    pub max_index: u32,
    pub max_buffer_texels: u32,
    pub max_storage_bytes: u32,
    /// In one shader.
    pub max_samplers: u32,
    pub max_sampled_images: u32,
    pub max_storage_images: u32,
    pub max_storage_buffers: u32,
    /// Numbers that a vertex can hand to its fragments.
    pub max_varyings: u32,
    pub uniform_alignment: u64,
    /// Of one buffer or image.
    pub max_allocation_bytes: u64,
    /// The most for one submission; see `work.rs`. A CPU driver has no time-out, and so no limit.
    pub work_limit: u64,
    /// `None` where the queue has no clock.
    pub nanoseconds_per_tick: Option<f32>,
    pub depth_format: Format,

    pub height_format: Format,
    sample_counts: vk::SampleCountFlags,
}

impl Capabilities {
    pub(super) fn new(
        properties: &vk::PhysicalDeviceProperties,
        features: &vk::PhysicalDeviceFeatures,
        timestamp_bits: u32,
        format_features: impl Fn(Format) -> Feature,
    ) -> Self {
        let (limits, is_cpu) = (&properties.limits, properties.device_type == vk::PhysicalDeviceType::CPU);
        let first = |formats: &[Format], needs| formats.iter().copied().find(|&it| format_features(it).contains(needs));
        // Vulkan guarantees D16 and R16_SFLOAT for these uses, so they end each list.
        let depth = Feature::DEPTH_STENCIL_ATTACHMENT | Feature::SAMPLED_IMAGE;
        let depths = [Format::D32_SFLOAT, Format::X8_D24_UNORM_PACK32, Format::D16_UNORM];
        let depth_format = first(&depths, depth).unwrap_or(Format::D16_UNORM);

        let mipmapped =
            Feature::SAMPLED_IMAGE_FILTER_LINEAR | Feature::BLIT_SRC | Feature::BLIT_DST | Feature::TRANSFER_DST;
        Self {
            name: properties.device_name_as_c_str().unwrap_or_default().to_string_lossy().into_owned(),
            is_cpu,
            is_lavapipe: is_cpu && properties.vendor_id == vk::VendorId::MESA.as_raw() as u32,
            max_allocation_bytes: u64::MAX,
            work_limit: if is_cpu { u64::MAX } else { super::work::GPU_WORK_LIMIT },
            max_texture_side: limits.max_image_dimension2_d,
            max_target_side: limits
                .max_image_dimension2_d
                .min(limits.max_framebuffer_width)
                .min(limits.max_framebuffer_height),
            max_cube_side: limits.max_image_dimension_cube,
            max_anisotropy: if features.sampler_anisotropy == vk::TRUE {
                limits.max_sampler_anisotropy as u32
            } else {
                1
            },
            max_point_size: if features.large_points == vk::TRUE { limits.point_size_range[1] } else { 1.0 },
            max_index: if features.full_draw_index_uint32 == vk::TRUE {
                u32::MAX
            } else {
                limits.max_draw_indexed_index_value
            },
            max_buffer_texels: limits.max_texel_buffer_elements,
            max_storage_bytes: limits.max_storage_buffer_range,
            max_storage_buffers: limits.max_per_stage_descriptor_storage_buffers,
            max_samplers: limits.max_per_stage_descriptor_samplers,
            max_sampled_images: limits.max_per_stage_descriptor_sampled_images,
            max_storage_images: limits.max_per_stage_descriptor_storage_images,
            max_varyings: limits.max_vertex_output_components.min(limits.max_fragment_input_components),
            uniform_alignment: limits.min_uniform_buffer_offset_alignment,
            nanoseconds_per_tick: (timestamp_bits > 0).then_some(limits.timestamp_period),
            depth_format,

            height_format: first(&[Format::R16_UNORM], mipmapped).unwrap_or(Format::R16_SFLOAT),
            sample_counts: limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts,
        }
    }

    /// Vulkan promises, and SwiftShader has, only 65,536 texels.
    pub fn has_long_texel_buffers(&self) -> bool {
        self.max_buffer_texels >= 1 << 26
    }

    /// Only then can a shader tell a fragment, or its place, by the stored depth.
    pub fn has_float_depth(&self) -> bool {
        self.depth_format == Format::D32_SFLOAT
    }

    /// The most samples a pixel, up to `wanted`, that colour and depth targets both allow.
    pub fn sample_count(&self, wanted: u32) -> u32 {
        let allowed = |count: &u32| *count <= wanted && self.sample_counts.as_raw() & count != 0;
        [64, 32, 16, 8, 4, 2].into_iter().find(allowed).unwrap_or(1)
    }
}
