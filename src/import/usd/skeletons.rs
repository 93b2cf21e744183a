//! UsdSkel: skeletons, their animations, and the skins and blend shapes of meshes.

use super::prim::Prim;
use super::tree::Tree;
use super::values::{self, Samples};
use crate::geometry::{Influence, morphs};
use crate::import::checked::{Checked, Notes};
use crate::import::polygons::Polygons;
use crate::names::name_or;
use crate::scene::{Joint, Motion, Property, Skin, Steps, Transform};
use glam::{DAffine3, DVec3};
use openusd::sdf::Path;
use std::collections::HashMap;
use std::ops::Range;

#[derive(Default)]
pub struct Skeletons {
    by_path: HashMap<Path, Skeleton>,
    bound: Vec<Bound>,
}

struct Skeleton {
    /// Each matrix is from the world as it was when the meshes were bound.
    joints: Vec<Joint>,
    places: HashMap<String, usize>,
    /// The place of each blend shape's weight in its animation's samples.
    shapes: HashMap<String, usize>,
    weights: Samples,
}

/// A mesh that follows a skeleton, which may come later in the stage.
pub struct Bound {
    skeleton: Path,
    node: usize,
    pub pieces: Range<usize>,
    /// `None` if it has only blend shapes.
    world_from_mesh: Option<DAffine3>,
    /// If it numbers the joints in its own way.
    joint_names: Vec<String>,
    /// Each blend shape's name, its first morph target, and the weights at which its targets are whole.
    channels: Vec<(String, usize, Vec<f32>)>,
}

/// Also puts a mesh's influences and morph targets into its polygons.
pub fn bind(prim: &Prim, skeleton: &Path, node: usize, polygons: &mut Polygons) -> Option<Bound> {
    add_influences(prim, polygons);
    let mut channels = Vec::new();
    for (name, target) in prim.texts("skel:blendShapes").into_iter().zip(prim.targets("skel:blendShapeTargets")) {
        channels.push((name, polygons.morphs.len(), add_blend_shape(&prim.other(&target), polygons)));
    }
    let [placing, joint_names] =
        ["primvars:skel:geomBindTransform", "skel:joints"].map(|name| prim.holder_of(name)?.value(name));
    let joint_names = joint_names.map(values::texts).unwrap_or_default();
    let placing =
        placing.map(values::numbers).unwrap_or_default().first_chunk().map(values::matrix).unwrap_or_default();
    let world_from_mesh = (!polygons.influences.is_empty()).then_some(placing);
    let bound = Bound { skeleton: skeleton.clone(), node, pieces: 0..0, world_from_mesh, joint_names, channels };
    (bound.world_from_mesh.is_some() || !bound.channels.is_empty()).then_some(bound)
}

fn add_influences(prim: &Prim, polygons: &mut Polygons) {
    const JOINTS: &str = "primvars:skel:jointIndices";
    let Some(prim) = prim.holder_of(JOINTS) else { return };
    let (joints, weights) = (prim.indices(JOINTS), prim.numbers("primvars:skel:jointWeights"));
    let stated_size = prim.metadata(JOINTS, "elementSize").map(values::indices).unwrap_or_default();
    let each = stated_size.first().map_or(1, |&size| size.max(1) as usize);
    let all: Vec<_> =
        joints.into_iter().zip(weights).map(|(joint, weight)| Influence { joint, weight: weight as f32 }).collect();
    // One set may hold for a whole rigid mesh.
    const MOST_FOR_ALL: usize = 64;
    let is_rigid = all.len() <= each.min(MOST_FOR_ALL);
    let point_count = if is_rigid { polygons.positions.len() } else { all.len() / each };
    let sets = all.chunks(each).cycle().take(point_count);
    polygons.influences = (0..).zip(sets).flat_map(|(point, set)| set.iter().map(move |&it| (point, it))).collect();
}

/// Returns the weights at which its in-between shapes, and then it, are whole.
fn add_blend_shape(shape: &Prim, polygons: &mut Polygons) -> Vec<f32> {
    let is_between = |name: &&String| name.strip_prefix("inbetweens:").is_some_and(|rest| !rest.contains(':'));
    let stop = |name: &String| Some((*values::numbers(shape.metadata(name, "weight")?).first()? as f32, name.clone()));
    let mut stops: Vec<_> =
        shape.properties.iter().filter(is_between).filter_map(stop).chain([(1.0, "offsets".into())]).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let points = shape.indices("pointIndices");
    for (_, name) in &stops {
        let point = |index: usize| {
            if points.is_empty() { index as u32 } else { points.get(index).copied().unwrap_or(u32::MAX) }
        };
        let offsets = shape.numbers(name);
        polygons.morphs.push(
            offsets.as_chunks().0.iter().enumerate().map(|(at, &it)| (point(at), DVec3::from(it).as_vec3())).collect(),
        );
    }
    stops.into_iter().map(|(stop, _)| stop).collect()
}

impl Skeletons {
    /// Its joints become nodes below its own.
    pub fn add(&mut self, prim: &Prim, animation: Option<&Path>, node: usize, tree: &mut Tree) -> Checked<()> {
        let matrices = |name| prim.numbers(name).as_chunks().0.iter().map(values::matrix).collect::<Vec<_>>();
        let (binds, rests) = (matrices("bindTransforms"), matrices("restTransforms"));
        let (mut joints, mut places) = (Vec::<Joint>::new(), HashMap::<String, usize>::new());
        for (place, path) in prim.texts("joints").into_iter().enumerate() {
            let depth = path.matches('/').count();
            if depth >= crate::limits::NODE_DEPTH {
                return Err(crate::limits::exceeded("levels of joints", depth + 1, crate::limits::NODE_DEPTH));
            }
            let parent = path.rmatch_indices('/').find_map(|(at, _)| places.get(&path[..at])).map(|&it| joints[it]);
            let bind = binds.get(place).copied().filter(|it| it.inverse().is_finite()).unwrap_or_default();
            let rest = rests.get(place).copied().unwrap_or(parent.map_or(bind, |it| it.node_from_mesh * bind));
            let name = name_or(path.rsplit('/').next(), "joint", place);
            let node = tree.model.add_node(name, Some(parent.map_or(node, |it| it.node)), Transform::Matrix(rest))?;
            joints.push(Joint { node, node_from_mesh: bind.inverse() });
            places.insert(path, place);
        }
        let mut skeleton = Skeleton { joints, places, shapes: HashMap::new(), weights: Samples::default() };
        if let Some(animation) = animation.map(|path| prim.other(path)) {
            let arrays = ["translations", "rotations", "scales"].map(|name| animation.samples(name));
            for (element, name) in animation.texts("joints").iter().enumerate() {
                if let Some(&place) = skeleton.places.get(name) {
                    follow(&arrays, (element, skeleton.joints[place].node), tree)?;
                }
            }
            skeleton.shapes = animation.texts("blendShapes").into_iter().zip(0..).collect();
            skeleton.weights = animation.samples("blendShapeWeights");
        }
        self.by_path.insert(prim.path().clone(), skeleton);
        tree.rig_count += 1;
        Ok(())
    }

    pub fn add_bound(&mut self, bound: Bound, tree: &mut Tree) {
        self.bound.push(bound);
        tree.rig_count += 1;
    }

    pub fn tie_up(self, tree: &mut Tree, notes: &mut Notes) -> Checked<()> {
        for bound in self.bound {
            let Some(skeleton) = self.by_path.get(&bound.skeleton) else {
                notes.warn("a mesh is drawn without its skeleton, which is not there", &bound.skeleton);
                continue;
            };
            if let Some(skin) = skeleton.skin_for(&bound) {
                for piece in &mut tree.model.pieces[bound.pieces.clone()] {
                    piece.skin = Some(tree.model.skins.len());
                }
                tree.model.skins.push(skin);
            }
            for (name, first, stops) in &bound.channels {
                let Some(&element) = skeleton.shapes.get(name) else { continue };
                let keys: Vec<_> = skeleton.weights.keys(element).map(|(time, [weight])| (time, weight)).collect();
                let at_start = skeleton
                    .weights
                    .at_start(element)
                    .map_or(0.0, |([from], [to], share)| (from + (to - from) * share) as f32);
                tree.model.nodes[bound.node].state.weights[*first..][..stops.len()]
                    .copy_from_slice(&morphs::in_between(stops, at_start));
                if keys.windows(2).any(|pair| pair[0].1 != pair[1].1) {
                    tree.add_motions(Motion::of_channel(bound.node, *first, stops, &keys))?;
                }
            }
        }
        Ok(())
    }
}

impl Skeleton {
    fn skin_for(&self, bound: &Bound) -> Option<Skin> {
        let (world_from_mesh, first) = (bound.world_from_mesh.filter(DAffine3::is_finite)?, self.joints.first()?);
        let mut joints = match &bound.joint_names[..] {
            [] => self.joints.clone(),
            names => {
                names.iter().map(|name| self.places.get(name).map_or(*first, |&place| self.joints[place])).collect()
            }
        };
        joints.iter_mut().for_each(|joint| joint.node_from_mesh *= world_from_mesh);
        Some(Skin { joints })
    }
}

/// Has a node follow one element of arrays of translations, rotations and scales, as instancers have them too.
pub fn follow(
    [translations, rotations, scales]: &[Samples; 3],
    (element, node): (usize, usize),
    tree: &mut Tree,
) -> Checked<()> {
    let state = &mut tree.model.nodes[node].state;
    let own = state.transform.steps();
    let mix = |(from, to, share): ([f64; 3], [f64; 3], f64)| DVec3::from(from).lerp(to.into(), share);
    let turn = |(from, to, share)| values::rotation(&from).slerp(values::rotation(&to), share);
    state.transform = Transform::Steps(Steps {
        translation: translations.at_start(element).map_or(own.translation, mix),
        rotation: rotations.at_start(element).map_or(own.rotation, turn),
        scale: scales.at_start(element).map_or(own.scale, mix),
    });
    let turns = rotations.keys(element).map(|(time, it)| (time, values::rotation(&it).to_array()));
    let motions = [
        Motion::through::<3>(node, Property::Translation, translations.keys(element)),
        Motion::through(node, Property::Rotation, turns),
        Motion::through::<3>(node, Property::Scale, scales.keys(element)),
    ];
    let moves = |motion: &Motion| {
        motion.track.numbers.chunks(motion.track.width()).any(|it| !motion.track.numbers.starts_with(it))
    };
    tree.add_motions(motions.into_iter().flatten().filter(moves))
}
