//! Finding and decoding images: in parallel, and each only once.

mod decode;
mod exr;
mod radiance;
mod tiff;

pub use decode::decode;

use super::report::TextureSearch;
use super::{Loader, builtin};
use crate::scene::{Channel, Texture};
use image::GenericImageView;
use rayon::prelude::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// By the file's real path, or by a made-up one for an image that is not a file, and by whether alpha is stated.
pub type Cache = HashMap<(PathBuf, bool), Result<Arc<Texture>, String>>;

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
    /// Whether the format says what alpha means, so that there is nothing to guess.
    pub is_alpha_stated: bool,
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
        let key = |request: &Request, path: &Path| {
            (path.canonicalize().unwrap_or_else(|_| path.into()), request.is_alpha_stated)
        };

        let found = requests
            .iter()
            .zip(&places)
            .filter_map(|(request, place)| place.as_ref().ok().map(|path| (key(request, path), (request, path))));
        let new: HashMap<_, _> = found.filter(|(key, _)| !self.images.contains_key(key)).collect();
        let load = |request: &Request, path: &Path| match (request.embedded, request.name.strip_prefix(builtin::PREFIX))
        {
            (Some(bytes), _) => decode(bytes, path),
            (None, Some(name)) => builtin::texture(name).map(|image| Texture::new(name, image)),
            (None, None) => decode(&self.files.read(path)?, path),
        };
        let loaded: Vec<_> =
            new.into_par_iter().map(|(key, (request, path))| (key, request, load(request, path))).collect();
        for (key, request, image) in loaded {
            let texture = image.map(|mut texture| {
                if !request.is_alpha_stated && has_unused_alpha(&texture) {
                    self.report.repaired(
                        (request.file, request.line),
                        "alpha that is 0 throughout is ignored",
                        &request.name,
                    );
                    texture.drop_alpha();
                }
                texture.name.clone_from(&request.name);
                Arc::new(texture)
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
                    let texture = self.images[&key(request, path)].clone().map(|texture| (path.clone(), texture));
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
                outcome: outcome.clone().map(|(path, texture)| (path, texture.size().into())),
                looked_in: place.err().unwrap_or_default(),
            });
            outcome.ok().map(|(_, texture)| texture)
        };
        requests.iter().zip(places).map(answer).collect()
    }
}

/// Some writers of TGA and BMP leave a picture's alpha at 0. An image that is meant to hide a surface is blank too.
fn has_unused_alpha(texture: &Texture) -> bool {
    texture.greatest(Channel::Alpha) == 0.0
        && texture.image.pixels().any(|(.., texel)| !matches!(texel.0, [0, 0, 0, _] | [255, 255, 255, _]))
}
