//! All that is decided about a frame before any command is recorded.

use super::cpu_shortcuts::CpuShortcuts;
use super::draw_list::DrawLists;
use super::lighting::Lighting;
use super::placed::Placed;
use super::quality::Quality;
use super::shared::*;
use super::viewpoint::Viewpoint;
use super::{Output, Shot, sequence};
use crate::geometry::{Bounds, Substance};
use crate::gpu::Capabilities;
use crate::scene::{LightKind, Scene, ToneMap, View};
use glam::{UVec2, Vec2};
use std::ops::Range;

/// Each costs two passes over the blended meshes.
const MOST_PEELED_LAYERS: usize = 6;
const GLASS_DEPTH: usize = 2;
const REFINED_GLASS_DEPTH: usize = 3;

pub struct Plan<'a> {
    pub shot: &'a Shot<'a>,
    pub scene: &'a Scene,
    pub quality: Quality,
    pub bounds: Bounds,
    /// The same over time, for what must not change from one frame of a film to the next.
    pub swept: Bounds,
    pub viewpoint: Viewpoint,
    pub lighting: Lighting,
    pub draws: DrawLists<'a>,
    /// The constants that all draws of the frame share.
    pub variant: Variant,
    /// How linear light becomes the picture.
    pub encoding: u32,
    /// Whether the forward pass writes the finished picture itself, with no float target between.
    pub is_direct: bool,
    pub has_ground: bool,
    /// See `raster/peeling.rs`. With 0, blended triangles are only sorted.
    pub peeled_layers: usize,
    /// How many layers of glass show, one through the other. See `raster/refraction.rs`.
    pub glass_layers: usize,
    pub cpu: CpuShortcuts,
    /// Whether the forward pass may have to stop and go on, for which its attachments must be stored.
    pub may_pause: bool,
    pub max_point_size: f32,
}

impl<'a> Plan<'a> {
    /// With `probed`, the plan is for that pixel alone.
    pub fn new(shot: &'a Shot<'a>, device: &Capabilities, probed: Option<UVec2>) -> Self {
        let (scene, settings) = (shot.scene, &shot.scene.settings);
        let mut quality = Quality::choose(scene, device);
        if shot.sample.is_some() || shot.is_draft {
            (quality.msaa, quality.soft_shadow_taps) = (1, 0);
        }
        if shot.output == Output::GBuffer && device.is_cpu {
            // lavapipe's anisotropic filter blurs even where the gradients are 0, which would fill a cut-out's holes.
            quality.anisotropy = 1;
        }
        let mut placed = Placed::all(scene);
        let bounds = placed.iter().map(|it| it.bounds).collect::<Bounds>().or_unit();
        let swept = scene.sweep.map_or(bounds, |sweep| sweep.bounds.union(bounds));
        if shot.is_traced() {
            // Nothing is drawn, and no shadow map is fitted.
            placed.clear();
        }
        let offset = shot
            .sample
            .as_ref()
            .filter(|_| !shot.is_traced())
            .map_or(Vec2::ZERO, |sample| sequence::pixel_offset(sample.index, sample.count));
        let whole = Viewpoint::new(shot, swept, offset);
        let viewpoint = probed.map_or(whole, |pixel| whole.cropped(pixel, UVec2::splat(2), shot.size));

        let (view, encoding) = view_and_encoding(shot);
        let view = if probed.is_some() { VIEW_SHADED } else { view };
        let has_ground = scene.environment.ground && view == VIEW_SHADED && settings.shadows;
        let lighting = match shot.is_traced() {
            true => Lighting::without_maps(shot),
            false => Lighting::new(shot, &quality, &placed, matches!(view, VIEW_SHADED | VIEW_SHADOW), has_ground),
        };
        if (settings.edges || view == VIEW_WIREFRAME) && !shot.is_traced() && placed.len() < scene.objects.len() {
            // Clear objects still have edges. They come last, and nothing is fitted to them.
            let clear = scene.objects.iter().filter(|object| scene.materials[object.material].is_clear());
            placed.extend(clear.map(|object| Placed::new(object, &Substance::Whole)));
        }
        let draws = DrawLists::new(shot, &placed, &viewpoint, &lighting);
        let can_peel = device.has_float_depth();
        let blended: usize = draws.blended_objects.iter().map(|it| it.object.mesh.primitives().len()).sum();
        let peeled_layers = if can_peel && shot.sample.is_some() { blended.min(MOST_PEELED_LAYERS) } else { 0 };
        let glass_layers = match &shot.sample {
            _ if draws.glass.is_empty() || view != VIEW_SHADED || shot.is_over_trace => 0,
            _ if shot.is_draft || !can_peel => 1,
            None => GLASS_DEPTH,
            Some(_) => REFINED_GLASS_DEPTH,
        };
        // Blending and averaging must happen in linear light.
        let is_direct = shot.takes_shortcuts
            && shot.output == Output::Display
            && shot.sample.is_none()
            && !shot.is_over_trace
            && !settings.transparent
            && draws.blended.is_empty()
            && draws.glass.is_empty();

        let cpu = CpuShortcuts::choose(shot, device, &quality, view, is_direct);
        let variant = Variant {
            encoding: if is_direct { encoding } else { ENCODING_NONE },
            perspective: viewpoint.is_perspective,
            ..lighting_variant(shot, &lighting, &quality, view)
        };
        Self {
            shot,
            scene,
            quality,
            bounds,
            swept,
            viewpoint,
            lighting,
            draws,
            variant,
            encoding,
            is_direct,
            has_ground,
            peeled_layers,
            glass_layers,
            cpu,
            may_pause: cpu.sifts_triangles
                || scene.objects.iter().map(|it| it.mesh.indices.len() as u64).sum::<u64>() > device.work_limit,
            max_point_size: device.max_point_size,
        }
    }

    /// The rows to draw, if not all.
    pub fn band(&self) -> Option<Range<u32>> {
        self.shot.sample.as_ref().map(|sample| sample.rows.clone())
    }
}

fn lighting_variant(shot: &Shot, lighting: &Lighting, quality: &Quality, view: u32) -> Variant {
    let scene = shot.scene;
    let has_sky = scene.environment.sky.is_some() && view == VIEW_SHADED;
    let is_soft = lighting.lights.iter().take(lighting.shadows.len()).any(|light| light.size > 0.0);
    Variant {
        view,
        background: background(scene, view),
        shadowed_lights: lighting.shadows.len() as u32,
        plain_lights: (lighting.lights.len() - lighting.shadows.len()) as u32,
        local_lights: lighting.lights.iter().any(|light| light.kind != LightKind::Directional),
        cube_shadows: lighting.shadows.iter().any(|shadow| shadow.data.kind == SHADOW_CUBE),
        cascades: lighting.all_shadows().any(|shadow| !shadow.cascades.is_empty()),
        seals_corners: lighting.all_shadows().any(|shadow| shadow.data.sealing > 0.0),
        soft_shadow_taps: if is_soft { quality.soft_shadow_taps } else { 0 },
        has_sky,
        sky_light: has_sky && scene.environment.sky_light > 0.0,
        refining: shot.sample.is_some(),
        glare_directions: lighting.glare_directions,
        lone_sun: lighting.has_lone_sun,
        tiled: shot.tile.is_some(),
        ambient: scene.ambient_light() != glam::Vec3::ZERO,
        dithered_shadows: scene.materials.iter().any(|it| it.is_blended() || it.is_glass()),
        ..Variant::default()
    }
}

fn view_and_encoding(shot: &Shot) -> (u32, u32) {
    let tone_map = match shot.scene.settings.tone_map {
        ToneMap::Clamp => ENCODING_CLAMP,
        ToneMap::Reinhard => ENCODING_REINHARD,
        ToneMap::Gamma => ENCODING_GAMMA,
        ToneMap::Neutral => ENCODING_NEUTRAL,
        ToneMap::Aces => ENCODING_ACES,
    };
    let (view, encoding) = match shot.scene.settings.view {
        View::Shaded => (VIEW_SHADED, tone_map),
        View::Clipped => (VIEW_SHADED, ENCODING_CLIPPED),
        View::Albedo => (VIEW_ALBEDO, ENCODING_SRGB),
        View::Wireframe => (VIEW_WIREFRAME, ENCODING_SRGB),
        View::Normals => (VIEW_NORMALS, ENCODING_NONE),
        View::Uv => (VIEW_UV, ENCODING_NONE),
        View::MipLevel => (VIEW_MIP_LEVEL, ENCODING_NONE),
        View::Depth => (VIEW_DEPTH, ENCODING_NONE),
        View::Shadow => (VIEW_SHADOW, ENCODING_NONE),
    };
    match shot.output {
        Output::Display => (view, encoding),
        Output::Linear => (view, ENCODING_NONE),
        Output::GBuffer => (VIEW_GBUFFER, ENCODING_SRGB),
    }
}

fn background(scene: &Scene, view: u32) -> u32 {
    let environment = &scene.environment;
    if scene.settings.transparent {
        BACKGROUND_TRANSPARENT
    } else if view != VIEW_SHADED {
        BACKGROUND_COLOR
    } else if environment.sky.is_some() && environment.show_sky {
        BACKGROUND_SKY
    } else if environment.backdrop {
        BACKGROUND_BACKDROP
    } else {
        BACKGROUND_COLOR
    }
}
