//! Counting what layers would compose to. A few lines of references can double it sixty times over.

use super::arcs::{arcs, field, sublayers};
use super::layers::Layers;
use super::values;
use crate::import::checked::Checked;
use crate::limits;
use openusd::sdf::{AbstractData, Path, Value};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The root of a stack of layers, and a prim in that.
type Site = (usize, Path);

struct Counter<'a> {
    layers: &'a Layers,
    stacks: HashMap<usize, Rc<[usize]>>,
    /// `None` while it is being counted.
    counts: HashMap<Site, Option<u64>>,
    /// Instances share what they name, so each of these counts once.
    prototypes: HashMap<Site, u64>,
}

pub fn check(layers: &Layers) -> Checked<()> {
    let mut counter = Counter { layers, stacks: HashMap::new(), counts: HashMap::new(), prototypes: HashMap::new() };
    let own = counter.count((0, Path::abs_root()), 0)?;
    let total = counter.prototypes.into_values().fold(own, u64::saturating_add);
    let limit = limits::composed_prims(layers.all.iter().map(|layer| layer.bytes.len()).sum());
    if total > limit { Err(limits::exceeded("prims, with all that they name,", total, limit)) } else { Ok(()) }
}

impl Counter<'_> {
    fn count(&mut self, site: Site, depth: usize) -> Checked<u64> {
        match self.counts.get(&site) {
            Some(Some(known)) => return Ok(*known),
            Some(None) => {
                let file = self.layers.all[site.0].file.display();
                return Err(format!("its references form a cycle: <{}> in {file} holds itself", site.1));
            }
            None if depth > limits::REFERENCE_DEPTH => {
                return Err(limits::exceeded("levels of prims and references", depth, limits::REFERENCE_DEPTH));
            }
            None => self.counts.insert(site.clone(), None),
        };
        let (mut total, mut children, mut variants) = (1u64, HashSet::new(), HashMap::<_, HashSet<_>>::new());
        for &number in self.stack(site.0)?.iter() {
            let layer = &self.layers.all[number];
            let Some(data) = layer.data.as_deref() else {
                // Each prim has a brace.
                total = total.saturating_add(memchr::memchr_iter(b'{', &layer.bytes).count() as u64);
                continue;
            };
            let names = |path: &Path, name| field(data, path, name).map(values::texts).unwrap_or_default();
            children.extend(
                names(&site.1, "primChildren").iter().filter_map(|name| site.1.append_path(name.as_str()).ok()),
            );
            for set in names(&site.1, "variantSetChildren") {
                let choices = names(&site.1.append_variant_selection(&set, ""), "variantChildren");
                variants
                    .entry(set.clone())
                    .or_default()
                    .extend(choices.iter().map(|it| site.1.append_variant_selection(&set, it)));
            }
            total = total.saturating_add(self.count_arcs(&site, number, data, depth)?);
        }
        for child in children {
            total = total.saturating_add(self.count((site.0, child), depth + 1)?);
        }
        for choices in variants.into_values() {
            let counts = choices.into_iter().map(|choice| self.count((site.0, choice), depth + 1));
            total = total.saturating_add(counts.collect::<Checked<Vec<_>>>()?.into_iter().max().unwrap_or(0));
        }
        self.counts.insert(site, Some(total));
        Ok(total)
    }

    fn count_arcs(
        &mut self,
        (stack, path): &Site,
        layer: usize,
        data: &dyn AbstractData,
        depth: usize,
    ) -> Checked<u64> {
        let (is_instance, mut total) = (matches!(field(data, path, "instanceable"), Some(Value::Bool(true))), 0u64);
        for (name, prim) in arcs(data, path) {
            let link = self.layers.all[layer].link(&name);
            let Some(stack) = link.or(name.is_empty().then_some(*stack)) else { continue };
            let Some(prim) = Some(prim).filter(|prim| !prim.is_empty()).or_else(|| self.default_prim(stack)) else {
                continue;
            };
            let count = self.count((stack, prim.clone()), depth + 1)?;
            // An instance that names another instance's prim is composed whole.
            let is_shared = is_instance && !self.names_more((stack, &prim));
            self.prototypes.extend(is_shared.then_some(((stack, prim), count)));
            total = total.saturating_add(if is_shared { 1 } else { count });
        }
        Ok(total)
    }

    fn names_more(&self, (stack, prim): (usize, &Path)) -> bool {
        let data = self.layers.all[stack].data.as_deref();
        data.is_some_and(|data| {
            matches!(field(data, prim, "instanceable"), Some(Value::Bool(true))) && arcs(data, prim).len() > 1
        })
    }

    fn default_prim(&self, layer: usize) -> Option<Path> {
        let Some(data) = self.layers.all[layer].data.as_deref() else { return Some(Path::abs_root()) };
        let name = values::text(field(data, &Path::abs_root(), "defaultPrim")?)?;
        Path::new(&format!("/{}", name.trim_start_matches('/'))).ok()
    }

    /// A layer, and its sublayers to any depth, each as often as it is named.
    fn stack(&mut self, root: usize) -> Checked<Rc<[usize]>> {
        if !self.stacks.contains_key(&root) {
            let mut all = Vec::new();
            self.add_sublayers(root, &mut Vec::new(), &mut all)?;
            self.stacks.insert(root, all.into());
        }
        Ok(self.stacks[&root].clone())
    }

    fn add_sublayers(&self, number: usize, ancestors: &mut Vec<usize>, all: &mut Vec<usize>) -> Checked<()> {
        let layer = &self.layers.all[number];
        if ancestors.contains(&number) {
            return Err(format!("its sublayers form a cycle: {} holds itself", layer.file.display()));
        }
        if ancestors.len() == limits::REFERENCE_DEPTH {
            return Err(limits::exceeded("levels of sublayers", ancestors.len() + 1, limits::REFERENCE_DEPTH));
        }
        if all.len() == limits::SUBLAYERS {
            return Err(limits::exceeded("sublayers or more", all.len() + 1, limits::SUBLAYERS));
        }
        all.push(number);
        ancestors.push(number);
        for name in layer.data.as_deref().map(sublayers).unwrap_or_default() {
            if let Some(sublayer) = layer.link(&name) {
                self.add_sublayers(sublayer, ancestors, all)?;
            }
        }
        ancestors.pop();
        Ok(())
    }
}
