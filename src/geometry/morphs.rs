//! Morph targets from files that say only where the vertices go.

use super::{Lists, Shift};
use glam::{DVec3, Vec3};

/// Takes the positions that each target moves, and how far. Their normals, and their neighbours', turn as the
/// faces around them do.
pub fn shifts(positions: &[Vec3], triangles: &[[u32; 3]], targets: &[Vec<(u32, Vec3)>]) -> Lists<Shift> {
    let count = positions.len();
    let corners = (0..).zip(triangles).flat_map(|(number, triangle)| triangle.map(|corner| (corner, number)));
    let around: Lists<u32> = Lists::gathered(count, corners.collect());
    let normal = |vertex: u32, offsets: &[Vec3]| {
        let area = |&triangle: &u32| {
            let [a, b, c] =
                triangles[triangle as usize].map(|it| (positions[it as usize] + offsets[it as usize]).as_dvec3());
            (b - a).cross(c - a)
        };
        // The tip of a cone with thousands of faces is judged by some of them.
        around.of(vertex as usize).iter().take(64).map(area).sum::<DVec3>().normalize_or_zero().as_vec3()
    };
    let (mut offsets, mut found) = (vec![Vec3::ZERO; count], Vec::new());
    let at_rest: Vec<_> = (0..count as u32).map(|vertex| normal(vertex, &offsets)).collect();
    for (target, moves) in (0..).zip(targets) {
        let mut touched = Vec::new();
        for &(vertex, offset) in moves.iter().filter(|(vertex, it)| (*vertex as usize) < count && it.is_finite()) {
            if offset == Vec3::ZERO {
                continue;
            }
            let is_first_move = offsets[vertex as usize] == Vec3::ZERO;
            offsets[vertex as usize] = offset;
            if is_first_move {
                touched.push(vertex);
                touched.extend(around.of(vertex as usize).iter().flat_map(|&it| triangles[it as usize]));
            }
        }
        touched.sort_unstable();
        touched.dedup();
        for &vertex in &touched {
            let normal = normal(vertex, &offsets) - at_rest[vertex as usize];
            found.push((vertex, Shift { target, position: offsets[vertex as usize], normal, tangent: Vec3::ZERO }));
        }
        touched.into_iter().for_each(|vertex| offsets[vertex as usize] = Vec3::ZERO);
    }
    Lists::gathered(count, found)
}

/// The weight of each of a channel's shapes, which are whole at the rising values of `stops`. Between two stops
/// their shapes mix, the mesh itself has the stop 0, and past the ends the last stretch goes on.
pub fn in_between(stops: &[f32], value: f32) -> Vec<f32> {
    let mut all: Vec<_> = stops.iter().copied().enumerate().map(|(shape, stop)| (Some(shape), stop)).collect();
    all.insert(stops.partition_point(|&stop| stop < 0.0), (None, 0.0));
    let mut weights = vec![0.0; stops.len()];
    if !stops.is_empty() {
        let next = all.partition_point(|&(_, stop)| stop < value).clamp(1, stops.len());
        let ((from, low), (to, high)) = (all[next - 1], all[next]);
        let share = Some((value - low) / (high - low)).filter(|it| it.is_finite()).unwrap_or(0.0);
        if let Some(shape) = from {
            weights[shape] = 1.0 - share;
        }
        if let Some(shape) = to {
            weights[shape] = share;
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_raised_corner_turns_the_normals_of_its_whole_triangle() {
        let shifts = shifts(&[Vec3::ZERO, Vec3::X, Vec3::Y], &[[0, 1, 2]], &[vec![(1, Vec3::Z)]]);
        assert_eq!([0, 1].map(|vertex| shifts.of(vertex)[0].position), [Vec3::ZERO, Vec3::Z]);
        assert!((Vec3::Z + shifts.of(2)[0].normal).abs_diff_eq(Vec3::new(-1.0, 0.0, 1.0).normalize(), 1e-6));
    }

    #[test]
    fn shapes_mix_with_their_neighbours_alone() {
        let weights = [0.25, 0.5, 0.75, 1.25].map(|value| in_between(&[0.5, 1.0], value));
        assert_eq!(weights, [[0.5, 0.0], [1.0, 0.0], [0.5, 0.5], [-0.5, 1.5]]);
    }
}
