//! The lights of one frame, with the view of each shadow map.

use super::placed::Placed;
use super::quality::Quality;
use super::shadow_fit::{self, ShadowView};
use super::shared::{MAX_SHADOWS, SEAM_WIDTH, SHADOW_PARALLEL, SKY_DIRECTIONS, ShadowData};
use super::survey::Survey;
use super::{Sample, Shot, cascades, sequence};
use crate::geometry::ramp;
use crate::scene::{Cells, Light, LightKind, Scene, Sky, SkySample};

#[derive(Default)]
pub struct Lighting {
    /// Those with shadows first.
    pub lights: Vec<Light>,
    pub shadows: Vec<ShadowView>,
    pub sky_light: f32,
    pub sky_through_walls: f32,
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
    pub fn without_maps(shot: &Shot) -> Self {
        Self { lights: shot.lights(true), sky_light: shot.scene.environment.sky_light, ..Self::default() }
    }

    pub fn all_shadows(&self) -> impl Iterator<Item = &ShadowView> {
        self.shadows.iter().chain(&self.sky_shadows)
    }

    pub fn new(shot: &Shot, quality: &Quality, placed: &[Placed], is_lit: bool, has_ground: bool) -> Self {
        if !is_lit {
            return Self::default();
        }
        let extra = shot.extra_lights(false);
        let sky_share = if shot.sample.is_some() { 1.0 } else { extra.sky_in_one_frame() };
        let mut lighting = Self {
            lights: shot.lights(false).into_iter().map(|light| sampled(light, shot)).collect(),
            sky_light: shot.scene.environment.sky_light * sky_share,
            sky_through_walls: extra.sky_through_walls(),
            sky_shadow_size: sky_shadow_side(shot).min(quality.shadow_size),
            ..Self::default()
        };
        lighting.fit_shadows(shot, placed, has_ground, quality.shadow_size);
        if let (Some(sky), Some(sample)) = (&shot.scene.environment.sky, &shot.sample)
            && shot.scene.environment.sky_light > 0.0
        {
            lighting.choose_sky_directions(sky, sample);
            lighting.fit_sky_shadows(shot, placed, has_ground, sample);
        }
        lighting
    }

    fn fit_shadows(&mut self, shot: &Shot, placed: &[Placed], has_ground: bool, size: u32) {
        let (scene, survey) = (shot.scene, shot.survey());
        let casting = self.lights.iter().filter(|light| light.shadows && scene.settings.shadows);
        let mut layer = 0;
        for light in casting.take(MAX_SHADOWS as usize) {
            let mut view = shadow_fit::fit(placed, light, has_ground, size, layer, 0.0);
            add_cascades(&mut view, shot);
            if survey.interior > 0.0 {
                seal_corners(&mut view.data, light, scene, survey);
            }
            layer += view.maps().count() as u32;
            self.shadows.push(view);
        }
    }

    fn choose_sky_directions(&mut self, sky: &Sky, sample: &Sample) {
        /// Glare with this share of the sky's light gets a second direction, unless one stands for it well.
        const STRONG_GLARE: f32 = 0.4;
        let sampler = sky.sampler();
        if let Some(glare) = &sampler.glare {
            self.glare_directions = if glare.is_lone_sun || glare.share < STRONG_GLARE { 1 } else { 2 };
            self.glare_density = self.glare_directions as f32 / glare.solid_angle;
            self.has_lone_sun = glare.is_lone_sun;
            self.sky_directions.extend(directions(&glare.cells, sample, self.glare_directions));
        }
        self.sky_directions.extend(directions(&sampler.gentle, sample, SKY_DIRECTIONS - self.glare_directions));
    }

    fn fit_sky_shadows(&mut self, shot: &Shot, placed: &[Placed], has_ground: bool, sample: &Sample) {
        let mut layer = 0;
        for (number, toward) in (0..).zip(&self.sky_directions) {
            let light = Light { direction: -toward.direction, ..Light::default() };
            // A sun is in the same place in every sample, so its map turns instead.
            let turns = if number < self.glare_directions { sample.index * self.glare_directions + number } else { 0 };
            let mut view = shadow_fit::fit(placed, &light, has_ground, self.sky_shadow_size, layer, turns as f32);
            // One comparison reaches half as far as the lights' filter, and needs half the bias.
            (view.bias, view.data.normal_offset) = (0.5, 0.5 * view.data.normal_offset);
            if !shot.scene.settings.shadows {
                view.casters.clear();
            }
            view.data.sealing = shot.survey().interior;
            add_cascades(&mut view, shot);
            layer += view.maps().count() as u32;
            self.sky_shadows.push(view);
        }
    }
}

/// A texel or so for each pixel; their steps average out over the directions.
fn sky_shadow_side(shot: &Shot) -> u32 {
    let side = shot.picture_size().min_element().next_power_of_two().max(256);
    // A cascade is wider than the view.
    if shot.survey().closeness > 0.0 && side < 1024 { 2 * side } else { side }
}

fn add_cascades(view: &mut ShadowView, shot: &Shot) {
    if view.data.kind == SHADOW_PARALLEL && shot.scene.settings.cascades && !view.casters.is_empty() {
        view.cascades = cascades::fit(&mut view.data, shot.survey(), shot.picture_size(), &shot.camera);
    }
}

/// See `corners.glsl`. A lamp that stands in the room needs none of it.
fn seal_corners(shadow: &mut ShadowData, light: &Light, scene: &Scene, survey: &Survey) {
    const IN_THE_ROOM_TO_OUTSIDE: [f32; 2] = [0.5, 0.2];
    let is_parallel = light.kind == LightKind::Directional;
    let outside = || ramp(IN_THE_ROOM_TO_OUTSIDE, survey.mean_in_the_dark(|spot| spot.is_lit_by(scene, light).into()));
    shadow.sealing = survey.interior * if is_parallel { 1.0 } else { outside() };
    // A soft shadow's taps would reach past a wall that lies along the light, and find it lit outside.
    let along_the_light = survey.mean_in_the_dark(|spot| {
        let (way, distance) = spot.way_to(light);
        let radius = (shadow.light_size / if is_parallel { 1.0 } else { distance }).max(1e-6);
        ramp([5.0 * radius, 3.0 * radius], spot.normal.dot(way).abs())
    });
    shadow.light_size *= 1.0 - shadow.sealing * ramp([0.0, 0.04], along_the_light);
    let softer_from = SEAM_WIDTH * shadow.normal_offset / shadow.light_size.max(1e-9) / (shadow.far - shadow.near);
    // A local light's depth is not linear, so it is sealed throughout or, beside soft shadows, not at all.
    shadow.sealing_depth = if is_parallel { softer_from } else { f32::from(shadow.light_size == 0.0) };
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
