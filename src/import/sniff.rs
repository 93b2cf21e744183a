//! The formats that are read, and telling a file's from its content.

use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::{archive, collada, fbx, gltf, obj, ply, stl, three_mf, usd};
use crate::{Error, Result};
use std::path::Path;

/// Of two that are as likely, the first wins.
pub static FORMATS: &[Format] =
    &[stl::FORMAT, gltf::FORMAT, fbx::FORMAT, three_mf::FORMAT, usd::FORMAT, collada::FORMAT, ply::FORMAT, obj::FORMAT];

pub enum Kind {
    Model(&'static Format),
    /// A ZIP file that is not itself a model.
    Archive,
    Scene,
}

/// A name, signatures, extensions, and what its program can export for us.
type OtherFormat = (&'static str, &'static [&'static [u8]], &'static [&'static str], &'static str);

const OTHER_FORMATS: [OtherFormat; 16] = [
    ("Blender", &[b"BLENDER"], &["blend"], ANY_MODEL),
    ("3ds Max", &[], &["max"], "FBX or glTF (.glb)"),
    ("3D Studio", &[], &["3ds"], ANY_MODEL),
    ("Maya", &[b"//Maya ASCII"], &["ma", "mb"], "FBX or USD"),
    ("Cinema 4D", &[], &["c4d"], ANY_MODEL),
    ("ZBrush", &[b"ZBrush File"], &["ztl", "zpr"], "OBJ or FBX"),
    ("SketchUp", &[], &["skp"], "glTF (.glb) or COLLADA"),
    ("Alembic", &[b"Ogawa"], &["abc"], "USD"),
    ("VRML or X3D", &[b"#VRML"], &["wrl", "x3d"], ANY_MODEL),
    ("STEP", &[b"ISO-10303-21"], &["step", "stp"], ANY_SOLID),
    ("IGES", &[], &["iges", "igs"], ANY_SOLID),
    ("Rhino", &[b"3D Geometry File Format"], &["3dm"], ANY_SOLID),
    ("SolidWorks", &[], &["sldprt", "sldasm"], ANY_SOLID),
    ("Fusion", &[], &["f3d", "f3z"], ANY_SOLID),
    ("FreeCAD", &[], &["fcstd"], ANY_SOLID),
    ("drawing (DWG or DXF)", &[], &["dwg", "dxf"], "FBX or STL"),
];

const ANY_MODEL: &str = "glTF (.glb)";
const ANY_SOLID: &str = "glTF (.glb), 3MF or STL";

/// Those that are not ZIP.
const OTHER_ARCHIVES: [&[u8]; 5] = [b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];

pub fn has_model_extension(path: &Path) -> bool {
    FORMATS.iter().any(|format| has_extension(path, format.extensions))
}

pub fn input_extensions() -> impl Iterator<Item = &'static str> {
    FORMATS.iter().flat_map(|format| format.extensions).copied().chain(["zip", "toml"])
}

/// What to say of a file whose extension is that of a format which is not read.
pub fn unread_format_of(path: &Path) -> Option<String> {
    other_format(|(_, _, extensions, _)| has_extension(path, extensions))
}

pub fn kind_of(path: &Path, bytes: &[u8]) -> Result<Kind> {
    let head = Head::new(path, bytes);
    let claim = |likeness| FORMATS.iter().find(|format| (format.likeness)(&head) == Some(likeness)).map(Kind::Model);
    if let Some(kind) = claim(Likeness::Signature) {
        return Ok(kind);
    }
    if let Some(cause) = refusal_by_signature(&head) {
        return Err(Error::input(path, cause));
    }
    // Some programs' own files are archives too.
    if archive::is_zip(bytes) && unread_format_of(path).is_none() {
        return Ok(Kind::Archive);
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
            "this is not a format that shadelight reads (glTF, FBX, USD, OBJ, COLLADA, 3MF, STL, PLY, ZIP or a scene file); export it as glTF (.glb)"
        }
    };
    claim(Likeness::Guess).ok_or_else(|| Error::input(path, cause))
}

fn other_format(matches: impl Fn(&OtherFormat) -> bool) -> Option<String> {
    let (name, .., instead) = OTHER_FORMATS.iter().find(|format| matches(format))?;
    Some(format!("this is a {name} file, which shadelight does not read; export it as {instead}"))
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
    other_format(|(_, signatures, ..)| signatures.iter().any(|signature| bytes.starts_with(signature)))
}

fn likely_refusal(head: &Head) -> Option<String> {
    if let Some(cause) = unread_format_of(head.path) {
        return Some(cause);
    }
    if OTHER_ARCHIVES.iter().any(|signature| head.bytes.starts_with(signature)) {
        return Some("this is an archive, but not a ZIP; unpack it and open the model inside".into());
    }
    let is_library = head.has_line(|word, _| word == "newmtl");
    is_library.then(|| "this is a material library with no geometry; open the OBJ file that uses it".into())
}
