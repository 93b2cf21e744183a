//! What every reader returns: a tree of named nodes, and all that hangs on it.

use super::{Clip, Light, Material, Node, Transform};
use crate::geometry::{Mesh, Substance};
use crate::limits;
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

/// The axis of a file that points up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Up {
    /// The first.
    X,
    #[default]
    /// The second, as in glTF.
    Y,
    /// The third, as in CAD and maps.
    Z,
}

impl Up {
    /// Turns this axis to y.
    pub(crate) fn rotation(self) -> DQuat {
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

    /// Returns its number. The error is that there are too many.
    pub fn add_node(&mut self, name: String, parent: Option<usize>, transform: Transform) -> Result<usize, String> {
        let count = self.nodes.len().max(self.pieces.len());
        if count >= limits::OBJECTS {
            return Err(limits::exceeded("parts or more", count + 1, limits::OBJECTS));
        }
        let mut node = Node::new(name, parent);
        node.state.transform = transform;
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }
}

impl Lens {
    /// `None` for a view that has no height, or all of it.
    pub fn new(name: String, number: usize, node: usize, fov_degrees: f64, ortho_height: Option<f64>) -> Option<Self> {
        let (fov_degrees, ortho_height) = (fov_degrees as f32, ortho_height.map(|height| height as f32));
        let is_sound = match ortho_height {
            Some(height) => height > 0.0 && height < limits::COORDINATE,
            None => super::Camera::FOV.contains(&fov_degrees),
        };
        let fov_degrees = if ortho_height.is_some() { super::Camera::default().fov_degrees } else { fov_degrees };
        is_sound.then_some(Self { name, number, node, fov_degrees, ortho_height })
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
