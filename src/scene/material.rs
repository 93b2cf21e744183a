//! Materials.

use super::{Alpha, Channel, Layer, Layers, Map, Slot};
use clap::ValueEnum;
use glam::Vec3;
use std::collections::BTreeMap;

/// A model of how a surface reflects light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Reflection {
    /// Matte.
    Lambert,
    /// With a highlight around the mirror direction.
    Phong,
    /// With a highlight by the half vector.
    BlinnPhong,
    /// Microfacets, as in glTF.
    Ggx,
    /// In bands, with contours.
    Toon,
    /// From cool to warm.
    Gooch,
    /// Its colour alone.
    Unlit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    pub reflection: Reflection,
    pub diffuse: Vec3,
    /// `None` follows `diffuse`.
    pub ambient: Option<Vec3>,
    pub specular: Vec3,
    pub shininess: f32,
    pub emission: Vec3,
    pub reflectivity: Vec3,
    pub opacity: f32,
    pub alpha: Alpha,
    pub two_sided: bool,
    pub metallic: f32,
    pub roughness: f32,
    pub transmission: f32,
    pub ior: f32,
    pub subsurface: f32,
    pub subsurface_radius: Vec3,
    pub layers: Layers,
    pub maps: BTreeMap<Slot, Map>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: "default".into(),
            reflection: Reflection::BlinnPhong,
            diffuse: Vec3::ONE,
            ambient: None,
            specular: Vec3::ZERO,
            shininess: 32.0,
            emission: Vec3::ZERO,
            reflectivity: Vec3::ZERO,
            opacity: 1.0,
            alpha: Alpha::Opaque,
            two_sided: true,
            metallic: 0.0,
            roughness: 0.5,
            transmission: 0.0,
            ior: 1.5,
            subsurface: 0.0,
            subsurface_radius: Vec3::new(0.3, 0.15, 0.08),
            layers: Layers::default(),
            maps: BTreeMap::new(),
        }
    }
}

impl Material {
    /// It reflects 99.96% head-on, and so stands for infinity.
    pub const GREATEST_IOR: f32 = 10_000.0;
    pub const PRESETS: [&str; 9] = ["gold", "silver", "copper", "chrome", "jade", "plastic", "rubber", "glass", "wax"];

    /// For a model with no material of its own.
    pub fn neutral(has_vertex_colors: bool) -> Self {
        match has_vertex_colors {
            true => Self { name: "vertex colours".into(), ..Self::default() },
            false => Self {
                diffuse: Vec3::new(0.7, 0.68, 0.64),
                specular: Vec3::splat(0.12),
                shininess: 60.0,
                ..Self::default()
            },
        }
    }

    /// That at which GGX has about the highlight that Blinn-Phong has with this exponent.
    pub fn roughness_for(shininess: f32) -> f32 {
        (2.0 / (shininess + 2.0)).powf(0.25)
    }

    /// A metal has both its Blinn-Phong and its GGX values, so that it is a metal under either.
    pub fn preset(name: &str) -> Option<Self> {
        let plain = |diffuse: [f32; 3], specular: f32, shininess: f32| Self {
            diffuse: diffuse.into(),
            specular: Vec3::splat(specular),
            shininess,
            roughness: Self::roughness_for(shininess),
            ..Self::default()
        };
        let metal = |tint: [f32; 3], mirror: f32, shininess: f32| Self {
            diffuse: Vec3::from(tint) * 0.55,
            specular: Vec3::from(tint) * 2.0,
            reflectivity: Vec3::from(tint) * mirror,
            metallic: 1.0,
            ..plain(tint, 0.0, shininess)
        };
        let scattering =
            |share, radius: [f32; 3], base| Self { subsurface: share, subsurface_radius: radius.into(), ..base };
        Some(match name {
            "gold" => metal([1.0, 0.62, 0.16], 0.4, 80.0),
            "silver" => metal([0.92, 0.92, 0.9], 0.5, 100.0),
            "copper" => metal([0.95, 0.42, 0.24], 0.35, 50.0),
            "chrome" => metal([0.85, 0.87, 0.9], 0.95, 400.0),
            "jade" => scattering(0.6, [0.08, 0.25, 0.12], plain([0.16, 0.52, 0.27], 0.4, 120.0)),
            "plastic" => plain([0.6, 0.04, 0.03], 0.5, 90.0),
            "rubber" => plain([0.03, 0.03, 0.033], 0.06, 10.0),
            "glass" => Self { transmission: 1.0, roughness: 0.0, ..plain([1.0; 3], 1.0, 600.0) },
            "wax" => scattering(0.9, [0.4, 0.2, 0.1], plain([0.9, 0.74, 0.5], 0.15, 30.0)),
            _ => return None,
        })
    }

    /// Whether the layer changes how it looks.
    pub fn has(&self, layer: Layer) -> bool {
        let Self { layers, maps, .. } = self;
        let can_show = if layer.is_of_glass() { self.is_solid_glass() } else { self.reflection == Reflection::Ggx };
        let is_set = match layer {
            Layer::Specular => {
                (layers.specular_factor, layers.specular_color) != (1.0, Vec3::ONE)
                    || maps.contains_key(&Slot::SpecularFactor)
                    || maps.contains_key(&Slot::SpecularColor)
            }
            Layer::SpecularGlossiness => layers.glossiness.is_some(),
            Layer::Clearcoat => layers.clearcoat > 0.0,
            Layer::Sheen => layers.sheen_color != Vec3::ZERO,
            Layer::Anisotropy => layers.anisotropy > 0.0,
            Layer::Iridescence => layers.iridescence > 0.0,
            Layer::Volume => layers.thickness.is_some() || layers.attenuation_color != Vec3::ONE,
            Layer::Dispersion => layers.dispersion > 0.0,
            Layer::DiffuseTransmission => layers.diffuse_transmission > 0.0,
        };
        can_show && is_set
    }

    pub fn shown_layers(&self) -> impl Iterator<Item = Layer> {
        Layer::value_variants().iter().copied().filter(|&layer| self.has(layer))
    }

    pub fn is_glass(&self) -> bool {
        self.transmission > 0.0 && self.reflection != Reflection::Unlit
    }

    /// Glass that is no thin sheet, and so bends light.
    pub fn is_solid_glass(&self) -> bool {
        self.is_glass() && self.layers.thickness != Some(0.0)
    }

    pub fn is_solid(&self) -> bool {
        self.alpha == Alpha::Opaque && self.opacity == 1.0
    }

    pub fn is_blended(&self) -> bool {
        self.alpha == Alpha::Blend || (self.alpha == Alpha::Opaque && self.opacity < 1.0)
    }

    /// Whether nothing of it shows, as with the boxes that games keep for collisions.
    pub fn is_clear(&self) -> bool {
        const FAINTEST: f32 = 1.0 / 512.0;
        let greatest =
            || self.masks().map(|(map, channel)| map.texture.greatest(channel)).product::<f32>() * self.opacity;
        match self.alpha {
            Alpha::Opaque => self.opacity < FAINTEST,
            Alpha::Cutout(cutoff) => greatest() < cutoff,
            Alpha::Blend => greatest() < FAINTEST,
        }
    }

    /// The maps that hold opacity, each with the channel that does.
    pub fn masks(&self) -> impl Iterator<Item = (&Map, Channel)> {
        let in_color = self.maps.get(&Slot::Diffuse).map(|map| (map, Channel::Alpha));
        in_color.into_iter().chain(self.maps.get(&Slot::Opacity).map(|map| (map, map.channel)))
    }

    /// Chooses between solid, cut-out and blended from the opacity and the pixels of the maps.
    pub fn infer_alpha(&mut self) {
        let uses: Vec<_> = self.masks().map(|(map, channel)| map.texture.alpha_use(channel)).collect();
        self.alpha = match uses.iter().copied().find(|it| *it != Alpha::Opaque) {
            _ if self.opacity < 1.0 || uses.contains(&Alpha::Blend) => Alpha::Blend,
            other => other.unwrap_or(Alpha::Opaque),
        };
    }
}
