//! Which of a download's models its author meant to be seen.

use crate::import::files::has_extension;
use crate::import::text::folded;
use crate::import::usd;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

/// Of one model in several formats, the earlier tend to keep more of it.
const RICHEST_FIRST: [&str; 11] = ["glb", "gltf", "fbx", "usdz", "usdc", "usda", "usd", "3mf", "obj", "dae", "ply"];

/// Words in the names of what only serves a model of otherwise the same name.
const HELPERS: [&str; 10] =
    ["collision", "collider", "col", "ucx", "proxy", "cage", "low", "preview", "support", "supports"];

/// Orders files, each with its size, from the likeliest on.
pub fn rank(mut models: Vec<(PathBuf, u64)>) -> Vec<PathBuf> {
    let mut largest = HashMap::<String, u64>::new();
    for (path, size) in &models {
        let known = largest.entry(stem(path)).or_default();
        *known = (*size).max(*known);
    }
    let mains: HashSet<_> = models.iter().map(|(path, _)| family(path)).filter(|(_, helps)| !helps).collect();
    models.sort_by_cached_key(|(path, size)| {
        let name = stem(path);
        let has_folders_name = path.ancestors().skip(1).any(|folder| stem(folder) == name);

        let format =
            RICHEST_FIRST.iter().position(|extension| has_extension(path, &[extension])).unwrap_or(RICHEST_FIRST.len());
        // A USD asset's large layers lie below the small one that joins them.
        let depth = if usd::is_layer(path) { path.iter().count() } else { 0 };
        let (family, helps) = family(path);
        (
            helps && mains.contains(&(family, false)),
            depth,
            !has_folders_name,
            Reverse(largest[&name]),
            format,
            Reverse(*size),
        )
    });
    models.into_iter().map(|(path, _)| path).collect()
}

fn stem(path: &Path) -> String {
    folded(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// What a name has in common with its model's other versions, and whether it says that it is a helper.
fn family(path: &Path) -> (String, bool) {
    let name = stem(path);
    let words = || name.split(|it: char| !it.is_alphanumeric());
    let is_level = |word: &str| word.strip_prefix("lod").is_some_and(|level| level.parse::<u32>().is_ok());
    let is_helper = |word: &str| HELPERS.contains(&word) || (is_level(word) && word != "lod0");
    (words().filter(|&word| !is_helper(word) && word != "high" && word != "lod0").collect(), words().any(is_helper))
}
