//! Which textures a material uses, and how: channels, coordinates, transforms and samplers.

use super::json::{index, numbers};
use crate::scene::{Channel, Filter, Map, Slot, Wrap};
use glam::{Affine2, DVec2, Vec2};
use gltf::json::texture::{MagFilter, MinFilter, Sampler, WrappingMode};
use gltf::json::validation::Checked::Valid;
use serde_json::Value;

/// Each map's channel, and its place in a material, where `*` stands for `extensions/KHR_materials_`.
/// Of two for one slot, the first counts.
const PLACES: &[(Slot, Channel, &str)] = {
    use Channel::*;
    &[
        (Slot::Diffuse, Red, "*pbrSpecularGlossiness/diffuseTexture"),
        (Slot::SpecularColor, Red, "*pbrSpecularGlossiness/specularGlossinessTexture"),
        (Slot::Glossiness, Alpha, "*pbrSpecularGlossiness/specularGlossinessTexture"),
        (Slot::Diffuse, Red, "pbrMetallicRoughness/baseColorTexture"),
        (Slot::Roughness, Green, "pbrMetallicRoughness/metallicRoughnessTexture"),
        (Slot::Metallic, Blue, "pbrMetallicRoughness/metallicRoughnessTexture"),
        (Slot::Emission, Red, "emissiveTexture"),
        (Slot::Normal, Red, "normalTexture"),
        (Slot::Occlusion, Red, "occlusionTexture"),
        (Slot::Transmission, Red, "*transmission/transmissionTexture"),
        (Slot::Thickness, Green, "*volume/thicknessTexture"),
        (Slot::SpecularFactor, Alpha, "*specular/specularTexture"),
        (Slot::SpecularColor, Red, "*specular/specularColorTexture"),
        (Slot::Clearcoat, Red, "*clearcoat/clearcoatTexture"),
        (Slot::ClearcoatRoughness, Green, "*clearcoat/clearcoatRoughnessTexture"),
        (Slot::ClearcoatNormal, Red, "*clearcoat/clearcoatNormalTexture"),
        (Slot::SheenColor, Red, "*sheen/sheenColorTexture"),
        (Slot::SheenRoughness, Alpha, "*sheen/sheenRoughnessTexture"),
        (Slot::Anisotropy, Red, "*anisotropy/anisotropyTexture"),
        (Slot::Iridescence, Red, "*iridescence/iridescenceTexture"),
        (Slot::IridescenceThickness, Green, "*iridescence/iridescenceThicknessTexture"),
        (Slot::DiffuseTransmission, Alpha, "*diffuse_transmission/diffuseTransmissionTexture"),
        (Slot::DiffuseTransmissionColor, Red, "*diffuse_transmission/diffuseTransmissionColorTexture"),
    ]
};

/// What a material has at a place that is written as in `PLACES`, or null.
pub fn at<'a>(material: &'a Value, place: &str) -> &'a Value {
    match place.strip_prefix('*') {
        Some(rest) => at(&material["extensions"], &format!("KHR_materials_{rest}")),
        None => place.split('/').fold(material, |value, key| &value[key]),
    }
}

/// One material's use of a texture.
pub struct TextureUse<'a> {
    pub slot: Slot,
    pub texture: Option<usize>,
    pub uv_set: u32,
    channel: Channel,
    stated: &'a Value,
}

pub fn texture_uses(material: &Value) -> Vec<TextureUse<'_>> {
    // Beside specular-glossiness, the metallic-roughness model is there only for readers that lack it.
    let is_glossy = at(material, "*pbrSpecularGlossiness").is_object();
    let mut uses = Vec::<TextureUse>::new();
    for &(slot, channel, place) in PLACES.iter().filter(|(.., place)| !(is_glossy && place.starts_with("pbr"))) {
        let stated = at(material, place);
        if !stated.is_null() && uses.iter().all(|used| used.slot != slot) {
            let uv_set = index(&transform_of(stated)["texCoord"]).or(index(&stated["texCoord"])).unwrap_or(0) as u32;
            uses.push(TextureUse { slot, texture: index(&stated["index"]), uv_set, channel, stated });
        }
    }
    uses
}

fn transform_of(texture_use: &Value) -> &Value {
    &texture_use["extensions"]["KHR_texture_transform"]
}

/// What a material needs of a mesh.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The numbers of the `TEXCOORD` sets that are to be its first and second coordinates.
    pub uv_sets: [Option<u32>; 2],
    pub tangents: bool,
}

impl Needs {
    /// Materials that take turns on a mesh must agree, so with `has_variants` sets 0 and 1 keep their places.
    pub fn of(material: &Value, uses: &[TextureUse], has_variants: bool) -> Self {
        let sets = || uses.iter().map(|used| used.uv_set);
        let uv_sets = match has_variants && sets().all(|set| set < 2) {
            true => [0, 1].map(|place| sets().find(|&set| set == place)),
            false => [sets().next(), sets().find(|&set| Some(set) != sets().next())],
        };
        let has_normal_map = uses.iter().any(|used| matches!(used.slot, Slot::Normal | Slot::ClearcoatNormal));
        Self { uv_sets, tangents: has_normal_map || at(material, "*anisotropy").is_object() }
    }

    /// Returns whether both can be met.
    pub fn add(&mut self, other: &Self) -> bool {
        self.tangents |= other.tangents;
        self.uv_sets = [0, 1].map(|place| self.uv_sets[place].or(other.uv_sets[place]));
        other.uv_sets.iter().zip(self.uv_sets).all(|(&wanted, met)| wanted.is_none() || wanted == met)
    }
}

impl TextureUse<'_> {
    /// glTF's acts where v runs down, and turns counter-clockwise as the image is seen.
    fn transform(&self) -> Affine2 {
        let stated = transform_of(self.stated);
        let pair = |key| numbers(&stated[key]).map(|it| DVec2::from(it).as_vec2());
        let (scale, offset) = (pair("scale").unwrap_or(Vec2::ONE), pair("offset").unwrap_or_default());
        let rotation = stated["rotation"].as_f64().unwrap_or(0.0) as f32;
        let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
        let transform = flip * Affine2::from_scale_angle_translation(scale, -rotation, offset) * flip;
        if transform.is_finite() { transform } else { Affine2::IDENTITY }
    }

    fn strength(&self) -> f32 {
        let stated = |key: &str| self.stated[key].as_f64().unwrap_or(1.0) as f32;
        match self.slot {
            Slot::Normal | Slot::ClearcoatNormal => stated("scale").clamp(-1e6, 1e6),
            Slot::Occlusion => stated("strength").clamp(0.0, 1.0),
            _ => 1.0,
        }
    }

    pub fn map(&self, sampler: Option<&Sampler>, plain: Map) -> Map {
        let wrap = |mode| match mode {
            Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let magnifies_nearest = sampler.is_some_and(|it| it.mag_filter == Some(Valid(MagFilter::Nearest)));
        let minify = sampler.and_then(|it| if let Some(Valid(filter)) = it.min_filter { Some(filter) } else { None });
        Map {
            wrap: sampler.map_or(plain.wrap, |it| [wrap(it.wrap_s), wrap(it.wrap_t)]),
            filter: match minify {
                Some(MinFilter::Nearest | MinFilter::Linear) => Filter::Bilinear,
                // What anisotropy makes of nearest texels is up to the driver.
                _ if magnifies_nearest => Filter::Trilinear,
                _ => Filter::Anisotropic,
            },
            magnifies_nearest,
            minifies_nearest: match minify {
                Some(MinFilter::Nearest) => true,
                // Beside a linear magnification these are an exporter's default, and nobody's wish.
                Some(MinFilter::NearestMipmapNearest | MinFilter::NearestMipmapLinear) => magnifies_nearest,
                _ => false,
            },
            transform: self.transform(),
            channel: self.channel,
            strength: self.strength(),
            ..plain
        }
    }
}
