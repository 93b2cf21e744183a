//! The spheres around what focuses light, at which photons are aimed.

use super::members::Member;
use crate::geometry::{Bounds, greatest_scale};
use crate::render::shared::{PHOTON_TARGETS, TRAIT_SHADOWLESS, TRAIT_SHEET, TRAIT_STEERS_PHOTONS};
use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

/// Each is a centre and a radius, in the tree's space.
pub fn around(members: &[Member]) -> Vec<Vec4> {
    let mut local_radii = FxHashMap::default();
    let sphere = |member: &Member| {
        let distances = || member.object.positions().iter().map(|&position| member.local.inner(position).length());
        let local_radius = *local_radii.entry(member.object.shape()).or_insert_with(|| distances().fold(0.0, f32::max));
        let tree_from_local = member.tree_from_local.as_affine3a();
        Vec3::from(tree_from_local.translation).extend(1.001 * local_radius * greatest_scale(tree_from_local.matrix3))
    };
    let focusing = members.iter().filter(|it| it.has(TRAIT_STEERS_PHOTONS) && !it.has(TRAIT_SHEET | TRAIT_SHADOWLESS));
    let mut spheres: Vec<_> = focusing.map(sphere).filter(|sphere| sphere.w > 0.0).collect();
    // One place is kept for the view.
    joined(&mut spheres, PHOTON_TARGETS as usize - 1)
}

/// Halves the spheres along their longest extent, until each heap can have one around it.
fn joined(spheres: &mut [Vec4], most: usize) -> Vec<Vec4> {
    if spheres.len() <= most {
        return spheres.to_vec();
    }
    let bounds: Bounds = spheres.iter().flat_map(|it| [it.truncate() - it.w, it.truncate() + it.w]).collect();
    if most == 1 {
        let radius = spheres.iter().map(|it| it.truncate().distance(bounds.center()) + it.w).fold(0.0, f32::max);
        return vec![bounds.center().extend(radius)];
    }
    let axis = bounds.size().max_position();
    spheres.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let (low, high) = spheres.split_at_mut(spheres.len() / 2);
    [joined(low, most / 2), joined(high, most / 2)].concat()
}
