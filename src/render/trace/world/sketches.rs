//! What a passing ray must know of each material, as `sketch.glsl` reads it, with copies of the maps that this takes.

use super::nature;
use super::tables::{Tables, floats, with_word};
use crate::render::material_data;
use crate::render::shared::{WRAP_CLAMP, WRAP_MIRROR, WRAP_REPEAT};
use crate::scene::{Alpha, Channel, Filter, Map, Material, Reflection, Scene, Slot, Texture, Wrap, linear_from_srgb};
use glam::{Mat3, UVec2, Vec3, Vec4};
use image::imageops::FilterType;
use image::{DynamicImage, GenericImageView};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// All copies together. If they would be more, the largest are shrunk.
const MOST_TEXELS: u64 = 64 << 20;

/// What a copy holds. Each multiplies the tint and the opacity, or the glow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Color {
        tints: bool,
        covers: bool,
    },
    Opacity(Channel),
    Transmission(Channel),
    /// With the bits of its factor.
    Metallic(Channel, u32),
    Glow,
}

fn veil_maps(material: &Material) -> Vec<(&Map, Role)> {
    let (is_sheet, metallic) = (nature::is_sheet(material), metallic(material));
    let role = |slot, map: &Map| match slot {
        Slot::Diffuse => {
            let covers = material.alpha != Alpha::Opaque && map.texture.image.color().has_alpha();
            (is_sheet || covers).then_some(Role::Color { tints: is_sheet, covers })
        }
        Slot::Opacity if !material.is_solid() => Some(Role::Opacity(map.channel)),
        Slot::Transmission if is_sheet => Some(Role::Transmission(map.channel)),
        Slot::Metallic if is_sheet && metallic > 0.0 => Some(Role::Metallic(map.channel, metallic.to_bits())),
        _ => None,
    };
    material.maps.iter().filter_map(|(&slot, map)| Some((map, role(slot, map)?))).collect()
}

pub fn glow_map(material: &Material) -> Option<&Map> {
    material.maps.get(&Slot::Emission).filter(|_| nature::glows(material))
}

fn metallic(material: &Material) -> f32 {
    if material.reflection == Reflection::Ggx { material_data::metallic(material) } else { 0.0 }
}

pub fn has_maps(material: &Material) -> bool {
    glow_map(material).is_some() || !veil_maps(material).is_empty()
}

#[derive(Clone, Copy)]
struct Copied {
    place: u32,
    size: UVec2,
    /// What its colours have been divided by.
    scale: f32,
}

pub struct Sketches {
    /// In the tables, for each material.
    pub places: Vec<u32>,
    /// The roots of the colours, and opacity.
    pub texels: Vec<[u8; 4]>,
    copies: FxHashMap<(*const Texture, Role), Copied>,
    most_side: u32,
    forced_filter: Option<Filter>,
}

impl Sketches {
    pub fn new(tables: &mut Tables, scene: &Scene) -> Self {
        let maps = |material| veil_maps(material).into_iter().chain(glow_map(material).map(|map| (map, Role::Glow)));
        let sizes: FxHashMap<_, _> = scene
            .materials
            .iter()
            .flat_map(maps)
            .map(|(map, role)| ((&raw const *map.texture, role), map.texture.size()))
            .collect();
        let total =
            |side| sizes.values().map(|size| size.min(UVec2::splat(side)).as_u64vec2().element_product()).sum::<u64>();
        let most_side =
            (0..=12).rev().map(|exponent| 1 << exponent).find(|&side| total(side) <= MOST_TEXELS).unwrap_or(1);
        let mut sketches = Self {
            places: Vec::new(),
            texels: vec![[255; 4]],
            copies: FxHashMap::default(),
            most_side,
            forced_filter: scene.settings.filter,
        };
        sketches.places = scene.materials.iter().map(|material| sketches.add(tables, material)).collect();
        sketches
    }

    fn add(&mut self, tables: &mut Tables, material: &Material) -> u32 {
        let (maps, first_map) = (veil_maps(material), tables.end());
        maps.iter().for_each(|&(map, role)| _ = self.add_map(tables, map, role));
        let maps_end = tables.end();
        let (glow_place, glow_scale) = glow_map(material).map_or((0, 1.0), |map| self.add_map(tables, map, Role::Glow));

        let data = material_data::of(0, material, None);
        let has_metal_map = maps.iter().any(|(_, role)| matches!(role, Role::Metallic(..)));
        let unmirrored = 1.0 - material.reflectivity.clamp(Vec3::ZERO, Vec3::ONE);
        let tint =
            material.diffuse * material.transmission * if has_metal_map { 1.0 } else { 1.0 - metallic(material) };
        let reflectance = (data.reflectance * data.specular_color.max_element()).min(1.0) * data.specular_factor;
        let is_cut_out = matches!(material.alpha, Alpha::Cutout(_));
        tables.add([
            floats((tint * unmirrored).extend(material.opacity)),
            [data.cutoff.to_bits(), reflectance.to_bits(), first_map, maps_end],
            with_word(material.emission * unmirrored * glow_scale, glow_place),
            [is_cut_out.into(), data.mask_is_shrunk as u32, data.specular_factor.to_bits(), 0],
        ])
    }

    /// Returns its place, and what its colours must be multiplied by.
    fn add_map(&mut self, tables: &mut Tables, map: &Map, role: Role) -> (u32, f32) {
        let Self { copies, texels, most_side, .. } = self;
        let copy = || copy(&map.texture, role, *most_side, texels);
        let Copied { place, size, scale } = *copies.entry((&raw const *map.texture, role)).or_insert_with(copy);
        let is_nearest = self
            .forced_filter
            .map_or(map.magnifies_nearest || map.filter == Filter::Nearest, |it| it == Filter::Nearest);
        let [across, up] = map.wrap.map(|wrap| match wrap {
            Wrap::Repeat => WRAP_REPEAT,
            Wrap::Clamp => WRAP_CLAMP,
            Wrap::Mirror => WRAP_MIRROR,
        });
        let transform = Mat3::from(map.uv_transform());
        let texels = [
            floats(transform.row(0).extend(map.uses_second_uv.into())),
            floats(transform.row(1).extend(is_nearest.into())),
            [place, size.x, size.y, across | up << 2],
        ];
        (tables.add(texels), scale)
    }

    /// Of a glow map that has been added, at its nearest texel.
    pub fn brightness(&self, map: &Map, uv: glam::Vec2) -> f32 {
        let Copied { place, size, scale } = self.copies[&(&raw const *map.texture, Role::Glow)];
        let uv = map.uv_transform().transform_point2(uv);
        let texel = (glam::Vec2::new(uv.x, 1.0 - uv.y).fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
        let [r, g, b, _] = self.texels[(place + texel.y * size.x + texel.x) as usize];
        (f32::from(r.max(g).max(b)) / 255.0).powi(2) * scale
    }
}

fn copy(texture: &Texture, role: Role, most_side: u32, texels: &mut Vec<[u8; 4]>) -> Copied {
    let size = texture.size().min(UVec2::splat(most_side));
    let shrunk = (size != texture.size()).then(|| texture.image.resize_exact(size.x, size.y, FilterType::Triangle));
    let image = shrunk.as_ref().unwrap_or(&texture.image);
    let linear: [f32; 256] = std::array::from_fn(|code| linear_from_srgb(code as f32 / 255.0));
    let floats = image.as_flat_samples_f32().map_or(&[][..], |flat| flat.samples);
    let scale =
        if role == Role::Glow { floats.iter().copied().filter(|it| it.is_finite()).fold(1.0, f32::max) } else { 1.0 };
    let texel = |index: u32| {
        let (x, y) = (index % size.x, index / size.x);
        let codes = image.get_pixel(x, y).0;
        let value = |channel: Channel| f32::from(codes[channel as usize]) / 255.0;
        let color = || match image {
            DynamicImage::ImageRgb32F(image) => Vec3::from(image[(x, y)].0),
            DynamicImage::ImageRgba32F(image) => Vec4::from(image[(x, y)].0).truncate(),
            _ => Vec3::from([0, 1, 2].map(|channel| linear[usize::from(codes[channel])])),
        };
        let (color, opacity) = match role {
            Role::Color { tints, covers } => {
                (if tints { color() } else { Vec3::ONE }, if covers { value(Channel::Alpha) } else { 1.0 })
            }
            Role::Opacity(channel) => (Vec3::ONE, value(channel)),
            Role::Transmission(channel) => (Vec3::splat(value(channel)), 1.0),
            Role::Metallic(channel, factor) => (Vec3::splat(1.0 - f32::from_bits(factor) * value(channel)), 1.0),
            Role::Glow => (color() / scale, 1.0),
        };
        color.map(f32::sqrt).extend(opacity).to_array().map(|value| (255.0 * value + 0.5) as u8)
    };
    let place = texels.len() as u32;
    texels.par_extend((0..size.x * size.y).into_par_iter().map(texel));
    Copied { place, size, scale }
}
