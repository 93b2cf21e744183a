//! Cutting polygons, concave ones too, into triangles.

use glam::{DVec2, DVec3, Vec3};

/// Appends triangles that cover the polygon and keep its winding.
#[inline]
pub fn polygon(positions: &[Vec3], corners: &[u32], triangles: &mut Vec<u32>) {
    match corners.len() {
        ..3 => {}
        3 => triangles.extend(corners),
        _ => with_holes(positions, corners, &[], triangles),
    }
}

/// The outline's corners are followed by those of the holes, which begin at these rising places.
pub fn with_holes(positions: &[Vec3], corners: &[u32], holes: &[u32], triangles: &mut Vec<u32>) {
    let count = holes.first().map_or(corners.len(), |&first| first as usize);
    let fan = |triangles: &mut Vec<u32>| {
        triangles.extend(corners[1..count].windows(2).flat_map(|pair| [corners[0], pair[0], pair[1]]))
    };
    if count < 3 {
        return;
    }
    let origin = positions[corners[0] as usize].as_dvec3();
    let point = |index: usize| positions[corners[index] as usize].as_dvec3() - origin;
    let outline = |index: usize| point(index % count);
    // Newell's method, which suits a polygon that is not quite flat.
    let Some(normal) = (0..count).map(|i| outline(i).cross(outline(i + 1))).sum::<DVec3>().try_normalize() else {
        return fan(triangles);
    };
    let turns_left = |i| (outline(i + 1) - outline(i)).cross(outline(i + 2) - outline(i + 1)).dot(normal) > 0.0;
    if holes.is_empty() && (0..count).all(turns_left) {
        return fan(triangles);
    }
    let (across, up) = normal.any_orthonormal_pair();
    let flat: Vec<_> = (0..corners.len()).map(|i| DVec2::new(point(i).dot(across), point(i).dot(up))).collect();
    let mut cut: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat.iter().map(DVec2::to_array), holes, &mut cut);
    for &[a, b, c] in cut.as_chunks().0 {
        let [a, b, c] = [a, b, c].map(|index| index as usize);
        let keeps_winding = (point(b) - point(a)).cross(point(c) - point(a)).dot(normal) >= 0.0;
        triangles.extend(if keeps_winding { [a, b, c] } else { [a, c, b] }.map(|index| corners[index]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(256))]

        /// A star's area is the sum of its sectors, r₁ r₂ sin(angle) / 2, in whatever plane it lies.
        #[test]
        fn triangles_keep_the_area_and_the_winding(radii in prop::collection::vec(0.1f32..10.0, 4..40), tilt in any::<[i8; 3]>(), start in 0usize..40) {
            let turn = glam::Quat::from_scaled_axis(Vec3::from(tilt.map(f32::from)) / 40.0);
            let (count, step) = (radii.len(), std::f32::consts::TAU / radii.len() as f32);
            let positions: Vec<_> = (0..count).map(|i| turn * (glam::Vec2::from_angle(i as f32 * step) * radii[i]).extend(0.0)).collect();
            let corners: Vec<_> = (0..count).map(|i| ((i + start) % count) as u32).collect();
            let mut triangles = Vec::new();
            polygon(&positions, &corners, &mut triangles);

            let area: f32 = (0..count).map(|i| 0.5 * radii[i] * radii[(i + 1) % count] * step.sin()).sum();
            let areas = triangles.as_chunks().0.iter().map(|triangle: &[u32; 3]| {
                let [a, b, c] = triangle.map(|index| positions[index as usize]);
                0.5 * (b - a).cross(c - a).dot(turn * Vec3::Z)
            });
            prop_assert!((areas.clone().sum::<f32>() / area - 1.0).abs() < 1e-3);
            prop_assert!((areas.map(f32::abs).sum::<f32>() / area - 1.0).abs() < 1e-3);
        }
    }
}
