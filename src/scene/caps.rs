//! The flat faces that close the solids which a section has opened.

use super::{Material, Object, Slot};
use crate::geometry::section::{Face, Outline, Plane, Shells, Solids, fill, link};
use crate::geometry::{Mesh, Substance};
use glam::{DVec2, DVec3, Vec3};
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

/// The loops along which the plane crosses closed surfaces, and the caps over them.
pub struct Caps<'a> {
    objects: &'a [Object],
    materials: &'a [Material],
    opened: &'a [Opened<'a>],
    plane: Plane,
    /// The axes of coordinates in the plane, which run counter-clockwise seen from the side that is cut away.
    chart: [DVec3; 2],
    outlines: Vec<Outline>,
    /// For each outline, the corner whose looks its cap takes.
    samples: Vec<Corner>,
    /// Of each instance that is opened.
    solids: BTreeMap<usize, Solids<'a>>,
}

impl<'a> Caps<'a> {
    pub fn new(objects: &'a [Object], materials: &'a [Material], opened: &'a [Opened], plane: Plane) -> Self {
        let across = plane.normal.any_orthonormal_vector();
        let (chart, solids) = ([across, plane.normal.cross(across)], BTreeMap::new());
        let mut caps =
            Self { objects, materials, opened, plane, chart, outlines: Vec::new(), samples: Vec::new(), solids };
        let instance_of = |place: &usize| objects[opened[*place].index].part.instance;
        for places in Vec::from_iter(0..opened.len()).chunk_by(|a, b| instance_of(a) == instance_of(b)) {
            caps.add_outlines(instance_of(&places[0]), places);
        }
        caps
    }

    fn object(&self, place: usize) -> &'a Object {
        &self.objects[self.opened[place].index]
    }

    fn add_outlines(&mut self, instance: usize, places: &[usize]) {
        let [first, end] =
            [instance, instance + 1].map(|next| self.objects.partition_point(|it| it.part.instance < next));
        let solids = solids_of(&self.objects[first..end]);
        let mut edges = BTreeMap::<u32, (Vec<[DVec2; 2]>, Vec<Corner>)>::new();
        for &place in places {
            let Opened { index, mesh, sources, cut_edges } = self.opened[place];
            let (transform, is_mirrored) =
                (self.object(place).world_from_object.as_daffine3(), self.object(place).is_mirrored());
            let charted = |vertex: u32| {
                let point = transform.transform_point3(mesh.positions[vertex as usize].into());
                DVec2::from(self.chart.map(|axis| axis.dot(point)))
            };
            for &[from, to] in cut_edges {
                if let Some(solid) = solids.at(index - first, sources[from as usize]) {
                    let (ends, corners) = edges.entry(solid).or_default();
                    ends.push(if is_mirrored { [to, from] } else { [from, to] }.map(charted));
                    corners.push((place, from));
                }
            }
        }
        for (solid, (ends, corners)) in edges {
            for (numbers, points) in link(&ends).into_iter().map(|run| run.into_iter().unzip::<_, _, Vec<_>, _>()) {
                let (place, vertex) = self.typical(&numbers, &corners);
                let node = self.object(place).node_at(self.opened[place].sources[vertex as usize]);
                self.outlines.push(Outline { points, surface: (instance, solid), part: (instance, node) });
                self.samples.push((place, vertex));
            }
        }
        self.solids.insert(instance, solids);
    }

    /// Among the corners of these edges, the one of the median brightness. So a cap keeps its colour as the plane slides.
    fn typical(&self, edges: &[usize], corners: &[Corner]) -> Corner {
        const SAMPLES: usize = 32;
        let brightness = |&(place, vertex): &Corner| {
            let (mesh, material) = (self.opened[place].mesh, &self.materials[self.object(place).material]);
            let map = material.maps.get(&Slot::Diffuse);
            let texel = map.and_then(|map| Some(map.texel(*map.uvs_of(mesh).get(vertex as usize)?).truncate()));
            let tint = mesh.colors.get(vertex as usize).map_or(1.0, |color| f32::from(color[1]) / 65535.0);
            (material.diffuse * texel.unwrap_or(Vec3::ONE)).element_sum() * tint
        };
        let mut samples: Vec<_> =
            edges.iter().step_by(edges.len().div_ceil(SAMPLES)).map(|&edge| corners[edge]).collect();
        samples.sort_by(|a, b| brightness(a).total_cmp(&brightness(b)));
        samples[samples.len() / 2]
    }

    fn in_world(&self, point: DVec2) -> DVec3 {
        self.plane.normal * self.plane.offset + point.x * self.chart[0] + point.y * self.chart[1]
    }

    pub fn contours(&self) -> impl Iterator<Item = Vec<Vec3>> {
        self.outlines.iter().map(|outline| outline.points.iter().map(|&point| self.in_world(point).as_vec3()).collect())
    }

    /// One for each object that has caps. It has the same material, in one even colour for each cap.
    pub fn objects(&self) -> impl Iterator<Item = Object> {
        let mut caps = BTreeMap::<usize, Mesh>::new();
        for (outline, face) in fill(&self.outlines, |it| self.solids[&it.surface.0].holds_another(it.surface.1)) {
            self.add_face(caps.entry(self.samples[outline].0).or_default(), &face, self.samples[outline]);
        }
        // An object that is squashed flat has no inside.
        caps.retain(|_, cap| !cap.indices.is_empty() && cap.positions.iter().all(|position| position.is_finite()));
        caps.into_iter().map(|(place, cap)| {
            let object = self.object(place);
            let mesh = Mesh { name: format!("{} cap", object.mesh.name), outside: None.into(), ..cap }.finish();
            Object { mesh, deformed: None, substance: Substance::Whole, ..object.clone() }
        })
    }

    fn add_face(&self, cap: &mut Mesh, face: &Face, (place, vertex): Corner) {
        let (object, first) = (self.object(place), cap.positions.len() as u32);
        for &[a, b, c] in face.indices.as_chunks().0 {
            cap.indices.extend(if object.is_mirrored() { [a, c, b] } else { [a, b, c] }.map(|corner| first + corner));
        }
        let object_from_world = object.world_from_object.as_daffine3().inverse();
        cap.positions
            .extend(face.points.iter().map(|&it| object_from_world.transform_point3(self.in_world(it)).as_vec3()));
        let normal = self.plane.within(object.world_from_object).normal.normalize_or_zero();
        cap.normals.resize(cap.positions.len(), normal.as_vec3());
        paint(cap, self.opened[place].mesh, vertex);
        // Tangents of no length, so that one texel of a normal map does not tilt the whole face.
        cap.tangents.resize(cap.uvs.len(), glam::Vec4::W);
    }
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
