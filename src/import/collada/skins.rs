//! Skins, which stand as the scene's joints do.

use super::document::{Document, Ref, indices, matrix, numbers};
use super::sources::{Source, element_of};
use crate::geometry::{Influence, Lists};
use crate::import::xml::Element;
use glam::DAffine3;

pub struct Binding<'a> {
    pub world_from_mesh: DAffine3,
    /// Each joint's name, and its matrix from the mesh's coordinates.
    pub joints: Vec<(&'a str, DAffine3)>,
    /// For each of the mesh's positions.
    pub influences: Lists<Influence>,
}

fn input<'a>(holder: Option<Ref<'a>>, semantic: &str) -> Option<Ref<'a>> {
    holder?.children.iter().find(|input| input.get("semantic") == Some(semantic))
}

impl<'a> Binding<'a> {
    pub fn read(skin: Ref<'a>, document: &Document<'a>) -> Self {
        let world_from_mesh = skin.at("bind_shape_matrix").and_then(|it| matrix(&numbers(it))).unwrap_or_default();
        let source = |semantic| element_of(input(skin.at("joints"), semantic)?, skin, document);
        let names =
            source("JOINT").and_then(|it| it.at("Name_array").or(it.at("IDREF_array")).or(it.at("SIDREF_array")));
        let matrices = source("INV_BIND_MATRIX").and_then(|it| it.at("float_array")).map(numbers).unwrap_or_default();
        let matrices = matrices.chunks_exact(16).map(|it| matrix(it).unwrap_or_default() * world_from_mesh);
        let joints: Vec<_> = names.map_or("", Element::text).split_ascii_whitespace().zip(matrices).collect();
        Self { influences: influences(skin, joints.len(), document).unwrap_or_default(), world_from_mesh, joints }
    }
}

fn influences<'a>(skin: Ref<'a>, joint_count: usize, document: &Document<'a>) -> Option<Lists<Influence>> {
    let table = skin.at("vertex_weights")?;
    let offset = |input: Ref| usize::from(input.parsed::<u8>("offset").unwrap_or(0));
    let (joints, weights) = (input(Some(table), "JOINT")?, input(Some(table), "WEIGHT")?);
    let values = Source::read(element_of(weights, skin, document)?, document);
    let pairs: Vec<_> = indices(table.at("v")?).collect();
    let mut pairs = pairs.chunks_exact(table.all("input").chain([joints, weights]).map(offset).max()? + 1);
    let mut lists = Lists::default();
    for count in indices(table.at("vcount")?) {
        let influence = |pair: &[u32]| {
            let (joint, row) = (pair[offset(joints)], pair[offset(weights)] as usize);
            let weight = || values.row::<1>(row, 0.0)[0] as f32;
            ((joint as usize) < joint_count && row < values.count).then(|| Influence { joint, weight: weight() })
        };
        lists.push(&pairs.by_ref().take(count as usize).filter_map(influence).collect::<Vec<_>>());
    }
    Some(lists)
}
