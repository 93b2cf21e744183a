//! Looking over a loaded scene for what would make its picture a surprise.

use super::Report;
use super::model::{self, Part, Up};
use super::report::At;
use crate::scene::{Material, Mesh, Reflection, Scene, Slot, Topology, View};
use glam::Vec3;
use std::collections::BTreeSet;
use std::path::Path;

pub fn note_surprises(scene: &Scene, input: &Path, report: &mut Report) {
    let lacking = scene.objects.iter().filter(|object| {
        object.mesh.topology == Topology::Triangles && object.mesh.uvs.is_empty() && object.projection.is_none()
    });
    for material in lacking.map(|object| object.material).collect::<BTreeSet<_>>() {
        let Material { name, maps, .. } = &scene.materials[material];
        if maps.keys().any(|&slot| slot != Slot::Ramp) {
            let advice = format_args!("`{name}`; export them, or use `uv_projection` in a scene file");
            report.warn((input, None), "maps show one colour on a mesh with no texture coordinates", advice);
        }
    }
    if !scene.objects.is_empty() && !scene.objects.iter().any(|object| has_area(&object.mesh, object.placement.matrix3))
    {
        report.warn((input, None), "no face has any area, so the picture is empty", "");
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

/// Lines and points count, since they are drawn with a width.
fn has_area(mesh: &Mesh, stretch: glam::Mat3A) -> bool {
    let is_spread = |&triangle: &[u32; 3]| {
        let [a, b, c] = mesh.corners(triangle);
        (stretch * (b - a)).as_dvec3().cross((stretch * (c - a)).as_dvec3()) != glam::DVec3::ZERO
    };
    mesh.topology != Topology::Triangles || mesh.triangles().iter().any(is_spread)
}

/// Why the picture will show nothing of a scene file. This is no fault of the file: flags can change it.
pub fn why_blank(scene: &Scene) -> Option<&'static str> {
    let needs_light = |material: &Material| {
        !matches!(material.reflection, Reflection::Gooch | Reflection::Unlit)
            && material.emission + material.reflectivity == Vec3::ZERO
            && material.transmission == 0.0
    };
    let is_dark = scene.lights.is_empty() && scene.ambient_light() == Vec3::ZERO && scene.settings.view == View::Shaded;
    match () {
        _ if scene.environment.sky.is_some() => None,
        _ if scene.objects.is_empty() => Some("it has no objects; add [[objects]] with a `mesh` or a `shape`"),
        _ if is_dark && scene.materials.iter().all(needs_light) => {
            Some("nothing lights it, so it is black; add [[lights]], or try --sky studio")
        }
        _ => None,
    }
}
