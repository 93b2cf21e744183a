//! Cameras. The picture's shape and the depth range are ours, so only the height of the view is read.

use super::json::{Raw, index};
use super::nodes::Tree;
use crate::import::checked::{Checked, Notes, item};
use crate::limits;
use crate::names::name_or;
use crate::scene::{Camera, Lens};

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
    let mut lens = Lens { name, number, node, fov_degrees: Camera::default().fov_degrees, ortho_height: None };
    if camera["type"] == "orthographic" {
        let height = camera["orthographic"]["ymag"].as_f64().map(|half| 2.0 * half.abs() as f32);
        let height = height.filter(|&height| height > 0.0 && height < limits::COORDINATE);
        lens.ortho_height = Some(height.ok_or_else(|| format!("camera {number} needs a `ymag` that is not 0"))?);
    } else {
        let degrees = camera["perspective"]["yfov"].as_f64().map(|radians| radians.to_degrees() as f32);
        let degrees = degrees.filter(|degrees| (0.01..=179.0).contains(degrees));
        lens.fov_degrees = degrees.ok_or_else(|| format!("camera {number} needs a `yfov` between 0 and π"))?;
    }
    Ok(lens)
}
