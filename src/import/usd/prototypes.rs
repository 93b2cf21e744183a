//! Which instances share a prototype, also where they lie within each other.

use super::prim::Prim;
use openusd::sdf::Path;
use openusd::usd;
use std::collections::HashMap;

/// openusd 0.6 loses what an instance within an instance holds, unless that names a root prim. So the outer one, of which we
/// read only the first copy anyway, is made an ordinary prim.
pub fn open_up_if_nested(instance: &Prim) {
    let mut pending = instance.inner.children().unwrap_or_default();
    while let Some(prim) = pending.pop() {
        if prim.is_instance().unwrap_or(false) {
            let own = instance.inner.stage().override_prim(instance.path().clone());
            // If that fails it stays as it is.
            let _ = own.and_then(|own| own.set_instanceable(false));
            return;
        }
        pending.extend(prim.children().unwrap_or_default());
    }
}

/// Numbers prototypes by what they hold, since that edit gives them new paths.
#[derive(Default)]
pub struct Prototypes {
    by_path: HashMap<Path, usize>,
    by_contents: HashMap<String, usize>,
}

impl Prototypes {
    /// `None` if the prim is no instance.
    pub fn number_of(&mut self, prim: &usd::Prim) -> Option<usize> {
        let number = self.by_path.entry(prim.prototype().ok()??).or_insert_with(|| {
            let specs: Vec<_> =
                prim.children().unwrap_or_default().iter().map(|child| child.prim_stack().ok()).collect();
            let graph = prim.prim_index().graph().ok();
            let offsets: Vec<_> =
                graph.iter().flat_map(|it| it.nodes()).map(|node| node.map_to_root().time_offset()).collect();
            let offsets: Vec<_> = offsets.into_iter().filter(|offset| !offset.is_identity()).collect();
            let next = self.by_contents.len();
            *self.by_contents.entry(format!("{specs:?} {offsets:?}")).or_insert(next)
        });
        Some(*number)
    }
}
