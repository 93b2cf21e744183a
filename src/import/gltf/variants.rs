//! `KHR_materials_variants`: named sets of materials.

use super::json::{Raw, index, list};
use crate::import::checked::Notes;
use crate::names::name_or;
use gltf::json::mesh::Primitive;
use std::collections::BTreeMap;
use std::sync::Arc;

pub const EXTENSION: &str = "KHR_materials_variants";

pub fn names(raw: &Raw) -> Vec<String> {
    let variants = list(&raw.extensions[EXTENSION]["variants"]).iter().enumerate();
    variants.map(|(number, it)| name_or(it["name"].as_str(), "variant", number)).collect()
}

/// Each variant that changes the primitive's material, in order, with that material.
pub fn materials_of(
    primitive: &Primitive,
    variant_count: usize,
    material_count: usize,
    notes: &mut Notes,
) -> Arc<[(usize, usize)]> {
    let Some(stated) = primitive.extensions.as_ref().and_then(|it| it.others.get(EXTENSION)) else {
        return Arc::default();
    };
    let mut materials = BTreeMap::new();
    for mapping in list(&stated["mappings"]) {
        let material = index(&mapping["material"]).filter(|&it| it < material_count);
        for variant in list(&mapping["variants"]) {
            match index(variant).filter(|&it| it < variant_count).zip(material) {
                Some((variant, material)) => _ = materials.entry(variant).or_insert(material),
                None => notes.warn("skipped a mapping whose variant or material is not in the file", ""),
            }
        }
    }
    materials.into_iter().collect()
}
