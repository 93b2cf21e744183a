//! Whether shrunk textures still give the picture that whole ones would.
//!
//! They do where a pixel covers at least one of their texels, since then only the same mip levels are read.

use super::{Alpha, Camera, Channel, Map, Object, Scene, Slot, Tiles, View};
use crate::geometry::{Mesh, Topology};
use glam::UVec2;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Texels for each pixel, with room for coordinates that are stretched one way.
const MARGIN: f32 = 1.5;
/// The share of a mesh's area that may have fewer.
const NEGLIGIBLE_AREA: f32 = 0.01;
/// Past this, an atlas's patches are too small for their texels.
const MOST_LOST_TO_FILLER: f32 = 0.3;

/// A side that is nearly always enough for a model that is seen whole.
pub fn likely_side(picture: UVec2) -> u32 {
    (4 * picture.min_element()).next_power_of_two().max(2048)
}

/// Whether any texture is smaller than it could be.
pub fn is_in_question(scene: &Scene) -> bool {
    scene.materials.iter().flat_map(|material| material.maps.values()).any(could_be_sharper)
}

/// Whether the holes of a surface have lost their exact place.
pub fn has_shrunk_holes(scene: &Scene) -> bool {
    let holed = scene.materials.iter().filter(|material| material.alpha != Alpha::Opaque);
    holed.flat_map(|material| material.masks()).any(|(map, _)| could_be_sharper(map))
}

fn could_be_sharper(map: &Map) -> bool {
    let texture = &map.texture;
    texture.is_shrunk() && (texture.tiles.is_none() || 2 * texture.size().max_element() <= Tiles::JOINED_SIDE)
}

/// The most texels a side that a shrunk image needs for these views: 0 if each has enough, and perhaps infinite.
pub fn needed_side(scene: &Scene, cameras: &[Camera], picture: UVec2) -> f32 {
    let settings = &scene.settings;
    // Refinement reads sharper levels.
    let margin = if settings.sample_count() > 1 { 2.0 * MARGIN } else { MARGIN };
    let mut densities = FxHashMap::default();
    let mut side = 0f32;
    for object in &scene.objects {
        let material = &scene.materials[object.material];
        for (&slot, map) in material.maps.iter().filter(|(_, map)| could_be_sharper(map)) {
            let is_plain = object.projection.is_none()
                && object.mesh.topology == Topology::Triangles
                && settings.view != View::MipLevel
                && settings.filter.unwrap_or(map.filter).uses_mips()
                && averages_rightly(slot, map, material.alpha);
            let key = (Arc::as_ptr(&object.mesh), object.material, slot);
            let density = *densities.entry(key).or_insert_with(|| least_density(&object.mesh, map));
            let growth = match map.texture.used.get() {
                _ if !is_plain => f32::INFINITY,
                Some(used) if used.lost_share > MOST_LOST_TO_FILLER => 4.0,
                _ => margin / (density * least_pixel(object, cameras, picture)),
            };
            if growth > 1.0 {
                side = side.max(growth * (map.texture.size() / map.texture.grid()).max_element() as f32);
            }
        }
    }
    side
}

/// Shrinking weighs colours by alpha, and takes the mean of alpha for the share of texels that are solid.
fn averages_rightly(slot: Slot, map: &Map, alpha: Alpha) -> bool {
    let stored = map.texture.alpha_use(Channel::Alpha);
    match (slot, alpha) {
        (Slot::Ramp | Slot::Opacity, _) => false,
        _ if stored == Alpha::Opaque || !slot.is_color() => true,
        (Slot::Diffuse, Alpha::Blend) => true,
        (Slot::Diffuse, Alpha::Cutout(_)) => stored != Alpha::Blend,
        _ => false,
    }
}

/// In texels for a unit of the mesh's own length. A triangle that picks a single colour does not count.
fn least_density(mesh: &Mesh, map: &Map) -> f32 {
    let uvs = map.uvs_of(mesh);
    let texels = map.texture.size().as_vec2().element_product() * map.uv_transform().matrix2.determinant().abs();
    let measure = |&triangle: &[u32; 3]| {
        let [a, b, c] = mesh.corners(triangle);
        let [p, q, r] = triangle.map(|index| uvs.get(index as usize).copied().unwrap_or_default());
        let area = (b - a).as_dvec3().cross((c - a).as_dvec3()).length();
        let density = (f64::from(texels * (q - p).perp_dot(r - p).abs()) / area).sqrt() as f32;
        (density.is_finite() && density > 0.0).then_some((density, area))
    };
    let mut triangles: Vec<_> = mesh.triangles().iter().filter_map(measure).collect();
    triangles.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut spare = f64::from(NEGLIGIBLE_AREA) * triangles.iter().map(|(_, area)| area).sum::<f64>();
    let first_that_counts = triangles.into_iter().find(|(_, area)| {
        spare -= area;
        spare < 0.0
    });
    first_that_counts.map_or(f32::MAX, |(density, _)| density)
}

/// The size of a pixel where the object comes nearest, in the mesh's own length.
fn least_pixel(object: &Object, cameras: &[Camera], picture: UVec2) -> f32 {
    let (bounds, stretch) = (object.bounds(), object.stretch());
    let view_height = |camera: &Camera| camera.view_height_at(bounds.distance_to(camera.position));
    cameras.iter().map(view_height).fold(f32::INFINITY, f32::min) / picture.y as f32 / stretch
}
