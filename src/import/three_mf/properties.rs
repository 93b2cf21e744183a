//! The groups of materials, colours and texture coordinates from which triangles choose.

use crate::import::xml::Element;
use crate::scene::{Wrap, linear_from_srgb};
use glam::{Vec2, Vec3, Vec4};
use std::collections::HashMap;

#[derive(Default)]
pub struct Properties {
    pub images: HashMap<u32, Image>,
    groups: HashMap<u32, Group>,
    /// The group whose members are being read.
    open: u32,
}

pub struct Image {
    pub name: String,
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
}

enum Group {
    Materials(Vec<(String, Vec4)>),
    Colors(Vec<Vec4>),
    Coordinates { image: u32, uvs: Vec<Vec2> },
    Mixtures { materials: u32, places: Vec<u32>, colors: Vec<Vec3> },
    Layers { groups: Vec<u32>, multiplies: Vec<bool>, places: Vec<Vec<u32>> },
}

/// What a corner looks like.
#[derive(Clone, Copy, Default)]
pub struct Look<'a> {
    /// Linear, with alpha. Under an image it shows through, or else it multiplies that.
    pub color: Vec4,
    /// The name of the base material, if it is just that.
    pub material: Option<&'a str>,
    pub image: Option<(u32, Vec2)>,
    pub image_multiplies: bool,
    pub lacks_layers: bool,
}

/// From `#RRGGBB` or `#RRGGBBAA`, to linear.
pub fn color(text: &str) -> Option<Vec4> {
    let digits = text.trim().strip_prefix('#')?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    let bytes = match digits.len() {
        6 => value << 8 | 0xff,
        8 => value,
        _ => return None,
    };
    let [r, g, b, alpha] = bytes.to_be_bytes().map(|byte| f32::from(byte) / 255.0);
    Some(Vec3::new(r, g, b).map(linear_from_srgb).extend(alpha))
}

fn list<T: std::str::FromStr + Default>(element: &Element, attribute: &str) -> Vec<T> {
    const MOST: usize = 64;
    let words = element.get(attribute).unwrap_or_default().split_ascii_whitespace();
    words.take(MOST).map(|word| word.parse().unwrap_or_default()).collect()
}

impl Properties {
    /// Takes a group's or a member's element, and passes over any other.
    pub fn add(&mut self, element: &Element) {
        let id = |attribute| element.parsed(attribute).unwrap_or(u32::MAX);
        let group = match element.name.as_str() {
            "basematerials" => Group::Materials(Vec::new()),
            "colorgroup" => Group::Colors(Vec::new()),
            "texture2dgroup" => Group::Coordinates { image: id("texid"), uvs: Vec::new() },
            "compositematerials" => {
                Group::Mixtures { materials: id("matid"), places: list(element, "matindices"), colors: Vec::new() }
            }
            "multiproperties" => {
                let multiplies = list::<String>(element, "blendmethods").iter().map(|it| it == "multiply").collect();
                Group::Layers { groups: list(element, "pids"), multiplies, places: Vec::new() }
            }
            "texture2d" => return drop(self.images.insert(id("id"), image(element))),
            _ => return self.add_member(element),
        };
        self.open = id("id");
        self.groups.insert(self.open, group);
    }

    fn add_member(&mut self, element: &Element) {
        let color = |attribute| element.get(attribute).and_then(color).unwrap_or(Vec4::new(0.7, 0.7, 0.7, 1.0));
        let mixture = (element.name == "composite").then(|| self.mixture(&list(element, "values")));
        match (element.name.as_str(), self.groups.get_mut(&self.open)) {
            ("base", Some(Group::Materials(all))) => {
                all.push((element.get("name").unwrap_or_default().into(), color("displaycolor")))
            }
            ("color", Some(Group::Colors(all))) => all.push(color("color")),
            ("tex2coord", Some(Group::Coordinates { uvs, .. })) => {
                uvs.push(["u", "v"].map(|it| element.parsed(it).unwrap_or(0.0)).into())
            }
            ("composite", Some(Group::Mixtures { colors, .. })) => colors.push(mixture.flatten().unwrap_or(Vec3::ONE)),
            ("multi", Some(Group::Layers { places, .. })) => places.push(list(element, "pindices")),
            _ => {}
        }
    }

    fn mixture(&self, shares: &[f32]) -> Option<Vec3> {
        let Group::Mixtures { materials, places, .. } = self.groups.get(&self.open)? else { return None };
        let mut sum = Vec4::ZERO;
        for (&place, &share) in places.iter().zip(shares) {
            sum += self.one_layer(*materials, place)?.color.with_w(1.0) * share;
        }
        Some(sum.truncate() / sum.w).filter(|color| color.is_finite())
    }

    pub fn look(&self, group: u32, place: u32) -> Option<Look<'_>> {
        let Group::Layers { groups, multiplies, places } = self.groups.get(&group)? else {
            return self.one_layer(group, place);
        };
        let places = places.get(place as usize)?;
        let layer = |level: usize| self.one_layer(groups[level], places.get(level).copied().unwrap_or(0));
        let mut look = layer(groups.first().map(|_| 0)?)?;
        for level in 1..groups.len() {
            let (upper, multiplies) = (layer(level)?, multiplies.get(level - 1) == Some(&true));
            look.material = None;
            match upper.image {
                _ if look.image.is_some() => look.lacks_layers = true,
                Some(image) => (look.image, look.image_multiplies) = (Some(image), multiplies),
                None if multiplies => look.color *= upper.color,
                None => look.color = look.color.lerp(upper.color, upper.color.w),
            }
        }
        Some(look)
    }

    pub fn is_layered(&self, group: u32) -> bool {
        matches!(self.groups.get(&group), Some(Group::Layers { .. }))
    }

    fn one_layer(&self, group: u32, place: u32) -> Option<Look<'_>> {
        let (place, plain) = (place as usize, Look { color: Vec4::ONE, ..Look::default() });
        Some(match self.groups.get(&group)? {
            Group::Materials(all) => {
                all.get(place).map(|(name, color)| Look { color: *color, material: Some(name), ..plain })?
            }
            Group::Colors(all) => Look { color: *all.get(place)?, ..plain },
            Group::Coordinates { image, uvs } => Look { image: Some((*image, *uvs.get(place)?)), ..plain },
            Group::Mixtures { colors, .. } => Look { color: colors.get(place)?.extend(1.0), ..plain },
            Group::Layers { .. } => return None,
        })
    }
}

fn image(element: &Element) -> Image {
    let wrap = |attribute| match element.get(attribute) {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    };
    Image {
        name: element.get("path").unwrap_or_default().into(),
        wrap: ["tilestyleu", "tilestylev"].map(wrap),
        is_nearest: element.get("filter") == Some("nearest"),
    }
}
