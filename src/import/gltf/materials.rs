//! Metallic-roughness materials, with their textures and samplers.

use super::buffers::{self, Buffers};
use super::checked::{Checked, item};
use crate::import::Loader;
use crate::import::images::Request;
use crate::scene::{Alpha, Channel, Filter, Map, Material, Reflection, Slot, Wrap};
use glam::{Affine2, Vec2, Vec3};
use gltf::json::extensions::texture::TextureTransform;
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, MinFilter, WrappingMode};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Root};
use std::path::Path;

/// One material's use of a texture.
struct TextureUse {
    slot: Slot,
    texture: usize,
    uv_set: u32,
    transform: Option<TextureTransform>,
    channel: Channel,
    strength: f32,
}

impl TextureUse {
    fn uv_set(&self) -> u32 {
        self.transform.as_ref().and_then(|it| it.tex_coord).unwrap_or(self.uv_set)
    }
}

/// The numbers of the `TEXCOORD` sets that a material's maps need as a mesh's first and second coordinates.
pub type UvSets = [Option<u32>; 2];

fn uv_sets(uses: &[TextureUse]) -> UvSets {
    let first = uses.first().map(TextureUse::uv_set);
    [first, uses.iter().map(TextureUse::uv_set).find(|&set| Some(set) != first)]
}

pub fn read(loader: &mut Loader, path: &Path, root: &Root, buffers: &Buffers) -> Checked<(Vec<Material>, Vec<UvSets>)> {
    let sets: Vec<_> = root.materials.iter().map(|source| uv_sets(&texture_uses(source))).collect();
    let mut materials: Vec<_> =
        root.materials.iter().enumerate().map(|(index, source)| values(index, source)).collect();
    let inline: Vec<_> = root
        .images
        .iter()
        .map(|image| image.uri.as_deref().and_then(buffers::data_uri).map(Result::unwrap_or_default))
        .collect();
    let (mut uses, mut requests) = (Vec::new(), Vec::new());
    for (owner, source) in root.materials.iter().enumerate() {
        for used in texture_uses(source) {
            if !sets[owner].contains(&Some(used.uv_set())) {
                let advice = format_args!("`{}`; bake its maps onto two", materials[owner].name);
                loader.report.warn(
                    (path, None),
                    "a material's third set of coordinates is replaced by its first",
                    advice,
                );
            }
            let texture = item(&root.textures, used.texture, "texture")?;
            let in_extension = |name| super::json::index(&texture.extensions.as_ref()?.others.get(name)?["source"]);
            // Beside a plain image, KTX2 is a copy that has lost more.
            let plain = Some(texture.source.value()).filter(|&index| index < root.images.len());
            let index =
                in_extension("EXT_texture_webp").or(plain).or(in_extension("KHR_texture_basisu")).unwrap_or(usize::MAX);
            let Some(image) = root.images.get(index) else {
                loader.report.warn((path, None), "a texture has no image that can be read", used.texture);
                continue;
            };
            let in_view = image.buffer_view.map(|view| buffers.view(view.value())).transpose()?.map(|(bytes, _)| bytes);
            let embedded = in_view.or(inline[index].as_deref());
            let name = image
                .uri
                .as_deref()
                .filter(|_| embedded.is_none())
                .map_or_else(|| format!("image {index}"), buffers::file_name);
            requests.push(Request {
                name,
                embedded,
                file: path,
                line: None,
                material: materials[owner].name.clone(),
                slot: Some(used.slot),
                is_alpha_stated: true,
            });
            uses.push((owner, used, texture.sampler.and_then(|sampler| root.samplers.get(sampler.value()))));
        }
    }
    for ((owner, used, sampler), texture) in uses.into_iter().zip(loader.textures(&requests, path)) {
        match texture {
            Some(texture) => {
                let plain = Map { uses_second_uv: sets[owner][1] == Some(used.uv_set()), ..Map::new(texture) };
                materials[owner].maps.insert(used.slot, map(&used, sampler, plain));
            }
            // These factors are 1 only to let the map through. Alone they would glow, or turn all to metal.
            None if used.slot == Slot::Emission => materials[owner].emission = Vec3::ZERO,
            None if used.slot == Slot::Metallic => materials[owner].metallic = 0.0,
            None => {}
        }
    }
    Ok((materials, sets))
}

fn values(index: usize, source: &json::Material) -> Material {
    let (pbr, extensions) = (&source.pbr_metallic_roughness, source.extensions.clone().unwrap_or_default());
    let [r, g, b, opacity] = pbr.base_color_factor.0.map(|value| value.clamp(0.0, 1.0));
    let alpha = match source.alpha_mode {
        Valid(AlphaMode::Mask) => Alpha::Cutout(source.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0)),
        Valid(AlphaMode::Blend) => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    Material {
        name: source.name.clone().unwrap_or_else(|| format!("material {index}")),
        reflection: if extensions.unlit.is_some() { Reflection::Unlit } else { Reflection::Ggx },
        diffuse: Vec3::new(r, g, b),
        opacity: if alpha == Alpha::Opaque { 1.0 } else { opacity },
        alpha,
        two_sided: source.double_sided,
        metallic: pbr.metallic_factor.0.clamp(0.0, 1.0),
        roughness: pbr.roughness_factor.0.clamp(0.0, 1.0),
        emission: (Vec3::from(source.emissive_factor.0)
            * extensions.emissive_strength.map_or(1.0, |it| it.emissive_strength.0))
        .clamp(Vec3::ZERO, Vec3::splat(1e9)),
        transmission: extensions.transmission.map_or(0.0, |it| it.transmission_factor.0.clamp(0.0, 1.0)),
        ior: match extensions.ior.map_or(1.5, |it| it.ior.0) {
            // The specification's way to write infinity.
            0.0 => Material::GREATEST_IOR,
            ior => ior.clamp(1.0, Material::GREATEST_IOR),
        },
        ..Material::default()
    }
}

fn texture_uses(source: &json::Material) -> Vec<TextureUse> {
    let pbr = &source.pbr_metallic_roughness;
    let plain = |slot, channel, info: &Option<Info>| {
        let info = info.as_ref()?;
        let transform = info.extensions.as_ref().and_then(|it| it.texture_transform.clone());
        Some(TextureUse {
            slot,
            texture: info.index.value(),
            uv_set: info.tex_coord,
            transform,
            channel,
            strength: 1.0,
        })
    };
    // The crate leaves the transform of these two as JSON.
    let scaled =
        |slot, texture: json::Index<json::Texture>, uv_set, strength, others: Option<&serde_json::Map<_, _>>| {
            let transform = others.and_then(|it| serde_json::from_value(it.get("KHR_texture_transform")?.clone()).ok());
            TextureUse { slot, texture: texture.value(), uv_set, transform, channel: Channel::Red, strength }
        };
    let uses = [
        plain(Slot::Diffuse, Channel::Red, &pbr.base_color_texture),
        plain(Slot::Roughness, Channel::Green, &pbr.metallic_roughness_texture),
        plain(Slot::Metallic, Channel::Blue, &pbr.metallic_roughness_texture),
        plain(Slot::Emission, Channel::Red, &source.emissive_texture),
        source.normal_texture.as_ref().map(|it| {
            scaled(Slot::Normal, it.index, it.tex_coord, it.scale, it.extensions.as_ref().map(|it| &it.others))
        }),
        source.occlusion_texture.as_ref().map(|it| {
            scaled(Slot::Occlusion, it.index, it.tex_coord, it.strength.0, it.extensions.as_ref().map(|it| &it.others))
        }),
    ];
    uses.into_iter().flatten().collect()
}

fn map(used: &TextureUse, sampler: Option<&json::texture::Sampler>, plain: Map) -> Map {
    // glTF's transform acts where v runs down, and turns counter-clockwise as the image is seen.
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let transform = used.transform.as_ref().map_or(Affine2::IDENTITY, |it| {
        flip * Affine2::from_scale_angle_translation(it.scale.0.into(), -it.rotation.0, it.offset.0.into()) * flip
    });
    let wrap = |mode| match mode {
        Valid(WrappingMode::ClampToEdge) => Wrap::Clamp,
        Valid(WrappingMode::MirroredRepeat) => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    let magnifies_nearest = sampler.is_some_and(|it| it.mag_filter == Some(Valid(MagFilter::Nearest)));
    let minify = sampler.and_then(|it| if let Some(Valid(filter)) = it.min_filter { Some(filter) } else { None });
    Map {
        wrap: sampler.map_or(plain.wrap, |it| [wrap(it.wrap_s), wrap(it.wrap_t)]),
        filter: match minify {
            Some(MinFilter::Nearest | MinFilter::Linear) => Filter::Bilinear,
            // What anisotropy makes of nearest texels is up to the driver.
            _ if magnifies_nearest => Filter::Trilinear,
            _ => Filter::Anisotropic,
        },
        magnifies_nearest,
        minifies_nearest: match minify {
            Some(MinFilter::Nearest) => true,
            // Beside a linear magnification these are an exporter's default, and nobody's wish.
            Some(MinFilter::NearestMipmapNearest | MinFilter::NearestMipmapLinear) => magnifies_nearest,
            _ => false,
        },
        transform,
        channel: used.channel,
        strength: used.strength,
        ..plain
    }
}
