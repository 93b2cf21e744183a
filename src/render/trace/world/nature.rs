//! How the tracer treats a material. Each choice changes only the noise, never the light.

use crate::render::material_data;
use crate::scene::{Map, Material, Reflection, Slot};
use glam::Vec3;

const ROUGHEST_LENS: f32 = 0.3;
const ROUGHEST_MIRROR: f32 = 0.15;
const ROUGHEST_SHEET: f32 = 0.15;

fn mean_of(map: Option<&Map>) -> f32 {
    let Some(counts) = map.map(|map| map.texture.histogram(map.channel)) else { return 1.0 };
    (0..).zip(counts).map(|(code, count)| code * count).sum::<u64>() as f32 / (255 * counts.iter().sum::<u64>()) as f32
}

fn mean_roughness(material: &Material) -> f32 {
    match material.layers.glossiness {
        _ if material.reflection != Reflection::Ggx => 0.0,
        Some(glossiness) => 1.0 - glossiness * mean_of(material.maps.get(&Slot::Glossiness)),
        None => material.roughness * mean_of(material.maps.get(&Slot::Roughness)),
    }
}

/// Thin glass that is so smooth that shadow rays can pass straight through.
pub fn is_sheet(material: &Material) -> bool {
    material.is_glass() && !material.is_solid_glass() && mean_roughness(material) <= ROUGHEST_SHEET
}

/// Whether it throws so sharp and bright a light that photons must carry it.
pub fn focuses(material: &Material) -> bool {
    let metallic = material_data::metallic(material) * mean_of(material.maps.get(&Slot::Metallic));
    let is_lens = material.is_solid_glass() && mean_roughness(material) <= ROUGHEST_LENS;
    let is_metal = material.reflection == Reflection::Ggx && metallic >= 0.5;
    let is_mirror = material.reflectivity != Vec3::ZERO || (is_metal && mean_roughness(material) <= ROUGHEST_MIRROR);
    material.reflection != Reflection::Unlit && (is_lens || is_mirror)
}

/// Whether any of its light is other than broad.
pub fn has_gloss(material: &Material) -> bool {
    let shines = material.specular != Vec3::ZERO || material.reflectivity != Vec3::ZERO || material.is_glass();
    shines || matches!(material.reflection, Reflection::Ggx | Reflection::Toon | Reflection::Gooch)
}

pub fn glows(material: &Material) -> bool {
    material.emission.max_element() > 0.0 && material.reflection != Reflection::Unlit
}
