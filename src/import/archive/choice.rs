//! Which of a download's models its author meant to be seen.

use crate::import::text::folded;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Of one model in several formats, the earlier tend to keep more of it.
const RICHEST_FIRST: [&str; 11] = ["glb", "gltf", "fbx", "usdz", "usdc", "usda", "usd", "3mf", "obj", "dae", "ply"];

/// Words in the names of what only serves the real model.
const HELPERS: [&str; 10] =
    ["collision", "collider", "col", "ucx", "proxy", "cage", "low", "preview", "support", "supports"];

/// Orders files, each with its size, from the likeliest on.
pub fn rank(mut models: Vec<(PathBuf, u64)>) -> Vec<PathBuf> {
    let mut largest = HashMap::<String, u64>::new();
    for (path, size) in &models {
        let known = largest.entry(stem(path)).or_default();
        *known = (*size).max(*known);
    }
    models.sort_by_cached_key(|(path, size)| {
        let name = stem(path);
        let has_folders_name = path.ancestors().skip(1).any(|folder| stem(folder) == name);
        let has_extension = |extension: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
        let format = RICHEST_FIRST.iter().position(has_extension).unwrap_or(RICHEST_FIRST.len());
        // A USD asset's large layers lie below the small one that joins them.
        let depth = if is_usd_layer(path) { path.iter().count() } else { 0 };
        (is_helper(&name), !has_folders_name, depth, Reverse(largest[&name]), format, Reverse(*size))
    });
    models.into_iter().map(|(path, _)| path).collect()
}

fn stem(path: &Path) -> String {
    folded(&path.file_stem().unwrap_or_default().to_string_lossy())
}

fn is_usd_layer(path: &Path) -> bool {
    path.extension().is_some_and(|it| ["usd", "usda", "usdc"].iter().any(|usd| it.eq_ignore_ascii_case(usd)))
}

fn is_helper(name: &str) -> bool {
    let is_coarse_level =
        |word: &str| word.strip_prefix("lod").is_some_and(|level| level.parse().is_ok_and(|it: u32| it > 0));
    name.split(|it: char| !it.is_alphanumeric()).any(|word| HELPERS.contains(&word) || is_coarse_level(word))
}
