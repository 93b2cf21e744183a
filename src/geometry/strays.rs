//! Finding the specks and slivers that lie far from a model, as scanners and broken exports leave them.
//!
//! The core is the box around nearly all of the model. What lies outside it is gathered into groups that touch,
//! and a group is stray only if a picture that took it in would show next to nothing of it.

use super::sets::DisjointSets;
use super::substance::{is_collapsed, width_over_length};
use super::{Bounds, Mesh, Substance, Topology};
use glam::{Affine3A, I64Vec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

/// The share of the model that the core leaves out on each side.
const TRIMMED: f64 = 0.02;
/// Fewer points or lines than this say nothing of where the model is.
const FEWEST_FOR_A_CORE: usize = 100;
/// Lengths are shares of the core's diagonal, and areas of its square.
const MARGIN: f32 = 0.1;
const CELL: f32 = 0.125;
const POINT_AREA: f32 = 2e-5;
const LINE_WIDTH: f32 = 2e-3;
const SPECK_AREA: f32 = 1e-3;
/// Shares of a picture that holds both the core and the group.
const SPECK_COVER: f32 = 3e-5;
const SLIVER_COVER: f32 = 1e-4;
/// Over its length.
const SLIVER_WIDTH: f32 = 1e-3;
/// Instances may ask for any amount of work. A model with more primitives than this around its rim is taken whole.
const MOST_EXAMINED: usize = 50_000_000;

/// A mesh in its place within a model.
pub type Member<'a> = (&'a Mesh, Affine3A);

/// Returns the new substance of each member that has strays, by its index, and how many primitives are stray.
pub fn find(members: &[Member]) -> (Vec<(usize, Substance)>, usize) {
    let core = core(members);
    let zone = core.grown(MARGIN * 2.0 * core.radius());
    let on_rim = |&index: &usize| !zone.contains(members[index].0.bounds.transformed(members[index].1));
    let rim: Vec<usize> = (0..members.len()).filter(on_rim).collect();
    let work: usize = rim.iter().map(|&index| members[index].0.primitives().len()).sum();
    if core.is_empty() || core.radius() == 0.0 || work > MOST_EXAMINED {
        return (Vec::new(), 0);
    }

    let mut outskirts = Outskirts { core, zone, cells: FxHashMap::default(), groups: Vec::new(), links: Vec::new() };
    let within = members.iter().map(|(mesh, placement)| mesh.bounds.transformed(*placement));
    let mut inner: Bounds = within.filter(|&it| zone.contains(it)).chain([core]).collect();
    for member in rim.iter().map(|&index| members[index]) {
        for primitive in member.0.primitives().filter_map(|corners| Primitive::new(member, corners)) {
            match zone.contains(primitive.bounds()) {
                true => inner = inner.union(primitive.bounds()),
                false => outskirts.add(&primitive),
            }
        }
    }
    let (stray_cells, count) = outskirts.stray_cells(inner);
    let without_strays = |index: usize| {
        let (mesh, placement) = members[index];
        let is_stray = |&corner: &u32| {
            let point = placement.transform_point3(mesh.positions[corner as usize]);
            outskirts.cell_of(point).is_some_and(|cell| stray_cells.contains(&cell))
        };
        (index, Substance::of_those(mesh, |corners| !corners.iter().any(is_stray)))
    };
    (rim.into_iter().filter(|_| count > 0).map(without_strays).collect(), count)
}

/// A triangle, line or point. The last two repeat a corner.
struct Primitive {
    topology: Topology,
    corners: [Vec3; 3],
}

impl Primitive {
    fn new((mesh, placement): Member, corners: &[u32]) -> Option<Self> {
        let corner = |i: usize| placement.transform_point3(mesh.positions[corners[i.min(corners.len() - 1)] as usize]);
        (!is_collapsed(mesh, corners)).then(|| Self { topology: mesh.topology, corners: [0, 1, 2].map(corner) })
    }

    fn bounds(&self) -> Bounds {
        self.corners.into_iter().collect()
    }

    fn is_sliver(&self) -> bool {
        self.topology == Topology::Triangles && width_over_length(self.corners) < SLIVER_WIDTH
    }

    /// As a share of the square of `diagonal`.
    fn area(&self, diagonal: f32) -> f64 {
        let [a, b, c] = self.corners.map(|corner| corner.as_dvec3() / f64::from(diagonal));
        match self.topology {
            Topology::Triangles => 0.5 * (b - a).cross(c - a).length(),
            Topology::Lines => a.distance(b) * f64::from(LINE_WIDTH),
            Topology::Points => POINT_AREA.into(),
        }
    }
}

/// Each topology has its own, since their areas cannot be compared before the model's size is known.
fn core(members: &[Member]) -> Bounds {
    let core_of = |topology| {
        let sample = sample(members, topology);
        let is_enough = topology == Topology::Triangles || sample.len() >= FEWEST_FOR_A_CORE;
        let [x, y, z] = [0, 1, 2].map(|axis| trimmed_span(&sample, axis));
        is_enough.then(|| Bounds { min: Vec3::new(x.0, y.0, z.0), max: Vec3::new(x.1, y.1, z.1) })
    };
    [Topology::Triangles, Topology::Lines, Topology::Points].into_iter().filter_map(core_of).collect()
}

/// Some thousand primitives from all over the model, without slivers and repeats.
fn sample(members: &[Member], topology: Topology) -> Vec<Primitive> {
    const WANTED: usize = 2000;
    let members = members.iter().filter(|(mesh, _)| mesh.topology == topology);
    let step = (members.clone().map(|(mesh, _)| mesh.primitives().len()).sum::<usize>() / WANTED) | 1;
    let (mut sample, mut seen, mut skipped) = (Vec::new(), FxHashSet::default(), 0);
    for &member in members {
        let picked = member.0.primitives().skip(skipped).step_by(step);
        let primitives = picked.filter_map(|corners| Primitive::new(member, corners)).filter(|it| !it.is_sliver());
        sample
            .extend(primitives.filter(|it| seen.insert(it.corners.map(|corner| corner.to_array().map(f32::to_bits)))));
        skipped = (skipped + step - member.0.primitives().len() % step) % step;
    }
    sample
}

fn trimmed_span(sample: &[Primitive], axis: usize) -> (f32, f32) {
    let weigh = |primitive: &Primitive| primitive.corners.map(|corner| (corner[axis], primitive.area(1.0)));
    let mut values: Vec<(f32, f64)> = sample.iter().flat_map(weigh).collect();
    values.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let trimmed = TRIMMED * values.iter().map(|(_, weight)| weight).sum::<f64>();
    let first_kept = |values: &mut dyn Iterator<Item = &(f32, f64)>| {
        let mut passed = 0.0;
        for &(value, weight) in values {
            passed += weight;
            if passed > trimmed {
                return Some(value);
            }
        }
        None
    };
    (
        first_kept(&mut values.iter()).unwrap_or(f32::INFINITY),
        first_kept(&mut values.iter().rev()).unwrap_or(f32::NEG_INFINITY),
    )
}

#[derive(Clone, Copy, Default)]
struct Group {
    bounds: Bounds,
    area: f64,
    count: usize,
    has_more_than_slivers: bool,
}

impl Group {
    fn absorb(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.area += other.area;
        self.count += other.count;
        self.has_more_than_slivers |= other.has_more_than_slivers;
    }

    fn is_real(&self, core: Bounds) -> bool {
        // Scanners put all their failed points at one place.
        let area = if self.bounds.radius() == 0.0 { POINT_AREA } else { self.area as f32 };
        let cover = area * (core.radius() / core.union(self.bounds).radius()).powi(2);
        if self.has_more_than_slivers { area >= SPECK_AREA || cover >= SPECK_COVER } else { cover >= SLIVER_COVER }
    }
}

/// What reaches beyond the zone around the core, on a grid.
struct Outskirts {
    core: Bounds,
    zone: Bounds,
    /// Each cell's place in `groups`.
    cells: FxHashMap<I64Vec3, u32>,
    groups: Vec<Group>,
    /// Cells that one primitive spans.
    links: Vec<[u32; 2]>,
}

impl Outskirts {
    fn cell_of(&self, point: Vec3) -> Option<I64Vec3> {
        let cell = (point / (CELL * 2.0 * self.core.radius())).floor();
        (self.zone.distance_to(point) > 0.0).then(|| cell.clamp(Vec3::splat(-1e18), Vec3::splat(1e18)).as_i64vec3())
    }

    fn add(&mut self, primitive: &Primitive) {
        let mut first = None;
        for cell in primitive.corners.map(|corner| self.cell_of(corner)).into_iter().flatten() {
            let group = *self.cells.entry(cell).or_insert(self.groups.len() as u32);
            self.groups.resize(self.cells.len(), Group::default());
            let first = *first.get_or_insert(group);
            self.links.extend((first != group).then_some([first, group]));
        }
        if let Some(first) = first {
            self.groups[first as usize].absorb(Group {
                bounds: primitive.bounds(),
                area: primitive.area(2.0 * self.core.radius()),
                count: 1,
                has_more_than_slivers: !primitive.is_sliver(),
            });
        }
    }

    /// Also returns the number of primitives in them. `inner` is the box around all that lies within the zone.
    fn stray_cells(&self, inner: Bounds) -> (FxHashSet<I64Vec3>, usize) {
        let mut pieces = DisjointSets::new(self.groups.len());
        self.links.iter().for_each(|&[a, b]| pieces.join(a, b));
        for (&cell, &group) in &self.cells {
            let around = (0..27).map(|i| cell + I64Vec3::new(i % 3, i / 3 % 3, i / 9) - 1);
            around.filter_map(|other| self.cells.get(&other)).for_each(|&other| pieces.join(group, other));
        }
        let mut joined = FxHashMap::<u32, Group>::default();
        for (index, &group) in (0..).zip(&self.groups) {
            joined.entry(pieces.root(index)).or_default().absorb(group);
        }
        // A speck does no harm where the picture reaches anyway.
        let real: Bounds =
            joined.values().filter(|it| it.is_real(self.core)).map(|it| it.bounds).chain([inner]).collect();
        let harmless = real.grown(MARGIN * real.radius());
        joined.retain(|_, group| !harmless.contains(group.bounds));
        let cells = self.cells.iter().filter(|(_, group)| joined.contains_key(&pieces.root(**group)));
        (cells.map(|(cell, _)| *cell).collect(), joined.values().map(|group| group.count).sum())
    }
}
