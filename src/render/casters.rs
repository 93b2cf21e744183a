//! Finding the things that can really shade others.

use super::placed::Placed;
use crate::geometry::{Bounds, Topology};
use crate::scene::{Light, LightKind};
use glam::{Affine3A, Vec3, Vec4};

/// Only the largest flat things are worth comparing with all the others.
const MOST_FLOORS: usize = 16;

/// The boxes are in the light's axes.
pub struct Casters {
    pub indices: Vec<usize>,
    pub casting: Bounds,
    pub receiving: Bounds,
}

/// A flat object. A floor would stretch a shadow map over all its extent, and mostly for nothing.
struct Floor {
    index: usize,
    /// Its normal points to the light's side.
    plane: Vec4,
}

impl Floor {
    /// The largest first.
    fn all_among(placed: &[Placed], light: &Light) -> Vec<Self> {
        let facing_light = |plane: Vec4| plane * plane.dot(viewer(light)).signum();
        let floor = |index: usize| Some(Self { index, plane: facing_light(placed[index].plane()?) });
        let mut floors: Vec<_> = (0..placed.len()).filter_map(floor).collect();
        floors.sort_by(|a, b| placed[b.index].bounds.radius().total_cmp(&placed[a.index].bounds.radius()));
        floors.truncate(MOST_FLOORS);
        floors
    }

    fn others<'a>(&self, placed: &'a [Placed]) -> impl Iterator<Item = Bounds> + 'a {
        placed[..self.index].iter().chain(&placed[self.index + 1..]).map(|other| other.bounds)
    }

    fn has_all_others_on(&self, side: Vec4, placed: &[Placed]) -> bool {
        self.others(placed).all(|other| {
            // Things that stand on a floor often sink into it a little.
            let allowance = 0.01 * other.radius().min(placed[self.index].bounds.radius());
            other.span_along(side.truncate()).0 + side.w >= -allowance
        })
    }
}

pub fn find(placed: &[Placed], light: &Light, view_from_world: Affine3A, spares_floors: bool) -> Casters {
    let floors = if spares_floors { Floor::all_among(placed, light) } else { Vec::new() };
    let in_view =
        |index: usize| placed[index].own_bounds.transformed(view_from_world * placed[index].object.world_from_object);
    let (mut casts, mut receives) = (vec![true; placed.len()], vec![true; placed.len()]);
    for floor in &floors {
        // With everything else on the light's side it shades nothing, and with everything behind it nothing shades it.
        casts[floor.index] = !floor.has_all_others_on(floor.plane, placed);
        receives[floor.index] = !floor.has_all_others_on(-floor.plane, placed);
    }

    let mut casters = Casters { indices: Vec::new(), casting: Bounds::default(), receiving: Bounds::default() };
    for (index, Placed { object, .. }) in placed.iter().enumerate() {
        let mut bounds = in_view(index);
        if receives[index] {
            casters.receiving = casters.receiving.union(bounds);
        }
        if !(casts[index] && object.casts_shadow && object.mesh.topology == Topology::Triangles) {
            continue;
        }
        // A flat thing cannot shade itself, so the largest counts only where it stands in front of the others.
        if let Some(largest) = floors.first().filter(|floor| floor.index == index)
            && let Some(part) = part_in_front(largest.plane, largest.others(placed).collect(), viewer(light))
        {
            bounds = with_penumbra(part.transformed(view_from_world), light, 2.0 * part.radius()).intersection(bounds);
        }
        casters.indices.push(index);
        if !bounds.is_empty() {
            casters.casting = casters.casting.union(bounds);
        }
    }
    casters
}

/// A box around `others` and around the part of a plane that comes between them and the light.
fn part_in_front(plane: Vec4, others: Bounds, viewer: Vec4) -> Option<Bounds> {
    let crossing = |corner: Vec3| {
        let (height, to_light) = (plane.dot(corner.extend(1.0)), viewer.truncate() - corner * viewer.w);
        if height * plane.dot(viewer) < 0.0 {
            corner - to_light * height / plane.truncate().dot(to_light)
        } else {
            corner
        }
    };
    let part: Bounds = others.corners().into_iter().flat_map(|corner| [corner, crossing(corner)]).collect();
    part.size().is_finite().then_some(part)
}

/// A light with a size is also hidden by casters beside `bounds`, up to `distance` before it.
pub fn with_penumbra(bounds: Bounds, light: &Light, distance: f32) -> Bounds {
    let reach = match light.kind {
        LightKind::Directional => light.size.to_radians().tan() * distance.clamp(0.0, f32::MAX),
        LightKind::Point | LightKind::Spot => light.size,
    };
    bounds.grown(reach)
}

/// The light as a point (w = 1), or as the direction toward it (w = 0).
pub fn viewer(light: &Light) -> Vec4 {
    if light.kind == LightKind::Directional { -light.direction.extend(0.0) } else { light.position.extend(1.0) }
}
