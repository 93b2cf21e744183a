//! What a layer names: sublayers, references, payloads, classes and value clips.

use super::values;
use crate::import::files::has_extension;
use crate::limits;
use openusd::sdf::{self, AbstractData, Value};
use std::collections::HashMap;

pub fn field(data: &dyn AbstractData, path: &sdf::Path, name: &str) -> Option<Value> {
    Some(data.try_field(path, name).ok()??.into_owned())
}

pub fn sublayers(data: &dyn AbstractData) -> Vec<String> {
    field(data, &sdf::Path::abs_root(), "subLayers").map(values::texts).unwrap_or_default()
}

/// A spec's references, payloads, inherits and specializes: each a layer's path, which is empty for its own, and a prim's.
pub fn arcs(data: &dyn AbstractData, path: &sdf::Path) -> Vec<(String, sdf::Path)> {
    let of_field = |name| match field(data, path, name) {
        Some(Value::ReferenceListOp(list)) => {
            list.iter().map(|it| (it.asset_path.clone(), it.prim_path.clone())).collect()
        }
        Some(Value::PayloadListOp(list)) => {
            list.iter().map(|it| (it.asset_path.clone(), it.prim_path.clone())).collect()
        }
        Some(Value::Payload(it)) if !(it.asset_path.is_empty() && it.prim_path.is_empty()) => {
            vec![(it.asset_path, it.prim_path)]
        }
        Some(Value::PathListOp(list)) => list.iter().map(|it| (String::new(), path.make_absolute(it))).collect(),
        _ => Vec::new(),
    };
    ["references", "payload", "inheritPaths", "specializes"].into_iter().flat_map(of_field).collect()
}

pub fn named_layers(data: &dyn AbstractData) -> Vec<String> {
    let mut names = sublayers(data);
    for path in data.spec_paths().iter().filter(|path| !path.is_property_path()) {
        names.extend(arcs(data, path).into_iter().map(|(name, _)| name));
        // A deletion must come to the same layer as what it deletes.
        if let Some(Value::ReferenceListOp(list)) = field(data, path, "references") {
            names.extend(list.deleted_items.into_iter().map(|it| it.asset_path));
        }
        if let Some(Value::PayloadListOp(list)) = field(data, path, "payload") {
            names.extend(list.deleted_items.into_iter().map(|it| it.asset_path));
        }
        let Some(Value::Dictionary(clip_sets)) = field(data, path, "clips") else { continue };
        for set in clip_sets.into_values().filter_map(Value::try_as_dictionary) {
            names.extend(templated(&set).unwrap_or_default());
            let paths = set.into_iter().filter(|(key, _)| key == "assetPaths" || key == "manifestAssetPath");
            names.extend(paths.flat_map(|(_, value)| values::texts(value)));
        }
    }
    names.retain(|name| !name.is_empty() && !has_extension(name.as_ref(), &["mtlx"]));
    names.sort_unstable();
    names.dedup();
    names
}

/// The layers of a set of value clips that has `###` in its name for each whole time code.
fn templated(set: &HashMap<String, Value>) -> Option<Vec<String>> {
    let template = values::text(set.get("templateAssetPath")?.clone())?;
    let number = |key| values::numbers(set.get(key)?.clone()).first().map(|&it| it as i64);
    let (before, after, width) =
        (template.split('#').next()?, template.rsplit('#').next()?, template.matches('#').count().min(20));
    let times =
        (number("templateStartTime")?..=number("templateEndTime")?).step_by(number("templateStride")?.max(1) as usize);
    Some(times.take(limits::SUBLAYERS).map(|time| format!("{before}{time:0width$}{after}")).collect())
}
