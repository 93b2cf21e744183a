//! From an object's triangles to meshes, one for each of its surfaces.

use super::paint;
use super::part::{NONE, Object};
use super::properties::{Look, Properties};
use super::surfaces::{Surface, Surfaces, bits};
use crate::import::checked::{Checked, Notes};
use crate::import::polygons::{Attribute, MACHINED_DEGREES, Patch, Polygons};
use crate::names::name_or;
use glam::{Vec2, Vec4};
use std::ops::Range;

/// An object, with what its numbers refer to.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub part: usize,
    pub object: &'a Object,
    pub properties: &'a Properties,
}

/// Of some of its triangles. A patch's slot is its number among the surfaces.
pub fn patches<'a>(
    source: Source<'a>,
    range: Range<usize>,
    surfaces: &mut Surfaces<'a>,
    notes: &mut Notes,
) -> Checked<Vec<Patch>> {
    let object = source.object;
    let corners = object.triangles[range.clone()].as_flattened();
    // A slicer's volume uses one stretch of the vertices.
    let real = || corners.iter().map(|&corner| corner as usize).filter(|&corner| corner < object.positions.len());
    let (first, end) = (real().min().unwrap_or(0), real().max().map_or(0, |last| last + 1));
    let mut polygons = Polygons {
        name: name_or(object.name.as_deref(), "object", object.id as usize),
        corners: corners.iter().map(|corner| corner - first.min(*corner as usize) as u32).collect(),
        ..Polygons::default()
    };
    polygons.set_positions(end - first, false, |index| object.positions[first + index]);
    if object.paint.range(range.clone()).next().is_some() {
        let paint = range.map(|triangle| object.paint.get(&triangle).map(AsRef::as_ref));
        return Ok(paint::patches(polygons, paint, surfaces, notes));
    }

    let own = object.property.and_then(|[group, place]| source.properties.look(group, place));
    let usual = surfaces.number(match own {
        Some(Look { color, material, image: None, .. }) => plain(material, color),
        _ => Surface::Filament(0),
    });
    polygons.slots = vec![usual; range.len()];
    if range.start < object.triangle_properties.len() {
        add_properties(&mut polygons, source, range, own.map_or(Vec4::ONE, |it| it.color), surfaces, notes);
    }
    polygons.into_patches(MACHINED_DEGREES, notes)
}

/// Only a base material has alpha.
fn plain(material: Option<&str>, color: Vec4) -> Surface<'_> {
    Surface::Plain {
        name: material.unwrap_or("colour"),
        color: bits(if material.is_some() { color } else { color.with_w(1.0) }),
    }
}

fn add_properties<'a>(
    polygons: &mut Polygons,
    Source { part, object, properties }: Source<'a>,
    range: Range<usize>,
    own_color: Vec4,
    surfaces: &mut Surfaces<'a>,
    notes: &mut Notes,
) {
    fn set<T: Copy>(attribute: &mut Attribute<T>, triangle: usize, values: [T; 3]) {
        let indices = attribute.indices.get_or_insert_default();
        indices.resize(3 * triangle, NONE);
        indices.extend((attribute.values.len() as u32..).take(3));
        attribute.values.extend(values);
    }
    let stated = object.triangle_properties[range.start..].iter().take(range.len());
    for (triangle, &[group, places @ ..]) in stated.enumerate().filter(|(_, it)| it[1] != NONE) {
        let group = if group == NONE { object.property.map_or(NONE, |[group, _]| group) } else { group };
        let looks = places.map(|place| properties.look(group, if place == NONE { places[0] } else { place }));
        let [Some(first), Some(second), Some(third)] = looks else {
            notes.warn(
                "triangles name a colour or a material that is not there",
                format_args!("in `{}`", polygons.name),
            );
            continue;
        };
        if first.lacks_layers {
            notes.warn("of several layers, those above the lowest texture are not drawn", "");
        }
        let looks = [first, second, third];
        if (first.image.is_none() && first.material.is_none()) || first.image_multiplies {
            let narrowed = |look: Look| (look.color.with_w(1.0) * 65535.0).round().to_array().map(|it| it as u16);
            set(&mut polygons.colors, triangle, looks.map(narrowed));
        }
        let surface = match first {
            Look { image: Some((image, _)), image_multiplies, color, .. } => {
                set(&mut polygons.uvs, triangle, looks.map(|look| look.image.map_or(Vec2::ZERO, |(_, uv)| uv)));
                let below = if properties.is_layered(group) { color } else { own_color };
                let backdrop = if image_multiplies { Vec4::ONE } else { below };
                surfaces.image(part, image, backdrop)
            }
            Look { material: Some(_), .. } => plain(first.material, first.color),
            _ => Surface::VertexColors,
        };
        polygons.slots[triangle] = surfaces.number(surface);
    }
}
