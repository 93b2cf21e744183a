//! Drawing a large picture in tiles, so that the device's memory does not grow with it.
//!
//! All that is fitted to the view, and each pattern, goes by the whole picture. So tiles meet with no seam.

use super::quality::Quality;
use super::shot::{BehindGlass, Tile};
use super::{Shot, material_data};
use crate::geometry::Topology;
use crate::gpu::Capabilities;
use glam::UVec2;
use std::cell::Cell;
use std::rc::Rc;

/// Of a picture that is drawn at once, with up to four samples each. A traced one takes twice the memory.
const MOST_PIXELS: u32 = 4096 * 4096;
const TILE_SIDE: u32 = 2048;
/// A tile is drawn this much larger, and cropped. The wide one is for the denoiser's taps, and for lines and points
/// whose middle lies outside. Each is even, so that derivatives are taken between the same pixels.
const NARROW_RIM: u32 = 8;
const WIDE_RIM: u32 = 80;

/// A tile, and what is kept of it.
pub struct Piece<'a> {
    pub shot: Shot<'a>,
    corner: UVec2,
    size: UVec2,
}

/// The most that a tile's side may keep, if `shot` needs tiles.
pub fn side_for(shot: &Shot, device: &Capabilities) -> Option<u32> {
    let weight = match shot.scene.settings.is_traced() {
        true => 2,
        false => Quality::choose(shot.scene, device).msaa.div_ceil(4),
    };
    let fits = shot.size.element_product() <= MOST_PIXELS / weight && shot.size.max_element() <= device.max_target_side;
    (!fits).then_some(TILE_SIDE.min(device.max_target_side - 2 * WIDE_RIM))
}

pub fn cut<'a>(shot: &Shot<'a>, side: u32, device: &Capabilities) -> Vec<Piece<'a>> {
    let (scene, picture) = (shot.scene, shot.size);
    let has_thin = scene.objects.iter().any(|object| object.mesh.topology != Topology::Triangles);
    let rim = if has_thin || scene.settings.is_traced() { WIDE_RIM } else { NARROW_RIM };
    let step = picture.map(|length| length.div_ceil(length.div_ceil(side)).next_multiple_of(2));
    let bends_light = scene.materials.iter().any(|it| it.is_solid_glass() || material_data::is_rough_glass(it));
    let behind = bends_light.then(|| Rc::new(BehindGlass { size: size_behind(shot, device), sample: Cell::new(None) }));
    let piece = |corner: UVec2| {
        let size = step.min(picture - corner);
        let (start, end) = (corner.saturating_sub(UVec2::splat(rim)), (corner + size + rim).min(picture));
        let tile = Tile { corner: start, picture, behind: behind.clone() };
        Piece { shot: Shot { size: end - start, tile: Some(tile), ..shot.clone() }, corner, size }
    };
    let row = |y| (0..picture.x).step_by(step.x as usize).map(move |x| UVec2::new(x, y));
    (0..picture.y).step_by(step.y as usize).flat_map(row).map(piece).collect()
}

/// Refinement draws it anew for each sample of each tile, and so takes a smaller one.
fn size_behind(shot: &Shot, device: &Capabilities) -> UVec2 {
    let most = if shot.scene.settings.sample_count() > 1 { MOST_PIXELS / 2 } else { MOST_PIXELS };
    let size = shot.size.as_vec2();
    let scale = (most as f32 / size.element_product()).sqrt().min(device.max_target_side as f32 / size.max_element());
    (size * scale.min(1.0)).as_uvec2().max(UVec2::ONE)
}

impl Piece<'_> {
    /// Copies what is kept of its pixels into the picture's, which are made when the first piece comes.
    pub fn paste<T: bytemuck::Pod>(&self, drawn: &[T], picture: &mut Vec<T>) {
        let Some(tile) = &self.shot.tile else { return };
        let channels = drawn.len() / self.shot.size.element_product() as usize;
        if picture.is_empty() {
            *picture = bytemuck::zeroed_vec(tile.picture.element_product() as usize * channels);
        }
        let place = |pixel: UVec2, width: u32| (pixel.y as usize * width as usize + pixel.x as usize) * channels;
        let length = self.size.x as usize * channels;
        for start in (0..self.size.y).map(|row| self.corner + UVec2::new(0, row)) {
            let row = &drawn[place(start - tile.corner, self.shot.size.x)..][..length];
            picture[place(start, tile.picture.x)..][..length].copy_from_slice(row);
        }
    }
}
