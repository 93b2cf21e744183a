//! The triangles that glow, as `emitters.glsl` reads them.

use super::members::Member;
use super::sketches::{self, Sketches};
use super::tables::{Tables, with_word};
use super::{nature, objects};
use crate::render::shared::NO_OBJECT;
use crate::scene::{Material, Object};
use glam::Vec3;

/// Objects past this many triangles still glow, but only the lobes' own samples find them.
const MOST_TRIANGLES: usize = 1_000_000;

#[derive(Clone, Copy, Default)]
pub struct Emitters {
    pub place: u32,
    pub chances: u32,
    /// Radiance times area, in the tree's space.
    pub power: f32,
}

/// Also returns each member's first emitter, or `NO_OBJECT`.
pub fn add(
    tables: &mut Tables,
    members: &[Member],
    materials: &[Material],
    sketches: &Sketches,
) -> (Option<Emitters>, Vec<u32>) {
    let (mut triangles, mut powers, mut firsts) = (Vec::new(), Vec::new(), vec![NO_OBJECT; members.len()]);
    for (number, member) in members.iter().enumerate() {
        let (object, material) = (member.object, &materials[member.object.material]);
        if !nature::glows(material) || triangles.len() + object.mesh.triangle_count() > MOST_TRIANGLES {
            continue;
        }
        firsts[number] = triangles.len() as u32;
        let word = number as u32 | sampled_sides(object, material);
        for (index, &triangle) in (0..).zip(object.mesh.triangles()) {
            let corners = triangle.map(|vertex| member.in_tree(object.positions()[vertex as usize]));
            let area = 0.5 * (corners[1] - corners[0]).cross(corners[2] - corners[0]).length();
            let power =
                area * material.emission.max_element() * mapped_brightness(object, material, triangle, sketches);
            powers.push(if power.is_finite() { power } else { 0.0 });
            triangles.push((corners, word, index, area));
        }
    }
    let power: f32 = powers.iter().sum();
    if power == 0.0 {
        return (None, vec![NO_OBJECT; members.len()]);
    }
    let (place_of_chances, chances) = tables.add_chances(&powers);
    let record = |(([a, b, c], word, index, area), chance): (([Vec3; 3], u32, u32, f32), f32)| {
        let density = if chance > 0.0 { chance / area } else { 0.0 };
        [with_word(a, word), with_word(b, index), with_word(c, density.to_bits())]
    };
    let place = tables.add(triangles.into_iter().zip(chances).flat_map(record));
    (Some(Emitters { place, chances: place_of_chances, power }), firsts)
}

/// From outside a closed lamp, half of all samples would be lost on the insides of its far faces. What is inside it has
/// light from all around, which its lobes find well.
fn sampled_sides(object: &Object, material: &Material) -> u32 {
    let is_closed =
        material.is_solid() && !material.is_glass() && object.outside().is_some_and(|it| it.lids.is_empty());
    if is_closed { objects::front_side(object) } else { objects::glowing_sides(object, material) }
}

/// The mean of the glow map at a few points. What they miss is left to the lobes' samples.
fn mapped_brightness(object: &Object, material: &Material, triangle: [u32; 3], sketches: &Sketches) -> f32 {
    const STEPS: u8 = 4;
    let Some(map) = sketches::glow_map(material).filter(|_| object.projection.is_none()) else { return 1.0 };
    let [a, b, c] = triangle.map(|vertex| map.uvs_of(&object.mesh).get(vertex as usize).copied().unwrap_or_default());
    let places = (0..STEPS)
        .flat_map(|i| (0..STEPS - i).map(move |j| [i, j].map(|it| (f32::from(it) + 1.0 / 3.0) / f32::from(STEPS))));
    let sum: f32 = places.clone().map(|[u, v]| sketches.brightness(map, a + (b - a) * u + (c - a) * v)).sum();
    sum / places.count() as f32
}
