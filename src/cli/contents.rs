//! For `info`: the size of what is drawn, and the names that flags can choose from.

use crate::document::Document;
use crate::error::printable;
use crate::names::decimal;
use crate::scene::{Node, PartFilter};
use serde_json::{Value, json};

fn size(document: &Document) -> [f32; 3] {
    let bounds = document.scene.vertex_bounds();
    if bounds.is_empty() { [0.0; 3] } else { bounds.size().into() }
}

pub fn add_json(document: &Document, value: &mut Value) {
    let models = document.scene.models();
    value["size"] = size(document).map(decimal).to_vec().into();
    value["metres_per_unit"] = document.metres_per_unit().into();
    let clips = models.iter().flat_map(|model| &model.clips);
    value["animations"] = clips.map(|clip| json!({ "name": clip.name, "seconds": decimal(clip.seconds) })).collect();
    value["cameras"] = models.iter().flat_map(|model| &model.cameras).map(|lens| lens.name.as_str()).collect();
    value["variants"] = models.iter().flat_map(|model| &model.variants).map(String::as_str).collect();
    value["parts"] = models.iter().flat_map(|model| tree(&model.nodes)).collect();
}

/// Built from the leaves up, since children come after their parents.
fn tree(nodes: &[Node]) -> Vec<Value> {
    let (mut children, mut tops) = (vec![Vec::new(); nodes.len()], Vec::new());
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut entry = json!({ "name": node.name });
        entry["children"] = std::mem::take(&mut children[index]).into_iter().rev().collect();
        node.parent.map_or(&mut tops, |parent| &mut children[parent]).push(entry);
    }
    tops.reverse();
    tops
}

pub fn lines(document: &Document) -> Vec<String> {
    let (models, mut lines) = (document.scene.models(), Vec::new());
    if document.scene.has_clip() || document.scene.parts != PartFilter::default() {
        lines.push(format!("  {:<10} {}", "drawn size", size(document).map(|it| it.to_string()).join("  ")));
    }
    let mut section = |title: &str, rows: Vec<String>| {
        const MOST_ROWS: usize = 40;
        lines.extend(rows.first().map(|_| format!("\n{title}")));
        lines.extend(rows.iter().take(MOST_ROWS).map(|row| format!("  {}", printable(row))));
        lines.extend(rows.get(MOST_ROWS).map(|_| format!("  and {} more, which --json lists", rows.len() - MOST_ROWS)));
    };
    section(
        "animations",
        models.iter().flat_map(|it| &it.clips).map(|it| format!("{} ({:.2} s)", it.name, it.seconds)).collect(),
    );
    section("cameras", models.iter().flat_map(|it| &it.cameras).map(|it| it.name.clone()).collect());
    section("variants", models.iter().flat_map(|it| it.variants.clone()).collect());
    section("parts", models.iter().flat_map(|it| indented(&it.nodes)).collect());
    lines
}

fn indented(nodes: &[Node]) -> Vec<String> {
    const DEEPEST_INDENT: usize = 24;
    let (mut children, mut pending) = (vec![Vec::new(); nodes.len()], Vec::new());
    for (index, node) in nodes.iter().enumerate().rev() {
        match node.parent {
            Some(parent) => children[parent].push(index),
            None => pending.push((index, 0)),
        }
    }
    let mut rows = Vec::new();
    while let Some((index, depth)) = pending.pop() {
        rows.push("  ".repeat(depth.min(DEEPEST_INDENT)) + &nodes[index].name);
        pending.extend(children[index].iter().map(|&child| (child, depth + 1)));
    }
    rows
}
