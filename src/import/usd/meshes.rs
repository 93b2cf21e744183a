//! Meshes, points and curves, with their primvars.

use super::materials::Needs;
use super::prim::Prim;
use super::values;
use crate::import::checked::Notes;
use crate::import::polygons::{Attribute, Polygons};
use crate::scene::{Motion, Property};
use glam::{DVec2, DVec3};

/// The faces of a mesh, the points of a cloud, or the stretches of curves. They have no attributes yet.
pub fn polygons(prim: &Prim, is_skinned: bool, notes: &mut Notes) -> Polygons {
    let points = prim.numbers("points");
    let points = points.as_chunks::<3>().0;
    let is_clockwise = prim.text("orientation").is_some_and(|it| it == "leftHanded");
    let mut polygons = Polygons { name: prim.name(), is_clockwise, ..Polygons::default() };
    polygons.set_positions(points.len(), is_skinned, |index| points[index].into());
    match prim.kind.as_str() {
        "Mesh" => {
            (polygons.corners, polygons.sizes) = (prim.indices("faceVertexIndices"), prim.indices("faceVertexCounts"));
            polygons.skipped = prim.indices("holeIndices").into_iter().map(|face| face as usize).collect();
        }
        "Points" => (polygons.corners, polygons.sizes) = ((0..points.len() as u32).collect(), vec![1; points.len()]),
        _ => {
            if prim.text("type").is_none_or(|it| it != "linear") {
                notes.warn("curves are drawn as lines through their control points", prim.path());
            }
            let (is_closed, mut first) = (prim.text("wrap").is_some_and(|it| it == "periodic"), 0);
            for count in prim.indices("curveVertexCounts") {
                let end = first + count.min(points.len() as u32 - first);
                polygons.corners.extend((first + 1..end).flat_map(|point| [point - 1, point]));
                polygons.corners.extend((is_closed && end > first + 2).then(|| [end - 1, first]).into_iter().flatten());
                first = end;
            }
            polygons.sizes = vec![2; polygons.corners.len() / 2];
        }
    }
    if polygons.sizes.is_empty() {
        polygons.corners.clear();
    }
    polygons
}

pub fn add_attributes(prim: &Prim, needs: &Needs, polygons: &mut Polygons) {
    let stated = |place: usize| prim.primvar(needs.uv_names[place].as_ref()?);
    let first = stated(0).or_else(|| usual_uv_name(prim));
    let uvs = |name: Option<String>| name.map(|name| primvar(prim, &name, polygons, |it| DVec2::from(it).as_vec2()));
    let [uvs, second_uvs] = [first, stated(1)].map(uvs).map(Option::unwrap_or_default);
    let normals = if prim.properties.contains("primvars:normals") { "primvars:normals" } else { "normals" };
    polygons.normals = primvar(prim, normals, polygons, |it| DVec3::from(it).as_vec3());
    (polygons.uvs, polygons.second_uvs) = (uvs, second_uvs);
    if let Some((name, fallback)) = &needs.color {
        polygons.colors = colors(prim, name, *fallback, polygons);
    }
}

fn colors(prim: &Prim, name: &str, fallback: [f64; 3], polygons: &Polygons) -> Attribute<[u16; 4]> {
    let narrowed = |rgba: [f64; 4]| rgba.map(|it| (it * 65535.0).round() as u16);
    let opaque = |[r, g, b]: [f64; 3]| narrowed([r, g, b, 1.0]);
    let own = prim.primvar(name).map(|name| match type_of(prim, &name).contains('4') {
        true => primvar(prim, &name, polygons, narrowed),
        false => primvar(prim, &name, polygons, opaque),
    });
    own.filter(|colors| !colors.values.is_empty()).unwrap_or_else(|| {
        let inherited = prim.ancestors().find_map(|it| it.numbers(&it.primvar(name)?).first_chunk().copied());
        Attribute::by_corner(vec![opaque(inherited.unwrap_or(fallback))], vec![0; polygons.corners.len()])
    })
}

fn type_of(prim: &Prim, name: &str) -> String {
    prim.metadata(name, "typeName").and_then(values::text).unwrap_or_default()
}

fn usual_uv_name(prim: &Prim) -> Option<String> {
    let usual = ["st", "st0", "st_0", "uv", "UVMap", "map1"].into_iter().find_map(|name| prim.primvar(name));
    let typed =
        || prim.properties.iter().find(|it| it.starts_with("primvars:") && type_of(prim, it).starts_with("texCoord2"));
    usual.or_else(|| typed().cloned())
}

fn primvar<const N: usize, T: Copy + Default>(
    prim: &Prim,
    name: &str,
    polygons: &Polygons,
    convert: impl Fn([f64; N]) -> T,
) -> Attribute<T> {
    let values: Vec<T> = prim.value(name).map(|value| values::vectors(value, convert)).unwrap_or_default();
    if values.is_empty() {
        return Attribute::default();
    }
    let own_indices = prim.indices(&format!("{name}:indices"));
    let (count, corner_count) =
        (if own_indices.is_empty() { values.len() } else { own_indices.len() }, polygons.corners.len());
    // Where the stated interpolation does not fit, the count tells.
    let fits = |kind: &str| match kind {
        "vertex" | "varying" => count == polygons.positions.len(),
        "faceVarying" => count == corner_count,
        "uniform" => count == polygons.sizes.len(),
        _ => count == 1,
    };
    let stated = prim.metadata(name, "interpolation").and_then(values::text);
    let kind = stated.as_deref().into_iter().chain(["vertex", "faceVarying", "uniform"]).find(|kind| fits(kind));
    let mut indices: Vec<u32> = match kind.or(stated.as_deref()).unwrap_or("constant") {
        "vertex" | "varying" if own_indices.is_empty() => return Attribute { values, indices: None },
        "vertex" | "varying" => polygons.corners.clone(),
        "faceVarying" => (0..corner_count as u32).collect(),
        "uniform" => {
            let faces = (0..).zip(&polygons.sizes).flat_map(|(face, &size)| std::iter::repeat_n(face, size as usize));
            faces.take(corner_count).collect()
        }
        _ => vec![0; corner_count],
    };
    if !own_indices.is_empty() {
        indices.iter_mut().for_each(|index| *index = own_indices.get(*index as usize).copied().unwrap_or(u32::MAX));
    }
    Attribute::by_corner(values, indices)
}

/// Points with time samples play as morph targets, one for each sample, whose weights rise and fall in turn.
pub fn add_moving_points(prim: &Prim, polygons: &mut Polygons, node: usize, notes: &mut Notes) -> Vec<Motion> {
    const MOST_MOVED_POINTS: usize = 4_000_000;
    let timed = prim.timed_values("points");
    let mut samples: Vec<_> = timed.into_iter().map(|(time, it)| (time, values::numbers(it))).collect();
    if samples.windows(2).all(|pair| pair[0].1 == pair[1].1) {
        return Vec::new();
    }
    if samples.iter().any(|(_, numbers)| numbers.len() != 3 * polygons.positions.len()) {
        notes.warn("a mesh whose points come and go is drawn at its start", prim.path());
        return Vec::new();
    }
    let stride = (samples.len() * polygons.positions.len()).div_ceil(MOST_MOVED_POINTS);
    if stride > 1 {
        notes.warn("moving points are played from fewer samples", format_args!("one in {stride} of {}", prim.path()));
        samples = samples.into_iter().step_by(stride).collect();
    }
    let mut motions = Vec::new();
    for (index, (_, numbers)) in samples.iter().enumerate() {
        let offset = |(&to, from): (&[f64; 3], &glam::Vec3)| (DVec3::from(to) - polygons.origin).as_vec3() - from;
        let offsets = numbers.as_chunks().0.iter().zip(&polygons.positions).map(offset);
        let near = index.saturating_sub(1)..samples.len().min(index + 2);
        let keys = near.map(|other| (samples[other].0, [f64::from(other == index)]));
        motions.extend(Motion::through(node, Property::Weights(polygons.morphs.len()), keys));
        polygons.morphs.push((0..).zip(offsets).collect());
    }
    motions
}
