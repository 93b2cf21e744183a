//! Telling a file's format from its content.

use super::text;
use crate::{Error, Result};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelFormat {
    Obj,
    TextStl,
    BinaryStl,
    Ply,
    Gltf,
}

impl ModelFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::Obj => "OBJ",
            Self::TextStl | Self::BinaryStl => "STL",
            Self::Ply => "PLY",
            Self::Gltf => "glTF",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Model(ModelFormat),
    Scene,
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}

pub fn has_sky_extension(path: &Path) -> bool {
    has_extension(path, &["hdr", "exr", "png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "gif"])
}

/// A name, signatures and extensions.
type OtherFormat = (&'static str, &'static [&'static [u8]], &'static [&'static str]);

const OTHER_FORMATS: [OtherFormat; 10] = [
    ("FBX", &[b"Kaydara FBX", b"; FBX"], &["fbx"]),
    ("Blender", &[b"BLENDER"], &["blend"]),
    ("STEP", &[b"ISO-10303-21"], &["step", "stp"]),
    ("USD", &[b"PXR-USDC", b"#usda"], &["usd", "usda", "usdc", "usdz"]),
    ("COLLADA", &[], &["dae"]),
    ("3MF", &[], &["3mf"]),
    ("3D Studio", &[], &["3ds", "max"]),
    ("VRML", &[b"#VRML"], &["wrl", "x3d"]),
    ("IGES", &[], &["iges", "igs"]),
    ("SketchUp", &[], &["skp"]),
];
const ARCHIVES: [&[u8]; 6] = [b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];

/// Its header is free text, which may look like any other format's. So its length tells, give or take a trailer.
fn is_binary_stl(path: &Path, bytes: &[u8], stated_triangles: u64) -> bool {
    const LONGEST_TRAILER: u64 = 512;
    let is_glb = bytes.starts_with(b"glTF") && bytes.get(5..8) == Some(&[0; 3]);
    match (bytes.len() as u64).checked_sub(84 + 50 * stated_triangles) {
        Some(0) => !is_glb,
        Some(..=LONGEST_TRAILER) => !is_glb && stated_triangles > 0 && has_extension(path, &["stl"]),
        _ => false,
    }
}

pub fn format(path: &Path, bytes: &[u8]) -> Result<Format> {
    use ModelFormat::*;
    let head = text::decode(&bytes[..bytes.len().min(1 << 20)]).0;
    let start: String =
        head.trim_start_matches(text::is_blank).chars().take(2000).collect::<String>().to_ascii_lowercase();
    // A stray control character in a name does not make a file binary.
    let trimmed = start.trim_end_matches(text::is_blank);
    let is_text = trimmed.bytes().filter(|&byte| byte < b'\t').count() <= (trimmed.len() / 10).min(8);
    let stated_triangles =
        bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u64::from(u32::from_le_bytes(count)));
    let has_line = |is_wanted: fn(&str, &str) -> bool| {
        text::statements(&head).any(|(_, line)| {
            let (keyword, rest) = text::split_keyword(&line);
            is_wanted(&keyword.to_ascii_lowercase(), rest)
        })
    };
    let other = |matches: &dyn Fn(&OtherFormat) -> bool| {
        let (name, ..) = OTHER_FORMATS.iter().find(|format| matches(format))?;
        Some(format!("this is a {name} file, which shadelight does not read; export it as glTF (.glb)"))
    };

    let cause = match () {
        _ if is_binary_stl(path, bytes, stated_triangles.unwrap_or(u64::from(u32::MAX))) => return Ok(Format::Model(BinaryStl)),
        _ if bytes.starts_with(b"glTF") => return Ok(Format::Model(Gltf)),
        _ if start.starts_with("ply") && start.contains("format") => return Ok(Format::Model(Ply)),
        _ if let Some(cause) = other(&|(_, magics, _)| magics.iter().any(|magic| bytes.starts_with(magic))) => cause,
        _ if start.is_empty() => "the file is empty".into(),
        _ if start.starts_with("version https://git-lfs") => "this is a Git LFS pointer, not the model; run `git lfs pull`".into(),
        _ if start.starts_with('<') && (start.contains("<html") || start.contains("<!doctype html")) => {
            "this is a web page (HTML), not a model; download the raw file".into()
        }
        _ if is_text && start.starts_with('{') => return Ok(Format::Model(Gltf)),
        _ if is_text && has_line(|word, _| word == "facet" || word == "endsolid") => return Ok(Format::Model(TextStl)),
        _ if is_text && start.starts_with("solid") && start.contains("outer loop") => return Ok(Format::Model(TextStl)),
        _ if is_text && has_line(|word, rest| word == "v" && !rest.starts_with('=')) => return Ok(Format::Model(Obj)),
        _ if is_text && (has_extension(path, &["toml"]) || has_line(|word, _| word == "[[objects]]")) => return Ok(Format::Scene),
        _ if let Some(cause) = other(&|(.., extensions)| has_extension(path, extensions)) => cause,
        _ if ARCHIVES.iter().any(|magic| bytes.starts_with(magic)) => "this is an archive; unpack it and open the model inside".into(),
        _ if is_text && has_line(|word, _| word == "newmtl") => "this is a material library with no geometry; open the OBJ file that uses it".into(),
        _ if (!is_text || bytes.starts_with(&[0])) && stated_triangles.is_some() && (has_extension(path, &["stl"]) || start.starts_with("solid")) => return Ok(Format::Model(BinaryStl)),
        _ if is_text && has_extension(path, &["obj"]) => return Ok(Format::Model(Obj)),
        _ if image::guess_format(bytes).is_ok() => "this is an image, not a model; to use it as a sky, give it to --sky".into(),
        _ => "this is not a format that shadelight reads (OBJ, STL, PLY, glTF, GLB or a scene file); export it as glTF (.glb)".into(),
    };
    Err(Error::input(path, cause))
}
