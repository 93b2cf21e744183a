//! What a node's instance of a geometry or a controller draws, with the materials that it binds.

use super::document::{Document, Ref, address, name};
use super::effects;
use super::geometry::{PRIMITIVES, Primitive};
use super::skins::Binding;
use super::sources::Sources;
use crate::import::checked::{Checked, Notes};
use crate::import::looks::Draft;
use crate::import::polygons::Patch;
use crate::names::name_or;
use crate::scene::{Material, Piece};
use std::collections::HashMap;
use std::rc::Rc;

/// The addresses of a primitive and any skin, and the sets of coordinates.
type PatchKey = (usize, Option<usize>, [Option<u32>; 2]);

pub struct Reader<'a, 'b> {
    document: &'b Document<'a>,
    /// The first is for what has no material, and the second for such lines.
    pub drafts: Vec<Draft<'static>>,
    /// By a material's address: its place among the drafts, and its names for its coordinates.
    materials: HashMap<usize, (usize, [Option<&'a str>; 2])>,
    bindings: HashMap<usize, Rc<Binding<'a>>>,
    patches: HashMap<PatchKey, Vec<Patch>>,
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn new(document: &'b Document<'a>) -> Self {
        let edges = Material { name: "edges".into(), diffuse: glam::Vec3::splat(0.02), ..Material::default() };
        let drafts = [Material::neutral(false), edges].map(Draft::new).into();
        Self { document, drafts, materials: HashMap::new(), bindings: HashMap::new(), patches: HashMap::new() }
    }

    /// The geometry beneath any controllers, and the first skin among those.
    pub fn resolve(&mut self, url: &str, is_controller: bool) -> Option<(Ref<'a>, Option<Rc<Binding<'a>>>)> {
        const MOST_CONTROLLERS: usize = 8;
        let (mut url, mut binding) = (url, None);
        for depth in 0..MOST_CONTROLLERS {
            let geometry = self.document.find("geometry", url);
            let controller = self.document.find("controller", url);
            let Some(controller) = controller.filter(|_| geometry.is_none() || (is_controller && depth == 0)) else {
                return Some((geometry?, binding));
            };
            let inner = controller.at("skin").or(controller.at("morph"))?;
            if inner.name == "skin" && binding.is_none() {
                let read = || Binding::read(inner, self.document).into();
                binding = Some(self.bindings.entry(address(inner)).or_insert_with(read).clone());
            }
            url = inner.get("source")?;
        }
        None
    }

    pub fn pieces(
        &mut self,
        geometry: Ref<'a>,
        binding: Option<&Binding>,
        instance: Ref<'a>,
        node: usize,
        notes: &mut Notes,
    ) -> Checked<Vec<Piece>> {
        let name = name_or(name(geometry), "mesh", 0);
        let Some(mesh) = geometry.at("mesh") else {
            notes.warn("splines, convex hulls and boundary representations are not drawn", &name);
            return Ok(Vec::new());
        };
        let bound =
            instance.at("bind_material/technique_common").into_iter().flat_map(|it| it.all("instance_material"));
        let by_symbol: HashMap<_, _> = bound.map(|it| (it.get("symbol"), it)).collect();
        let (mut sources, mut pieces) = (Sources::default(), Vec::new());
        for element in mesh.children.iter().filter(|it| PRIMITIVES.contains(&it.name.as_str())) {
            let only = by_symbol.values().next().filter(|_| by_symbol.len() == 1);
            let (material, uv_sets) =
                self.material(element, by_symbol.get(&element.get("material")).or(only).copied(), notes);
            let key = (address(element), binding.map(|it| std::ptr::from_ref(it).addr()), uv_sets);
            if !self.patches.contains_key(&key) {
                let primitive = Primitive { element, mesh, uv_sets, influences: binding.map(|it| &it.influences) };
                self.patches.insert(key, primitive.patches(&name, &mut sources, self.document, notes)?);
            }
            pieces.extend(self.patches[&key].iter().map(|patch| patch.on(node, material)));
        }
        Ok(pieces)
    }

    /// Also returns the numbers of the sets of coordinates that it reads.
    fn material(&mut self, primitive: Ref<'a>, bound: Option<Ref<'a>>, notes: &mut Notes) -> (usize, [Option<u32>; 2]) {
        let by_symbol = || self.document.follow(primitive, "material", "material");
        let Some(material) = bound.and_then(|it| self.document.follow(it, "target", "material")).or_else(by_symbol)
        else {
            if let Some(target) = bound.and_then(|it| it.get("target")) {
                notes.warn("a material that is named is not there", target);
            }
            return (usize::from(primitive.name.starts_with("line")), [None; 2]);
        };
        let &mut (place, uv_names) = self.materials.entry(address(material)).or_insert_with(|| {
            let effect = effects::read(material, self.document, notes);
            self.drafts.push(effect.draft);
            (self.drafts.len() - 1, effect.uv_names)
        });
        let set = |name: Option<&str>| {
            let input = bound?.all("bind_vertex_input").find(|it| name.is_some() && it.get("semantic") == name);
            input?.parsed("input_set")
        };
        (place, uv_names.map(set))
    }
}
