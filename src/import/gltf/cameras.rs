//! Cameras. The picture's shape and the depth range are ours, so only the height of the view is read.

use super::json::{Raw, index};
use super::nodes::Tree;
use crate::import::checked::{Checked, Notes, item};
use crate::names::name_or;
use crate::scene::Lens;

/// Those that a node of the scene holds, in the file's order.
pub fn read(raw: &Raw, tree: &Tree, notes: &mut Notes) -> Vec<Lens> {
    let holders = tree.sources.iter().enumerate();
    let mut held: Vec<_> =
        holders.filter_map(|(node, &source)| Some((index(&raw.nodes[source]["camera"])?, node))).collect();
    held.sort_unstable();
    held.dedup_by_key(|(camera, node)| (*camera, tree.sources[*node]));
    held.into_iter()
        .filter_map(|(camera, node)| notes.unless_faulty("skipped a camera", lens(raw, camera, node)))
        .collect()
}

fn lens(raw: &Raw, number: usize, node: usize) -> Checked<Lens> {
    let camera = item(&raw.cameras, number, "camera")?;
    let name = name_or(camera["name"].as_str(), "camera", number);
    if camera["type"] == "orthographic" {
        let height = camera["orthographic"]["ymag"].as_f64().map(|half| 2.0 * half.abs());
        let lens = height.and_then(|height| Lens::new(name, number, node, 0.0, Some(height)));
        return lens.ok_or_else(|| format!("camera {number} needs a `ymag` that is not 0"));
    }
    let degrees = camera["perspective"]["yfov"].as_f64().map(f64::to_degrees);
    let lens = degrees.and_then(|degrees| Lens::new(name, number, node, degrees, None));
    lens.ok_or_else(|| format!("camera {number} needs a `yfov` between 0 and π"))
}
