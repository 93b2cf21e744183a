//! Skies from six faces or from a panorama.

use super::report::At;
use super::{Loader, images};
use crate::scene::{Sky, SkyCube, Texture, linear_from_srgb};
use crate::{Error, Result, builtin};
use glam::{Vec2, Vec3};
use image::Rgb32FImage;
use rayon::prelude::*;
use std::f32::consts::{PI, TAU};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const LARGEST_FACE: u32 = 2048;

/// Each set is in Vulkan's order. The flag says that the faces are named as one sees them.
const FACE_NAMES: [([&str; 6], bool); 4] = [
    (["px", "nx", "py", "ny", "pz", "nz"], false),
    (["posx", "negx", "posy", "negy", "posz", "negz"], false),
    (["right", "left", "top", "bottom", "front", "back"], true),
    (["right", "left", "up", "down", "front", "back"], true),
];

impl Loader {
    pub fn sky(&mut self, name: &str, folder: &Path, at: At) -> Result<Option<Arc<Sky>>> {
        if name == "none" {
            return Ok(None);
        }
        if let Some(sky) = builtin::sky(name) {
            return Ok(Some(sky));
        }
        let path = self.sky_path(name, folder, at);
        let source = std::path::absolute(&path).unwrap_or_else(|_| path.clone()).to_string_lossy().into_owned();
        let sky = if super::files::is_network_path(&path) || path.is_file() {
            from_panorama(&source, self.linear_images(&[path])?.remove(0))
        } else if path.is_dir() {
            let (files, is_as_seen) = self.face_files(&path)?;
            from_faces(&source, self.linear_images(&files)?, is_as_seen)
        } else {
            let names = builtin::SKY_NAMES.join(", ");
            return Err(Error::input(&path, format!("there is no such sky; give an image, a folder, none, {names}")));
        };
        Ok(Some(Arc::new(sky)))
    }

    /// Adds to the report the files that `sky` would read.
    pub fn note_sky(&mut self, name: &str, folder: &Path, at: At) {
        let path = self.sky_path(name, folder, at);
        let files = self.face_files(&path).map_or(vec![path], |(files, _)| files);
        self.report.files.extend(files);
    }

    fn sky_path(&mut self, name: &str, folder: &Path, at: At) -> PathBuf {
        let written = folder.join(name);
        let respelled = if written.is_dir() { None } else { self.find_as_written(name, &[folder], at) };
        respelled.unwrap_or(written)
    }

    fn face_files(&self, folder: &Path) -> Result<(Vec<PathBuf>, bool)> {
        let listing = self.files.list(folder);
        let images = || listing.iter().filter(|(_, path)| super::has_sky_extension(path));
        // As in `right.jpg` or `desert_right.png`.
        let is_face = |name: &str, face: &str| name.rsplit(['.', '_', '-']).nth(1) == Some(face);
        let find = |face: &&str| images().find(|(name, _)| is_face(name, face)).map(|(_, path)| path.clone());
        let found = FACE_NAMES
            .iter()
            .find_map(|(faces, is_as_seen)| Some((faces.iter().map(find).collect::<Option<_>>()?, *is_as_seen)));
        found.ok_or_else(|| {
            Error::input(
                folder,
                "a sky folder needs six images: px nx py ny pz nz, posx … negz, or right left top bottom front back",
            )
        })
    }

    fn linear_images(&mut self, paths: &[PathBuf]) -> Result<Vec<Rgb32FImage>> {
        self.report.files.extend_from_slice(paths);
        let load = |path: &PathBuf| {
            self.files
                .read(path)
                .and_then(|bytes| images::decode(&bytes, path))
                .map(linear)
                .map_err(|cause| Error::input(path, cause))
        };
        paths.par_iter().map(load).collect()
    }
}

fn linear(texture: Texture) -> Rgb32FImage {
    let decode = if texture.is_float() { |value: f32| value.max(0.0) } else { linear_from_srgb };
    let mut image = texture.image.into_rgb32f();
    image.par_iter_mut().for_each(|value| *value = decode(*value));
    image
}

/// `at` runs from (0, 0) at the top left to (1, 1).
fn bilinear(image: &Rgb32FImage, at: Vec2, wraps_across: bool) -> Vec3 {
    let (width, height) = (image.width() as i32, image.height() as i32);
    let at = at * Vec2::new(width as f32, height as f32) - 0.5;
    let (corner, share) = (at.floor().as_ivec2(), at - at.floor());
    let texel = |x: i32, y: i32| {
        let x = if wraps_across { (corner.x + x).rem_euclid(width) } else { (corner.x + x).clamp(0, width - 1) };
        Vec3::from(image[(x as u32, (corner.y + y).clamp(0, height - 1) as u32)].0).min(Vec3::splat(1e9))
    };
    texel(0, 0).lerp(texel(1, 0), share.x).lerp(texel(0, 1).lerp(texel(1, 1), share.x), share.y)
}

/// Halves an image until one lookup for each texel of the cube misses none of it, a small sun included.
fn at_most(mut image: Rgb32FImage, width: u32) -> Rgb32FImage {
    while image.width() > width {
        let half = Vec2::new(image.width().div_ceil(2) as f32, image.height().div_ceil(2) as f32);
        image = Rgb32FImage::from_fn(half.x as u32, half.y as u32, |x, y| {
            bilinear(&image, (Vec2::new(x as f32, y as f32) + 0.5) / half, false).to_array().into()
        });
    }
    image
}

fn from_panorama(source: &str, image: Rgb32FImage) -> Sky {
    let size = (image.width() / 4).next_power_of_two().clamp(128, LARGEST_FACE / 2);
    let image = at_most(image, 4 * size);
    let is_near_glare = glare_finder(&image);
    let place = |way: Vec3| Vec2::new(0.5 + way.x.atan2(-way.z) / TAU, way.y.clamp(-1.0, 1.0).acos() / PI);
    Sky::from_fn(source, size, |way| match place(way) {
        // One lookup could miss a fifth of a small sun's light, or add as much.
        at if is_near_glare(at) => {
            SkyCube::points_in_texel(way, size).map(|way| bilinear(&image, place(way), true) / 16.0).sum()
        }
        at => bilinear(&image, at, true),
    })
}

/// Tells whether a place in a panorama is near a texel that far outshines the rest.
fn glare_finder(image: &Rgb32FImage) -> impl Fn(Vec2) -> bool + Sync + use<> {
    const CELLS: i32 = 64;
    let cell = |at: Vec2, step: i32| {
        let at = (at * CELLS as f32).as_ivec2();
        ((at.y + step / 3 - 1).clamp(0, CELLS - 1) * CELLS + (at.x + step % 3 - 1).rem_euclid(CELLS)) as usize
    };
    let glare = 30.0 * image.iter().copied().map(f64::from).sum::<f64>() / image.len() as f64;
    let (size, mut marks) =
        (Vec2::new(image.width() as f32, image.height() as f32), vec![false; (CELLS * CELLS) as usize]);
    for (x, y, _) in image.enumerate_pixels().filter(|(.., texel)| texel.0.iter().any(|&it| f64::from(it) > glare)) {
        (0..9).for_each(|step| marks[cell(Vec2::new(x as f32, y as f32) / size, step)] = true);
    }
    move |at| marks[cell(at, 4)]
}

fn from_faces(source: &str, faces: Vec<Rgb32FImage>, is_as_seen: bool) -> Sky {
    let size = faces[0].width().next_power_of_two().clamp(4, LARGEST_FACE);
    let faces: Vec<_> = faces.into_par_iter().map(|face| at_most(face, size)).collect();
    // Vulkan's table is left-handed. Mirroring z makes each face read as drawn, with `front` on −z.
    let mirror = Vec3::new(1.0, 1.0, if is_as_seen { -1.0 } else { 1.0 });
    Sky::from_fn(source, size, |direction| {
        let (face, at) = SkyCube::face_coordinates(direction * mirror);
        bilinear(&faces[face], at, false)
    })
}
