//! Textures, skies and models that the program generates, for the demos and for anyone's scene file.

mod finishes;
mod noise;
mod octopus;
mod props;
mod skies;
mod textures;
mod vertex_colors;

use crate::scene::{Model, Sky, studio};
use std::sync::Arc;

/// Marks the name of a texture or a mesh in a scene file as one of these.
pub const PREFIX: &str = "builtin:";
pub const SKY_NAMES: [&str; 5] = ["day", "sunset", "terrace", "night", "studio"];

pub fn sky(name: &str) -> Option<Arc<Sky>> {
    let radiance = match name {
        "day" => skies::day,
        "sunset" => skies::sunset,
        "terrace" => skies::terrace,
        "night" => skies::night,
        "studio" => return Some(studio::SKY.clone()),
        _ => return None,
    };
    Some(Arc::new(Sky::from_fn(name, 512, radiance)))
}

pub fn texture(name: &str) -> Result<image::DynamicImage, String> {
    let names = || textures::ALL.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
    textures::ALL
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, make)| make())
        .ok_or_else(|| format!("the built-in textures are {}", names()))
}

/// `segments` is the number of steps along a curve.
pub fn model(name: &str, segments: Option<u32>) -> Result<Model, String> {
    match name {
        "octopus" => Ok(octopus::model(segments)),
        _ => props::model(name, segments).ok_or_else(|| {
            let props = props::names().collect::<Vec<_>>().join(", ");
            format!("there is no built-in model `{name}`; there are octopus, {props}")
        }),
    }
}
