//! A material as the shaders know it: its uniforms, the places of its maps, and the layers that its variant needs.

use super::shared::*;
use crate::scene::{Alpha, Filter, Layer, Map, Material, Reflection, Slot};
use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec4};

/// Glass that is smoother blurs by less than a pixel.
const SMOOTHEST_ROUGH_GLASS: f32 = 0.04;

/// Each map that the material's model and layers read, with its place.
pub fn maps_in_use(material: &Material) -> impl Iterator<Item = (u32, Slot, &Map)> {
    material.maps.iter().filter_map(|(&slot, map)| Some((place_of(material, slot)?, slot, map)))
}

fn place_of(material: &Material, slot: Slot) -> Option<u32> {
    let (is_ggx, has) = (material.reflection == Reflection::Ggx, |layer| material.has(layer));
    let has_metal = is_ggx && !has(Layer::SpecularGlossiness);
    let (place, is_read) = match slot {
        Slot::Diffuse => (MAP_DIFFUSE, true),
        Slot::Emission => (MAP_EMISSION, true),
        Slot::Opacity => (MAP_OPACITY, true),
        Slot::Normal => (MAP_NORMAL, true),
        Slot::Bump => (MAP_BUMP, true),
        Slot::Occlusion => (MAP_OCCLUSION, true),
        Slot::Specular => (MAP_SPECULAR, !has(Layer::Specular) && !has(Layer::SpecularGlossiness)),
        Slot::SpecularColor => (MAP_SPECULAR, is_ggx),
        Slot::Roughness => (MAP_ROUGHNESS, has_metal),
        Slot::Shininess => (MAP_SHININESS, !is_ggx),
        Slot::Glossiness => (MAP_GLOSSINESS, has(Layer::SpecularGlossiness)),
        Slot::Metallic => (MAP_METALLIC, has_metal),
        Slot::Ramp => (MAP_RAMP, material.reflection == Reflection::Toon),
        Slot::Transmission => (MAP_TRANSMISSION, material.is_glass()),
        Slot::Thickness => (MAP_THICKNESS, has(Layer::Volume)),
        Slot::SpecularFactor => (MAP_SPECULAR_FACTOR, is_ggx),
        Slot::Clearcoat => (MAP_CLEARCOAT, has(Layer::Clearcoat)),
        Slot::ClearcoatRoughness => (MAP_CLEARCOAT_ROUGHNESS, has(Layer::Clearcoat)),
        Slot::ClearcoatNormal => (MAP_CLEARCOAT_NORMAL, has(Layer::Clearcoat)),
        Slot::SheenColor => (MAP_SHEEN_COLOR, has(Layer::Sheen)),
        Slot::SheenRoughness => (MAP_SHEEN_ROUGHNESS, has(Layer::Sheen)),
        Slot::Anisotropy => (MAP_ANISOTROPY, has(Layer::Anisotropy)),
        Slot::Iridescence => (MAP_IRIDESCENCE, has(Layer::Iridescence)),
        Slot::IridescenceThickness => (MAP_IRIDESCENCE_THICKNESS, has(Layer::Iridescence)),
        Slot::DiffuseTransmission => (MAP_DIFFUSE_TRANSMISSION, has(Layer::DiffuseTransmission)),
        Slot::DiffuseTransmissionColor => (MAP_DIFFUSE_TRANSMISSION_COLOR, has(Layer::DiffuseTransmission)),
    };
    is_read.then_some(place)
}

/// For the variant's `LAYERS`.
pub fn layer_bits(material: &Material) -> u32 {
    let is_solid = material.is_solid_glass();
    let bits = [
        (LAYER_SPECULAR, material.has(Layer::Specular)),
        (LAYER_GLOSSINESS, material.has(Layer::SpecularGlossiness)),
        (LAYER_CLEARCOAT, material.has(Layer::Clearcoat)),
        (LAYER_SHEEN, material.has(Layer::Sheen)),
        (LAYER_ANISOTROPY, material.has(Layer::Anisotropy)),
        (LAYER_IRIDESCENCE, material.has(Layer::Iridescence)),
        (LAYER_DIFFUSE_TRANSMISSION, material.has(Layer::DiffuseTransmission)),
        (LAYER_THIN_GLASS, material.is_glass() && !is_solid),
        (LAYER_SOLID_GLASS, is_solid),
        (LAYER_ROUGH_GLASS, is_rough_glass(material)),
        (LAYER_STATED_THICKNESS, is_solid && material.layers.thickness.is_some()),
        (LAYER_DISPERSION, material.has(Layer::Dispersion)),
    ];
    bits_that_are_on(bits)
}

pub fn is_rough_glass(material: &Material) -> bool {
    let may_be_rough = roughness(material) > SMOOTHEST_ROUGH_GLASS || material.maps.contains_key(&Slot::Glossiness);
    material.is_glass() && material.reflection == Reflection::Ggx && may_be_rough
}

pub fn metallic(material: &Material) -> f32 {
    if material.has(Layer::SpecularGlossiness) { 0.0 } else { material.metallic }
}

fn roughness(material: &Material) -> f32 {
    material.layers.glossiness.map_or(material.roughness, |glossiness| 1.0 - glossiness)
}

fn map_data(slot: Slot, map: &Map) -> MapData {
    let transform = glam::Mat3::from(map.uv_transform());
    MapData {
        u_row: transform.row(0),
        v_row: transform.row(1),
        uses_second_uv: map.uses_second_uv.into(),
        strength: if slot == Slot::Bump { map.strength * map.texture.height_range().1 } else { map.strength },
        channel: Vec4::AXES[map.channel as usize],
    }
}

pub fn of(index: usize, material: &Material, filter: Option<Filter>) -> MaterialData {
    let mask = material.maps.get(&Slot::Opacity).or(material.maps.get(&Slot::Diffuse));
    let mut maps = [MapData::zeroed(); MAP_COUNT as usize];
    maps_in_use(material).for_each(|(place, slot, map)| maps[place as usize] = map_data(slot, map));
    let layers = &material.layers;
    // Specular-glossiness is a dielectric that reflects all, times its specular colour.
    let reflectance = if material.has(Layer::SpecularGlossiness) {
        1.0
    } else {
        ((material.ior - 1.0) / (material.ior + 1.0)).powi(2)
    };
    // An infinite index is glTF's other way to say so, and tells nothing of how light bends.
    let is_infinite = material.reflection == Reflection::Ggx && material.ior == Material::GREATEST_IOR;
    let ior = if is_infinite { Material::default().ior } else { material.ior };
    // Black would be an infinite absorption, and that times no thickness is no number.
    let kept = layers.attenuation_color.max(Vec3::splat(1e-12));
    MaterialData {
        diffuse: material.diffuse,
        opacity: material.opacity,
        specular: material.specular,
        shininess: material.shininess,
        ambient: material.ambient.unwrap_or(material.diffuse),
        cutoff: if let Alpha::Cutout(cutoff) = material.alpha { cutoff } else { 0.0 },
        emission: material.emission,
        metallic: metallic(material),
        reflectivity: material.reflectivity,
        roughness: roughness(material),
        subsurface_radius: material.subsurface_radius,
        subsurface: material.subsurface,
        transmission: material.transmission,
        ior,
        mask_has_mips: mask.is_some_and(|map| filter.unwrap_or(map.filter).uses_mips()).into(),
        mask_is_shrunk: mask.is_some_and(|map| map.texture.is_shrunk()).into(),
        specular_color: layers.specular_color,
        specular_factor: layers.specular_factor,
        sheen_color: layers.sheen_color,
        sheen_roughness: layers.sheen_roughness,
        diffuse_transmission_color: layers.diffuse_transmission_color,
        diffuse_transmission: layers.diffuse_transmission,
        absorption: -kept.map(f32::ln) / layers.attenuation_distance,
        thickness: layers.thickness.unwrap_or(0.0),
        anisotropy_turn: Vec2::from_angle(layers.anisotropy_rotation.to_radians()),
        anisotropy: layers.anisotropy,
        dispersion: layers.dispersion,
        film_thickness: Vec2::new(layers.iridescence_thickness_min, layers.iridescence_thickness),
        film_ior: layers.iridescence_ior,
        iridescence: layers.iridescence,
        clearcoat: layers.clearcoat,
        clearcoat_roughness: layers.clearcoat_roughness,
        index: index as f32,
        reflectance,
        maps,
    }
}
