//! What every model gets once it is read, whatever its format.

use super::Report;
use super::model::{self, Part};
use crate::scene::{Alpha, Material, Mesh, Reflection, Substance, Topology, cloud, strays};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use std::path::Path;
use std::sync::Arc;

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
    let members: Vec<_> = shown.iter().map(|part| (&*part.mesh, model::narrowed(to_middle * part.transform))).collect();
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
