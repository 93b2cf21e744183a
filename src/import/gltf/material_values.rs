//! A material's numbers, its extensions' included. One that is out of range is clamped, with a warning.

use super::json::numbers;
use super::maps::at;
use crate::import::checked::Notes;
use crate::scene::{Alpha, Field, Layers, Material, Reflection, Setting};
use glam::Vec3;
use serde_json::Value;
use std::ops::RangeInclusive;

const OUT_OF_RANGE: &str = "a material's value is out of range";
const SHARE: RangeInclusive<f32> = 0.0..=1.0;
const GLOW: RangeInclusive<f32> = 0.0..=1e9;

/// The key of each of `Layers`, and its place in a material.
const PLACES: &[(&str, &str)] = &[
    ("specular_factor", "*specular/specularFactor"),
    ("specular_color", "*specular/specularColorFactor"),
    ("clearcoat", "*clearcoat/clearcoatFactor"),
    ("clearcoat_roughness", "*clearcoat/clearcoatRoughnessFactor"),
    ("sheen_color", "*sheen/sheenColorFactor"),
    ("sheen_roughness", "*sheen/sheenRoughnessFactor"),
    ("anisotropy", "*anisotropy/anisotropyStrength"),
    ("iridescence", "*iridescence/iridescenceFactor"),
    ("iridescence_ior", "*iridescence/iridescenceIor"),
    ("iridescence_thickness", "*iridescence/iridescenceThicknessMaximum"),
    ("iridescence_thickness_min", "*iridescence/iridescenceThicknessMinimum"),
    ("thickness", "*volume/thicknessFactor"),
    ("attenuation_color", "*volume/attenuationColor"),
    ("dispersion", "*dispersion/dispersion"),
    ("diffuse_transmission", "*diffuse_transmission/diffuseTransmissionFactor"),
    ("diffuse_transmission_color", "*diffuse_transmission/diffuseTransmissionColorFactor"),
];

struct Reader<'a, 'b> {
    source: &'a Value,
    name: String,
    notes: &'a mut Notes<'b>,
}

pub fn read(number: usize, source: &Value, notes: &mut Notes) -> Material {
    let name = source["name"].as_str().map_or_else(|| format!("material {number}"), String::from);
    let mut reader = Reader { source, name, notes };
    let alpha = match source["alphaMode"].as_str() {
        Some("MASK") => Alpha::Cutout(reader.number("alphaCutoff", 0.0..=f32::MAX).unwrap_or(0.5)),
        Some("BLEND") => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    let layers = reader.layers();
    let color_place = match layers.glossiness {
        Some(_) => "*pbrSpecularGlossiness/diffuseFactor",
        None => "pbrMetallicRoughness/baseColorFactor",
    };
    let [r, g, b, opacity] = reader.numbers(color_place, SHARE).unwrap_or([1.0; 4]);
    let glow = reader.color("emissiveFactor", GLOW).unwrap_or_default()
        * reader.number("*emissive_strength/emissiveStrength", GLOW).unwrap_or(1.0);
    Material {
        reflection: if at(source, "*unlit").is_null() { Reflection::Ggx } else { Reflection::Unlit },
        diffuse: Vec3::new(r, g, b),
        opacity: if alpha == Alpha::Opaque { 1.0 } else { opacity },
        alpha,
        two_sided: source["doubleSided"] == true,
        metallic: reader.number("pbrMetallicRoughness/metallicFactor", SHARE).unwrap_or(1.0),
        roughness: reader.number("pbrMetallicRoughness/roughnessFactor", SHARE).unwrap_or(1.0),
        emission: glow.min(Vec3::splat(*GLOW.end())),
        transmission: reader.number("*transmission/transmissionFactor", SHARE).unwrap_or(0.0),
        ior: reader.ior(),
        layers,
        name: reader.name,
        ..Material::default()
    }
}

impl Reader<'_, '_> {
    fn numbers<const N: usize>(&mut self, place: &str, range: RangeInclusive<f32>) -> Option<[f32; N]> {
        let stated = Some(at(self.source, place)).filter(|it| !it.is_null())?;
        let key = place.rsplit('/').next().unwrap_or(place);
        let Some(values) = numbers(stated).or(stated.as_f64().map(|one| [one; N])) else {
            self.notes.warn("skipped a material's value of the wrong kind", format_args!("{key} of `{}`", self.name));
            return None;
        };
        let values = values.map(|value| value as f32);
        let clamped = values.map(|value| value.clamp(*range.start(), *range.end()));
        // Exporters round 1 up.
        if let Some((value, limit)) = values.iter().zip(clamped).find(|&(value, limit)| (value - limit).abs() > 1e-5) {
            let detail = format_args!("{key} of `{}` is {value}, and counts as {limit}", self.name);
            self.notes.warn(OUT_OF_RANGE, detail);
        }
        Some(clamped)
    }

    fn number(&mut self, place: &str, range: RangeInclusive<f32>) -> Option<f32> {
        self.numbers(place, range).map(|[value]| value)
    }

    fn color(&mut self, place: &str, range: RangeInclusive<f32>) -> Option<Vec3> {
        self.numbers(place, range).map(Vec3::from)
    }

    fn ior(&mut self) -> f32 {
        // The specification's way to write infinity.
        if at(self.source, "*ior/ior").as_f64() == Some(0.0) {
            return Material::GREATEST_IOR;
        }
        self.number("*ior/ior", 1.0..=f32::MAX).unwrap_or(1.5).min(Material::GREATEST_IOR)
    }

    /// `None` is infinity, which some exporters write as 0.
    fn attenuation_distance(&mut self) -> Option<f32> {
        let place = "*volume/attenuationDistance";
        if let Some(value) = at(self.source, place).as_f64().filter(|&value| value <= 0.0) {
            let detail = format_args!("attenuationDistance of `{}` is {value}, and counts as infinite", self.name);
            self.notes.warn(OUT_OF_RANGE, detail);
            return None;
        }
        self.number(place, Setting::named("attenuation_distance").range.clone())
    }

    fn layers(&mut self) -> Layers {
        // Glass is a thin sheet unless it states more. What a user turns to glass is as thick as its mesh.
        let is_glass = at(self.source, "*transmission").is_object();
        let mut layers = Layers { thickness: is_glass.then_some(0.0), ..Layers::default() };
        if at(self.source, "*sheen").is_object() {
            layers.sheen_roughness = 0.0;
        }
        for &(key, place) in PLACES {
            let Setting { range, field, .. } = Setting::named(key);
            match field(&mut layers) {
                Field::Number(value) => *value = self.number(place, range.clone()).unwrap_or(*value),
                Field::Optional(value) => *value = self.number(place, range.clone()).or(*value),
                Field::Color(value) => *value = self.color(place, range.clone()).unwrap_or(*value),
            }
        }
        let radians = self.number("*anisotropy/anisotropyRotation", f32::MIN..=f32::MAX).unwrap_or(0.0);
        layers.anisotropy_rotation = (radians % std::f32::consts::TAU).to_degrees();
        match self.attenuation_distance() {
            Some(distance) => layers.attenuation_distance = distance,
            None => layers.attenuation_color = Vec3::ONE,
        }
        if at(self.source, "*pbrSpecularGlossiness").is_object() {
            layers.glossiness = self.number("*pbrSpecularGlossiness/glossinessFactor", SHARE).or(Some(1.0));
            layers.specular_color = self.color("*pbrSpecularGlossiness/specularFactor", SHARE).unwrap_or(Vec3::ONE);
        }
        layers
    }
}
