//! What glTF's extensions add to a material, with one table for all that read, write or show those values.

use glam::Vec3;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layers {
    pub specular_factor: f32,
    pub specular_color: Vec3,
    /// With it the material is a specular-glossiness one: it has no `metallic` or `roughness`, and
    /// `specular_color` is its reflectance.
    pub glossiness: Option<f32>,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub sheen_color: Vec3,
    pub sheen_roughness: f32,
    pub anisotropy: f32,
    /// In degrees, from the tangent toward the bitangent.
    pub anisotropy_rotation: f32,
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// In nanometres. A map runs from the second to the first.
    pub iridescence_thickness: f32,
    pub iridescence_thickness_min: f32,
    /// In the mesh's units. 0 is a thin sheet, and `None` a solid that is as thick as its mesh.
    pub thickness: Option<f32>,
    /// What white becomes after `attenuation_distance`, which is in the world's units.
    pub attenuation_color: Vec3,
    pub attenuation_distance: f32,
    /// 20 over the Abbe number.
    pub dispersion: f32,
    pub diffuse_transmission: f32,
    pub diffuse_transmission_color: Vec3,
}

impl Default for Layers {
    fn default() -> Self {
        Self {
            specular_factor: 1.0,
            specular_color: Vec3::ONE,
            glossiness: None,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            sheen_color: Vec3::ZERO,
            sheen_roughness: 0.5,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: 400.0,
            iridescence_thickness_min: 100.0,
            thickness: None,
            attenuation_color: Vec3::ONE,
            attenuation_distance: 1.0,
            dispersion: 0.0,
            diffuse_transmission: 0.0,
            diffuse_transmission_color: Vec3::ONE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum Layer {
    Specular,
    SpecularGlossiness,
    Clearcoat,
    Sheen,
    Anisotropy,
    Iridescence,
    Volume,
    Dispersion,
    DiffuseTransmission,
}

impl Layer {
    /// Whether it changes what `transmission` lets through, under any reflection model. The others are GGX's.
    pub fn is_of_glass(self) -> bool {
        matches!(self, Self::Volume | Self::Dispersion)
    }

    pub fn settings(self) -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(move |setting| setting.layer == self)
    }
}

/// One of the values of `Layers`.
pub struct Setting {
    pub layer: Layer,
    /// As a scene file spells it.
    pub key: &'static str,
    pub range: RangeInclusive<f32>,
    pub field: fn(&mut Layers) -> Field<'_>,
}

pub enum Field<'a> {
    Number(&'a mut f32),
    Optional(&'a mut Option<f32>),
    Color(&'a mut Vec3),
}

impl Setting {
    /// None, one or three numbers.
    pub fn numbers(&self, mut layers: Layers) -> Vec<f32> {
        match (self.field)(&mut layers) {
            Field::Number(value) => vec![*value],
            Field::Optional(value) => value.iter().copied().collect(),
            Field::Color(value) => value.to_array().into(),
        }
    }

    pub fn named(key: &str) -> &'static Self {
        SETTINGS.iter().find(|setting| setting.key == key).expect("the key is one of the table's")
    }
}

const SHARE: RangeInclusive<f32> = 0.0..=1.0;
const FILM_NANOMETRES: RangeInclusive<f32> = 0.0..=100_000.0;

macro_rules! settings {
    ($($layer:ident: $key:ident, $kind:ident, $range:expr;)*) => {
        &[$(Setting { layer: Layer::$layer, key: stringify!($key), range: $range, field: |it| Field::$kind(&mut it.$key) }),*]
    };
}

pub static SETTINGS: &[Setting] = settings! {
    Specular: specular_factor, Number, SHARE;
    Specular: specular_color, Color, 0.0..=1e6;
    SpecularGlossiness: glossiness, Optional, SHARE;
    Clearcoat: clearcoat, Number, SHARE;
    Clearcoat: clearcoat_roughness, Number, SHARE;
    Sheen: sheen_color, Color, SHARE;
    Sheen: sheen_roughness, Number, SHARE;
    Anisotropy: anisotropy, Number, SHARE;
    Anisotropy: anisotropy_rotation, Number, -360.0..=360.0;
    Iridescence: iridescence, Number, SHARE;
    Iridescence: iridescence_ior, Number, 1.0..=100.0;
    Iridescence: iridescence_thickness, Number, FILM_NANOMETRES;
    Iridescence: iridescence_thickness_min, Number, FILM_NANOMETRES;
    Volume: thickness, Optional, 0.0..=1e12;
    Volume: attenuation_color, Color, SHARE;
    Volume: attenuation_distance, Number, 1e-12..=f32::MAX;
    Dispersion: dispersion, Number, 0.0..=100.0;
    DiffuseTransmission: diffuse_transmission, Number, SHARE;
    DiffuseTransmission: diffuse_transmission_color, Color, SHARE;
};
