//! Fills the uniform block that all dispatches of a traced sample read.

use super::aiming::Aiming;
use super::course::{self, Course};
use super::world::World;
use crate::render::plan::Plan;
use crate::render::shared::*;
use crate::render::{Sample, sequence};
use crate::scene::{Light, LightKind};
use bytemuck::Zeroable;
use glam::{Mat4, Quat, Vec3, Vec4};
use std::f32::consts::{PI, TAU};

/// The side of the photons' cells in the first sample.
const FIRST_CELL_PIXELS: f32 = 3.0;

pub fn of(plan: &Plan, sample: &Sample, world: &World, course: &Course) -> TraceData {
    let (emitters, sky) = (world.emitters.unwrap_or_default(), world.sky.unwrap_or_default());
    // Both fade as samples grow, so that a denoised picture too converges to the true one.
    let fading = (sample.count as f32).powf(-0.25);
    let white = typical_radiance(plan, world);
    let (view, unit) = (&plan.viewpoint, world.space.unit as f32);
    let near = if view.is_perspective { plan.scene.settings.near.unwrap_or(0.0) } else { view.near };
    let mut data = TraceData {
        eye: world.space.inner(view.eye),
        unit,
        near: near / unit,
        width: course.size.x,
        sample_index: sample.index,
        sample_bits: sample.count.next_power_of_two().ilog2(),
        bounces: plan.scene.settings.bounces,
        capacity: course.capacity,
        group_count: FIRST_MATERIAL_GROUP + world.groups.len() as u32,
        emitters: emitters.place,
        emitter_chances: emitters.chances,
        sky_cells: sky.cells,
        sky_chances: sky.chances,
        glare_chances: sky.glare_chances,
        sky_side: sky.side,
        glare_radiance: sky.glare_radiance,
        sky_on_ground: sky.on_ground,
        white,
        brightest: white / (fading * fading),
        least_roughness: 0.7 * fading,
        reach: world.reach,
        ..TraceData::zeroed()
    };
    if course.has(TRACE_CAUSTICS) {
        aim_photons(&mut data, plan, world, &course.aiming);
        lay_grid(&mut data, sample.index, course);
    }
    data
}

/// What a white surface there shows that faces the light. No nearer than `least` counts.
fn strength_at(light: &Light, position: Vec3, least: f32) -> f32 {
    let way = light.position.distance(position).max(least);
    let falloff =
        if light.kind == LightKind::Directional { 1.0 } else { light.attenuation.dot(Vec3::new(1.0, way, way * way)) };
    (light.color.max_element() * light.intensity / falloff).clamp(0.0, 1e30)
}

/// That of a display's white, or of the scene if it is lit far more brightly than its exposure suits.
fn typical_radiance(plan: &Plan, world: &World) -> f32 {
    let (center, radius) = (world.space.center.as_vec3(), world.space.unit as f32);
    let lamps: f32 = plan.lighting.lights.iter().map(|light| strength_at(light, center, 0.5 * radius)).sum();
    let sky = world.sky.map_or(0.0, |sky| sky.mean * plan.scene.environment.sky_light.max(1.0));
    let glow = world.emitters.map_or(0.0, |emitters| emitters.power / PI);
    (lamps + sky + glow).max((-plan.scene.settings.exposure_stops).exp2())
}

/// Each source sends photons as the light that it gives the targets.
fn aim_photons(data: &mut TraceData, plan: &Plan, world: &World, aiming: &Aiming) {
    let (targets, unit) = (&aiming.targets, world.space.unit as f32);
    let on_targets =
        |strength: &dyn Fn(Vec4) -> f32| targets.iter().map(|&it| strength(it) * aiming.area_of(it)).sum::<f32>();
    let in_world = |target: Vec4| world.space.center.as_vec3() + target.truncate() * unit;
    let lamp_power = |light: &Light| on_targets(&|target| strength_at(light, in_world(target), target.w * unit));
    let lamps: Vec<_> = course::shadowed_lamps(plan.scene, &plan.lighting.lights).map(lamp_power).collect();
    let glare = on_targets(&|_| course::glare_strength(plan.scene, world));
    let total = (glare + lamps.iter().sum::<f32>()).max(f32::MIN_POSITIVE);
    data.glare_chance = glare / total;
    data.lamp_chances.iter_mut().zip(lamps).for_each(|(chance, power)| chance.x = power / total);
    data.targets[..targets.len()].copy_from_slice(targets);
    data.view_radius = aiming.view_radius;
    data.target_count = targets.len() as u32;
}

/// Cells shrink from sample to sample, slowly enough for both blur and noise to vanish (Knaus and Zwicker 2011).
fn lay_grid(data: &mut TraceData, index: u32, course: &Course) {
    let shrinking = (index as f32 + 1.0).powf(-0.25);
    let area: f32 = course.aiming.targets.iter().map(|&target| course.aiming.area_of(target)).sum();
    let [x, y, z, height, around, roll, level] = sequence::halton_point(index + 1);
    // Shoemake's even rotation.
    let (first, second) = (
        glam::Vec2::from_angle(TAU * around) * height.sqrt(),
        glam::Vec2::from_angle(TAU * roll) * (1.0 - height).sqrt(),
    );
    data.grid_from_tree =
        Mat4::from_rotation_translation(Quat::from_xyzw(first.x, first.y, second.x, second.y), Vec3::new(x, y, z));
    data.level_shift = level;
    data.cell_pixels = FIRST_CELL_PIXELS * shrinking;
    data.least_cell = (area / course.aiming.photon_count as f32).sqrt() * shrinking;
    data.photon_count = course.aiming.photon_count;
    data.bucket_mask = super::storage::bucket_count(course) - 1;
}
