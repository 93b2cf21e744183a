//! UDIM tiles: images that lie side by side in texture space, with number 1001 + u + 10 v in their names.

use super::faults::Decoded;
use crate::import::Loader;
use crate::import::report::At;
use crate::scene::{Channel, Texture, Tiles};
use glam::UVec2;
use image::imageops::{self, FilterType};
use image::{DynamicImage, ImageBuffer, Pixel};
use std::path::{Path, PathBuf};

const MARK: &str = "<udim>";

/// The parts of a name before and after the tile's number, if it has one.
pub fn pattern(name: &str) -> Option<(&str, &str)> {
    let at = name.to_ascii_lowercase().find(MARK)?;
    Some((&name[..at], &name[at + MARK.len()..]))
}

impl Loader {
    /// The tiles that exist, which are at least one. The error lists where it looked.
    pub(super) fn find_tiles(
        &mut self,
        (before, after): (&str, &str),
        folders: &[&Path],
        at: At,
    ) -> Result<Vec<(UVec2, PathBuf)>, Vec<PathBuf>> {
        let names = || (0..100).map(|i| (UVec2::new(i % 10, i / 10), format!("{before}{}{after}", 1001 + i)));
        let mut found: Vec<_> =
            names().filter_map(|(tile, name)| Some((tile, self.find_as_written(&name, folders, at)?))).collect();
        let mut looked_in = Vec::new();
        if found.is_empty() {
            for (tile, name) in names() {
                match self.find(&name, folders, at) {
                    Ok(path) => found.push((tile, path)),
                    Err(places) => looked_in = places,
                }
            }
        }
        if found.is_empty() { Err(looked_in) } else { Ok(found) }
    }
}

/// The longest side that a tile may keep.
pub fn greatest_side(files: &[(UVec2, PathBuf)]) -> u32 {
    Tiles::JOINED_SIDE / files.iter().map(|(tile, _)| tile.max_element() + 1).max().unwrap_or(1)
}

/// The same of a joined image, if its tiles were larger.
pub fn forced_side(texture: &Texture) -> Option<u32> {
    let grid = texture.tiles.as_ref()?.grid;
    Some(Tiles::JOINED_SIDE / grid.max_element()).filter(|&side| (texture.full_size / grid).max_element() > side)
}

/// One image of all the tiles, each as large as the largest.
pub fn join(tiles: Vec<(UVec2, Texture)>) -> Decoded {
    let greatest = |measure: fn(&(UVec2, Texture)) -> UVec2| tiles.iter().map(measure).fold(UVec2::ONE, UVec2::max);
    let (grid, size, full_size) = (greatest(|it| it.0 + 1), greatest(|it| it.1.size()), greatest(|it| it.1.full_size));
    let alpha_counts = std::array::from_fn(|code| tiles.iter().map(|(_, it)| it.histogram(Channel::Alpha)[code]).sum());
    let layout = Tiles { grid, present: tiles.iter().map(|(tile, _)| *tile).collect() };
    let is_premultiplied = tiles.iter().all(|(_, texture)| texture.is_premultiplied);

    let depth =
        |(_, texture): &(_, Texture)| texture.image.color().bytes_per_pixel() / texture.image.color().channel_count();
    let depths: Vec<_> = tiles.iter().map(depth).collect();
    if depths.contains(&4) && depths.iter().any(|&depth| depth != 4) {
        return Err("some of its tiles hold floats and others do not; save them alike".into());
    }
    let image = match depths.iter().max() {
        Some(4) => paste(tiles, grid, size, [0.5, 0.5, 0.5, 1.0].into(), DynamicImage::into_rgba32f).into(),
        Some(2) => paste(tiles, grid, size, [0x8080, 0x8080, 0x8080, 0xffff].into(), DynamicImage::into_rgba16).into(),
        _ => paste(tiles, grid, size, [0x80, 0x80, 0x80, 0xff].into(), DynamicImage::into_rgba8).into(),
    };
    let mut texture = Texture::standing_for(image, grid * full_size, alpha_counts);
    (texture.tiles, texture.is_premultiplied) = (Some(layout), is_premultiplied);
    Ok(texture)
}

type Image<P> = ImageBuffer<P, Vec<<P as Pixel>::Subpixel>>;

fn paste<P: Pixel>(
    tiles: Vec<(UVec2, Texture)>,
    grid: UVec2,
    size: UVec2,
    grey: P,
    convert: fn(DynamicImage) -> Image<P>,
) -> Image<P> {
    let mut joined = Image::from_pixel(grid.x * size.x, grid.y * size.y, grey);
    for (tile, texture) in tiles {
        let image = match texture.size() == size {
            true => texture.image,
            false => texture.image.resize_exact(size.x, size.y, FilterType::Triangle),
        };
        let corner = size * UVec2::new(tile.x, grid.y - 1 - tile.y);
        imageops::replace(&mut joined, &convert(image), corner.x.into(), corner.y.into());
    }
    joined
}
