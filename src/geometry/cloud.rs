//! Normals for a point cloud that has none: across the plane that fits each point's neighbours best.

use glam::{Mat3A, Vec3, Vec3A};
use rayon::prelude::*;

/// Fewer points are markers, and no surface.
pub const FEWEST_POINTS: usize = 100;
/// Up to here each point gets its own plane. Beyond, neighbours fall on one pixel, and can share theirs.
const MOST_SINGLE_POINTS: usize = 400_000;
const NEIGHBOURS: usize = 16;
/// The most points among which neighbours are looked for.
const BLOCK: usize = 128;

/// A position, and later its normal, with the point's number.
type Point = (Vec3, u32);

/// Their signs mean nothing; shading turns them to the eye.
pub fn normals(positions: &[Vec3]) -> Vec<Vec3> {
    let mut points: Vec<Point> = positions.iter().copied().zip(0..).collect();
    match positions.len() <= MOST_SINGLE_POINTS {
        true => in_blocks(&mut points, BLOCK, &fit_each),
        // The denser a scan, the more points it takes to see past its noise.
        false => in_blocks(&mut points, (positions.len() / 100_000).max(2 * NEIGHBOURS), &fit_all),
    }
    let mut normals = vec![Vec3::ZERO; positions.len()];
    for (normal, number) in points {
        normals[number as usize] = normal;
    }
    normals
}

/// Halves the points across their longest axis, as a k-d tree does, until `work` can take them.
fn in_blocks(points: &mut [Point], most: usize, work: &(impl Fn(&mut [Point]) + Sync)) {
    if points.len() <= most {
        return work(points);
    }
    let few = points.iter().step_by(points.len() / 64 + 1).map(|(position, _)| *position);
    let (axis, middle) = (few.collect::<super::Bounds>().size().max_position(), points.len() / 2);
    points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (low, high) = points.split_at_mut(middle);
    match middle > 10_000 {
        true => [low, high].into_par_iter().for_each(|half| in_blocks(half, most, work)),
        false => [low, high].into_iter().for_each(|half| in_blocks(half, most, work)),
    }
}

fn fit_all(block: &mut [Point]) {
    let normal = plane_normal(block.iter().map(|(position, _)| *position));
    block.iter_mut().for_each(|point| point.0 = normal);
}

fn fit_each(block: &mut [Point]) {
    let positions: Vec<Vec3> = block.iter().map(|(position, _)| *position).collect();
    let (mut by_distance, count) = (Vec::new(), NEIGHBOURS.min(block.len()));
    for point in block {
        // The bits of floats that are not negative sort as the floats do.
        let key = |(index, other): (u64, &Vec3)| u64::from(other.distance_squared(point.0).to_bits()) << 32 | index;
        by_distance.clear();
        by_distance.extend((0..).zip(&positions).map(key));
        by_distance.select_nth_unstable(count - 1);
        point.0 = plane_normal(by_distance[..count].iter().map(|&key| positions[key as u32 as usize]));
    }
}

/// The direction in which the points spread least.
fn plane_normal(points: impl ExactSizeIterator<Item = Vec3> + Clone) -> Vec3 {
    let mean = points.clone().sum::<Vec3>() / points.len() as f32;
    let outer = |offset: Vec3A| Mat3A::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    let covariance: Mat3A = points.map(|point| outer((point - mean).into())).sum();
    let trace = |matrix: Mat3A| matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z;
    // The adjugate has the covariance's axes, with the least spread as its greatest. Its powers leave only that one.
    let Mat3A { x_axis: x, y_axis: y, z_axis: z } = covariance / trace(covariance) + Mat3A::IDENTITY * 1e-4;
    let mut power = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y));
    for _ in 0..3 {
        power /= trace(power);
        power *= power;
    }
    let strongest = Vec3::new(power.x_axis.x, power.y_axis.y, power.z_axis.z).max_position();
    power.col(strongest).normalize_or(Vec3A::Y).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_normals_of_a_sphere_run_along_its_radii_at_any_size() {
        for (count, radius) in [(5_000, 1e-6), (5_000, 1e6), (MOST_SINGLE_POINTS + 1, 1.0)] {
            let on_sphere = |index: usize| {
                let height = 1.0 - 2.0 * (index as f64 + 0.5) / count as f64;
                let around = glam::DVec2::from_angle(2.399_963_229_728_653 * index as f64);
                (around * (1.0 - height * height).sqrt()).extend(height).as_vec3() * radius
            };
            let points: Vec<_> = (0..count).map(on_sphere).collect();
            let cosines = normals(&points).into_iter().zip(&points).map(|(normal, at)| normal.dot(*at / radius).abs());
            assert!(cosines.fold(1.0, f32::min) > 0.98, "{count} points");
        }
    }
}
