//! What can be decided about a model's materials only once its pieces are known.

use super::checked::Notes;
use super::looks::BUMP_HEIGHT;
use crate::geometry::Mesh;
use crate::scene::{Alpha, Material, Model, Slot};
use glam::Vec3;
use std::collections::HashMap;
use std::sync::Arc;

/// Drops the materials that none has, and sees to it that something shows.
pub fn materials(model: &mut Model, notes: &mut Notes) {
    let mut sizes = vec![None; model.materials.len()];
    for piece in &model.pieces {
        let size = sizes[piece.material].get_or_insert(0.0f32);
        *size = size.max(piece.mesh.bounds.size().length());
    }
    let (mut kept, mut places) = (Vec::new(), Vec::new());
    for (mut material, size) in std::mem::take(&mut model.materials).into_iter().zip(sizes) {
        places.push(kept.len());
        let Some(size) = size else { continue };
        if let Some(map) = material.maps.get_mut(&Slot::Bump) {
            map.strength *= BUMP_HEIGHT * size;
        }
        kept.push(material);
    }
    model.pieces.iter_mut().for_each(|piece| piece.material = places[piece.material]);
    model.materials = kept;

    if !model.materials.is_empty() && model.materials.iter().all(Material::is_clear) {
        notes.warn("every material is wholly transparent, which would hide the model", "drawn opaque");
        model.materials.iter_mut().for_each(|material| (material.opacity, material.alpha) = (1.0, Alpha::Opaque));
    }
}

/// In FBX and COLLADA nothing says whether vertex colours are paint or a game's masks. They are taken for paint
/// where they are not all black or all white, and the material has no colour of its own to show.
pub fn vertex_colors(Model { pieces, materials, .. }: &mut Model, notes: &mut Notes) {
    let (mut repainted, mut stripped) = (HashMap::new(), HashMap::<*const Mesh, (Arc<Mesh>, Arc<Mesh>)>::new());
    let mut is_paint = HashMap::new();
    for piece in pieces.iter_mut().filter(|piece| !piece.mesh.colors.is_empty()) {
        let (material, key) = (&materials[piece.material], Arc::as_ptr(&piece.mesh));
        let is_grey = material.diffuse.max_element() - material.diffuse.min_element() < 0.1;
        let is_all = |value: u16| piece.mesh.colors.iter().all(|color| color[..3] == [value; 3]);
        let is_paint = *is_paint.entry(key).or_insert_with(|| !is_all(0) && !is_all(u16::MAX));
        if is_paint && is_grey && !material.maps.contains_key(&Slot::Diffuse) {
            let white = Material {
                diffuse: Vec3::ONE,
                name: format!("{} (vertex colours)", material.name),
                ..material.clone()
            };
            piece.material = *repainted.entry(piece.material).or_insert_with(|| {
                materials.push(white);
                materials.len() - 1
            });
            continue;
        }
        if is_paint {
            notes.repaired("there are both vertex colours and a material's own", "the material stands alone");
        }
        // Holding the original keeps its address from being reused.
        let strip = || (piece.mesh.clone(), Arc::new(Mesh { colors: Vec::new(), ..(*piece.mesh).clone() }));
        piece.mesh = stripped.entry(key).or_insert_with(strip).1.clone();
    }
}
