//! What the readers of FBX, 3MF, COLLADA and USD do alike with their materials.

use super::Loader;
use super::images::{Remap, Request};
use crate::names::tell_apart;
use crate::scene::{Alpha, Channel, Filter, Map, Material, Slot, Texture, Wrap};
use glam::{Affine2, Vec3};
use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Heights have no unit. White is this share of the mesh's diagonal, times the map's strength.
pub const BUMP_HEIGHT: f32 = 0.004;

/// A material whose images are not read yet. Its factors are those that go with the maps.
pub struct Draft<'a> {
    pub material: Material,
    pub maps: Vec<Wanted<'a>>,
    /// Whether a colour map that looks like a cut-out is one, though nothing ties its alpha to opacity.
    pub guesses_cutout: bool,
    /// Below this opacity it is hidden, and elsewhere solid.
    pub cutoff: Option<f32>,
}

#[derive(Clone)]
pub struct Wanted<'a> {
    /// Pixels tell a bump map from a normal map.
    pub slot: Slot,
    pub name: String,
    pub embedded: Option<Cow<'a, [u8]>>,
    /// The file that names it, if that is not the model.
    pub file: Option<PathBuf>,
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
    pub transform: Affine2,
    pub uses_second_uv: bool,
    /// `None` is red, or for opacity alpha if the image has any.
    pub channel: Option<Channel>,
    pub strength: f32,
    pub remap: Remap,
}

impl Draft<'_> {
    pub fn new(material: Material) -> Self {
        Self { material, maps: Vec::new(), guesses_cutout: false, cutoff: None }
    }

    pub fn wants(&self, slot: Slot) -> bool {
        self.maps.iter().any(|map| map.slot == slot)
    }
}

impl Wanted<'_> {
    pub fn new(slot: Slot, name: impl Into<String>) -> Self {
        Self {
            slot,
            name: name.into(),
            embedded: None,
            file: None,
            wrap: [Wrap::Repeat; 2],
            is_nearest: false,
            transform: Affine2::IDENTITY,
            uses_second_uv: false,
            channel: None,
            strength: 1.0,
            remap: Remap::NONE,
        }
    }

    fn map(&self, texture: Arc<Texture>) -> Map {
        let has_mask = self.slot == Slot::Opacity && texture.has_transparency();
        Map {
            wrap: self.wrap,
            filter: if self.is_nearest { Filter::Trilinear } else { Filter::Anisotropic },
            magnifies_nearest: self.is_nearest,
            transform: if self.transform.is_finite() { self.transform } else { Affine2::IDENTITY },
            uses_second_uv: self.uses_second_uv,
            channel: self.channel.unwrap_or(if has_mask { Channel::Alpha } else { Channel::Red }),
            strength: within(self.strength, -1e6, 1e6),
            ..Map::new(texture)
        }
    }
}

/// As `clamp`, but NaN is the least.
pub fn within(value: f32, least: f32, most: f32) -> f32 {
    if value >= least { value.min(most) } else { least }
}

pub fn share(value: f32) -> f32 {
    within(value, 0.0, 1.0)
}

pub fn radiance(color: Vec3) -> Vec3 {
    color.map(|value| within(value, 0.0, 1e6))
}

/// An exponent below 1 would spread the highlight over the whole surface, and exporters mean none by it.
pub fn set_highlight(material: &mut Material, color: Vec3, exponent: f32) {
    if exponent >= 1.0 {
        (material.specular, material.shininess) = (color.map(share), exponent.min(10_000.0));
    }
    material.roughness = Material::roughness_for(material.shininess);
}

/// The copies made of images, by the original's address and what was done to it.
#[derive(Default)]
struct Copies(HashMap<(*const Texture, String), Arc<Texture>>);

impl Copies {
    fn remap(&mut self, map: &mut Map, remap: Remap, slot: Slot) {
        if remap.changes(&map.texture, slot.is_color()) {
            let key = (Arc::as_ptr(&map.texture), format!("{remap:?} {}", slot.is_color()));
            map.texture =
                self.0.entry(key).or_insert_with(|| remap.apply(&map.texture, slot.is_color()).into()).clone();
        }
    }
}

impl Loader {
    /// Reads the images of all the drafts at once.
    pub(super) fn finish_drafts(&mut self, mut drafts: Vec<Draft>, model: &Path) -> Vec<Material> {
        tell_apart(drafts.iter_mut().map(|draft| &mut draft.material.name));
        let requests = drafts.iter().flat_map(|draft| {
            draft.maps.iter().map(|wanted| Request {
                name: wanted.name.clone(),
                embedded: wanted.embedded.as_deref(),
                file: wanted.file.as_deref().unwrap_or(model),
                line: None,
                material: draft.material.name.clone(),
                slot: Some(wanted.slot),
                is_alpha_stated: wanted.channel == Some(Channel::Alpha),
            })
        });
        let mut textures = self.textures(&requests.collect::<Vec<_>>(), model).into_iter();
        let mut copies = Copies::default();
        drafts.into_iter().map(|draft| finish(draft, &mut textures, &mut copies)).collect()
    }
}

fn finish(draft: Draft, textures: &mut impl Iterator<Item = Option<Arc<Texture>>>, copies: &mut Copies) -> Material {
    let Draft { mut material, maps, guesses_cutout, cutoff } = draft;
    let mut remaps = Vec::new();
    for (wanted, texture) in maps.iter().zip(textures) {
        let Some(texture) = texture else {
            do_without(&mut material, wanted.slot);
            if wanted.slot == Slot::Diffuse && material.diffuse == Vec3::ONE {
                material.diffuse = Material::neutral(false).diffuse;
            }
            continue;
        };

        let slot = match wanted.slot {
            Slot::Bump if texture.looks_like_normals() => Slot::Normal,
            Slot::Normal if wanted.remap == Remap::NONE && texture.looks_grey() => Slot::Bump,
            slot => slot,
        };
        if let std::collections::btree_map::Entry::Vacant(place) = material.maps.entry(slot) {
            place.insert(wanted.map(texture));
            remaps.push((slot, wanted.remap));
        }
    }
    let is_alpha_tied = tie_alpha(&mut material, &maps);
    for (slot, remap) in remaps {
        if let Some(map) = material.maps.get_mut(&slot) {
            copies.remap(map, remap, slot);
        }
    }

    // A colour map's alpha often holds something else, such as smoothness.
    let is_cutout = |map: &Map| matches!(map.texture.alpha_use(Channel::Alpha), Alpha::Cutout(_));
    let has_mask = material.maps.contains_key(&Slot::Opacity);
    let counts =
        is_alpha_tied || (guesses_cutout && !has_mask && material.maps.get(&Slot::Diffuse).is_some_and(is_cutout));
    if !counts && !has_mask && material.opacity == 1.0 {
        return material;
    }
    if let Some(map) = material.maps.get_mut(&Slot::Diffuse).filter(|map| !counts && map.texture.has_transparency()) {
        copies.remap(map, Remap { scale: Vec3::ONE.extend(0.0), bias: glam::Vec4::W, ..Remap::NONE }, Slot::Diffuse);
    }
    material.infer_alpha();
    material.alpha = cutoff.map_or(material.alpha, Alpha::Cutout);
    material
}

/// Where the opacity map is just the colour map's alpha, which counts anyway, it goes. Returns whether it did.
fn tie_alpha(material: &mut Material, wanted: &[Wanted]) -> bool {
    let (Some(color), Some(mask)) = (material.maps.get(&Slot::Diffuse), material.maps.get(&Slot::Opacity)) else {
        return false;
    };
    let is_alpha = |it: &Wanted| it.channel.is_none_or(|channel| channel == Channel::Alpha) && it.remap == Remap::NONE;
    let is_tied = color.texture.name == mask.texture.name
        && color.transform == mask.transform
        && wanted.iter().any(|it| it.slot == Slot::Opacity && is_alpha(it));
    if is_tied {
        material.maps.remove(&Slot::Opacity);
    }
    is_tied
}

/// These factors are 1 only to let a map through. Alone they would glow, or turn all to metal.
pub fn do_without(material: &mut Material, slot: Slot) {
    match (slot, &mut material.layers.glossiness) {
        (Slot::Emission, _) => material.emission = Vec3::ZERO,
        (Slot::Metallic, _) => material.metallic = 0.0,
        (Slot::Specular, _) => material.specular *= 0.1,
        (Slot::Glossiness, Some(glossiness)) => {
            *glossiness *= 0.5;
            material.layers.specular_color *= 0.04;
        }
        _ => {}
    }
}
