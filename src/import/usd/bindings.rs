//! What a prim takes from those above it: its material, its colour, and its skeleton.

use super::prim::Prim;
use openusd::sdf::Path;
use openusd::usd::{Collection, MembershipQuery, is_collection_api_path};
use std::rc::Rc;

/// The preview's is the one that was made for a renderer like ours.
const PURPOSES: [&str; 3] = [":preview", "", ":full"];

#[derive(Clone, Default)]
pub struct Inherited {
    /// For each purpose, the bindings of this prim and those above it, from the top down.
    bindings: [Vec<Rc<Binding>>; 3],
    pub color: Option<[f64; 3]>,
    pub opacity: Option<f64>,
    pub skeleton: Option<Path>,
    pub animation: Option<Path>,
}

struct Binding {
    material: Path,
    /// Than those below it.
    is_stronger: bool,
    /// With none, it holds for all.
    members: Option<MembershipQuery>,
}

impl Inherited {
    /// For a prim that is reached by its path, and not from above.
    pub fn above(prim: &Prim) -> Self {
        let ancestors: Vec<_> = prim.ancestors().collect();
        ancestors.iter().rev().fold(Self::default(), |inherited, ancestor| inherited.below(ancestor))
    }

    pub fn below(&self, prim: &Prim) -> Self {
        let mut next = self.clone();
        for (purpose, bindings) in PURPOSES.iter().zip(&mut next.bindings) {
            let prefix = format!("material:binding:collection{purpose}:");
            let is_collection = |name: &&String| name.strip_prefix(&prefix).is_some_and(|rest| !rest.contains(':'));
            let (direct, collections) =
                (format!("material:binding{purpose}"), prim.properties.iter().filter(is_collection));
            bindings.extend(
                [&direct]
                    .into_iter()
                    .chain(collections.rev())
                    .filter_map(|name| Binding::read(prim, name))
                    .map(Rc::new),
            );
        }
        if let [r, g, b] = prim.numbers("primvars:displayColor")[..] {
            next.color = Some([r, g, b]);
        }
        if let opacities @ [_, ..] = &prim.numbers("primvars:displayOpacity")[..] {
            next.opacity = Some(opacities.iter().sum::<f64>() / opacities.len() as f64);
        }
        next.skeleton = prim.target("skel:skeleton").or(next.skeleton);
        next.animation = prim.target("skel:animationSource").or(next.animation);
        next
    }

    pub fn material(&self, prim: &Path) -> Option<&Path> {
        self.bindings.iter().find_map(|bindings| {
            let mut holding =
                bindings.iter().filter(|it| it.members.as_ref().is_none_or(|all| all.is_path_included(prim)));
            Some(&holding.clone().find(|it| it.is_stronger).or(holding.next_back())?.material)
        })
    }

    /// Instances that agree in this look alike.
    pub fn summary(&self, prim: &Path) -> String {
        let is_stronger = self.bindings.iter().flatten().any(|it| it.is_stronger);
        // A collection may name something within it.
        let is_named = self.bindings.iter().flatten().any(|it| it.members.is_some());
        format!("{:?}", (self.material(prim), is_stronger, self.color, self.opacity, is_named.then_some(prim)))
    }
}

impl Binding {
    fn read(prim: &Prim, name: &str) -> Option<Self> {
        let (material, members) = match &prim.targets(name)[..] {
            [collection, material] if name.contains(":collection") => {
                let (holder, name) = is_collection_api_path(collection)?;
                (
                    material.clone(),
                    Some(Collection::new(holder, name).compute_membership_query(prim.inner.stage()).ok()?),
                )
            }
            targets => (targets.first()?.clone(), None),
        };
        let strength = prim.metadata(name, "bindMaterialAs").and_then(super::values::text);
        Some(Self { material, is_stronger: strength.is_some_and(|it| it == "strongerThanDescendants"), members })
    }
}
