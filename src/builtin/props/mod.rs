//! Things to furnish a scene with. Each stands on y = 0, around the y axis.

mod chess;
mod cloth;
mod garden;
mod hare;
mod lathe;
mod masonry;
mod ornaments;
mod part;
mod sculpt;
mod tableware;
#[cfg(test)]
mod tests;

use crate::geometry::Mesh;
use crate::scene::{Model, Node, Piece};
use glam::DAffine3;
use part::Part;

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
