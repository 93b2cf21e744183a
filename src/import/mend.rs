//! What every model gets once it is read, whatever its format.

use super::model::{self, Part};
use super::report::At;
use super::{Report, Up};
use crate::geometry::{Mesh, Substance, Topology, cloud, precision, strays, twins};
use crate::scene::{Alpha, Material, Reflection, Slot};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// A scan that has both a texture and vertex colours has the same colours twice. glTF alone asks for their product.
pub fn drop_colors_under_textures(parts: &mut [Part], materials: &[Material], path: &Path, report: &mut Report) {
    for part in parts.iter_mut().filter(|part| materials[part.material].maps.contains_key(&Slot::Diffuse)) {
        if !part.mesh.colors.is_empty() && !part.mesh.uvs.is_empty() {
            let colors = &mut Arc::make_mut(&mut part.mesh).colors;
            colors.iter_mut().for_each(|color| color[..3].fill(u16::MAX));
            if colors.iter().all(|color| color[3] == u16::MAX) {
                *colors = Vec::new();
            }
            report.repaired((path, None), "there are both vertex colours and a texture", "the texture stands alone");
        }
    }
}

/// Of two faces that lie back to back, the one that faces the eye is to show. Those get meshes of their own.
pub fn part_twins(parts: &mut Vec<Part>, materials: &[Material], path: &Path, report: &mut Report) {
    let mut by_place = BTreeMap::<_, Vec<usize>>::new();
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.mesh.topology == Topology::Triangles) {
        by_place.entry(part.transform.to_cols_array().map(f64::to_bits)).or_default().push(index);
    }
    // Nodes may combine meshes in any number of ways, so the work is held to a multiple of the file's own corners.
    let sizes: FxHashMap<_, _> = parts.iter().map(|part| (Arc::as_ptr(&part.mesh), part.mesh.indices.len())).collect();
    let mut allowance = 4 * sizes.values().sum::<usize>();
    // Instances have the same twins.
    let mut known = FxHashMap::default();
    let mut replacements = FxHashMap::default();
    for group in by_place.into_values() {
        let members: Vec<_> =
            group.iter().map(|&index| (&*parts[index].mesh, &materials[parts[index].material])).collect();
        let key: Vec<_> = members.iter().map(|&(mesh, _)| std::ptr::from_ref(mesh)).collect();
        let work = if known.contains_key(&key) { 0 } else { members.iter().map(|(mesh, _)| mesh.indices.len()).sum() };
        if work <= allowance && sides_may_differ(&members) {
            allowance -= work;
            let pieces = known.entry(key).or_insert_with(|| split_at_twins(&members));
            replacements.extend(group.into_iter().zip(pieces.clone()).filter(|(_, pieces)| !pieces.is_empty()));
        }
    }
    if !replacements.is_empty() {
        report.repaired((path, None), "faces are stored twice, back to back", "each shows from its own side");
        let replace = |(index, part): (usize, Part)| {
            let meshes = replacements.remove(&index).unwrap_or_else(|| vec![part.mesh.clone()]);
            meshes.into_iter().map(move |mesh| Part { mesh, ..part.clone() })
        };
        *parts = std::mem::take(parts).into_iter().enumerate().flat_map(replace).collect();
    }
}

fn sides_may_differ(members: &[(&Mesh, &Material)]) -> bool {
    let varies = |&(mesh, material): &(&Mesh, &Material)| {
        !std::ptr::eq(material, members[0].1)
            || !mesh.colors.is_empty()
            || !material.maps.is_empty()
            || material.is_blended()
    };
    members.iter().any(|(_, material)| material.two_sided) && members.iter().any(varies)
}

/// The meshes that replace each member, or none if it has no twins.
fn split_at_twins(members: &[(&Mesh, &Material)]) -> Vec<Vec<Arc<Mesh>>> {
    let mut verdicts = twins::backed_triangles(&members.iter().map(|&(mesh, _)| mesh).collect::<Vec<_>>()).into_iter();
    let split = |&(mesh, _): &(&Mesh, &Material)| {
        let (mut single, mut backed) = (Vec::new(), Vec::new());
        for (triangle, is_backed) in mesh.triangles().iter().zip(&mut verdicts) {
            if is_backed { &mut backed } else { &mut single }.extend(triangle);
        }
        let piece = |(indices, is_backed): (&Vec<u32>, bool)| {
            Mesh { is_backed, ..mesh.subset(Topology::Triangles, indices) }.finish()
        };
        let pieces = [(&single, false), (&backed, true)].into_iter().filter(|(indices, _)| !indices.is_empty());
        if backed.is_empty() { Vec::new() } else { pieces.map(piece).collect() }
    };
    members.iter().map(split).collect()
}

/// A cloud without normals would be a flat blot.
pub fn shade_clouds(parts: &mut [Part], materials: &[Material]) {
    let mut mended = FxHashMap::default();
    for part in parts.iter_mut().filter(|part| part.mesh.topology == Topology::Points) {
        let is_lit = materials[part.material].reflection != Reflection::Unlit;
        let lacks_some = part.mesh.normals.iter().any(|normal| normal.try_normalize().is_none());
        let is_estimated = is_lit && part.mesh.positions.len() >= cloud::FEWEST_POINTS;
        if !(lacks_some || (part.mesh.normals.is_empty() && is_estimated)) {
            continue;
        }
        let key = Arc::as_ptr(&part.mesh);
        let mend = || {
            let mesh = Arc::make_mut(&mut part.mesh);
            let estimates = if is_estimated { cloud::normals(&mesh.positions) } else { Vec::new() };
            let stated = std::mem::replace(&mut mesh.normals, estimates);
            for (normal, stated) in mesh.normals.iter_mut().zip(stated) {
                *normal = stated.normalize_or(*normal);
            }
            part.mesh.clone()
        };
        part.mesh = mended.entry(key).or_insert_with(mend).clone();
    }
}

/// Gives each part its substance, which leaves out what is collapsed, hidden or stray.
pub fn find_substance(parts: &mut [Part], materials: &[Material], path: &Path, report: &mut Report) {
    let mut of_meshes = FxHashMap::default();
    for part in parts.iter_mut() {
        let fades = materials[part.material].alpha == Alpha::Blend;
        let measure =
            || if fades && has_only_clear_colors(&part.mesh) { Substance::Nothing } else { Substance::of(&part.mesh) };
        part.substance = match is_scaled_away(part) {
            true => Substance::Nothing,
            false => of_meshes.entry((Arc::as_ptr(&part.mesh), fades)).or_insert_with(measure).clone(),
        };
    }

    let shows = |part: &&mut Part| part.substance != Substance::Nothing && !materials[part.material].is_clear();
    let mut shown: Vec<_> = parts.iter_mut().filter(shows).collect();
    // The largest mesh is not stray, so near it 32 bits do.
    let largest = shown.iter().max_by_key(|part| part.mesh.indices.len());
    let to_middle = DAffine3::from_translation(-largest.map_or(DVec3::ZERO, |part| part.transform.translation));
    let members: Vec<_> =
        shown.iter().map(|part| (&*part.mesh, precision::narrowed(to_middle * part.transform))).collect();
    let (changes, count) = strays::find(&members);
    for (index, substance) in changes {
        shown[index].substance = substance;
    }
    if count > 0 {
        let advice = format_args!("{count} of them; delete them in an editor, or look at them with --camera-position");
        report.warn((path, None), "stray points or faces far from the model are left out of the framing", advice);
    }
}

fn has_only_clear_colors(mesh: &Mesh) -> bool {
    !mesh.colors.is_empty() && mesh.colors.iter().all(|color| color[3] == 0)
}

/// A scale of 0 is how glTF hides a node.
fn is_scaled_away(part: &Part) -> bool {
    let glam::DMat3 { x_axis: x, y_axis: y, z_axis: z } = part.transform.matrix3;
    match part.mesh.topology {
        Topology::Triangles => [x.cross(y), y.cross(z), z.cross(x)] == [DVec3::ZERO; 3],
        Topology::Lines | Topology::Points => [x, y, z] == [DVec3::ZERO; 3],
    }
}

/// Maps have x east, y north and z up. It is only a warning, since cameras are given in the model's coordinates.
pub fn note_survey(parts: &[Part], up: Up, at: At, report: &mut Report) {
    const HIGHEST_LAND: f64 = 10_000.0;
    let [min, max] = model::substance_bounds(parts);
    let center = min.midpoint(max).abs();
    if up != Up::Z && center.x.min(center.y) > HIGHEST_LAND.max(min.distance(max)) && center.z < HIGHEST_LAND {
        report.warn(at, "x and y look like map coordinates, so the model may stand on edge", "try --up z");
    }
}
