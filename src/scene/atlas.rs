//! Which texels of an atlas the triangles use. The rest is filler, which must stay out of the mip levels.

use super::texture::UsedTexels;
use super::{Map, Scene, Slot, Texture, Wrap};
use crate::geometry::{Mesh, Topology};
use glam::{UVec2, Vec2};
use image::GrayImage;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A smaller image is a palette or pixel art.
const SMALLEST_SIDE: u32 = 64;
/// Coordinates are rounded, so a triangle that enters a texel by less than this does not use it.
const SLACK: f32 = 0.02;
/// Triangles that cover an image this many times over share it, as leaves do, and are not worth following.
const MOST_LAYERS: u64 = 8;

/// A mesh, with the map through which it reads an image.
type Reader<'a> = (&'a Mesh, &'a Map);

/// Tells each texture that has filler which of its texels are used.
pub fn mark_used_texels(scene: &Scene) {
    let mut readers = FxHashMap::<*const Texture, Option<Vec<Reader>>>::default();
    let mut seen = rustc_hash::FxHashSet::default();
    // Hidden pieces and other variants count too, since they may yet be shown.
    let pieces = scene.instances.iter().flat_map(|it| it.pieces().iter().map(move |piece| (it, piece)));
    let uses = pieces.flat_map(|(it, piece)| it.materials_of(piece).map(move |material| (it, piece, material)));
    for (instance, piece, material) in uses {
        let is_projected = !instance.projections.is_empty();
        let is_new = seen.insert((Arc::as_ptr(&piece.mesh), material, is_projected));
        if !is_new {
            continue;
        }
        for (&slot, map) in &scene.materials[material].maps {
            let known = readers.entry(Arc::as_ptr(&map.texture)).or_insert(Some(Vec::new()));
            let follows_triangles = !is_projected && slot != Slot::Ramp && piece.mesh.topology == Topology::Triangles;
            match known {
                Some(list) if follows_triangles => list.push((&piece.mesh, map)),
                _ => *known = None,
            }
        }
    }
    // The maps of one material mostly have the same size and the same readers.
    let mut masks = FxHashMap::default();
    for list in readers.into_values().flatten() {
        let texture = &list[0].1.texture;
        let describe = |&(mesh, map): &Reader| {
            (
                std::ptr::from_ref(mesh),
                map.uv_transform().to_cols_array().map(f32::to_bits),
                map.wrap,
                map.uses_second_uv,
            )
        };
        let mut key: Vec<_> = list.iter().map(describe).collect();
        key.dedup();
        if let Some(mask) =
            masks.entry((key, texture.size(), texture.is_shrunk())).or_insert_with(|| used_texels(&list, texture))
        {
            texture.used.get_or_init(|| mask.clone());
        }
    }
}

/// `None` where there is no filler to speak of, or where the image repeats across a triangle.
fn used_texels(readers: &[Reader], texture: &Texture) -> Option<Arc<UsedTexels>> {
    let size = texture.size();
    if size.min_element() < SMALLEST_SIDE {
        return None;
    }
    let mut mask = GrayImage::new(size.x, size.y);
    let mut allowance = MOST_LAYERS * mask.len() as u64;
    for &(mesh, map) in readers {
        let (uvs, transform) = (map.uvs_of(mesh), map.uv_transform());
        for triangle in mesh.triangles() {
            let corners = [0, 1, 2]
                .map(|i| transform.transform_point2(uvs.get(triangle[i] as usize).copied().unwrap_or_default()));
            let marked = mark_triangle(&mut mask, in_texels(corners, map.wrap, size)?);
            allowance = allowance.checked_sub(marked)?;
        }
    }
    let count = |mask: &GrayImage| memchr::memchr_iter(1, mask).count();
    let used = count(&mask);
    (mask.len() - used > mask.len() / 200).then(|| {
        let mask = if texture.is_shrunk() { without_rims(&mask) } else { mask };
        Arc::new(UsedTexels { lost_share: 1.0 - count(&mask) as f32 / used.max(1) as f32, mask })
    })
}

/// The used texels whose neighbours are all used too.
fn without_rims(mask: &GrayImage) -> GrayImage {
    let around = |at: usize, side: u32| at.saturating_sub(1)..(at + 2).min(side as usize);
    let (texels, (width, height)) = (mask.as_raw(), mask.dimensions());
    GrayImage::from_fn(width, height, |x, y| {
        let is_whole = |row: usize| texels[row * width as usize..][around(x as usize, width)].iter().all(|&it| it != 0);
        [around(y as usize, height).all(is_whole).into()].into()
    })
}

/// From the image's top left, if the triangle lies within one copy of it.
fn in_texels(corners: [Vec2; 3], wrap: [Wrap; 2], size: UVec2) -> Option<[Vec2; 3]> {
    let repeats = glam::BVec2::from(wrap.map(|wrap| wrap == Wrap::Repeat));
    let copy = Vec2::select(repeats, (corners.iter().sum::<Vec2>() / 3.0).floor(), Vec2::ZERO);
    let corners = corners.map(|uv| Vec2::new(uv.x - copy.x, 1.0 - (uv.y - copy.y)) * size.as_vec2());
    let is_inside = |at: &Vec2| at.cmpge(Vec2::NEG_ONE).all() && at.cmple(size.as_vec2() + 1.0).all();
    corners.iter().all(is_inside).then_some(corners)
}

/// Marks each texel that the triangle enters, and returns a measure of the work.
fn mark_triangle(mask: &mut GrayImage, [a, b, c]: [Vec2; 3]) -> u64 {
    // One with no area picks a colour, perhaps from between four texels.
    let reach = if (b - a).perp_dot(c - a) == 0.0 { 0.5 } else { 0.0 };
    let entered = |low: f32, high: f32, side: u32| {
        let first = ((low - reach + SLACK) as usize).min(side as usize - 1);
        first..((high + reach - SLACK).ceil() as usize).clamp(first + 1, side as usize)
    };
    let (low, high, width) = (a.min(b).min(c), a.max(b).max(c), mask.width());
    let mut work = 0;
    for row in entered(low.y, high.y, mask.height()) {
        let (top, bottom) = ((row as f32).clamp(low.y, high.y), (row as f32 + 1.0).clamp(low.y, high.y));
        let (mut left, mut right) = (high.x, low.x);
        for (from, to) in [(a, b), (b, c), (c, a)]
            .into_iter()
            .filter(|(from, to)| from.y.min(to.y) <= bottom && from.y.max(to.y) >= top)
        {
            let across = |y: f32| from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
            let [x, other_x] = if from.y == to.y { [from.x, to.x] } else { [across(top), across(bottom)] };
            (left, right) = (left.min(x).min(other_x), right.max(x).max(other_x));
        }
        let columns = entered(left, right, width);
        work += columns.len() as u64 - 1;
        (**mask)[row * width as usize..][columns].fill(1);
    }
    work
}
