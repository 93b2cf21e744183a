//! From a material's connection to the image that it stands for.

use super::values::matrix;
use crate::import::checked::Notes;
use crate::import::looks::Wanted;
use crate::scene::{Slot, Wrap};
use glam::Affine2;
use std::collections::HashMap;
use ufbx::{MaterialMap, Texture, WrapMode};

pub struct Textures<'a> {
    /// By the last parts of their names. An exporter embeds an image once, perhaps with no texture that uses it.
    embedded: HashMap<String, &'a [u8]>,
}

/// The relative one, if there is one.
pub fn file_name(texture: &Texture) -> String {
    let names = [&texture.raw_relative_filename, &texture.raw_absolute_filename, &texture.raw_filename];
    names
        .into_iter()
        .find(|name| !name.is_empty())
        .map_or(String::new(), |name| crate::import::text::decode(name).0.into())
}

fn last_part(name: &str) -> String {
    name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase()
}

impl<'a> Textures<'a> {
    pub fn new(scene: &'a ufbx::Scene) -> Self {
        let videos = scene.videos.iter().filter(|video| !video.content.is_empty());
        Self { embedded: videos.map(|video| (last_part(&video.filename), &video.content[..])).collect() }
    }

    /// `second_set` is the name of the second set of coordinates of the material's meshes.
    pub fn wanted(
        &self,
        slot: Slot,
        map: &'a MaterialMap,
        second_set: Option<&str>,
        notes: &mut Notes,
    ) -> Option<Wanted<'a>> {
        let connected = map.texture.as_ref().filter(|_| map.texture_enabled)?;
        let Some(texture) = connected.file_textures.first() else {
            notes.warn("a procedural texture is not drawn", format_args!("`{}`; bake it", connected.element.name));
            return None;
        };
        if connected.file_textures.len() > 1 {
            notes.warn("only the lowest layer of a layered texture is drawn", &connected.element.name);
        }
        let (name, own) = (file_name(texture), Some(&texture.content[..]).filter(|content| !content.is_empty()));
        let embedded = own.or_else(|| self.embedded.get(&last_part(&name)).copied());
        if name.is_empty() && embedded.is_none() {
            return None;
        }
        let placing = matrix(texture.texture_to_uv);
        let [across, up, offset] =
            [placing.x_axis, placing.y_axis, placing.translation].map(|it| it.truncate().as_vec2());
        let transform = Affine2::from_cols(across, up, offset);
        Some(Wanted {
            embedded: embedded.map(Into::into),
            wrap: [texture.wrap_u, texture.wrap_v]
                .map(|mode| if mode == WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat }),
            transform: if transform.matrix2.determinant() == 0.0 { Affine2::IDENTITY } else { transform },
            uses_second_uv: second_set == Some(&texture.uv_set),
            ..Wanted::new(slot, if name.is_empty() { format!("image {}", texture.element.typed_id) } else { name })
        })
    }
}
