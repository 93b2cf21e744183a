//! What every reader returns: a tree of named nodes, and all that hangs on it.

use super::{Clip, Light, Material, Node};
use crate::geometry::{Mesh, Substance};
use glam::{DAffine3, DQuat};
use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Model {
    pub nodes: Vec<Node>,
    pub pieces: Vec<Piece>,
    /// Their names differ, as do those of the clips, the cameras and the variants.
    pub materials: Vec<Material>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    pub cameras: Vec<Lens>,
    /// Each with its node, at whose origin it stands, shining along −z.
    pub lights: Vec<(usize, Light)>,
    /// The names of its sets of materials.
    pub variants: Vec<String>,
    pub up: Up,
    pub metres_per_unit: Option<f64>,
}

/// A mesh with a material, on a node.
#[derive(Clone)]
pub struct Piece {
    pub mesh: Arc<Mesh>,
    pub material: usize,
    /// Pairs of a variant and the material that it puts in the place of `material`, in the order of the variants.
    pub variant_materials: Arc<[(usize, usize)]>,
    pub node: usize,
    pub node_from_mesh: DAffine3,
    /// With one, the joints place the mesh, and the node does not.
    pub skin: Option<usize>,
    pub substance: Substance,
}

#[derive(Clone)]
pub struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy)]
pub struct Joint {
    pub node: usize,
    /// The inverse bind matrix.
    pub node_from_mesh: DAffine3,
}

/// A camera at a node's origin, looking along −z with y up.
#[derive(Clone)]
pub struct Lens {
    pub name: String,
    /// In the file, which may also have cameras that no node holds.
    pub number: usize,
    pub node: usize,
    pub fov_degrees: f32,
    pub ortho_height: Option<f32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Up {
    X,
    #[default]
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

impl Model {
    /// One that cannot move.
    pub fn still(nodes: Vec<Node>, pieces: Vec<Piece>, materials: Vec<Material>) -> Self {
        Self { nodes, pieces, materials, ..Self::default() }
    }
}

impl Piece {
    /// On the first node.
    pub fn new(mesh: Arc<Mesh>, material: usize, node_from_mesh: DAffine3) -> Self {
        let variant_materials = Arc::default();
        Self { mesh, material, variant_materials, node: 0, node_from_mesh, skin: None, substance: Substance::Whole }
    }

    pub fn material_in(&self, variant: Option<usize>) -> usize {
        let place = self.variant_materials.binary_search_by_key(&variant, |&(variant, _)| Some(variant));
        place.map_or(self.material, |place| self.variant_materials[place].1)
    }
}
