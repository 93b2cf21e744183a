//! Materials, with the images of their maps.

use super::buffers::{self, Buffers};
use super::json::{self, Raw};
use super::maps::{Needs, texture_uses};
use super::{material_values, variants};
use crate::import::Loader;
use crate::import::checked::{Checked, Notes};
use crate::import::images::{Request, role};
use crate::import::looks::do_without;
use crate::scene::{Map, Material};
use gltf::json::{Root, Texture};
use std::path::Path;

pub fn read(
    loader: &mut Loader,
    path: &Path,
    root: &Root,
    raw: &Raw,
    buffers: &Buffers,
) -> Checked<(Vec<Material>, Vec<Needs>)> {
    let inline: Vec<_> = root
        .images
        .iter()
        .map(|image| image.uri.as_deref().and_then(buffers::data_uri).map(Result::unwrap_or_default))
        .collect();
    let has_variants = raw.extensions[variants::EXTENSION].is_object();
    let notes = &mut Notes::new(&mut loader.report, path);
    let (mut materials, mut all_needs, mut uses, mut requests) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (owner, source) in raw.materials.iter().enumerate() {
        let (mut material, own_uses) = (material_values::read(owner, source, notes), texture_uses(source));
        let needs = Needs::of(source, &own_uses, has_variants);
        for used in own_uses {
            if !needs.uv_sets.contains(&Some(used.uv_set)) {
                let advice = format_args!("`{}`; bake its maps onto two", material.name);
                notes.warn("a material's third set of coordinates is replaced by its first", advice);
            }
            let texture = used.texture.and_then(|index| root.textures.get(index));
            let Some((texture, index)) = texture.and_then(|it| Some((it, image_of(it, root.images.len())?))) else {
                let detail = format_args!("the {} map of `{}`", role(Some(used.slot)), material.name);
                notes.warn("a texture has no image that can be read", detail);
                do_without(&mut material, used.slot);
                continue;
            };
            let image = &root.images[index];
            let in_view = image.buffer_view.map(|view| buffers.view(view.value())).transpose()?.map(|(bytes, _)| bytes);
            let embedded = in_view.or(inline[index].as_deref());
            let uri = image.uri.as_deref().filter(|_| embedded.is_none());
            requests.push(Request {
                name: uri.map_or_else(|| format!("image {index}"), buffers::file_name),
                embedded,
                file: path,
                line: None,
                material: material.name.clone(),
                slot: Some(used.slot),
                is_alpha_stated: true,
            });
            uses.push((owner, used, texture.sampler.and_then(|sampler| root.samplers.get(sampler.value()))));
        }
        materials.push(material);
        all_needs.push(needs);
    }
    for ((owner, used, sampler), texture) in uses.into_iter().zip(loader.textures(&requests, path)) {
        match texture {
            Some(texture) => {
                let uses_second_uv = all_needs[owner].uv_sets[1] == Some(used.uv_set);
                materials[owner].maps.insert(used.slot, used.map(sampler, Map { uses_second_uv, ..Map::new(texture) }));
            }
            None => do_without(&mut materials[owner], used.slot),
        }
    }
    Ok((materials, all_needs))
}

fn image_of(texture: &Texture, image_count: usize) -> Option<usize> {
    let in_extension = |name| json::index(&texture.extensions.as_ref()?.others.get(name)?["source"]);
    // Beside a plain image, KTX2 is a copy that has lost more.
    let plain = Some(texture.source.value()).filter(|&index| index < image_count);
    in_extension("EXT_texture_webp").or(plain).or(in_extension("KHR_texture_basisu")).filter(|&it| it < image_count)
}
