//! The flat faces that close the solids which a section has opened.

use super::{Material, Object, Slot};
use crate::geometry::section::{Outline, Plane, Shells, Solids, fill, link};
use crate::geometry::{Mesh, Substance};
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;

/// What is left of the object that has this index. The other fields are those of `Clipped`.
pub struct Opened<'a> {
    pub index: usize,
    pub mesh: &'a Mesh,
    pub sources: &'a [u32],
    pub cut_edges: &'a [[u32; 2]],
}

/// A place among the opened objects, and a vertex of that one's mesh.
type Corner = (usize, u32);

/// Coordinates in the plane, which run counter-clockwise seen from the side that is cut away.
struct Chart {
    origin: DVec3,
    across: DVec3,
    up: DVec3,
}

/// An object for each that has caps. It has the same material, in one even colour for each cap.
pub fn close(objects: &[Object], materials: &[Material], opened: &[Opened], plane: Plane) -> Vec<Object> {
    let across = plane.normal.any_orthonormal_vector();
    let chart = Chart { origin: plane.normal * plane.offset, across, up: plane.normal.cross(across) };
    let (mut outlines, mut samples, mut solids) = (Vec::new(), Vec::new(), BTreeMap::new());
    let instance_of = |place: &usize| objects[opened[*place].index].part.instance;
    for places in Vec::from_iter(0..opened.len()).chunk_by(|a, b| instance_of(a) == instance_of(b)) {
        let instance = instance_of(&places[0]);
        let first = objects.partition_point(|it| it.part.instance < instance);
        let own_solids = solids_of(&objects[first..objects.partition_point(|it| it.part.instance <= instance)]);
        let mut edges = BTreeMap::<u32, (Vec<[DVec2; 2]>, Vec<Corner>)>::new();
        for &place in places {
            let Opened { index, mesh, sources, cut_edges } = opened[place];
            let (transform, is_mirrored) =
                (objects[index].world_from_object.as_daffine3(), objects[index].is_mirrored());
            let charted =
                |vertex: u32| chart.flatten(transform.transform_point3(mesh.positions[vertex as usize].into()));
            for &[from, to] in cut_edges {
                if let Some(solid) = own_solids.at(index - first, sources[from as usize]) {
                    let (ends, corners) = edges.entry(solid).or_default();
                    ends.push(if is_mirrored { [to, from] } else { [from, to] }.map(charted));
                    corners.push((place, from));
                }
            }
        }
        for (&solid, (ends, corners)) in &edges {
            for run in link(ends) {
                let (place, vertex) =
                    typical(&run, corners, opened, |place| &materials[objects[opened[place].index].material]);
                let node = opened[place].mesh.nodes.get(vertex as usize).map(|&node| node as usize);
                let part = (instance, node.unwrap_or(objects[opened[place].index].part.node));
                outlines.push(Outline {
                    points: run.iter().map(|it| it.1).collect(),
                    surface: (instance, solid),
                    part,
                });
                samples.push((place, vertex));
            }
        }
        solids.insert(instance, own_solids);
    }

    let mut caps = BTreeMap::<usize, Mesh>::new();
    for (outline, face) in fill(&outlines, |it| solids[&it.surface.0].holds_another(it.surface.1)) {
        let (place, vertex) = samples[outline];
        let (object, cap) = (&objects[opened[place].index], caps.entry(place).or_default());
        let object_from_world = object.world_from_object.as_daffine3().inverse();
        let normal = plane.within(object.world_from_object).normal.normalize_or_zero().as_vec3();
        let first = cap.positions.len() as u32;
        for &[a, b, c] in face.indices.as_chunks().0 {
            cap.indices.extend(if object.is_mirrored() { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
        }
        let positions = face.points.iter().map(|&point| object_from_world.transform_point3(chart.lift(point)));
        cap.positions.extend(positions.map(|position| position.as_vec3()));
        cap.normals.resize(cap.positions.len(), normal);
        paint(cap, opened[place].mesh, vertex);
    }
    // An object that is squashed flat has no inside.
    caps.retain(|_, cap| !cap.indices.is_empty() && cap.positions.iter().all(|position| position.is_finite()));
    let as_object = |(place, cap): (usize, Mesh)| {
        let object = &objects[opened[place].index];
        let mesh = Mesh { name: format!("{} cap", object.mesh.name), outside: None.into(), ..cap }.finish();
        Object { mesh, deformed: None, substance: Substance::Whole, ..object.clone() }
    };
    caps.into_iter().map(as_object).collect()
}

fn solids_of(objects: &[Object]) -> Solids<'_> {
    let members = objects.iter().map(|object| {
        let mesh = &object.mesh;
        let shells = mesh.shells.get_or_init(|| Shells::of(&mesh.positions, mesh.triangles()));
        (shells, object.positions(), object.world_from_object, object.deformed.as_ref().map_or(1.0, |it| it.stretch))
    });
    let substance = objects.iter().filter(|it| it.substance != Substance::Nothing);
    let around = substance.map(|it| it.substance.bounds(it.own_bounds()).transformed(it.world_from_object));
    Solids::new(&members.collect::<Vec<_>>(), around.collect())
}

/// The corner of a loop whose colour is the median, so that a cap keeps its colour while the plane slides.
fn typical<'a>(
    run: &[(usize, DVec2)],
    corners: &[Corner],
    opened: &[Opened],
    material: impl Fn(usize) -> &'a Material,
) -> Corner {
    const SAMPLES: usize = 32;
    let brightness = |&(place, vertex): &Corner| {
        let (mesh, material) = (opened[place].mesh, material(place));
        let texel =
            material.maps.get(&Slot::Diffuse).and_then(|map| Some(map.texel(*map.uvs_of(mesh).get(vertex as usize)?)));
        let tint = mesh.colors.get(vertex as usize).map_or(1.0, |color| f32::from(color[1]) / 65535.0);
        (material.diffuse * texel.map_or(glam::Vec3::ONE, |it| it.truncate())).element_sum() * tint
    };
    let mut samples: Vec<_> = run.iter().step_by(run.len().div_ceil(SAMPLES)).map(|&(edge, _)| corners[edge]).collect();
    samples.sort_by(|a, b| brightness(a).total_cmp(&brightness(b)));
    samples[samples.len() / 2]
}

/// Gives the cap's newest vertices all else that one vertex of the mesh has.
fn paint(cap: &mut Mesh, mesh: &Mesh, vertex: u32) {
    fn repeat<T: Copy>(values: &mut Vec<T>, count: usize, value: Option<&T>) {
        if let Some(&value) = value {
            values.resize(count, value);
        }
    }
    let (count, vertex) = (cap.positions.len(), vertex as usize);
    repeat(&mut cap.uvs, count, mesh.uvs.get(vertex));
    repeat(&mut cap.second_uvs, count, mesh.second_uvs.get(vertex));
    repeat(&mut cap.colors, count, mesh.colors.get(vertex));
    repeat(&mut cap.nodes, count, mesh.nodes.get(vertex));
}

impl Chart {
    fn flatten(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.dot(self.across), point.dot(self.up))
    }

    fn lift(&self, point: DVec2) -> DVec3 {
        self.origin + point.x * self.across + point.y * self.up
    }
}
