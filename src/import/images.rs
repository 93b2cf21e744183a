//! Finding and decoding images: in parallel, and each only once.

use super::report::TextureSearch;
use super::{Loader, builtin};
use crate::limits;
use crate::scene::Texture;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use rayon::prelude::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// By the file's real path, or by a made-up one for an image that is not a file.
pub type Cache = HashMap<PathBuf, Result<Arc<Texture>, String>>;

/// An image that a material asks for.
pub struct Request<'a> {
    pub name: String,
    /// Its bytes, if it lies inside the model.
    pub embedded: Option<&'a [u8]>,
    /// The file and the line that ask.
    pub file: &'a Path,
    pub line: Option<usize>,
    pub material: String,
    pub role: String,
}

impl Request<'_> {
    fn is_builtin(&self) -> bool {
        self.name.starts_with(builtin::PREFIX)
    }
}

impl Loader {
    /// Answers each request, looking beside the file that asks and beside `model`. One that fails is a warning.
    pub(super) fn textures(&mut self, requests: &[Request], model: &Path) -> Vec<Option<Arc<Texture>>> {
        fn folder(file: &Path) -> &Path {
            file.parent().unwrap_or(file)
        }
        let locate = |request: &Request| match request.embedded {
            Some(_) => Ok(format!("{}#{}", request.file.display(), request.name).into()),
            None if request.is_builtin() => Ok(request.name.clone().into()),
            None => self.find(&request.name, &[folder(request.file), folder(model)], (request.file, request.line)),
        };
        let places: Vec<Result<PathBuf, _>> = requests.iter().map(locate).collect();
        let key = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());

        let found = requests
            .iter()
            .zip(&places)
            .filter_map(|(request, place)| place.as_ref().ok().map(|path| (key(path), (request, path))));
        let new: HashMap<_, _> = found.filter(|(key, _)| !self.images.contains_key(key)).collect();
        let load = |request: &Request, path: &Path| match (request.embedded, request.name.strip_prefix(builtin::PREFIX))
        {
            (Some(bytes), _) => decode(bytes, path),
            (None, Some(name)) => builtin::texture(name),
            (None, None) => decode(&self.files.read(path)?, path),
        };
        let loaded: Vec<_> =
            new.into_par_iter().map(|(key, (request, path))| (key, request, load(request, path))).collect();
        for (key, request, image) in loaded {
            let texture = image.map(|mut image| {
                if has_unused_alpha(&image) {
                    self.report.repaired(
                        (request.file, request.line),
                        "alpha that is 0 throughout is ignored",
                        &request.name,
                    );
                    image = image.into_rgb8().into();
                }
                Arc::new(Texture::new(&request.name, image))
            });
            self.images.insert(key, texture);
        }

        let answer = |(request, place): (&Request, Result<PathBuf, Vec<PathBuf>>)| {
            let (at, name) = ((request.file, request.line), &request.name);
            let outcome = match &place {
                Ok(path) => {
                    self.report
                        .files
                        .extend((request.embedded.is_none() && !request.is_builtin()).then(|| path.clone()));
                    let texture = self.images[&key(path)].clone().map(|texture| (path.clone(), texture));
                    texture.inspect_err(|cause| {
                        self.report.warn(at, "an image cannot be used", format_args!("{name}: {cause}"))
                    })
                }
                Err(_) => {
                    self.report.warn(
                        at,
                        "an image is missing",
                        format_args!("{name}; `shadelight info` says where it was looked for"),
                    );
                    Err("missing".into())
                }
            };
            self.report.textures.push(TextureSearch {
                material: request.material.clone(),
                role: request.role.clone(),
                name: name.clone(),
                outcome: outcome.clone().map(|(path, texture)| (path, [texture.image.width(), texture.image.height()])),
                looked_in: place.err().unwrap_or_default(),
            });
            outcome.ok().map(|(_, texture)| texture)
        };
        requests.iter().zip(places).map(answer).collect()
    }
}

/// Some writers of TGA and BMP leave a picture's alpha at 0. An image that is meant to hide a surface is blank too.
fn has_unused_alpha(image: &DynamicImage) -> bool {
    image.as_rgba8().is_some_and(|image| {
        image.pixels().all(|texel| texel[3] == 0)
            && image.pixels().any(|texel| !matches!(texel.0, [0, 0, 0, _] | [255, 255, 255, _]))
    })
}

/// The content decides the format. TGA has no signature, so it is what remains.
pub fn decode(bytes: &[u8], path: &Path) -> Result<DynamicImage, String> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("it is a Git LFS pointer; run `git lfs pull`".into());
    }
    let guessed = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let broken = |error: image::ImageError| match (guessed, ImageFormat::from_path(path)) {
        (Some(_), _) if matches!(error, image::ImageError::Unsupported(_)) => {
            format!("its kind is not read; save it as PNG ({error})")
        }
        (None, Ok(ImageFormat::Tga)) | (Some(_), _) => format!("it is damaged ({error})"),
        (None, _) => "it is not PNG, JPEG, TGA, BMP, TIFF, WebP, GIF, HDR or EXR".into(),
    };
    let mut reader = ImageReader::with_format(std::io::Cursor::new(bytes), guessed.unwrap_or(ImageFormat::Tga));
    let mut allowed = image::Limits::no_limits();
    allowed.max_alloc = Some(limits::IMAGE_BYTES);
    reader.limits(allowed);
    let decoder = reader.into_decoder().map_err(broken)?;
    let ((width, height), size) = (decoder.dimensions(), decoder.total_bytes());
    // Deflate packs at most about 1,000 to 1, and a 1-bit palette makes 32 of each byte.
    let plausible = (bytes.len() as u64).saturating_mul(40_000).max(64 << 20);
    match width.max(height) {
        _ if width.min(height) == 0 => Err("it has no pixels".into()),
        side if side > limits::IMAGE_SIDE => Err(limits::exceeded("texels a side", side, limits::IMAGE_SIDE)),
        _ if size > limits::IMAGE_BYTES.min(plausible) => {
            Err(limits::exceeded("decoded bytes", size, limits::IMAGE_BYTES.min(plausible)))
        }
        _ => DynamicImage::from_decoder(decoder).map_err(broken),
    }
}
