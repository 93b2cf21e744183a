//! What a section leaves of the objects. It is real geometry, so every pass and the tracer see the same cut.

use super::caps::{Caps, Opened};
use super::{Material, Object, Shading};
use crate::geometry::section::{Plane, Posed, clip};
use crate::geometry::{Mesh, Substance};
use crate::limits;
use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A mesh after the cut, which instances that are cut alike share.
struct Remains {
    mesh: Arc<Mesh>,
    sources: Vec<u32>,
    cut_edges: Vec<[u32; 2]>,
}

/// Also returns the loops around the caps. With a `tolerance`, it cuts simplified meshes that stray no further.
pub fn cut(
    objects: &[Object],
    materials: &[Material],
    plane: Plane,
    tolerance: Option<f32>,
) -> (Vec<Object>, Arc<[Vec<Vec3>]>) {
    let (mut kept, mut crossed) = (Vec::new(), Vec::new());
    let (mut numbers, mut distinct, mut work) = (FxHashMap::default(), Vec::new(), 0);
    for (index, object) in objects.iter().enumerate() {
        let own_plane = plane.within(object.world_from_object);
        let heights = object.own_bounds().corners().map(|corner| own_plane.height(corner));
        if heights.iter().all(|&height| height <= 0.0) {
            kept.push(object.clone());
        } else if heights.iter().any(|&height| height < 0.0) {
            let likeness = (object.shape(), own_plane.normal.extend(own_plane.offset).to_array().map(f64::to_bits));
            if work > limits::CUT_VERTICES && !numbers.contains_key(&likeness) {
                kept.extend((heights.iter().sum::<f64>() < 0.0).then(|| object.clone()));
                continue;
            }
            let number = *numbers.entry(likeness).or_insert_with(|| {
                work += object.mesh.positions.len();
                distinct.push((object, own_plane));
                distinct.len() - 1
            });
            crossed.push((index, number));
        }
    }
    let remains: Vec<_> =
        distinct.into_par_iter().map(|(object, own_plane)| remains(object, own_plane, tolerance)).collect();

    let mut opened = Vec::new();
    for (index, Remains { mesh, sources, cut_edges }) in crossed.into_iter().map(|(index, it)| (index, &remains[it])) {
        let object = &objects[index];
        if mesh.indices.is_empty() {
            continue;
        }
        // The normals of a faceted mesh do not follow its faces as it deforms.
        let shading = object.shading.or((mesh.is_faceted && object.deformed.is_some()).then_some(Shading::Flat));
        let substance = object.substance.of_subset(mesh, sources);
        if substance != Substance::Nothing && !materials[object.material].is_clear() {
            opened.push(Opened { index, mesh, sources, cut_edges });
        }
        kept.push(Object { mesh: mesh.clone(), deformed: None, substance, shading, ..object.clone() });
    }
    let caps = Caps::new(objects, materials, &opened, plane);
    kept.extend(caps.objects());
    (kept, caps.contours().collect())
}

fn remains(object: &Object, own_plane: Plane, tolerance: Option<f32>) -> Remains {
    let detail = object.mesh.ready_detail();
    let level =
        detail.zip(tolerance).map(|(detail, tolerance)| detail.triangles(object.level_within(detail, tolerance)));
    let posed = Posed {
        mesh: &object.mesh,
        indices: level.map_or(&object.mesh.indices, <[_]>::as_flattened),
        positions: object.positions(),
        normals: object.normals(),
        tangents: object.tangents(),
    };
    let clipped = clip(posed, own_plane);
    // Looking for its holes anew would take longer than to draw its back faces.
    let mesh = Mesh { outside: None.into(), ..clipped.mesh }.finish();
    Remains { mesh, sources: clipped.sources, cut_edges: clipped.cut_edges }
}
