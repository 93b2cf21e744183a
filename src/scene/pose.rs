//! A model at one moment.

use super::{Model, Piece, Skin};
use crate::geometry::precision::{bounds_of, narrowed};
use crate::geometry::{Bounds, Deformed, Mesh, Substance, Topology};
use glam::{Affine3A, DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A clip's number and a time in it, or `None` for the file's own pose.
pub type Moment = Option<(usize, f32)>;

/// The address of a mesh, its skin, and the node whose weights morph it.
type Deformation = (usize, Option<usize>, Option<usize>);

/// Holding the mesh keeps its address from being reused.
type Kept = (Arc<Mesh>, Arc<Deformed>);

pub struct Pose {
    pub moment: Moment,
    pub model_from_node: Vec<DAffine3>,
    /// Of each node, with all above it.
    pub is_visible: Vec<bool>,
    weights: Vec<Vec<f32>>,
    skeletons: Vec<Skeleton>,
    /// Each is made when first asked for.
    deformed: Mutex<FxHashMap<Deformation, Kept>>,
}

/// A piece, as a pose has it.
pub struct Placing {
    pub model_from_mesh: DAffine3,
    pub deformed: Option<Arc<Deformed>>,
    /// Around all of its vertices, before `model_from_mesh`.
    pub bounds: Bounds,
    pub substance: Substance,
}

/// A skin's joints, within a frame that takes on what 32 bits or the winding of faces could not bear.
struct Skeleton {
    model_from_frame: DAffine3,
    frame_from_mesh: Vec<Affine3A>,
}

impl Skeleton {
    fn new(skin: &Skin, model_from_node: &[DAffine3]) -> Self {
        const FAR_OFF: f64 = 1e4;
        let joints: Vec<_> = skin.joints.iter().map(|it| model_from_node[it.node] * it.node_from_mesh).collect();
        let first_place = skin.joints.first().map(|joint| model_from_node[joint.node].translation);
        let origin = first_place.filter(|place| place.length() > FAR_OFF).unwrap_or_default();
        let is_mirrored = 2 * joints.iter().filter(|it| it.matrix3.determinant() < 0.0).count() > joints.len();
        let mirror = DMat3::from_diagonal(DVec3::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0));
        let model_from_frame = DAffine3::from_mat3_translation(mirror, origin);
        let frame_from_model = model_from_frame.inverse();
        Self {
            model_from_frame,
            frame_from_mesh: joints.into_iter().map(|it| narrowed(frame_from_model * it)).collect(),
        }
    }
}

impl Pose {
    pub fn new(model: &Model, moment: Moment) -> Self {
        let mut states: Vec<_> = model.nodes.iter().map(|node| node.state.clone()).collect();
        if let Some((clip, seconds)) = moment {
            model.clips[clip].apply(seconds, &mut states);
        }
        let (mut model_from_node, mut is_visible) = (Vec::<DAffine3>::new(), Vec::<bool>::new());
        for (node, state) in model.nodes.iter().zip(&states) {
            let above = node.parent.map_or(DAffine3::IDENTITY, |parent| model_from_node[parent]);
            model_from_node.push(above * state.transform.matrix());
            is_visible.push(state.is_visible && node.parent.is_none_or(|parent| is_visible[parent]));
        }
        Self {
            moment,
            skeletons: model.skins.iter().map(|skin| Skeleton::new(skin, &model_from_node)).collect(),
            weights: states.into_iter().map(|state| state.weights).collect(),
            model_from_node,
            is_visible,
            deformed: Mutex::default(),
        }
    }

    pub fn model_from_mesh(&self, piece: &Piece) -> DAffine3 {
        let carrier = piece.skin.map_or(self.model_from_node[piece.node], |skin| self.skeletons[skin].model_from_frame);
        carrier * piece.node_from_mesh
    }

    pub fn place(&self, piece: &Piece) -> Placing {
        let (model_from_mesh, deformed) = (self.model_from_mesh(piece), self.deform(piece));
        let bounds = deformed.as_ref().map_or(piece.mesh.bounds, |it| it.bounds);
        let has_shrunk_to_a_point = deformed.is_some() && bounds.min == bounds.max && piece.mesh.bounds.radius() > 0.0;
        let substance = match &deformed {
            _ if has_shrunk_to_a_point || is_scaled_away(model_from_mesh.matrix3, piece.mesh.topology) => {
                Substance::Nothing
            }
            Some(deformed) => piece.substance.moved_to(&deformed.positions),
            None => piece.substance.clone(),
        };
        Placing { model_from_mesh, deformed, bounds, substance }
    }

    fn deform(&self, piece: &Piece) -> Option<Arc<Deformed>> {
        let weights = &self.weights[piece.node];
        let morphs = !piece.mesh.rig.shifts.is_empty() && weights.iter().any(|&weight| weight != 0.0);
        if !morphs && piece.skin.is_none() {
            return None;
        }
        let joints = piece.skin.map_or(&[][..], |skin| &self.skeletons[skin].frame_from_mesh);
        let key = (Arc::as_ptr(&piece.mesh).addr(), piece.skin, morphs.then_some(piece.node));
        let mut known = self.deformed.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || (piece.mesh.clone(), Arc::new(Deformed::new(&piece.mesh, joints, weights)));
        Some(known.entry(key).or_insert_with(make).1.clone())
    }

    /// The box around some pieces after `transform`, in 64 bits.
    pub fn extent(&self, pieces: &[Piece], transform: DAffine3) -> Extent {
        let of_piece = |piece: &Piece| {
            let placing = self.place(piece);
            let moved = transform * placing.model_from_mesh;
            let around = |bounds: Bounds| {
                bounds_of(bounds.corners().into_iter().map(|it| moved.transform_point3(it.as_dvec3())))
            };
            Extent { whole: around(placing.bounds), substance: around(placing.substance.bounds(placing.bounds)) }
        };
        pieces.iter().map(of_piece).collect()
    }
}

/// A scale of 0 is how glTF's core hides a node.
fn is_scaled_away(DMat3 { x_axis: x, y_axis: y, z_axis: z }: DMat3, topology: Topology) -> bool {
    match topology {
        Topology::Triangles => [x.cross(y), y.cross(z), z.cross(x)] == [DVec3::ZERO; 3],
        Topology::Lines | Topology::Points => [x, y, z] == [DVec3::ZERO; 3],
    }
}

/// Least and greatest corners.
#[derive(Clone, Copy)]
pub struct Extent {
    pub whole: [DVec3; 2],
    substance: [DVec3; 2],
}

impl Extent {
    /// Of the substance, if there is any.
    pub fn substance(&self) -> [DVec3; 2] {
        if self.substance[0].is_finite() { self.substance } else { self.whole }
    }
}

impl FromIterator<Self> for Extent {
    fn from_iter<I: IntoIterator<Item = Self>>(extents: I) -> Self {
        let union = |a: [DVec3; 2], b: [DVec3; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let empty = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        extents.into_iter().fold(Self { whole: empty, substance: empty }, |all, one| Self {
            whole: union(all.whole, one.whole),
            substance: union(all.substance, one.substance),
        })
    }
}
