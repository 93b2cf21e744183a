//! The joints, weights and morph targets of a primitive's vertices.

use super::buffers::Buffers;
use crate::geometry::{Influence, Lists, Rig, Shift};
use crate::import::checked::{Checked, Notes};
use glam::{DVec3, Vec3};
use gltf::json::mesh::{MorphTarget, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use std::collections::BTreeMap;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Accessors {
    /// Joints and weights, for four influences each.
    sets: Vec<[usize; 2]>,
    /// Positions, normals and tangents.
    targets: Vec<[Option<usize>; 3]>,
}

impl Accessors {
    pub fn of(primitive: &Primitive, has_tangents: bool) -> Self {
        let accessor = |semantic| primitive.attributes.get(&Valid(semantic)).map(|accessor| accessor.value());
        let set = |number| Some([accessor(Semantic::Joints(number))?, accessor(Semantic::Weights(number))?]);
        let target = |it: &MorphTarget| {
            [it.positions, it.normals, it.tangents.filter(|_| has_tangents)].map(|it| Some(it?.value()))
        };
        let targets = primitive.targets.iter().flatten().map(target);
        Self { sets: (0..).map_while(set).collect(), targets: targets.collect() }
    }

    pub fn read(&self, buffers: &Buffers, count: usize, notes: &mut Notes) -> Rig {
        let (influences, shifts) = (self.influences(buffers, count, notes), self.shifts(buffers, count, notes));
        Rig {
            influences: notes.unless_faulty("a mesh is drawn without its skin", influences).unwrap_or_default(),
            shifts: notes.unless_faulty("a mesh is drawn without its morph targets", shifts).unwrap_or_default(),
        }
    }

    fn influences(&self, buffers: &Buffers, count: usize, notes: &mut Notes) -> Checked<Lists<Influence>> {
        let mut found = Vec::new();
        for &[joints, weights] in &self.sets {
            // The format has no wider joints, and a wider number must not size a table.
            let joints = buffers.attribute(joints, count, |joints: [f64; 4]| joints.map(|it| u32::from(it as u16)))?;
            let weights = buffers.attribute(weights, count, |weights: [f64; 4]| weights.map(|it| it as f32))?;
            for (vertex, (joints, weights)) in (0..).zip(joints.into_iter().zip(weights)) {
                for (joint, weight) in joints.into_iter().zip(weights).filter(|(_, weight)| *weight != 0.0) {
                    match weight > 0.0 && weight.is_finite() {
                        true => found.push((vertex, Influence { joint, weight })),
                        false => notes.warn("skipped a joint's weight that is negative or not finite", ""),
                    }
                }
            }
        }
        Ok(Lists::gathered(count, found))
    }

    fn shifts(&self, buffers: &Buffers, count: usize, notes: &mut Notes) -> Checked<Lists<Shift>> {
        let mut found = Vec::new();
        for (target, accessors) in (0..).zip(&self.targets) {
            let mut moved = BTreeMap::<u32, [Vec3; 3]>::new();
            for (attribute, accessor) in accessors.iter().enumerate().filter_map(|(place, it)| Some((place, (*it)?))) {
                for (vertex, shift) in buffers.changes(accessor, count, |it| DVec3::from_array(it).as_vec3())? {
                    if !shift.is_finite() {
                        notes.warn(
                            "skipped a morph target's value that is not finite",
                            format_args!("in accessor {accessor}"),
                        );
                    } else if shift != Vec3::ZERO {
                        moved.entry(vertex).or_default()[attribute] = shift;
                    }
                }
            }
            found.extend(
                moved
                    .into_iter()
                    .map(|(vertex, [position, normal, tangent])| (vertex, Shift { target, position, normal, tangent })),
            );
        }
        Ok(Lists::gathered(count, found))
    }
}
