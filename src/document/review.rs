//! Looking over a loaded scene for what would make its picture a surprise.

use crate::geometry::Topology;
use crate::import::Report;
use crate::limits;
use crate::scene::parts::{Directory, at_or_above};
use crate::scene::{Material, Model, Object, Reflection, Scene, Slot, View};
use glam::{Vec2, Vec3};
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
    note_missing_tiles(scene, input, report);
    // A clip may yet open it.
    let is_still = scene.instances.iter().all(|instance| instance.model.clips.is_empty());
    if is_still && !scene.objects.is_empty() && !scene.objects.iter().any(has_area) {
        report.warn((input, None), "no face has any area, so the picture is empty", "");
    }
}

/// Of what was chosen, and will not do what its user may expect. Each is said once, however often this is called.
pub fn note_idle_choices(scene: &Scene, input: &Path, report: &mut Report) {
    let mut warn = |kind: &'static str, detail: String| {
        if !report.warnings.iter().any(|warning| warning.text.starts_with(kind)) {
            report.warn((input, None), kind, detail);
        }
    };
    let lit = || scene.instances.iter().filter(|instance| instance.uses_lights);
    let own_lights: usize = lit().map(|instance| instance.model.lights.len()).sum();
    let all_lights = own_lights + scene.lights.len();
    if own_lights == 0 && lit().count() > 0 {
        warn("it has no lights of its own to use", String::new());
    } else if own_lights > 0 && all_lights > limits::LIGHTS {
        warn("only the first lights are used", limits::exceeded("lights", all_lights, limits::LIGHTS));
    }
    let for_all = [(&scene.parts, &scene.instances[..])];
    for (filter, instances) in scene.instances.iter().map(|it| (&it.parts, std::slice::from_ref(it))).chain(for_all) {
        let holders = std::cell::LazyCell::new(|| Vec::from_iter(instances.iter().map(|it| holders(&it.model))));
        let is_empty = |name: &&String| {
            !holders.iter().any(|(directory, holds)| directory.find(name).into_iter().any(|node| holds[node]))
        };
        if let Some(name) = filter.hide.iter().chain(&filter.only).find(is_empty) {
            warn(
                "a part that is named has no mesh or light below it",
                format!("`{name}`; a skin is hidden by its mesh's node, not by a joint"),
            );
        }
    }
}

/// For each node, whether a mesh or a light lies at or below it.
fn holders(model: &Model) -> (Directory<'_>, Vec<bool>) {
    let bearers = model.nodes_with_meshes().chain(model.lights.iter().map(|&(node, _)| node));
    (Directory::new(&model.nodes), at_or_above(&model.nodes, bearers))
}

fn note_missing_tiles(scene: &Scene, input: &Path, report: &mut Report) {
    let mut seen = BTreeSet::new();
    for object in scene.objects.iter().filter(|it| seen.insert((std::sync::Arc::as_ptr(&it.mesh), it.material))) {
        for map in scene.materials[object.material].maps.values() {
            let uvs = map.uvs_of(&object.mesh);
            let Some(tiles) = map.texture.tiles.as_ref().filter(|_| !uvs.is_empty()) else { continue };
            let tile_of = |triangle: &[u32; 3]| {
                let middle = triangle.iter().map(|&index| uvs[index as usize]).sum::<Vec2>() / 3.0;
                map.transform.transform_point2(middle).as_uvec2().min(glam::UVec2::splat(999))
            };
            if let Some(tile) = object.mesh.triangles().iter().map(tile_of).find(|it| !tiles.present.contains(it)) {
                let advice =
                    format_args!("{} of {}; put it beside the others", 1001 + tile.x + 10 * tile.y, map.texture.name);
                report.warn((input, None), "a UDIM tile is missing", advice);
            }
        }
    }
}

/// Lines and points count, since they are drawn with a width.
fn has_area(object: &Object) -> bool {
    let (mesh, stretch) = (&object.mesh, object.world_from_object.matrix3);
    let is_spread = |&triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| object.positions()[corner as usize]);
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
    if scene.objects.is_empty() && !scene.whole_objects().is_empty() {
        // What moves may yet come through the plane.
        return (!scene.moves()).then_some("the section cuts all of it away");
    }
    if scene.objects.is_empty() && !scene.instances.is_empty() {
        return Some("all its parts are hidden");
    }
    if scene.environment.sky.is_some() {
        return None;
    }
    if scene.objects.is_empty() {
        return Some("it has no objects; add [[objects]] with a `mesh` or a `shape`");
    }
    let is_dark =
        scene.all_lights().count() == 0 && scene.ambient_light() == Vec3::ZERO && scene.settings.view == View::Shaded;
    (is_dark && scene.materials.iter().all(needs_light))
        .then_some("nothing lights it, so it is black; add [[lights]], or try --sky studio")
}
