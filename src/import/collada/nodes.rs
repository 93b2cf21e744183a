//! The visual scene.

use super::document::{Document, Ref, address, matrix, name, numbers};
use super::skins::Binding;
use super::{observers, pieces};
use crate::import::checked::{Checked, Notes};
use crate::import::looks::Draft;
use crate::limits;
use crate::names::name_or;
use crate::scene::{Joint, Model, Skin, Transform};
use glam::{DAffine3, DVec3};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

struct Walker<'a, 'b, 'c> {
    document: &'b Document<'a>,
    notes: &'b mut Notes<'c>,
    reader: pieces::Reader<'a, 'b>,
    model: Model,
    /// The addresses of the elements around the one that is being read.
    ancestors: Vec<usize>,
    /// The nodes that have each `sid`, `id` or name, which a skin may use.
    by_label: HashMap<&'a str, Vec<usize>>,
    skinned: Vec<Skinned<'a>>,
    /// Of the elements looked at, which instances multiply.
    steps: usize,
}

/// Its joints may come later in the scene.
struct Skinned<'a> {
    instance: Ref<'a>,
    binding: Rc<Binding<'a>>,
    pieces: Range<usize>,
}

/// Returns the model with the drafts of its materials.
pub fn read(document: &Document, notes: &mut Notes) -> Checked<(Model, Vec<Draft<'static>>)> {
    let mut walker = Walker {
        document,
        notes,
        reader: pieces::Reader::new(document),
        model: Model::default(),
        ancestors: Vec::new(),
        by_label: HashMap::new(),
        skinned: Vec::new(),
        steps: 0,
    };
    let stated =
        document.root.at("scene/instance_visual_scene").and_then(|it| document.follow(it, "url", "visual_scene"));
    let scene = stated.or(document.root.at("library_visual_scenes/visual_scene"));
    if let Some(scene) = scene {
        for node in scene.all("node") {
            walker.add_node(node, None)?;
        }
    }
    if walker.model.pieces.is_empty() {
        walker.add_loose_geometries()?;
    }
    walker.bind_skins()?;
    Ok((walker.model, walker.reader.drafts))
}

impl<'a> Walker<'a, '_, '_> {
    fn add_node(&mut self, element: Ref<'a>, parent: Option<usize>) -> Checked<()> {
        let name = name_or(name(element), "node", self.model.nodes.len());
        if self.ancestors.contains(&address(element)) {
            return Err(format!("its nodes form a cycle: `{name}` is its own ancestor"));
        }
        if self.ancestors.len() == limits::REFERENCE_DEPTH {
            return Err(limits::exceeded("levels of nodes", self.ancestors.len() + 1, limits::REFERENCE_DEPTH));
        }
        self.spend(element.children.len())?;
        let transform = element.children.iter().filter_map(step).fold(DAffine3::IDENTITY, |outer, inner| outer * inner);
        let node = self.model.add_node(name, parent, Transform::Matrix(transform))?;
        let labels = ["sid", "id", "name"].into_iter().filter_map(|attribute| element.get(attribute));
        labels.for_each(|label| self.by_label.entry(label).or_default().push(node));

        self.ancestors.push(address(element));
        for child in &element.children {
            let follow = |kind| self.document.follow(child, "url", kind);
            match child.name.as_str() {
                "node" => self.add_node(child, Some(node))?,
                "instance_node" => match follow("node") {
                    Some(target) => self.add_node(target, Some(node))?,
                    None => self.note_missing(child),
                },
                "instance_geometry" | "instance_controller" => self.add_pieces(child, node)?,
                "instance_camera" => {
                    let place = self.model.cameras.len();
                    self.model.cameras.extend(follow("camera").and_then(|it| observers::lens(it, place, node)));
                }
                "instance_light" => {
                    self.model.lights.extend(follow("light").and_then(observers::light).map(|it| (node, it)))
                }
                _ => {}
            }
        }
        self.ancestors.pop();
        Ok(())
    }

    fn spend(&mut self, steps: usize) -> Checked<()> {
        self.steps += steps;
        match self.steps > 10 * limits::OBJECTS || self.model.pieces.len() > limits::OBJECTS {
            true => Err(limits::exceeded("parts or more", limits::OBJECTS + 1, limits::OBJECTS)),
            false => Ok(()),
        }
    }

    fn note_missing(&mut self, instance: Ref) {
        match instance.get("url").unwrap_or_default() {
            url if url.starts_with('#') => self.notes.warn("a node or a mesh that is named is not there", url),
            url => self.notes.warn("what lies in another document is not read", url),
        }
    }

    fn add_pieces(&mut self, instance: Ref<'a>, node: usize) -> Checked<()> {
        let url = instance.get("url").unwrap_or_default();
        let Some((geometry, binding)) = self.reader.resolve(url, instance.name == "instance_controller") else {
            self.note_missing(instance);
            return Ok(());
        };
        self.spend(geometry.at("mesh").map_or(0, |mesh| mesh.children.len()))?;
        let first = self.model.pieces.len();
        self.model.pieces.extend(self.reader.pieces(geometry, binding.as_deref(), instance, node, self.notes)?);
        self.skinned.extend(binding.map(|binding| Skinned {
            instance,
            binding,
            pieces: first..self.model.pieces.len(),
        }));
        Ok(())
    }

    fn add_loose_geometries(&mut self) -> Checked<()> {
        for geometry in self.document.root.all("library_geometries").flat_map(|library| library.all("geometry")) {
            let name = name_or(name(geometry), "mesh", self.model.nodes.len());
            let node = self.model.add_node(name, None, Transform::IDENTITY)?;
            self.model.pieces.extend(self.reader.pieces(geometry, None, geometry, node, self.notes)?);
        }
        if !self.model.pieces.is_empty() {
            self.notes.warn("no scene places the meshes", "each is drawn where it lies");
        }
        Ok(())
    }

    fn bind_skins(&mut self) -> Checked<()> {
        for Skinned { instance, binding, pieces } in std::mem::take(&mut self.skinned) {
            self.spend(binding.joints.len())?;
            // Two characters may have joints of the same names. Those of a skeleton come straight after its root.
            let root = instance.all("skeleton").filter_map(|it| self.by_label.get(it.text().trim_start_matches('#')));
            let root = root.map(|nodes| nodes[0]).min().unwrap_or(0);
            let joint = |&(label, node_from_mesh): &(&str, DAffine3)| {
                let nodes = self.by_label.get(label)?;
                Some(Joint {
                    node: *nodes.get(nodes.partition_point(|&it| it < root)).unwrap_or(&nodes[0]),
                    node_from_mesh,
                })
            };
            let joints = binding.joints.iter().map(joint).collect::<Option<Vec<_>>>();
            let pieces = &mut self.model.pieces[pieces];
            // Blender's matrices leave out what lies above the armature, but its mesh stands in its rest pose.
            let can_follow = !binding.influences.items().is_empty() && !self.document.tools.contains("blender");
            match joints.filter(|joints| can_follow && !joints.is_empty()) {
                Some(joints) => {
                    pieces.iter_mut().for_each(|piece| piece.skin = Some(self.model.skins.len()));
                    self.model.skins.push(Skin { joints });
                }
                None => pieces.iter_mut().for_each(|piece| piece.node_from_mesh = binding.world_from_mesh),
            }
        }
        Ok(())
    }
}

/// One of the elements whose product is a node's transform.
fn step(element: Ref) -> Option<DAffine3> {
    if !["matrix", "translate", "scale", "rotate", "lookat", "skew"].contains(&element.name.as_str()) {
        return None;
    }
    let numbers = numbers(element);
    let vector = |first: usize| numbers.get(first..first + 3).map(DVec3::from_slice);
    let step = match element.name.as_str() {
        "matrix" => matrix(&numbers)?,
        "translate" => DAffine3::from_translation(vector(0)?),
        "scale" => DAffine3::from_scale(vector(0)?),
        "rotate" => DAffine3::from_axis_angle(vector(0)?.try_normalize()?, numbers.get(3)?.to_radians()),
        "lookat" => DAffine3::look_at_rh(vector(0)?, vector(3)?, vector(6)?.try_normalize()?).inverse(),
        // RenderMan's: what lies along the first axis leans toward the second.
        _ => {
            let (along, toward) = (vector(1)?.try_normalize()?, vector(4)?.try_normalize()?);
            let lean = toward * numbers[0].to_radians().tan();
            DAffine3::from_mat3(
                glam::DMat3::IDENTITY + glam::DMat3::from_cols(lean * along.x, lean * along.y, lean * along.z),
            )
        }
    };
    Some(step).filter(DAffine3::is_finite)
}
