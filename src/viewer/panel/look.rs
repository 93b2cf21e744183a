//! The controls for the whole scene.

use super::exchange::Status;
use super::rows::Rows;
use crate::builtin::SKY_NAMES;
use crate::render::Quality;
use crate::scene::{Filter, Scene, ToneMap};
use crate::viewer::action::Action;

/// The value that all share, if they do.
fn common<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values.next().filter(|first| values.all(|other| other == *first))
}

pub fn look(rows: &mut Rows, scene: &mut Scene) {
    rows.choice("View", &mut scene.settings.view);
    if let Some(shading) =
        rows.choose("Shading", common(scene.objects.iter().map(|it| it.shading.unwrap_or(scene.settings.shading))))
    {
        scene.set_shading(shading);
    }
    if let Some(reflection) = rows.choose("Reflection", common(scene.materials.iter().map(|it| it.reflection))) {
        scene.set_reflection(reflection);
    }
    rows.choice("Tone map", &mut scene.settings.tone_map);
    if scene.settings.tone_map == ToneMap::Gamma {
        rows.slider("Gamma", &mut scene.settings.gamma, 0.1..=2.0);
    }
    rows.slider("Exposure", &mut scene.settings.exposure_stops, -5.0..=5.0);

    let environment = &mut scene.environment;
    let source = std::path::Path::new(environment.sky.as_ref().map_or("none", |sky| &sky.source));
    let current = super::text::shown(&source.file_name().unwrap_or_default().to_string_lossy());
    let chosen = rows.menu("Sky", &current, ["none"].iter().chain(&SKY_NAMES).map(|&name| (name, name.into())));
    rows.edits.actions.extend(chosen.map(|name| Action::SetSky(name.into())));
    if environment.sky.is_some() {
        rows.slider("Sky light", &mut environment.sky_light, 0.0..=4.0);
        rows.flag("Show the sky", &mut environment.show_sky);
    }
    rows.flag("Ground", &mut environment.ground);
}

pub fn tracing(rows: &mut Rows, scene: &mut Scene, status: &Status) {
    let settings = &mut scene.settings;
    rows.flag("Trace", &mut settings.trace);
    if settings.trace {
        let mut bounces = None;
        rows.count("Bounces", &mut bounces, settings.bounces, [1, 2, 4, 8, 16, 32].into_iter());
        settings.bounces = bounces.unwrap_or(settings.bounces);
        rows.flag("Denoise", &mut settings.denoise);
    }
    rows.count("Samples at rest", &mut settings.samples, status.samples.1, [1, 16, 32, 64, 256, 1024].into_iter());
}

pub fn quality(rows: &mut Rows, scene: &mut Scene, quality: &Quality, status: &Status) {
    let powers_of_two = |least: u32, most: u32| (least.ilog2()..=most.max(1).ilog2()).map(|exponent| 1 << exponent);
    let (device, settings) = (status.device, &mut scene.settings);
    let filters: Vec<_> = scene.materials.iter().flat_map(|it| it.maps.values()).map(|map| map.filter).collect();
    let in_use = if filters.is_empty() { Some(Filter::Anisotropic) } else { common(filters.iter().copied()) };
    settings.filter = rows.choose("Filtering", settings.filter.or(in_use)).or(settings.filter);
    rows.count(
        "Anisotropy",
        &mut settings.anisotropy,
        quality.anisotropy,
        powers_of_two(1, device.max_anisotropy.min(16)),
    );
    rows.count(
        "MSAA",
        &mut settings.msaa,
        quality.msaa,
        powers_of_two(1, 16).filter(|&count| device.sample_count(count) == count),
    );
    rows.flag("Shadows", &mut settings.shadows);
    rows.count(
        "Shadow size",
        &mut settings.shadow_size,
        quality.shadow_size,
        powers_of_two(128, device.max_target_side.min(4096)),
    );
}
