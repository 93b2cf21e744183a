//! What every model gets once it is read, whatever its format.

use super::Report;
use super::report::At;
use crate::geometry::{Mesh, Substance, Topology, cloud, precision, strays, twins};
use crate::scene::{Alpha, Material, Model, Piece, Pose, Reflection, Slot, Up};
use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// A scan that has both a texture and vertex colours has the same colours twice. glTF alone asks for their product.
pub fn drop_colors_under_textures(Model { pieces, materials, .. }: &mut Model, path: &Path, report: &mut Report) {
    for piece in pieces.iter_mut().filter(|piece| materials[piece.material].maps.contains_key(&Slot::Diffuse)) {
        if !piece.mesh.colors.is_empty() && !piece.mesh.uvs.is_empty() {
            let colors = &mut Arc::make_mut(&mut piece.mesh).colors;
            colors.iter_mut().for_each(|color| color[..3].fill(u16::MAX));
            if colors.iter().all(|color| color[3] == u16::MAX) {
                *colors = Vec::new();
            }
            report.repaired((path, None), "there are both vertex colours and a texture", "the texture stands alone");
        }
    }
}

/// Of two faces that lie back to back, the one that faces the eye is to show. Those get meshes of their own.
pub fn part_twins(model: &mut Model, pose: &Pose, path: &Path, report: &mut Report) {
    let Model { pieces, materials, clips, .. } = model;
    let mut by_place = BTreeMap::<_, Vec<usize>>::new();
    for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.mesh.topology == Topology::Triangles) {
        // A clip may take two nodes apart.
        let mover = (piece.skin, (!clips.is_empty()).then_some(piece.node));
        by_place.entry((pose.model_from_mesh(piece).to_cols_array().map(f64::to_bits), mover)).or_default().push(index);
    }
    // Nodes may combine meshes in any number of ways, so the work is held to a multiple of the file's own corners.
    let sizes: FxHashMap<_, _> =
        pieces.iter().map(|piece| (Arc::as_ptr(&piece.mesh), piece.mesh.indices.len())).collect();
    let mut allowance = 4 * sizes.values().sum::<usize>();
    // Instances have the same twins.
    let mut known = FxHashMap::default();
    let mut replacements = FxHashMap::default();
    for group in by_place.into_values() {
        let members: Vec<_> =
            group.iter().map(|&index| (&*pieces[index].mesh, &materials[pieces[index].material])).collect();
        let key: Vec<_> = members.iter().map(|&(mesh, _)| std::ptr::from_ref(mesh)).collect();
        let work = if known.contains_key(&key) { 0 } else { members.iter().map(|(mesh, _)| mesh.indices.len()).sum() };
        if work <= allowance && sides_may_differ(&members) {
            allowance -= work;
            let halves = known.entry(key).or_insert_with(|| split_at_twins(&members));
            replacements.extend(group.into_iter().zip(halves.clone()).filter(|(_, halves)| !halves.is_empty()));
        }
    }
    if !replacements.is_empty() {
        report.repaired((path, None), "faces are stored twice, back to back", "each shows from its own side");
        let replace = |(index, piece): (usize, Piece)| {
            let meshes = replacements.remove(&index).unwrap_or_else(|| vec![piece.mesh.clone()]);
            meshes.into_iter().map(move |mesh| Piece { mesh, ..piece.clone() })
        };
        *pieces = std::mem::take(pieces).into_iter().enumerate().flat_map(replace).collect();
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
pub fn shade_clouds(Model { pieces, materials, .. }: &mut Model) {
    let mut mended = FxHashMap::default();
    for piece in pieces.iter_mut().filter(|piece| piece.mesh.topology == Topology::Points) {
        let is_lit = materials[piece.material].reflection != Reflection::Unlit;
        let lacks_some = piece.mesh.normals.iter().any(|normal| normal.try_normalize().is_none());
        let is_estimated = is_lit && piece.mesh.positions.len() >= cloud::FEWEST_POINTS;
        if !(lacks_some || (piece.mesh.normals.is_empty() && is_estimated)) {
            continue;
        }
        let key = Arc::as_ptr(&piece.mesh);
        let mend = || {
            let mesh = Arc::make_mut(&mut piece.mesh);
            let estimates = if is_estimated { cloud::normals(&mesh.positions) } else { Vec::new() };
            let stated = std::mem::replace(&mut mesh.normals, estimates);
            for (normal, stated) in mesh.normals.iter_mut().zip(stated) {
                *normal = stated.normalize_or(*normal);
            }
            piece.mesh.clone()
        };
        piece.mesh = mended.entry(key).or_insert_with(mend).clone();
    }
}

/// Gives each piece its substance, which leaves out what is collapsed, hidden or stray.
pub fn find_substance(Model { pieces, materials, .. }: &mut Model, pose: &Pose, path: &Path, report: &mut Report) {
    let mut of_meshes = FxHashMap::default();
    for piece in pieces.iter_mut() {
        let (mesh, fades) = (&piece.mesh, materials[piece.material].alpha == Alpha::Blend);
        let measure = || {
            if fades && has_only_clear_colors(mesh) {
                return Substance::Nothing;
            }
            // A morph may open what is collapsed.
            if mesh.rig.shifts.is_empty() { Substance::of(mesh) } else { Substance::Whole }
        };
        piece.substance = of_meshes.entry((Arc::as_ptr(mesh), fades)).or_insert_with(measure).clone();
    }

    let shows = |piece: &Piece| pose.is_visible[piece.node] && !materials[piece.material].is_clear();
    let placed = pieces.iter().map(|piece| pose.place(piece)).enumerate();
    let shown: Vec<_> =
        placed.filter(|(index, it)| it.substance != Substance::Nothing && shows(&pieces[*index])).collect();
    let mut posed_meshes = FxHashMap::default();
    for (mesh, deformed) in shown.iter().filter_map(|(index, it)| Some((&pieces[*index].mesh, it.deformed.as_ref()?))) {
        posed_meshes.entry(deformed.revision).or_insert_with(|| {
            let (positions, indices) = (deformed.positions.clone(), mesh.indices.clone());
            Mesh { topology: mesh.topology, positions, indices, bounds: deformed.bounds, ..Mesh::default() }
        });
    }
    // The largest mesh is not stray, so near it 32 bits do.
    let largest = shown.iter().max_by_key(|(index, _)| pieces[*index].mesh.indices.len());
    let to_middle = DAffine3::from_translation(-largest.map_or(DVec3::ZERO, |(_, it)| it.model_from_mesh.translation));
    let mut members = Vec::new();
    for (index, placing) in &shown {
        let mesh = placing.deformed.as_ref().map_or(&*pieces[*index].mesh, |it| &posed_meshes[&it.revision]);
        members.push((mesh, precision::narrowed(to_middle * placing.model_from_mesh)));
    }
    let (changes, count) = strays::find(&members);
    for (member, substance) in changes {
        let piece = &mut pieces[shown[member].0];
        piece.substance = substance.moved_to(&piece.mesh.positions);
    }
    if count > 0 {
        let advice = format_args!("{count} of them; delete them in an editor, or look at them with --camera-position");
        report.warn((path, None), "stray points or faces far from the model are left out of the framing", advice);
    }
}

fn has_only_clear_colors(mesh: &Mesh) -> bool {
    !mesh.colors.is_empty() && mesh.colors.iter().all(|color| color[3] == 0)
}

/// Maps have x east, y north and z up. It is only a warning, since cameras are given in the model's coordinates.
pub fn note_survey([min, max]: [DVec3; 2], up: Up, at: At, report: &mut Report) {
    const HIGHEST_LAND: f64 = 10_000.0;
    let center = min.midpoint(max).abs();
    if up != Up::Z && center.x.min(center.y) > HIGHEST_LAND.max(min.distance(max)) && center.z < HIGHEST_LAND {
        report.warn(at, "x and y look like map coordinates, so the model may stand on edge", "try --up z");
    }
}
