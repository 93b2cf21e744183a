//! What every model reader returns.

use crate::geometry::precision::{bounds_of, narrowed, origin_for};
use crate::geometry::{Bounds, Mesh, Substance};
use crate::scene::{Material, Object};
use glam::{DAffine3, DQuat, DVec3};
use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Up {
    X,
    Y,
    Z,
}

impl Up {
    /// Turns this axis to y.
    pub fn rotation(self) -> DQuat {
        match self {
            Self::X => DQuat::from_rotation_z(FRAC_PI_2),
            Self::Y => DQuat::IDENTITY,
            Self::Z => DQuat::from_rotation_x(-FRAC_PI_2),
        }
    }
}

#[derive(Clone)]
pub struct Part {
    pub mesh: Arc<Mesh>,
    pub material: usize,
    /// Into the file's own coordinates.
    pub transform: DAffine3,
    pub substance: Substance,
}

impl Part {
    pub fn new(mesh: Arc<Mesh>, material: usize, transform: DAffine3) -> Self {
        Self { mesh, material, transform, substance: Substance::Whole }
    }

    pub fn moved(&self, by: DAffine3) -> Self {
        Self { transform: by * self.transform, ..self.clone() }
    }

    fn corners_of(&self, bounds: Bounds) -> [DVec3; 8] {
        bounds.corners().map(|corner| self.transform.transform_point3(corner.as_dvec3()))
    }
}

#[derive(Clone)]
pub struct Model {
    pub format: &'static str,
    pub parts: Vec<Part>,
    /// Their names differ.
    pub materials: Vec<Material>,
    pub up: Up,
}

/// The parts and the materials of a model.
pub type Contents = (Vec<Part>, Vec<Material>);

/// The least and the greatest corner of all that the parts hold.
pub fn whole_bounds(parts: &[Part]) -> [DVec3; 2] {
    bounds_of(parts.iter().flat_map(|part| part.corners_of(part.mesh.bounds)))
}

/// The same of their substance alone, if they have any.
pub fn substance_bounds(parts: &[Part]) -> [DVec3; 2] {
    let bounds = bounds_of(parts.iter().flat_map(|part| part.corners_of(part.substance.bounds(&part.mesh))));
    if bounds[0].is_finite() { bounds } else { whole_bounds(parts) }
}

/// Narrows parts to 32 bits. Also returns what was subtracted to bring far-off ones to the origin.
pub fn into_objects(parts: Vec<Part>) -> (Vec<Object>, DVec3) {
    let origin = origin_for(substance_bounds(&parts));
    let object = |part: Part| {
        let placement = narrowed(DAffine3::from_translation(-origin) * part.transform);
        Object { substance: part.substance, ..Object::new(part.mesh, part.material, placement) }
    };
    (parts.into_iter().map(object).collect(), origin)
}
