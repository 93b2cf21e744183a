//! A place in a model's tree, with a name.

use glam::{DAffine3, DQuat, DVec3};

#[derive(Clone, Debug)]
pub struct Node {
    pub name: String,
    /// By which it can be hidden too, where they are no node's whole name.
    pub other_names: Vec<String>,
    /// It comes before its children among the model's nodes.
    pub parent: Option<usize>,
    /// Where no clip plays.
    pub state: NodeState,
}

/// All of a node that a clip can change.
#[derive(Clone, Debug)]
pub struct NodeState {
    /// Into its parent's coordinates.
    pub transform: Transform,
    /// Of the morph targets of its meshes.
    pub weights: Vec<f32>,
    pub is_visible: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Transform {
    Matrix(DAffine3),
    Steps(Steps),
}

/// In the order in which they apply.
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    pub scale: DVec3,
    pub rotation: DQuat,
    pub translation: DVec3,
}

impl Node {
    pub fn new(name: impl Into<String>, parent: Option<usize>) -> Self {
        let state = NodeState { transform: Transform::IDENTITY, weights: Vec::new(), is_visible: true };
        Self { name: name.into(), other_names: Vec::new(), parent, state }
    }
}

impl Transform {
    pub const IDENTITY: Self = Self::Matrix(DAffine3::IDENTITY);

    pub fn matrix(self) -> DAffine3 {
        match self {
            Self::Matrix(matrix) => matrix,
            Self::Steps(it) => DAffine3::from_scale_rotation_translation(it.scale, it.rotation, it.translation),
        }
    }

    /// A matrix loses any shear.
    pub fn steps(self) -> Steps {
        match self {
            Self::Steps(steps) => steps,
            Self::Matrix(matrix) => {
                let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
                Steps { scale, rotation: if rotation.is_finite() { rotation } else { DQuat::IDENTITY }, translation }
            }
        }
    }
}
