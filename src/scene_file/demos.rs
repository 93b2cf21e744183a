//! The scene files of `assets/`, embedded in the program.

use crate::{Error, Result};
use std::path::{Path, PathBuf};

const PREFIX: &str = "demo:";

pub struct Demo {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! demos {
    ($($name:literal),*) => { &[$(Demo { name: $name, text: include_str!(concat!("../../assets/", $name, ".toml")) }),*] };
}

pub static ALL: &[Demo] = demos![
    "showcase",
    "shading",
    "shininess",
    "reflection",
    "lights",
    "gold",
    "planet",
    "dice",
    "filtering",
    "projections",
    "detail",
    "shadows",
    "illustration",
    "tone-maps",
    "brdf",
    "layers",
    "glass",
    "wax",
    "soft-shadows",
    "street",
    "octopus",
    "chess",
    "still-life",
    "room",
    "mirrors",
    "caustics"
];

impl Demo {
    pub fn input(&self) -> PathBuf {
        format!("{PREFIX}{}", self.name).into()
    }

    /// The file's first comment.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

/// The `NAME` of `demo:NAME`.
pub fn name_in(input: &Path) -> Option<&str> {
    input.to_str()?.strip_prefix(PREFIX)
}

pub fn find(name: &str) -> Result<&'static Demo> {
    let names = || ALL.iter().map(|demo| demo.name).collect::<Vec<_>>().join(", ");
    let unknown =
        || Error::input(format!("{PREFIX}{name}").as_ref(), format!("there is no such demo; there are {}", names()));
    ALL.iter().find(|demo| demo.name == name).ok_or_else(unknown)
}
