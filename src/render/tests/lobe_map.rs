//! Runs the shaders' own lobes over all directions, through `shaders/test/lobes.frag`.

use super::*;
use crate::gpu::{Attachment, DepthMode, ImageDescription, PipelineDescription, Use};
use crate::render::raster::surfaces;
use crate::render::shared::{DrawData, FULLSCREEN_VERT, LOBES_FRAG, Variant};
use glam::{Mat4, Vec4};
use std::f32::consts::{PI, TAU};

const GRID: UVec2 = UVec2::new(384, 192);
const BINS: UVec2 = UVec2::new(24, 12);

/// In the order of the table in `lobes.glsl`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lobe {
    Clearcoat,
    Sheen,
    Specular,
    Highlight,
    Diffuse,
    DiffuseTransmission,
    ThinGlass,
    SolidGlass,
    Stack,
}

pub struct LobeMap {
    pub eye: Vec3,
    /// For each of `directions`: π f |N·L|, and the density in w.
    pub values: Vec<Vec4>,
    /// The same with the eye and the light swapped.
    pub swapped: Vec<Vec4>,
    pub samples: Vec<Vec4>,
    /// f |N·L| over the density, for each sample.
    pub weights: Vec<Vec4>,
}

pub fn directions() -> impl Iterator<Item = Vec3> {
    (0..GRID.element_product()).map(|index| {
        let place = (UVec2::new(index % GRID.x, index / GRID.x).as_vec2() + 0.5) / GRID.as_vec2();
        let y = 2.0 * place.y - 1.0;
        let around = glam::Vec2::from_angle(TAU * place.x) * (1.0 - y * y).sqrt();
        Vec3::new(around.x, y, around.y)
    })
}

fn bin_of(direction: Vec3) -> usize {
    let place = glam::vec2(direction.z.atan2(direction.x).rem_euclid(TAU) / TAU, 0.5 + 0.5 * direction.y);
    let bin = (place * BINS.as_vec2()).as_uvec2().min(BINS - 1);
    (bin.y * BINS.x + bin.x) as usize
}

impl LobeMap {
    pub fn new(renderer: &mut Renderer, material: &Material, lobe: Lobe, eye: Vec3) -> Self {
        let mut scene = in_studio(Shape::Cube.mesh(None));
        (scene.materials[0], scene.environment.sky) = (material.clone(), None);
        scene.lights.clear();
        let shot = Shot::new(&scene, GRID);
        let plan = Plan::new(&shot, &renderer.gpu.capabilities, None);
        let draw = |mut commands: Commands, context: &context::Context, images: bindings::FrameImages| {
            let uses = &[Use::ColorTarget, Use::CopySource];
            let description = ImageDescription::new(GRID, ash::vk::Format::R32G32B32A32_SFLOAT, uses);
            let outputs = [(); 4].map(|()| Image::new(&commands.gpu, "lobe map", description).unwrap());
            let mut rendering = commands.render_to(&outputs.each_ref().map(Attachment::overwritten), None, None)?;
            context.bind_frame(&mut rendering, images)?;
            let variant = surfaces::variant(context, Variant::default(), &scene.objects[0]);
            let pipeline =
                context.scene_pipeline(&FULLSCREEN_VERT, &LOBES_FRAG, Variant { stored_tangents: true, ..variant });
            rendering.use_pipeline(
                &context.tools.pipelines,
                &PipelineDescription { depth: DepthMode::Ignore, ..pipeline },
            )?;
            let layout = &context.tools.layouts.scene_pipeline;
            rendering.bind_set(layout, 1, context.resources.materials.all[0].set);
            let request = Mat4 { x_axis: eye.extend(lobe as u8 as f32), ..Mat4::ZERO };
            rendering.push(layout, &DrawData { light_clip_from_world: request, ..bytemuck::Zeroable::zeroed() });
            rendering.draw(3);
            drop(rendering);
            commands.read_back::<Vec4>(&outputs.each_ref())
        };
        let outputs = renderer.with_state(|state, tools| state.after_lighting(tools, &plan, draw)).unwrap();
        let [values, swapped, samples, weights] = outputs.try_into().unwrap();
        Self { eye, values, swapped, samples, weights }
    }

    /// What the lobe says of itself, in green.
    pub fn stated_albedo(&self) -> f32 {
        self.swapped[0].w
    }

    /// The mean of the samples' weights, and three of its standard errors.
    pub fn sampled_albedo(&self) -> (Vec3, f32) {
        let count = self.weights.len() as f64;
        let weights = || self.weights.iter().map(|it| it.truncate().as_dvec3());
        let mean = weights().sum::<glam::DVec3>() / count;
        let variance = weights().map(|it| (it - mean) * (it - mean)).sum::<glam::DVec3>() / count;
        (mean.as_vec3(), 3.0 * (variance.max_element() / count).sqrt() as f32)
    }

    /// Pearson's test of the samples against `density`, in standard deviations of the normal distribution
    /// (Wilson and Hilferty). A last bin holds the samples that gave no direction.
    pub fn chi_squared(&self, density: impl Fn(Vec3, f32) -> f32) -> f64 {
        let bins = BINS.element_product() as usize;
        let (mut expected, mut found) = (vec![0.0; bins + 1], vec![0.0; bins + 1]);
        // There are as many samples as cells, so a cell expects its density times the whole sphere.
        for (l, value) in directions().zip(&self.values) {
            expected[bin_of(l)] += f64::from(4.0 * PI * density(l, value.w));
        }
        for sample in &self.samples {
            found[if *sample == Vec4::ZERO { bins } else { bin_of(sample.truncate()) }] += 1.0;
        }
        let count = self.samples.len() as f64;
        let unspent = count - expected.iter().sum::<f64>();
        assert!(unspent > -0.005 * count, "the density sums to {}", 1.0 - unspent / count);
        // That bin takes up all the error of summing over cells, so it is held only to a share.
        assert!((found[bins] - unspent).abs() < 0.01 * count, "{} failures, not {unspent}", found[bins]);

        let (mut sum, mut freedom, mut rare) = (0.0, 1.0, (0.0, 0.0));
        for (&expected, &found) in expected[..bins].iter().zip(&found) {
            if expected < 5.0 {
                rare = (rare.0 + expected, rare.1 + found);
            } else {
                sum += (found - expected).powi(2) / expected;
                freedom += 1.0;
            }
        }
        sum += (rare.1 - rare.0).powi(2) / rare.0.max(5.0);
        let variance: f64 = 2.0 / (9.0 * freedom);
        ((sum / freedom).cbrt() - (1.0 - variance)) / variance.sqrt()
    }
}
