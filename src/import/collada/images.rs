//! From an effect's `texture` to an image, through samplers and surfaces or straight.

use super::document::{Document, Ref, number};
use crate::import::looks::Wanted;
use crate::import::xml::Element;
use crate::scene::{Slot, Wrap};
use glam::{Affine2, Vec2};

/// `None` for one that is embedded. Percent escapes are left to the search, since many exporters write none.
pub fn file_name(image: &Element) -> Option<String> {
    let source = image.at("init_from")?;
    let url = source.at("ref").unwrap_or(source).text();
    let path = url.strip_prefix("file://").or(url.strip_prefix("file:")).unwrap_or(url);
    let has_drive = path.get(2..3) == Some(":") && path.starts_with('/');
    Some(path[usize::from(has_drive)..].to_owned()).filter(|path| !path.is_empty())
}

fn embedded(image: &Element) -> Option<Vec<u8>> {
    let digits = image.at("data").or(image.at("init_from/hex"))?.text().chars().filter_map(|it| it.to_digit(16));
    let digits: Vec<_> = digits.map(|digit| digit as u8).collect();
    Some(digits.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect())
}

pub fn wanted<'a>(slot: Slot, texture: Ref<'a>, effect: Ref<'a>, document: &Document<'a>) -> Option<Wanted<'static>> {
    let parameter = |sid: &str| effect.descendants().find(|it| it.name == "newparam" && it.get("sid") == Some(sid));
    let stated = texture.get("texture")?;
    let sampler = parameter(stated).and_then(|it| it.at("sampler2D"));
    let by_surface =
        || document.find("image", parameter(sampler?.at("source")?.text())?.at("surface/init_from")?.text());
    let by_instance = || document.follow(sampler?.at("instance_image")?, "url", "image");
    let by_source = || document.find("image", sampler?.at("source")?.text());
    let image = by_surface().or_else(by_instance).or_else(by_source).or_else(|| document.find("image", stated))?;

    let setting = |name| sampler.and_then(|sampler| sampler.at(name)).map(Element::text);
    let wrap = |name| match setting(name) {
        Some("MIRROR") => Wrap::Mirror,
        Some("CLAMP" | "BORDER") => Wrap::Clamp,
        _ => Wrap::Repeat,
    };
    // Maya's and 3ds Max's exporters add these.
    let pair =
        |names: [&str; 2], default| Vec2::from(names.map(|name| number(texture.find(name)).unwrap_or(default) as f32));
    let (scale, offset) = (pair(["repeatU", "repeatV"], 1.0), pair(["offsetU", "offsetV"], 0.0));
    let embedded = embedded(image);
    let name = file_name(image).or_else(|| embedded.as_ref().and(image.get("id")).map(Into::into))?;
    Some(Wanted {
        embedded: embedded.map(Into::into),
        wrap: ["wrap_s", "wrap_t"].map(wrap),
        is_nearest: setting("magfilter") == Some("NEAREST"),
        transform: Affine2::from_scale_angle_translation(scale, 0.0, offset),
        ..Wanted::new(slot, name)
    })
}
