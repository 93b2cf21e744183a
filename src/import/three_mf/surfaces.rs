//! The materials of a print: each different surface gets one.

use super::package::Package;
use crate::import::checked::Notes;
use crate::import::images::Remap;
use crate::import::looks::{Draft, Wanted};
use crate::names::name_or;
use crate::scene::{Material, Slot};
use glam::Vec4;
use rustc_hash::FxHashMap;

/// The bits of a linear colour with alpha.
pub type Bits = [u32; 4];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface<'a> {
    /// 0 is that of the part or the object.
    Filament(u32),
    Plain {
        name: &'a str,
        color: Bits,
    },
    VertexColors,
    /// The backdrop shows through the image's alpha.
    Image {
        part: usize,
        image: u32,
        backdrop: Bits,
    },
}

/// Numbers them as they come.
#[derive(Default)]
pub struct Surfaces<'a> {
    pub all: Vec<Surface<'a>>,
    numbers: FxHashMap<Surface<'a>, u32>,
    /// Those that each image has had, by its part and its number.
    backdrops: FxHashMap<(usize, u32), Vec<Bits>>,
}

pub fn bits(color: Vec4) -> Bits {
    color.to_array().map(f32::to_bits)
}

impl<'a> Surfaces<'a> {
    pub fn number(&mut self, surface: Surface<'a>) -> u32 {
        *self.numbers.entry(surface).or_insert_with(|| {
            self.all.push(surface);
            self.all.len() as u32 - 1
        })
    }

    /// Each backdrop costs a copy of the image, so past a few the first serves.
    pub fn image(&mut self, part: usize, image: u32, backdrop: Vec4) -> Surface<'a> {
        const MOST_COPIES: usize = 4;
        let (known, backdrop) = (self.backdrops.entry((part, image)).or_default(), bits(backdrop));
        if !known.contains(&backdrop) && known.len() < MOST_COPIES {
            known.push(backdrop);
        }
        Surface::Image { part, image, backdrop: if known.contains(&backdrop) { backdrop } else { known[0] } }
    }
}

impl Surface<'_> {
    pub fn draft(self, package: &Package, filaments: &[Option<Vec4>], notes: &mut Notes) -> Draft<'static> {
        let color_of = |bits: Bits| Vec4::from(bits.map(f32::from_bits));
        // A highlight shows the shape of a black print.
        let plastic =
            |name: String, color: Vec4| Material { name, diffuse: color.truncate(), ..Material::neutral(false) };
        match self {
            Self::Filament(number) => {
                let color = filaments.get(number.max(1) as usize - 1).copied().flatten();
                if color.is_none() && (number > 1 || !filaments.is_empty()) {
                    notes.warn("a filament has no colour, and is drawn neutral", format_args!("number {number}"));
                }
                Draft::new(color.map_or(Material::neutral(false), |it| plastic(format!("filament {number}"), it)))
            }
            Self::Plain { name, color } => {
                let color = color_of(color);
                // Nothing that is printed is invisible, and some programs write 0 for no alpha.
                let opacity = if color.w == 0.0 { 1.0 } else { color.w };
                Draft::new(Material { opacity, ..plastic(name_or(Some(name), "colour", 1), color) })
            }
            Self::VertexColors => Draft::new(plastic("vertex colours".into(), Vec4::ONE)),
            Self::Image { part, image, backdrop } => {
                let mut draft = Draft::new(plastic(format!("texture {image}"), Vec4::ONE));
                let Some(stated) = package.parts[part].properties.images.get(&image) else {
                    notes.warn("a texture is missing", format_args!("number {image}"));
                    return draft;
                };
                let file = package.locate(&stated.name);
                let name = file.as_ref().and_then(|file| file.file_name()).map(|name| name.to_string_lossy());
                draft.maps.push(Wanted {
                    wrap: stated.wrap,
                    is_nearest: stated.is_nearest,
                    remap: Remap { backdrop: Some(color_of(backdrop).truncate()), ..Remap::NONE },
                    file: Some(file.clone().unwrap_or_else(|| package.archive.root.join(super::package::USUAL_ROOT))),
                    ..Wanted::new(Slot::Diffuse, name.unwrap_or(stated.name.trim_start_matches('/').into()))
                });
                draft
            }
        }
    }
}
