//! Going down the stage, prim by prim.

use super::bindings::Inherited;
use super::instancers::Instancer;
use super::layers::Layers;
use super::prim::{Clock, Prim};
use super::prototypes::{self, Prototypes};
use super::shapes::Shape;
use super::skeletons::{self, Skeletons};
use super::transforms::Stack;
use super::tree::{Branch, Tree};
use super::{observers, pieces, values};
use crate::import::checked::{Checked, Notes};
use crate::import::looks::Draft;
use crate::limits;
use crate::scene::{Clip, Model, Motion, Property, Transform};
use openusd::sdf::Path;
use openusd::usd::Stage;
use std::collections::HashMap;

/// These are reached through what names them.
const NOT_PLACED: [&str; 6] = ["Material", "Shader", "NodeGraph", "GeomSubset", "SkelAnimation", "BlendShape"];
const NOT_DRAWN: [&str; 6] =
    ["NurbsPatch", "NurbsCurves", "HermiteCurves", "TetMesh", "Volume", "GenerativeProcedural"];

struct Walker<'a, 'b, 'c> {
    notes: &'b mut Notes<'c>,
    reader: pieces::Reader<'a>,
    tree: Tree,
    skeletons: Skeletons,
    /// By a prototype, and the summary of what it inherits.
    branches: HashMap<(String, String), Branch>,
    prototypes: Prototypes,
    /// The prims around the one that is being read.
    ancestors: Vec<Path>,
    draws_proxies: bool,
    has_met_proxy: bool,
}

/// Returns the model with the drafts of its materials.
pub fn read(stage: &Stage, layers: &Layers, notes: &mut Notes) -> Checked<(Model, Vec<Draft<'static>>)> {
    let clock = Clock::of(stage);
    let root = Prim::new(stage.prim(Path::abs_root()), clock);
    let mut walker = Walker {
        notes,
        reader: pieces::Reader::new(layers),
        tree: Tree::default(),
        skeletons: Skeletons::default(),
        branches: HashMap::new(),
        prototypes: Prototypes::default(),
        ancestors: Vec::new(),
        draws_proxies: false,
        has_met_proxy: false,
    };
    walker.add_children(&root, None, &Inherited::default())?;
    if walker.tree.model.pieces.is_empty() && walker.has_met_proxy {
        (walker.tree, walker.skeletons, walker.branches) = Default::default();
        walker.draws_proxies = true;
        walker.add_children(&root, None, &Inherited::default())?;
    }
    walker.skeletons.tie_up(&mut walker.tree, walker.notes)?;
    let Tree { mut model, motions, .. } = walker.tree;
    if !motions.is_empty() {
        let name = "animation".to_owned();
        model.clips.push(match clock.seconds {
            Some(seconds) => Clip::lasting(seconds as f32, name, motions),
            None => Clip::new(name, motions),
        });
    }
    Ok((model, walker.reader.drafts))
}

impl Walker<'_, '_, '_> {
    fn add_children(&mut self, prim: &Prim, node: Option<usize>, inherited: &Inherited) -> Checked<()> {
        prim.children().try_for_each(|child| self.add(&child, node, inherited))
    }

    fn add(&mut self, prim: &Prim, parent: Option<usize>, above: &Inherited) -> Checked<()> {
        if NOT_PLACED.contains(&prim.kind.as_str()) || !self.serves_our_purpose(prim) {
            return Ok(());
        }
        if self.ancestors.contains(prim.path()) {
            return Err(format!("its instances form a cycle: <{}> holds itself", prim.path()));
        }
        if self.ancestors.len() == limits::REFERENCE_DEPTH {
            return Err(limits::exceeded("levels of prims", self.ancestors.len() + 1, limits::REFERENCE_DEPTH));
        }
        let (start, inherited) = (self.tree.mark(), above.below(prim));
        let node = self.add_node(prim, parent)?;
        self.ancestors.push(prim.path().clone());
        self.add_contents(prim, node, &inherited)?;
        match self.prototypes.number_of(&prim.inner) {
            _ if prim.kind == "PointInstancer" => self.add_instances(prim, node)?,
            Some(prototype) => {
                self.add_shared((prototype.to_string(), inherited.summary(prim.path())), node, |walker| {
                    prototypes::open_up_if_nested(prim);
                    walker.add_children(prim, Some(node), &inherited)
                })?;
            }
            None => self.add_children(prim, Some(node), &inherited)?,
        }
        self.ancestors.pop();
        self.tree.prune(start);
        Ok(())
    }

    /// Proxies are stand-ins for what is to be rendered, and are drawn only where there is nothing else.
    fn serves_our_purpose(&mut self, prim: &Prim) -> bool {
        match prim.text("purpose").as_deref() {
            Some("guide") => prim.kind == "Skeleton",
            Some("proxy") => {
                self.has_met_proxy = true;
                self.draws_proxies
            }
            _ => true,
        }
    }

    fn add_node(&mut self, prim: &Prim, parent: Option<usize>) -> Checked<usize> {
        let stack = Stack::of(prim, self.notes);
        let node = self.tree.model.add_node(
            prim.name(),
            parent.filter(|_| !stack.is_reset),
            Transform::Matrix(stack.at(prim.start_seconds())),
        )?;
        self.tree.add_motions(stack.motions(node))?;
        let shows = |value| values::text(value).is_none_or(|it| it != "invisible");
        let is_shown = |prim: &Prim| prim.value("visibility").is_none_or(shows);
        // One that stands in the world no longer lies below its parent's node.
        let is_above_shown = !stack.is_reset || prim.ancestors().all(|it| is_shown(&it));
        self.tree.model.nodes[node].state.is_visible = is_shown(prim) && is_above_shown;
        let keys: Vec<_> =
            prim.timed_values("visibility").into_iter().map(|(time, it)| (time, [f64::from(shows(it))])).collect();
        if keys.windows(2).any(|pair| pair[0].1 != pair[1].1) {
            self.tree.add_motions(Motion::through(node, Property::Visibility, keys))?;
        }
        Ok(node)
    }

    fn add_contents(&mut self, prim: &Prim, node: usize, inherited: &Inherited) -> Checked<()> {
        let tree = &mut self.tree;
        match prim.kind.as_str() {
            "Mesh" | "Points" | "BasisCurves" => {
                let bound = self.reader.add_mesh(prim, inherited, node, tree, self.notes)?;
                if let Some(bound) = bound {
                    self.skeletons.add_bound(bound, tree);
                }
            }
            "Skeleton" => self.skeletons.add(prim, inherited.animation.as_ref(), node, tree)?,
            "Camera" => tree.model.cameras.extend(observers::lens(prim, tree.model.cameras.len(), node)),
            kind if kind.ends_with("Light") => tree.model.lights.extend(observers::light(prim).map(|it| (node, it))),
            kind if NOT_DRAWN.contains(&kind) => {
                self.notes.warn("a kind of prim is not drawn", format_args!("{kind}, at {}", prim.path()))
            }
            _ if let Some(shape) = Shape::of(prim) => {
                self.reader.add_shape(prim, &shape, inherited, node, tree, self.notes)?
            }
            _ => {}
        }
        Ok(())
    }

    fn add_instances(&mut self, prim: &Prim, parent: usize) -> Checked<()> {
        if prim.numbers("primvars:displayColor").len() > 3 {
            self.notes.warn("instances are drawn without their own colours", prim.path());
        }
        let instancer = Instancer::of(prim);
        let inherited: Vec<_> = instancer.prototypes.iter().map(Inherited::above).collect();
        for (place, number) in instancer.instances {
            let (start, prototype) = (self.tree.mark(), &instancer.prototypes[number]);
            let node = self.tree.model.add_node(format!("instance {place}"), Some(parent), Transform::IDENTITY)?;
            skeletons::follow(&instancer.placings, (place, node), &mut self.tree)?;
            let key = (prototype.path().to_string(), String::new());
            self.add_shared(key, node, |walker| walker.add(prototype, Some(node), &inherited[number]))?;
            self.tree.prune(start);
        }
        Ok(())
    }

    /// Grows a branch the first time, and from then on copies it, so that its meshes are shared.
    fn add_shared(
        &mut self,
        key: (String, String),
        parent: usize,
        grow: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        if let Some(branch) = self.branches.get(&key) {
            return self.tree.copy(branch, parent);
        }
        let start = self.tree.mark();
        grow(self)?;
        self.branches.extend(self.tree.branch(start).map(|branch| (key, branch)));
        Ok(())
    }
}
