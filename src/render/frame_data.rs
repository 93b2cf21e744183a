//! Fills the uniform block that all draws of a frame read.

use super::draw_list::DETAIL_ERROR;
use super::plan::Plan;
use super::shadow_fit::ShadowView;
use super::shared::*;
use super::{cascades, raster, sequence};
use crate::geometry::Topology;
use crate::scene::{Light, LightKind, Object};
use bytemuck::Zeroable;
use glam::{FloatExt, Vec3, Vec4};

/// With fewer samples than this, too few sky directions are seen to light a surface by them alone.
const ANCHORED_SAMPLES: u32 = 64;

pub fn of(plan: &Plan) -> FrameData {
    let (view, environment, settings) = (&plan.viewpoint, &plan.scene.environment, &plan.scene.settings);
    let (index, count) = plan.shot.sample.as_ref().map_or((0, 1), |sample| (sample.index, sample.count));
    let ground_height = if plan.has_ground || settings.grid {
        let lowest = plan.scene.sweep.map_or_else(|| plan.scene.lowest_height(), |sweep| sweep.lowest_height);
        lowest - ground_clearance(plan)
    } else {
        0.0
    };
    let (grid_center, grid_step) = raster::overlay::grid_place(plan, ground_height);
    let [size, picture, corner] = [plan.shot.size, plan.shot.picture_size(), plan.shot.corner()].map(|it| it.as_vec2());
    let (behind_size, behind_from_tile) = match plan.shot.behind_glass() {
        Some(behind) => {
            (behind.size.as_vec2(), Vec4::from((size / picture, corner.x / picture.x, corner.y / picture.y)))
        }
        None => (size, Vec4::new(1.0, 1.0, 0.0, 0.0)),
    };
    let mut data = FrameData {
        clip_from_eye: view.clip_from_eye,
        eye_from_pixel: view.eye_from_pixel(plan.shot.size),
        eye: view.eye,
        glare_density: plan.lighting.glare_density,
        forward: view.forward,
        inverse_scale: view.scale.recip(),
        corner_ray: view.ray_from_pixel.z_axis,
        ray_per_column: view.ray_from_pixel.x_axis,
        ray_per_row: view.ray_from_pixel.y_axis,
        pixel_size: view.pixel_size,
        depth_range: view.depth_range,
        inverse_size: size.recip(),
        inverse_picture_size: picture.recip(),
        tile_corner: corner,
        behind_texel: behind_size.recip(),
        behind_from_tile,
        exposure: settings.exposure_stops.exp2(),
        gamma: settings.gamma,
        ambient: plan.scene.ambient_light(),
        sky_light: plan.lighting.sky_light,
        sky_through_walls: plan.lighting.sky_through_walls,
        sky_scale: environment.sky.as_ref().map_or(1.0, |sky| sky.cube.scale),
        background: background(plan),
        ground_extent: raster::ground::extent(plan, ground_height),
        ground_height,
        grid_center,
        grid_step,
        sample_point: sequence::square_point(index),
        sample_count: count as f32,
        // The samples filter textures themselves, so each may read a sharper level.
        texture_bias: (-0.5 * (count as f32).log2()).max(-3.0),
        line_width: (picture.y / 480.0).max(2.0),
        detail_slack: if plan.draws.is_simplified { DETAIL_ERROR * view.pixel_size } else { 0.0 },
        sky_anchor: (count < ANCHORED_SAMPLES).into(),
        ..FrameData::zeroed()
    };
    let lighting = &plan.lighting;
    data.lights.iter_mut().zip(&lighting.lights).for_each(|(data, light)| *data = light_data(light, view.eye));
    let mut tables = (0..).step_by(CASCADE_LEVELS as usize).zip(data.cascades.as_chunks_mut().0);
    let mut shadow_data = |shadow: &ShadowView| {
        let (first_cascade, table) = tables.next().expect("there is a table for each shadow");
        let from_eye = shadow.data_for(view.eye);
        *table = cascades::table(&shadow.data, &from_eye, &shadow.cascades, view.eye);
        ShadowData { first_cascade, ..from_eye }
    };
    data.shadows.iter_mut().zip(&lighting.shadows).for_each(|(data, shadow)| *data = shadow_data(shadow));
    for ((data, sample), shadow) in
        data.sky_directions.iter_mut().zip(&lighting.sky_directions).zip(&lighting.sky_shadows)
    {
        *data = SkyDirection {
            shadow: shadow_data(shadow),
            to_sky: sample.direction,
            solid_angle: sample.solid_angle,
            radiance: sample.radiance.extend(0.0),
        };
    }
    data
}

/// How far the ground lies below the scene, so that no face of it flickers through. From close by, a gap that suits the
/// whole scene would part the shadows from what casts them.
fn ground_clearance(plan: &Plan) -> f32 {
    // Points and lines have a width, which the ground must not cut.
    let is_thin = |object: &Object| object.mesh.topology != Topology::Triangles;
    let (share, radius) = (if plan.scene.objects.iter().any(is_thin) { 0.03 } else { 1e-3 }, plan.swept.radius());
    let survey = plan.shot.survey();
    let from_close_by = (share * radius.min(3.0 * survey.least_view_height())).max(2e-5 * radius);
    (share * radius).lerp(from_close_by, survey.closeness)
}

/// The views of data have black behind them, and the others a grey from which black and white stand out.
pub fn background(plan: &Plan) -> Vec3 {
    match plan.variant.view {
        VIEW_SHADED => plan.scene.environment.background,
        VIEW_ALBEDO | VIEW_WIREFRAME => Vec3::splat(0.1),
        VIEW_SHADOW => Vec3::splat(0.5),
        _ => Vec3::ZERO,
    }
}

fn light_data(light: &Light, eye: Vec3) -> LightData {
    let (inner, outer) = (light.inner_degrees.to_radians().cos(), light.outer_degrees.to_radians().cos());
    let ramp = 1.0 / (inner - outer).max(1e-6);
    let (cone_scale, cone_offset) = if light.kind == LightKind::Spot { (ramp, -outer * ramp) } else { (0.0, 1.0) };
    LightData {
        position: light.position - eye,
        is_local: (light.kind != LightKind::Directional).into(),
        direction: light.direction,
        cone_scale,
        cone_offset,
        diffuse: light.color * light.intensity,
        specular: light.specular * light.intensity,
        attenuation: light.attenuation,
        blur: if light.kind == LightKind::Directional { light.size.to_radians() } else { light.size },
        inverse_range: light.range.map_or(0.0, f32::recip),
    }
}
