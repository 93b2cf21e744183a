//! What one prim draws, with the materials that are bound to it and to its subsets.

use super::bindings::Inherited;
use super::layers::Layers;
use super::materials::{self, Needs};
use super::meshes;
use super::prim::Prim;
use super::shapes::Shape;
use super::skeletons::{self, Bound};
use super::tree::Tree;
use crate::import::checked::{Checked, Notes};
use crate::import::looks::{Draft, share};
use crate::import::polygons::{MACHINED_DEGREES, Patch, SMOOTH_DEGREES};
use crate::scene::Material;
use glam::DVec3;
use openusd::sdf::Path;
use std::collections::HashMap;

/// A place among the drafts, and what that material reads.
type Look = (usize, Needs);

pub struct Reader<'a> {
    layers: &'a Layers,
    pub drafts: Vec<Draft<'static>>,
    materials: HashMap<Path, Option<Look>>,
    /// By a description of the colour.
    display_colors: HashMap<String, usize>,
    /// By a description of the shape.
    shapes: HashMap<String, Vec<Patch>>,
}

impl<'a> Reader<'a> {
    pub fn new(layers: &'a Layers) -> Self {
        Self {
            layers,
            drafts: Vec::new(),
            materials: HashMap::new(),
            display_colors: HashMap::new(),
            shapes: HashMap::new(),
        }
    }

    pub fn add_shape(
        &mut self,
        prim: &Prim,
        shape: &Shape,
        inherited: &Inherited,
        node: usize,
        tree: &mut Tree,
        notes: &mut Notes,
    ) -> Checked<()> {
        let (key, (material, _)) = (format!("{shape:?}"), self.look(prim, prim.path(), inherited, notes));
        if !self.shapes.contains_key(&key) {
            self.shapes.insert(key.clone(), shape.polygons(prim.kind.clone()).into_patches(MACHINED_DEGREES, notes)?);
        }
        tree.model.pieces.extend(self.shapes[&key].iter().map(|patch| patch.on(node, material)));
        Ok(())
    }

    /// Of a mesh, points or curves. Returns how it follows a skeleton, if it does.
    pub fn add_mesh(
        &mut self,
        prim: &Prim,
        inherited: &Inherited,
        node: usize,
        tree: &mut Tree,
        notes: &mut Notes,
    ) -> Checked<Option<Bound>> {
        let mut polygons = meshes::polygons(prim, inherited.skeleton.is_some(), notes);
        let mut looks = vec![self.look(prim, prim.path(), inherited, notes)];
        let is_of_faces = |it: &Prim| it.kind == "GeomSubset" && it.text("elementType").is_none_or(|it| it == "face");
        let binds = |it: &Prim| it.properties.iter().any(|name| name.starts_with("material:binding"));
        for subset in prim.children().filter(|it| is_of_faces(it) && binds(it)) {
            polygons.slots.resize(polygons.sizes.len(), 0);
            for face in subset.indices("indices") {
                if let Some(slot) = polygons.slots.get_mut(face as usize) {
                    *slot = looks.len() as u32;
                }
            }
            looks.push(self.look(prim, subset.path(), &inherited.below(&subset), notes));
        }
        // Subsets often leave no face to the mesh's own material.
        let uses_its_own = polygons.slots.is_empty() || polygons.slots.contains(&0);
        let in_use = if uses_its_own { &looks[..] } else { &looks[1..] };
        let uv_names = [0, 1].map(|place| in_use.iter().find_map(|(_, needs)| needs.uv_names[place].clone()));
        let color = in_use.iter().find_map(|(_, needs)| needs.color.clone());
        if in_use.iter().any(|(_, needs)| needs.uv_names[0].is_some() && needs.uv_names[0] != uv_names[0]) {
            notes.warn("a mesh's materials read different coordinates, and all get the first one's", prim.path());
        }
        meshes::add_attributes(prim, &Needs { uv_names, color }, &mut polygons);
        let mut bound = inherited.skeleton.as_ref().and_then(|it| skeletons::bind(prim, it, node, &mut polygons));
        tree.add_motions(meshes::add_moving_points(prim, &mut polygons, node, notes))?;
        tree.model.nodes[node].state.weights = vec![0.0; polygons.morphs.len()];

        let is_faceted = prim.text("subdivisionScheme").is_some_and(|it| it == "none" || it == "bilinear");
        let first_piece = tree.model.pieces.len();
        for mut patch in polygons.into_patches(if is_faceted { MACHINED_DEGREES } else { SMOOTH_DEGREES }, notes)? {
            let (material, needs) = &looks[patch.slot];
            if needs.color.is_none() && !patch.mesh.colors.is_empty() {
                std::sync::Arc::make_mut(&mut patch.mesh).colors = Vec::new();
            }
            tree.model.pieces.push(patch.on(node, *material));
        }
        if let Some(bound) = &mut bound {
            bound.pieces = first_piece..tree.model.pieces.len();
        }
        Ok(bound)
    }

    /// `path` is the prim's, or its subset's.
    fn look(&mut self, prim: &Prim, path: &Path, inherited: &Inherited, notes: &mut Notes) -> Look {
        let bound = inherited.material(path).and_then(|material| {
            let read = || {
                let (draft, needs) = materials::read(&prim.other(material), self.layers, notes)?;
                self.drafts.push(draft);
                Some((self.drafts.len() - 1, needs))
            };
            self.materials.entry(material.clone()).or_insert_with(read).clone()
        });
        bound.unwrap_or_else(|| self.display_color(prim, inherited))
    }

    fn display_color(&mut self, prim: &Prim, inherited: &Inherited) -> Look {
        let varies = prim.numbers("primvars:displayColor").len() > 3;
        let mut material =
            Material { opacity: inherited.opacity.map_or(1.0, |it| share(it as f32)), ..Material::neutral(varies) };
        if let Some(color) = inherited.color.filter(|_| !varies) {
            (material.name, material.diffuse) = ("display colour".into(), DVec3::from(color).as_vec3().map(share));
        }
        let place = *self
            .display_colors
            .entry(format!("{:?}", (&material.name, material.diffuse, material.opacity)))
            .or_insert_with(|| {
                self.drafts.push(Draft::new(material));
                self.drafts.len() - 1
            });
        (place, Needs { color: varies.then(|| ("displayColor".into(), [1.0; 3])), ..Needs::default() })
    }
}
