//! The lights of one frame, with the view of each shadow map.

use super::placed::Placed;
use super::quality::Quality;
use super::shadow_fit::{self, ShadowView};
use super::shared::{MAX_SHADOWS, SKY_DIRECTIONS};
use super::{Sample, Shot, sequence};
use crate::scene::{Cells, Light, LightKind, Scene, SkySample};

#[derive(Default)]
pub struct Lighting {
    /// Those with shadows first.
    pub lights: Vec<Light>,
    pub shadows: Vec<ShadowView>,
    /// In a refined sample, the directions in which the sky is tested. Those toward its glare come first.
    pub sky_directions: Vec<SkySample>,
    pub glare_directions: u32,
    /// How many of those there are in a steradian of glare.
    pub glare_density: f32,
    pub has_lone_sun: bool,
    pub sky_shadows: Vec<ShadowView>,
    pub sky_shadow_size: u32,
}

impl Lighting {
    /// For the tracer, whose rays find the shadows.
    pub fn without_maps(scene: &Scene) -> Self {
        let mut lights: Vec<_> = scene.all_lights().copied().collect();
        lights.sort_by_key(|light| !light.shadows);
        Self { lights, ..Self::default() }
    }

    pub fn new(shot: &Shot, quality: &Quality, placed: &[Placed], is_lit: bool, has_ground: bool) -> Self {
        let scene = shot.scene;
        let mut lights: Vec<_> = scene.all_lights().filter(|_| is_lit).map(|light| sampled(*light, shot)).collect();
        lights.sort_by_key(|light| !light.shadows);
        let mut layer = 0;
        let fit = |light| {
            let view = shadow_fit::fit(placed, light, has_ground, quality.shadow_size, layer, 0.0);
            layer += view.clips_from_world.len() as u32;
            view
        };
        let shadows = lights
            .iter()
            .filter(|light| light.shadows && scene.settings.shadows)
            .take(MAX_SHADOWS as usize)
            .map(fit)
            .collect();

        let sky = scene.environment.sky.as_ref().filter(|_| is_lit && scene.environment.sky_light > 0.0);
        let refined = sky.map(|sky| &**sky).zip(shot.sample.as_ref());
        let glare = refined.and_then(|(sky, _)| sky.sampler().glare.as_ref());
        let glare_directions = glare.map_or(0, |it| if it.is_lone_sun || it.share < 0.4 { 1 } else { 2 });
        let glare_density = glare.map_or(0.0, |it| glare_directions as f32 / it.solid_angle);
        let has_lone_sun = glare.is_some_and(|it| it.is_lone_sun);
        let mut sky_directions = Vec::new();
        if let Some((sky, sample)) = refined {
            sky_directions.extend(glare.into_iter().flat_map(|it| directions(&it.cells, sample, glare_directions)));
            sky_directions.extend(directions(&sky.sampler().gentle, sample, SKY_DIRECTIONS - glare_directions));
        }
        // A texel or so for each pixel; their steps average out over the directions.
        let sky_shadow_size = shot.size.min_element().next_power_of_two().max(256).min(quality.shadow_size);
        let fit_sky = |(layer, toward): (u32, &SkySample)| {
            let light = Light { direction: -toward.direction, ..Light::default() };
            // A sun is in the same place in every sample, so its map turns instead.
            let turns =
                refined.filter(|_| layer < glare_directions).map_or(0, |(_, it)| it.index * glare_directions + layer);
            let mut view = shadow_fit::fit(placed, &light, has_ground, sky_shadow_size, layer, turns as f32);
            // One comparison reaches half as far as the lights' filter, and needs half the bias.
            (view.bias, view.data.normal_offset) = (0.5, 0.5 * view.data.normal_offset);
            view.casters.retain(|_| scene.settings.shadows);
            view
        };
        let sky_shadows = (0..).zip(&sky_directions).map(fit_sky).collect();
        Self {
            lights,
            shadows,
            sky_directions,
            glare_directions,
            glare_density,
            has_lone_sun,
            sky_shadows,
            sky_shadow_size,
        }
    }
}

/// One sample's share of the directions, which together stand for all of `cells`.
fn directions(cells: &Cells, sample: &Sample, count: u32) -> impl Iterator<Item = SkySample> {
    (0..count).map(move |i| {
        let toward = cells.sample(sequence::stratum(sample.index * count + i, sample.count * count));
        SkySample { solid_angle: toward.solid_angle / count as f32, ..toward }
    })
}

/// In a refined sample a light with a size becomes one of its points, on a disc that faces the camera's target.
fn sampled(mut light: Light, shot: &Shot) -> Light {
    let Some(sample) = shot.sample.as_ref().filter(|_| light.size > 0.0) else { return light };
    let to_target = (shot.camera.target - light.position).normalize_or(light.direction);
    let (across, up) =
        if light.kind == LightKind::Directional { light.direction } else { to_target }.any_orthonormal_pair();
    let point = sequence::disc_point(sample.index);
    match light.kind {
        LightKind::Directional => {
            light.direction =
                (light.direction + (across * point.x + up * point.y) * light.size.to_radians().tan()).normalize();
        }
        LightKind::Point | LightKind::Spot => light.position += (across * point.x + up * point.y) * light.size,
    }
    // What is left of the size runs the points' highlights together.
    Light { size: light.size * (2.5 / (sample.count as f32).sqrt()).min(1.0), ..light }
}
