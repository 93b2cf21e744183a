//! Textures and skies that the program generates, for the demos and for anyone's scene file.

mod noise;
mod skies;
mod textures;

use crate::scene::{Sky, studio};
use std::sync::Arc;

/// Marks a texture's name in a scene file as one of these.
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
