//! Finding and decoding images: in parallel, and each only once.

pub mod cache;
mod decode;
mod exr;
mod faults;
mod ktx2;
mod png;
mod radiance;
mod remap;
mod sample;
mod shrink;
mod tiff;
mod tiles;

pub use decode::decode;
pub use remap::Remap;

use super::Loader;
use super::files::Files;
use super::report::{At, TextureSearch};
use crate::builtin;
use crate::names::name_of;
use crate::scene::{Channel, Slot, Texture};
use cache::Key;
use decode::decode_reduced;
use faults::Decoded;
use glam::UVec2;
use image::GenericImageView;
use rayon::prelude::*;
use shrink::Reduction;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An image of up to this many texels a side costs too little to risk reading it twice.
const LARGEST_KEPT_WHOLE: u32 = 4096;

/// An image that a material asks for.
pub struct Request<'a> {
    pub name: String,
    /// Its bytes, if it lies inside the model.
    pub embedded: Option<&'a [u8]>,
    /// The file and the line that ask.
    pub file: &'a Path,
    pub line: Option<usize>,
    pub material: String,
    /// `None` for displacement.
    pub slot: Option<Slot>,
    /// Whether the format says what alpha means, so that there is nothing to guess.
    pub is_alpha_stated: bool,
}

impl Request<'_> {
    fn at(&self) -> At<'_> {
        (self.file, self.line)
    }
}

/// The word for a slot, or for displacement.
pub fn role(slot: Option<Slot>) -> String {
    slot.as_ref().map_or("displacement".into(), name_of)
}

/// Where a request's texels are.
struct Source {
    /// Made up, for what is not one file.
    path: PathBuf,
    /// None for an embedded or built-in image, and several for tiles, each with its place among them.
    files: Vec<(UVec2, PathBuf)>,
}

impl Source {
    fn within(file: &Path, name: &str) -> Self {
        Self { path: format!("{}#{name}", file.display()).into(), files: Vec::new() }
    }

    fn key(&self, request: &Request, files: &Files) -> Key {
        (files.identity(&self.path), request.is_alpha_stated)
    }
}

/// A source, or the folders in which it was looked for.
type Found = Result<Source, Vec<PathBuf>>;

impl Loader {
    /// Answers each request, looking beside the file that asks and beside `model`. One that fails is a warning.
    pub fn textures(&mut self, requests: &[Request], model: &Path) -> Vec<Option<Arc<Texture>>> {
        let sources: Vec<_> = requests.iter().map(|request| self.locate(request, model)).collect();
        let mut new = HashMap::<Key, (&Source, Vec<&Request>)>::new();
        for (request, source) in requests.iter().zip(&sources) {
            if let Some(source) =
                source.as_ref().ok().filter(|it| !self.images.contains_key(&it.key(request, &self.files)))
            {
                new.entry(source.key(request, &self.files)).or_insert((source, Vec::new())).1.push(request);
            }
        }
        let load =
            |(key, (source, askers)): (Key, (&Source, Vec<_>))| (key, self.load_image(source, &askers), askers[0]);
        let loaded: Vec<(Key, Decoded, &Request)> = new.into_par_iter().map(load).collect();
        for (key, image, request) in loaded {
            let texture = image.map(|texture| self.adopt(texture, request));
            self.images.insert(key, texture);
        }
        requests.iter().zip(sources).map(|(request, found)| self.answer(request, found)).collect()
    }

    /// Adds to the report the files that a request of this name would read.
    pub fn note_image(&mut self, name: &str, file: &Path, model: &Path) {
        let files = self.locate_by_name(name, (file, None), model).into_iter().flat_map(|source| source.files);
        self.report.files.extend(files.map(|(_, path)| path));
    }

    fn locate(&mut self, request: &Request, model: &Path) -> Found {
        match request.embedded {
            Some(_) => Ok(Source::within(request.file, &request.name)),
            None => self.locate_by_name(&request.name, request.at(), model),
        }
    }

    fn locate_by_name(&mut self, name: &str, at: At, model: &Path) -> Found {
        let folders = [at.0, model].map(|file| file.parent().unwrap_or(file));
        Ok(match tiles::pattern(name) {
            _ if name.starts_with(builtin::PREFIX) => Source { path: name.into(), files: Vec::new() },
            Some(pattern) => Source { files: self.find_tiles(pattern, &folders, at)?, ..Source::within(at.0, name) },
            None => {
                let path = self.find(name, &folders, at)?;
                Source { files: vec![(UVec2::ZERO, path.clone())], path }
            }
        })
    }

    fn load_image(&self, source: &Source, askers: &[&Request]) -> Decoded {
        let (request, reduction) = (askers[0], self.reduction_for(askers));
        let read = |path: &Path, reduction| decode_reduced(&self.files.read(path)?, path, reduction);
        match (request.embedded, request.name.strip_prefix(builtin::PREFIX)) {
            (Some(bytes), _) => decode_reduced(bytes, &source.path, reduction),
            (None, Some(name)) => builtin::texture(name).map(|image| Texture::new(name, image)),
            (None, None) if tiles::pattern(&request.name).is_none() => read(&source.path, reduction),
            (None, None) => {
                let most = tiles::greatest_side(&source.files);
                let reduction =
                    Reduction { threshold: reduction.threshold.min(most), side: reduction.side.min(most), ..reduction };
                let read_tile = |(tile, path): &(UVec2, PathBuf)| {
                    Ok((*tile, read(path, reduction).map_err(|cause| format!("{}: {cause}", path.display()))?))
                };
                source.files.par_iter().map(read_tile).collect::<Decoded<_>>().and_then(tiles::join)
            }
        }
    }

    fn reduction_for(&self, askers: &[&Request]) -> Reduction {
        let is_color = askers.iter().any(|request| request.slot.is_some_and(Slot::is_color));
        // Displacement and masks are judged texel by texel.
        let needs_all = |request: &&Request| request.slot.is_none_or(|slot| slot == Slot::Opacity && !is_color);
        match self.options.texture_side.filter(|_| !askers.iter().any(needs_all)) {
            Some(side) => Reduction { threshold: LARGEST_KEPT_WHOLE, side, is_color },
            None => Reduction { is_color, ..Reduction::NONE },
        }
    }

    fn adopt(&mut self, mut texture: Texture, request: &Request) -> Arc<Texture> {
        if !request.is_alpha_stated && has_unused_alpha(&texture) {
            self.report.repaired(request.at(), "alpha that is 0 throughout is ignored", &request.name);
            texture.drop_alpha();
        }
        if let Some(side) = tiles::forced_side(&texture) {
            let advice = format_args!("{} keeps at most {side} texels a side; use fewer tiles in a row", request.name);
            self.report.warn(request.at(), "UDIM tiles are scaled down to fit one image", advice);
        }
        texture.name.clone_from(&request.name);
        Arc::new(texture)
    }

    fn answer(&mut self, request: &Request, found: Found) -> Option<Arc<Texture>> {
        let name = &request.name;
        let outcome = match &found {
            Ok(source) => {
                self.report.files.extend(source.files.iter().map(|(_, path)| path.clone()));
                let shown = source.files.first().map_or(&source.path, |(_, path)| path);
                let texture =
                    self.images[&source.key(request, &self.files)].clone().map(|texture| (shown.clone(), texture));
                texture.inspect_err(|cause| {
                    self.report.warn(request.at(), "an image cannot be used", format_args!("{name}: {cause}"))
                })
            }
            Err(_) => {
                let advice = format_args!("{name}; `shadelight info` says where it was looked for");
                self.report.warn(request.at(), "an image is missing", advice);
                Err("missing".into())
            }
        };
        self.report.textures.push(TextureSearch {
            material: request.material.clone(),
            role: role(request.slot),
            name: name.clone(),
            outcome: outcome.clone().map(|(path, texture)| (path, texture.full_size.into())),
            looked_in: found.err().unwrap_or_default(),
        });
        outcome.ok().map(|(_, texture)| texture)
    }
}

/// Some writers of TGA and BMP leave a picture's alpha at 0. An image that is meant to hide a surface is blank too.
fn has_unused_alpha(texture: &Texture) -> bool {
    texture.greatest(Channel::Alpha) == 0.0
        && texture.image.pixels().any(|(.., texel)| !matches!(texel.0, [0, 0, 0, _] | [255, 255, 255, _]))
}
