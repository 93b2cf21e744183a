//! The formats that are read, and telling a file's from its content.

use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::{gltf, obj, ply, stl};
use crate::{Error, Result};
use std::path::Path;

/// Of two that are as likely, the first wins.
pub static FORMATS: &[Format] = &[stl::FORMAT, gltf::FORMAT, ply::FORMAT, obj::FORMAT];

pub enum Kind {
    Model(&'static Format),
    Scene,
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

pub fn kind_of(path: &Path, bytes: &[u8]) -> Result<Kind> {
    let head = Head::new(path, bytes);
    let claim = |likeness| FORMATS.iter().find(|format| (format.likeness)(&head) == Some(likeness)).map(Kind::Model);
    if let Some(kind) = claim(Likeness::Signature) {
        return Ok(kind);
    }
    if let Some(cause) = refusal_by_signature(&head) {
        return Err(Error::input(path, cause));
    }
    if let Some(kind) = claim(Likeness::Keywords) {
        return Ok(kind);
    }
    if (head.is_text && has_extension(path, &["toml"])) || head.has_line(|word, _| word == "[[objects]]") {
        return Ok(Kind::Scene);
    }
    if let Some(cause) = likely_refusal(&head) {
        return Err(Error::input(path, cause));
    }
    let cause = match image::guess_format(bytes) {
        Ok(_) => "this is an image, not a model; to use it as a sky, give it to --sky",
        Err(_) => {
            "this is not a format that shadelight reads (OBJ, STL, PLY, glTF, GLB or a scene file); export it as glTF (.glb)"
        }
    };
    claim(Likeness::Guess).ok_or_else(|| Error::input(path, cause))
}

fn other_format(matches: impl Fn(&OtherFormat) -> bool) -> Option<String> {
    let (name, ..) = OTHER_FORMATS.iter().find(|format| matches(format))?;
    Some(format!("this is a {name} file, which shadelight does not read; export it as glTF (.glb)"))
}

fn refusal_by_signature(Head { bytes, start, .. }: &Head) -> Option<String> {
    if start.is_empty() {
        return Some("the file is empty".into());
    }
    if start.starts_with("version https://git-lfs") {
        return Some("this is a Git LFS pointer, not the model; run `git lfs pull`".into());
    }
    if start.starts_with('<') && (start.contains("<html") || start.contains("<!doctype html")) {
        return Some("this is a web page (HTML), not a model; download the raw file".into());
    }
    other_format(|(_, signatures, _)| signatures.iter().any(|signature| bytes.starts_with(signature)))
}

fn likely_refusal(head: &Head) -> Option<String> {
    if let Some(cause) = other_format(|(.., extensions)| has_extension(head.path, extensions)) {
        return Some(cause);
    }
    if ARCHIVES.iter().any(|signature| head.bytes.starts_with(signature)) {
        return Some("this is an archive; unpack it and open the model inside".into());
    }
    let is_library = head.has_line(|word, _| word == "newmtl");
    is_library.then(|| "this is a material library with no geometry; open the OBJ file that uses it".into())
}
