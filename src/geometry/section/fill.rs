//! From loops in a plane to faces that neither overlap nor cover a hollow.

use crate::geometry::{Bounds, ray_tree};
use glam::DVec2;
use i_overlay::core::{fill_rule::FillRule, overlay_rule::OverlayRule};
use i_overlay::float::single::SingleFloatOverlay;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// Where the plane crosses a closed surface. It runs counter-clockwise around matter.
pub struct Outline {
    pub points: Vec<DVec2>,
    /// Numbers that are the same for the outlines of one surface, and of one part.
    pub surface: (usize, u32),
    pub part: (usize, usize),
}

/// Triangles that run counter-clockwise.
#[derive(Default)]
pub struct Face {
    pub points: Vec<DVec2>,
    pub indices: Vec<u32>,
}

/// Returns each face with the number of its outer outline.
///
/// A clockwise outline is a hollow in the one around it. With none around it, its surface is inside out: a solid even so,
/// unless it `is_room`. Where solids overlap, the smaller one shows.
pub fn fill(outlines: &[Outline], is_room: impl Fn(&Outline) -> bool) -> Vec<(usize, Face)> {
    let areas: Vec<_> = outlines.iter().map(|outline| area(&outline.points)).collect();
    let boxes: Vec<Bounds> =
        outlines.iter().map(|outline| outline.points.iter().map(|it| it.as_vec2().extend(0.0)).collect()).collect();
    let tree = ray_tree::build(&boxes, 16);
    let near = |outline: usize| ray_tree::overlapping(&tree, boxes[outline]).map(|other| other as usize);

    let contour = |outline: usize| outlines[outline].points.iter().map(DVec2::to_array).collect::<Vec<_>>();
    // For each outer outline, itself and its hollows.
    let mut solids: Vec<_> =
        (0..outlines.len()).map(|it| Vec::from_iter((areas[it] > 0.0).then(|| contour(it)))).collect();
    for hollow in (0..outlines.len()).filter(|&it| areas[it] < 0.0) {
        let is_around =
            |&other: &usize| areas[other] >= -areas[hollow] && encloses(&outlines[other], &outlines[hollow]);
        let strangeness = |other: usize| {
            let (a, b) = (&outlines[other], &outlines[hollow]);
            (a.surface != b.surface, a.part != b.part, areas[other].to_bits())
        };
        match near(hollow).filter(is_around).min_by_key(|&other| strangeness(other)) {
            Some(outer) => solids[outer].push(contour(hollow)),
            None if is_room(&outlines[hollow]) => {}
            None => solids[hollow].push(contour(hollow).into_iter().rev().collect()),
        }
    }

    let mut order: Vec<_> = (0..outlines.len()).filter(|&it| !solids[it].is_empty()).collect();
    order.sort_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
    let mut ranks = vec![usize::MAX; outlines.len()];
    order.iter().enumerate().for_each(|(rank, &outer)| ranks[outer] = rank);
    let smaller = |outer: usize| {
        let mut found: Vec<_> = near(outer).filter(|&it| ranks[it] < ranks[outer]).collect();
        found.sort_by_key(|&it| Reverse(ranks[it]));
        found
    };
    let mut covers = Covers { solids: &solids, smaller, merged: FxHashMap::default() };
    order.iter().for_each(|&outer| covers.merge_if_crowded(outer));
    let face = |&outer: &usize| {
        (outer, triangulated(solids[outer].overlay(&covers.over(outer), OverlayRule::Difference, FillRule::NonZero)))
    };
    order.par_iter().map(face).collect()
}

type Contours = Vec<Vec<[f64; 2]>>;

/// What smaller solids cover of each.
struct Covers<'a, Smaller> {
    solids: &'a [Contours],
    /// The smaller solids near one, the largest first.
    smaller: Smaller,
    /// Of a solid with all of those. Where hundreds overlap, their crossings would else be worked out for each anew.
    merged: FxHashMap<usize, Contours>,
}

impl<Smaller: Fn(usize) -> Vec<usize>> Covers<'_, Smaller> {
    fn merge_if_crowded(&mut self, solid: usize) {
        const CROWD: usize = 32;
        if (self.smaller)(solid).len() > CROWD {
            let union = self.solids[solid].overlay(&self.over(solid), OverlayRule::Union, FillRule::NonZero);
            self.merged.insert(solid, union.concat());
        }
    }

    fn over(&self, solid: usize) -> Contours {
        let (mut contours, mut taken) = (Vec::new(), FxHashSet::default());
        for other in (self.smaller)(solid) {
            if !taken.contains(&other) {
                contours.extend_from_slice(self.merged.get(&other).unwrap_or(&self.solids[other]));
                taken.extend(self.merged.get(&other).map(|_| (self.smaller)(other)).unwrap_or_default());
            }
        }
        contours
    }
}

fn sides(points: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

fn area(points: &[DVec2]) -> f64 {
    0.5 * sides(points).map(|(a, b)| (a - points[0]).perp_dot(b - points[0])).sum::<f64>()
}

/// By the majority of three points, since outlines may touch.
fn encloses(outer: &Outline, inner: &Outline) -> bool {
    let is_inside = |point: DVec2| {
        let crosses = |&(a, b): &(DVec2, DVec2)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y)
        };
        sides(&outer.points).filter(crosses).count() % 2 == 1
    };
    (0..3).filter(|third| is_inside(inner.points[third * inner.points.len() / 3])).count() >= 2
}

/// Each shape is an outer contour, and then its holes.
fn triangulated(shapes: Vec<Contours>) -> Face {
    let (mut face, mut earcut, mut cut) = (Face::default(), earcut::Earcut::new(), Vec::<u32>::new());
    for shape in shapes {
        let (first, mut starts) = (face.points.len(), Vec::new());
        for contour in shape {
            starts.push((face.points.len() - first) as u32);
            face.points.extend(contour.into_iter().map(DVec2::from));
        }
        let points = &face.points[first..];
        earcut.earcut(points.iter().map(DVec2::to_array), &starts[1..], &mut cut);
        for &[a, b, c] in cut.as_chunks().0 {
            let is_counter_clockwise = area(&[a, b, c].map(|corner| points[corner as usize])) >= 0.0;
            face.indices.extend(if is_counter_clockwise { [a, b, c] } else { [a, c, b] }.map(|it| first as u32 + it));
        }
    }
    face
}
