//! Following a shader's inputs to the values, images and primvars behind them.

use super::layers::Layers;
use super::prim::Prim;
use super::values;
use crate::import::images::Remap;
use crate::import::looks::Wanted;
use crate::scene::{Channel, Slot, Wrap};
use glam::{Affine2, DVec2, Vec2, Vec4};
use openusd::sdf::Value;

/// Of the connections in a row that are followed.
const MOST_STEPS: usize = 32;

pub enum Source {
    Value(Value),
    /// A shader, and the name of its output.
    Output(Prim, String),
}

/// An image, as a shader reads it.
pub struct Image {
    pub wanted: Wanted<'static>,
    /// The primvar of its coordinates.
    pub uv_name: Option<String>,
    /// Whether it gives a scale or a bias.
    pub is_scaled: bool,
}

/// Through the interfaces of materials and graphs, where the outermost value wins.
pub fn source(prim: &Prim, property: &str) -> Option<Source> {
    let (mut value, mut next) = (prim.value(property), prim.connection(property));
    for _ in 0..MOST_STEPS {
        let Some((path, name)) = next.as_ref().and_then(|it| it.split_property()) else { break };
        let holder = prim.other(&path);
        if holder.kind == "Shader" && name.starts_with("outputs:") {
            return Some(Source::Output(holder, name["outputs:".len()..].into()));
        }
        (value, next) = (holder.value(name).or(value), holder.connection(name));
    }
    value.map(Source::Value)
}

pub fn input(shader: &Prim, name: &str) -> Option<Source> {
    source(shader, &format!("inputs:{name}"))
}

fn value(shader: &Prim, name: &str) -> Option<Value> {
    if let Source::Value(value) = input(shader, name)? { Some(value) } else { None }
}

pub fn numbers(shader: &Prim, name: &str) -> Vec<f64> {
    value(shader, name).map(values::numbers).unwrap_or_default()
}

pub fn text(shader: &Prim, name: &str) -> Option<String> {
    values::text(value(shader, name)?)
}

pub fn id(shader: &Prim) -> String {
    shader.text("info:id").unwrap_or_default()
}

/// The name of the primvar that a shader reads, if that is what it does.
pub fn primvar(shader: &Prim) -> Option<String> {
    text(shader, "varname").or_else(|| text(shader, "geomprop"))
}

pub fn file(slot: Slot, value: Value, layers: &Layers) -> Option<Wanted<'static>> {
    let anchor = if let Value::AssetPath(asset) = &value {
        asset.resolved_path().and_then(|id| layers.file_of(id))
    } else {
        None
    };
    let file = anchor.map(Into::into);
    Some(Wanted { file, ..Wanted::new(slot, values::text(value).filter(|name| !name.is_empty())?) })
}

/// A `UsdUVTexture`, or one of MaterialX's images.
pub fn image(slot: Slot, shader: &Prim, output: &str, layers: &Layers) -> Option<Image> {
    let wrap = |names: [&str; 2]| match names.iter().find_map(|name| text(shader, name)).as_deref() {
        Some("clamp" | "black" | "constant") => Wrap::Clamp,
        Some("mirror") => Wrap::Mirror,
        _ => Wrap::Repeat,
    };
    let [scale, bias] =
        ["scale", "bias"].map(|name| numbers(shader, name).first_chunk().map(|&it| glam::DVec4::from(it).as_vec4()));
    let is_srgb = match text(shader, "sourceColorSpace").as_deref() {
        Some("raw") => Some(false),
        Some("sRGB") if slot != Slot::Normal => Some(true),
        _ => None,
    };
    let (transform, uv_name) = coordinates(shader);
    let wanted = Wanted {
        wrap: [["wrapS", "uaddressmode"], ["wrapT", "vaddressmode"]].map(wrap),
        transform: Affine2::from_scale_angle_translation(
            pair(shader, "uvtiling", 1.0),
            0.0,
            -pair(shader, "uvoffset", 0.0),
        ) * transform,
        channel: match output {
            "r" => Some(Channel::Red),
            "g" => Some(Channel::Green),
            "b" => Some(Channel::Blue),
            "a" => Some(Channel::Alpha),
            _ => None,
        },
        remap: Remap { is_srgb, scale: scale.unwrap_or(Vec4::ONE), bias: bias.unwrap_or_default(), backdrop: None },
        ..file(slot, value(shader, "file")?, layers)?
    };
    let is_scaled = (wanted.remap.scale, wanted.remap.bias) != (Vec4::ONE, Vec4::ZERO);
    Some(Image { wanted, uv_name, is_scaled })
}

fn pair(shader: &Prim, name: &str, default: f32) -> Vec2 {
    numbers(shader, name).first_chunk().map_or(Vec2::splat(default), |&it| DVec2::from(it).as_vec2())
}

/// Through any `UsdTransform2d`, to a primvar.
fn coordinates(image: &Prim) -> (Affine2, Option<String>) {
    let (mut transform, mut next) = (Affine2::IDENTITY, input(image, "st").or_else(|| input(image, "texcoord")));
    for _ in 0..MOST_STEPS {
        let Some(Source::Output(shader, _)) = next else { break };
        if !id(&shader).contains("UsdTransform2d") {
            return (transform, primvar(&shader));
        }
        let angle = numbers(&shader, "rotation").first().map_or(0.0, |degrees| degrees.to_radians() as f32);
        transform *= Affine2::from_scale_angle_translation(
            pair(&shader, "scale", 1.0),
            angle,
            pair(&shader, "translation", 0.0),
        );
        next = input(&shader, "in");
    }
    (transform, None)
}
