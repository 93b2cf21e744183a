//! Things to furnish a scene with. Each stands on y = 0, around the y axis.

mod chess;
mod cloth;
mod garden;
mod hare;
mod lathe;
mod masonry;
mod ornaments;
mod sculpt;
mod tableware;
#[cfg(test)]
mod tests;

use crate::geometry::Mesh;
use crate::scene::{Material, Model, Node, Piece, Reflection};
use glam::{DAffine3, Vec3};

/// A part has its material's name.
type Part = (Material, Mesh);
/// Takes the number of steps around a curve.
type Maker = fn(u32) -> Vec<Part>;

const ALL: &[(&str, Maker)] = &[
    ("apple", garden::apple),
    ("arch", masonry::arch),
    ("bottle", tableware::bottle),
    ("bowl", tableware::bowl),
    ("candle", ornaments::candle),
    ("candlestick", ornaments::candlestick),
    ("chess-bishop", chess::bishop),
    ("chess-king", chess::king),
    ("chess-knight", chess::knight),
    ("chess-pawn", chess::pawn),
    ("chess-queen", chess::queen),
    ("chess-rook", chess::rook),
    ("column", masonry::column),
    ("curtain", cloth::curtain),
    ("gem", ornaments::gem),
    ("goblet", tableware::goblet),
    ("grapes", garden::grapes),
    ("hare", hare::hare),
    ("pear", garden::pear),
    ("ring", ornaments::ring),
    ("tablecloth", cloth::tablecloth),
    ("teacup", tableware::teacup),
    ("teapot", tableware::teapot),
    ("tulip", garden::tulip),
    ("vase", ornaments::vase),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|(name, _)| *name)
}

pub fn model(name: &str, segments: Option<u32>) -> Option<Model> {
    let (_, make) = ALL.iter().find(|(known, _)| *known == name)?;
    let (mut nodes, mut pieces, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (material, mesh)) in make(segments.unwrap_or(48).clamp(8, 256)).into_iter().enumerate() {
        let mesh = Mesh { name: material.name.clone(), ..mesh }.finish();
        nodes.push(Node::new(material.name.clone(), None));
        pieces.push(Piece { node: index, ..Piece::new(mesh, index, DAffine3::IDENTITY) });
        materials.push(material);
    }
    Some(Model::still(nodes, pieces, materials))
}

fn opaque(name: &str, color: [f32; 3], roughness: f32) -> Material {
    Material { name: name.into(), reflection: Reflection::Ggx, diffuse: color.into(), roughness, ..Material::default() }
}

fn metal(name: &str, color: [f32; 3], roughness: f32) -> Material {
    Material { metallic: 1.0, ..opaque(name, color, roughness) }
}

fn clear(name: &str, tint: [f32; 3]) -> Material {
    Material { transmission: 1.0, ..opaque(name, tint, 0.0) }
}

/// One mesh of several, which all have the same attributes.
fn joined(meshes: impl IntoIterator<Item = Mesh>) -> Mesh {
    let mut whole = Mesh::default();
    for mesh in meshes {
        let first = whole.positions.len() as u32;
        whole.indices.extend(mesh.indices.iter().map(|index| first + index));
        whole.positions.extend(mesh.positions);
        whole.normals.extend(mesh.normals);
        whole.uvs.extend(mesh.uvs);
        whole.colors.extend(mesh.colors);
    }
    whole
}

/// Gives each vertex the colour of its place.
fn painted(mesh: Mesh, color: impl Fn(Vec3) -> Vec3) -> Mesh {
    let packed = |&point: &Vec3| color(point).extend(1.0).to_array().map(|value| (value * 65535.0) as u16);
    Mesh { colors: mesh.positions.iter().map(packed).collect(), ..mesh }
}
