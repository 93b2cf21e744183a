//! Choices for devices that are not at hand, and the rules of ownership on one that is.

use super::adapter::{Adapter, candidates};
use super::swapchain::*;
use super::*;
use ash::vk::{Format, FormatFeatureFlags as Feature, PhysicalDeviceType as Kind};
use glam::UVec2;
use std::rc::Rc;

/// Runs `work` on lavapipe under the validation layer. Any message, or a leaked object, fails the test.
pub fn with_gpu(work: impl FnOnce(&Rc<Gpu>, &ValidationLog)) {
    let log = ValidationLog::default();
    let options = GpuOptions { device: Some("llvmpipe".into()), validation: Some(log.clone()), ..Default::default() };
    let gpu = Gpu::new(&options, None).unwrap();
    work(&gpu, &log);
    gpu.wait_idle().unwrap();
    assert_eq!((gpu.live_objects(), Rc::strong_count(&gpu)), (0, 1));
    drop(gpu);
    log.check().unwrap();
}

fn target(gpu: &Rc<Gpu>) -> Image {
    let uses = &[Use::ColorTarget, Use::CopySource, Use::Sampled];
    Image::new(gpu, "target", ImageDescription::new(UVec2::splat(4), Format::R8G8B8A8_UNORM, uses)).unwrap()
}

#[test]
fn a_current_layer_catches_a_missing_barrier_after_dynamic_rendering() {
    with_gpu(|gpu, log| {
        for forgets in [false, true] {
            let (image, mut commands) = (target(gpu), Commands::begin(gpu).unwrap());
            commands.render_to(&[Attachment::cleared(&image, 1.0)], None, None).unwrap();
            if forgets {
                // The layouts stay right, so that only the synchronization checks can tell.
                image.last_use.set(Use::Nothing);
            }
            commands.read_back::<u8>(&[&image]).unwrap();
            assert_eq!(log.check().map_err(|it| it.to_string().contains("SYNC-HAZARD")).err(), forgets.then_some(true));
        }
    });
}

#[test]
fn a_dropped_object_outlives_the_commands_that_use_it() {
    with_gpu(|gpu, _| {
        let (image, mut commands) = (target(gpu), Commands::begin(gpu).unwrap());
        commands.render_to(&[Attachment::cleared(&image, 1.0)], None, None).unwrap();
        drop(image);
        gpu.wait_idle().unwrap();
        assert_eq!(gpu.live_objects(), 3, "the image, its view and its memory");
        gpu.wait(commands.submit().unwrap()).unwrap();
        assert_eq!(gpu.live_objects(), 0);
    });
}

#[test]
fn descriptor_pools_grow() {
    with_gpu(|gpu, _| {
        let (image, layout) = (target(gpu), SetLayout::new(gpu, "layout", &[Binding::Image]).unwrap());
        let mut pools = DescriptorPools::new(&layout.into());
        for _ in 0..2 {
            let sets = (0..5000).map(|_| pools.allocate("set", &[Descriptor::Image(&image)]).unwrap());
            assert_eq!(sets.collect::<std::collections::HashSet<_>>().len(), 5000);
            pools.reset().unwrap();
        }
    });
}

#[test]
fn an_upload_larger_than_the_staging_buffers_arrives_whole() {
    with_gpu(|gpu, _| {
        let (size, uses) = (UVec2::new(2500, 2000), &[Use::CopyTarget, Use::CopySource, Use::Sampled]);
        let image = Image::new(gpu, "large", ImageDescription::new(size, Format::R8G8B8A8_UNORM, uses)).unwrap();
        let (texels, mut commands) = ((0..size.x * size.y).collect::<Vec<u32>>(), Commands::begin(gpu).unwrap());
        commands.upload_image(&image, bytemuck::cast_slice(&texels)).unwrap();
        assert!(commands.read_back::<u32>(&[&image]).unwrap()[0] == texels);
    });
}

#[test]
fn a_real_gpu_comes_first_unless_it_cannot_be_used() {
    let adapter = |index, name: &str, kind, obstacle: Option<&str>| Adapter {
        index,
        name: name.into(),
        kind,
        obstacle: obstacle.map(Into::into),
        ..Adapter::default()
    };
    let all = [
        adapter(0, "llvmpipe", Kind::CPU, None),
        adapter(1, "Laptop 630", Kind::INTEGRATED_GPU, None),
        adapter(2, "Old Card", Kind::DISCRETE_GPU, Some("it cannot present")),
        adapter(3, "Card 4090", Kind::DISCRETE_GPU, None),
    ];
    let order = |wanted| candidates(&all, wanted).map(|list| list.iter().map(|it| it.index).collect::<Vec<_>>());
    assert_eq!(order(None).unwrap(), [3, 1, 0]);
    assert_eq!(["0", "4090", "LAPTOP"].map(|wanted| order(Some(wanted)).unwrap()), [[0], [3], [1]]);
    assert!(order(Some("old")).unwrap_err().to_string().contains("it cannot present"));
}

/// A GPU with these sample counts for colour and for depth, whose formats lack what `lacks` says.
fn capabilities([color, depth]: [u32; 2], lacks: impl Fn(Format) -> Feature) -> Capabilities {
    let mut properties = vk::PhysicalDeviceProperties::default();
    properties.limits.framebuffer_color_sample_counts = vk::SampleCountFlags::from_raw(color);
    properties.limits.framebuffer_depth_sample_counts = vk::SampleCountFlags::from_raw(depth);
    (properties.limits.max_sampler_anisotropy, properties.limits.max_draw_indexed_index_value) = (16.0, (1 << 24) - 1);
    Capabilities::new(&properties, &Default::default(), 0, |format| !lacks(format))
}

#[test]
fn formats_fall_back_to_those_that_vulkan_guarantees() {
    let chosen = |lacks: fn(Format) -> Feature| {
        let device = capabilities([1; 2], lacks);
        (device.depth_format, device.height_format)
    };
    const NOTHING: Feature = Feature::empty();
    assert_eq!(chosen(|_| NOTHING), (Format::D32_SFLOAT, Format::R16_UNORM));
    assert_eq!(chosen(|_| Feature::SAMPLED_IMAGE_FILTER_LINEAR), (Format::D32_SFLOAT, Format::R16_SFLOAT));
    assert_eq!(chosen(|_| Feature::BLIT_DST).1, Format::R16_SFLOAT);
    assert_eq!(chosen(|it| if it == Format::D32_SFLOAT { !NOTHING } else { NOTHING }).0, Format::X8_D24_UNORM_PACK32);
    assert_eq!(chosen(|it| if it == Format::D16_UNORM { NOTHING } else { !NOTHING }).0, Format::D16_UNORM);
}

#[test]
fn limits_count_only_with_their_features_and_samples_only_where_both_targets_have_them() {
    let device = capabilities([0b11101, 0b01111], |_| Feature::empty());
    assert_eq!([1, 2, 3, 4, 7, 8, 16, 64].map(|wanted| device.sample_count(wanted)), [1, 1, 1, 4, 4, 8, 8, 8]);
    assert_eq!((device.max_anisotropy, device.max_point_size, device.max_index), (1, 1.0, (1 << 24) - 1));
    assert_eq!(device.nanoseconds_per_tick, None);
}

#[test]
fn a_swapchain_suits_what_each_window_system_offers() {
    let offer = |current: UVec2, min_image_count, max_image_count| vk::SurfaceCapabilitiesKHR {
        current_extent: extent(current),
        min_image_extent: extent(UVec2::ONE),
        max_image_extent: extent(UVec2::splat(4096)),
        min_image_count,
        max_image_count,
        ..Default::default()
    };
    let (window, wayland) = (UVec2::new(5000, 600), offer(UVec2::MAX, 4, 0));
    assert_eq!(choose_size(&wayland, window), Some(UVec2::new(4096, 600)));
    assert_eq!(choose_size(&offer(UVec2::splat(90), 2, 8), window), Some(UVec2::splat(90)));
    assert_eq!([choose_size(&wayland, UVec2::ZERO), choose_size(&offer(UVec2::ZERO, 2, 8), window)], [None; 2]);
    assert_eq!([wayland, offer(window, 2, 8), offer(window, 3, 3)].map(|it| choose_image_count(&it)), [5, 3, 3]);

    use vk::{CompositeAlphaFlagsKHR as Alpha, SurfaceTransformFlagsKHR as Turn};
    let alpha = |offered| choose_composite_alpha(&wayland.supported_composite_alpha(offered));
    assert_eq!([alpha(Alpha::OPAQUE | Alpha::INHERIT), alpha(Alpha::INHERIT)], [Alpha::OPAQUE, Alpha::INHERIT]);
    let turn = |offered| choose_transform(&wayland.current_transform(Turn::ROTATE_90).supported_transforms(offered));
    assert_eq!([turn(Turn::IDENTITY | Turn::ROTATE_90), turn(Turn::ROTATE_90)], [Turn::IDENTITY, Turn::ROTATE_90]);
}

#[test]
fn a_surface_format_is_in_the_srgb_space_and_plain_if_it_can_be() {
    let offer = |format, color_space| vk::SurfaceFormatKHR { format, color_space };
    let offers = [
        offer(Format::R8G8B8A8_UNORM, vk::ColorSpaceKHR::DISPLAY_P3_NONLINEAR_EXT),
        offer(Format::B8G8R8A8_SRGB, vk::ColorSpaceKHR::SRGB_NONLINEAR),
        offer(Format::B8G8R8A8_UNORM, vk::ColorSpaceKHR::SRGB_NONLINEAR),
    ];
    assert_eq!([3, 2, 0].map(|count| choose_format(&offers[..count])), [Some(offers[2]), Some(offers[1]), None]);
}

#[test]
fn each_system_has_its_own_places_and_advice() {
    let on_a_mac = loader::other_places("macos", Some("/sdk".as_ref()));
    let place_of = |path: &str| on_a_mac.iter().position(|it| it == std::path::Path::new(path)).unwrap();
    let order =
        ["/sdk/lib/libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib"];
    assert!(order.map(place_of).is_sorted() && place_of(order[2]) < place_of("/sdk/lib/libMoltenVK.dylib"));
    assert!(loader::other_places("linux", Some("".as_ref())).is_empty(), "nothing comes from the current folder");
    for advice in [loader::driver_advice, loader::validation_advice, loader::renderdoc_advice] {
        assert_eq!(["linux", "macos", "windows"].map(|system| advice(system).contains("apt ")), [true, false, false]);
    }
}

#[test]
fn a_device_is_started_again_three_times_in_a_minute() {
    let (mut resets, start) = (Resets::default(), std::time::Instant::now());
    let answers =
        [0, 10, 20, 65, 66].map(|seconds| resets.allow_restart(start + std::time::Duration::from_secs(seconds)));
    assert_eq!(answers, [true, true, true, true, false]);
}

#[test]
fn a_long_draw_is_cut_into_whole_triangles_and_instances() {
    let pieces = |indices, instances, most| work::pieces(indices, instances, most).collect::<Vec<_>>();
    assert_eq!(pieces(3..30, 1..3, u64::MAX), [[3..30, 1..3]]);
    assert_eq!(pieces(0..6, 0..5, 4), [[0..6, 0..2], [0..6, 2..4], [0..6, 4..5]]);
    assert_eq!(pieces(3..24, 0..2, 5), [[3..15, 0..1], [15..24, 0..1], [3..15, 1..2], [15..24, 1..2]]);
}

#[test]
fn the_panel_sends_whole_images_and_survives_a_full_device() {
    use egui::epaint::{Color32, ColorImage, ImageData, ImageDelta};
    let (mut images, id, options) = (panel::WholeImages::default(), Default::default(), Default::default());
    images.change(id, [ImageDelta::full(ColorImage::filled([3, 2], Color32::RED), options)]);
    let sent = images.change(id, [ImageDelta::partial([1, 1], ColorImage::filled([2, 1], Color32::BLUE), options)]);
    let ImageDelta { pos: None, image: ImageData::Color(image), .. } = sent.unwrap() else { panic!("it is a part") };
    assert_eq!(image.pixels, [[Color32::RED; 4].as_slice(), &[Color32::BLUE; 2]].concat());

    for full in [vk::Result::ERROR_OUT_OF_DEVICE_MEMORY.into(), gpu_allocator::AllocationError::OutOfMemory.into()] {
        assert!(matches!(panel::panel_error(full), Error::OutOfMemory));
    }
}
