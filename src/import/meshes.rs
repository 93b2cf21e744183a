//! What all readers do to make a mesh.

use crate::scene::linear_from_srgb;
use crate::{Error, Result, limits};
use std::path::Path;

/// A vertex colour as OBJ and PLY give it: sRGB and alpha, from 0 to 1.
pub fn vertex_color([r, g, b, alpha]: [f32; 4]) -> [u16; 4] {
    [linear_from_srgb(r), linear_from_srgb(g), linear_from_srgb(b), alpha].map(|value| (value * 65535.0).round() as u16)
}

pub fn mesh_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn check_size(path: &Path, vertices: u64, triangles: u64) -> Result<()> {
    if vertices > limits::VERTICES {
        return Err(Error::input(path, limits::exceeded("vertices", vertices, limits::VERTICES)));
    }
    if triangles > limits::TRIANGLES {
        return Err(Error::input(path, limits::exceeded("triangles", triangles, limits::TRIANGLES)));
    }
    Ok(())
}
