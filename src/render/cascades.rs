//! Finer shadow maps for what is near the camera. Each shows a square of a parallel light's whole map, enlarged.
//!
//! A point's level goes by the height of the view at its depth, as a mip level would. A level's width does not depend on
//! the camera's place, and it moves by whole texels, so that a shadow's edge stays as it is while the camera moves.

use super::shared::{CASCADE_LEVELS, CASCADE_RATIO, ShadowData};
use super::survey::Survey;
use crate::scene::Camera;
use glam::{DMat4, DVec2, Mat4, UVec2, Vec3, Vec3Swizzles, Vec4};

/// The whole map serves a point until it is this many times as wide as the view there is high.
const WHOLE_MAP_VIEWS: f32 = 9.0;
/// That is for maps of up to this size. A larger one serves for longer.
const USUAL_SIZE: f32 = 2048.0;
/// In heights of the view: the most that a soft shadow's taps reach, and the room that a map has around the view.
const WIDEST_PENUMBRA: f32 = 0.15;
const MARGIN: f32 = 0.8;
/// A map moves in steps of this share of its width, so that it is mostly kept from one frame to the next.
const STEP: f32 = 1.0 / 16.0;
/// What lies between the survey's points may be this much nearer, or further.
const DOUBT: f32 = 1.15;
/// Of one light's cascades together.
const MOST_TEXELS: u64 = 1 << 27;
const MOST_CASCADES: u64 = 8;

#[derive(Clone, Copy)]
pub struct Cascade {
    level: usize,
    /// In the whole map's coordinates.
    center: DVec2,
    pub zoom: f32,
}

impl Cascade {
    /// Takes the whole map's matrix.
    pub fn clip_from_world(&self, whole: Mat4) -> Mat4 {
        let zoom = DMat4::from_scale(DVec2::splat(self.zoom.into()).extend(1.0));
        (zoom * DMat4::from_translation((1.0 - 2.0 * self.center).extend(0.0)) * whole.as_dmat4()).as_mat4()
    }
}

/// Coarse to fine. It also tells `whole` which points are to use them.
pub fn fit(whole: &mut ShadowData, survey: &Survey, picture: UVec2, camera: &Camera) -> Vec<Cascade> {
    let size = whole.texel.recip().round();
    let views_a_map = picture.as_vec2().length() / picture.y as f32 + MARGIN;
    let first_height = whole.width / (WHOLE_MAP_VIEWS * (size / USUAL_SIZE).max(1.0)).max(3.0 * views_a_map);
    let in_map = |position: Vec3| whole.map_from_eye.as_dmat4().transform_point3(position.into()).xy();
    let mut waiting: Vec<_> = survey.spots.iter().map(|spot| (in_map(spot.position), spot.view_height)).collect();
    waiting.retain(|(place, _)| (place - 0.5).abs().cmple((whole.covered + 0.02).into()).all());

    let mut cascades = Vec::new();
    for level in (1..CASCADE_LEVELS as usize).rev() {
        let height = first_height / CASCADE_RATIO.powi(level as i32 - 1);
        let places = waiting.iter().filter(|(_, view_height)| *view_height < DOUBT * height).map(|&(place, _)| place);
        let Some((min, max)) = places.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { continue };
        let zoom = whole.width / (views_a_map * height);
        let (width, step) = (f64::from(zoom).recip(), f64::from((STEP * size).ceil()) / f64::from(size));
        let center = (min.midpoint(max) / (step * width)).round() * (step * width);
        // Toward its far end and its sides, a cascade fades into the next, which must then be there.
        waiting.retain(|&(place, view_height)| {
            DOUBT * DOUBT * view_height > height || (place - center).abs().max_element() > 0.4 * width
        });
        cascades.push(Cascade { level, center, zoom });
    }
    cascades.truncate((MOST_TEXELS / (size as u64).pow(2)).clamp(1, MOST_CASCADES) as usize);
    cascades.reverse();
    if !cascades.is_empty() {
        whole.cascade_scale = camera.view_height_at(1.0) / first_height;
        whole.cascade_reach = WIDEST_PENUMBRA * first_height / whole.width;
    }
    cascades
}

/// What `cascades.glsl` reads for each level: where the eye lies in its map, its zoom, and its layer. A level that is not
/// drawn has those of the next coarser one.
pub fn table(
    whole: &ShadowData,
    from_eye: &ShadowData,
    cascades: &[Cascade],
    eye: Vec3,
) -> [Vec4; CASCADE_LEVELS as usize] {
    let mut levels = [from_eye.map_from_eye.w_axis.with_z(1.0).with_w(whole.layer); CASCADE_LEVELS as usize];
    let eye_in_whole = whole.map_from_eye.as_dmat4().transform_point3(eye.into()).xy();
    for (number, cascade) in (1u8..).zip(cascades) {
        let eye_in_map = (eye_in_whole - cascade.center) * f64::from(cascade.zoom) + 0.5;
        levels[cascade.level..].fill(eye_in_map.as_vec2().extend(cascade.zoom).extend(whole.layer + f32::from(number)));
    }
    levels
}
