//! Each object's table, and its vertices, as `objects.glsl` reads them.

use super::members::{Member, Space};
use super::tables::{Tables, Texel, floats, rows};
use crate::render::meshes::packed;
use crate::render::raster::surfaces::projector;
use crate::render::shared::*;
use crate::scene::{Material, Object};
use glam::{Affine3A, Vec2, Vec4};
use rustc_hash::FxHashMap;

/// With room for the objects, which come first.
pub fn new_tables(object_count: usize) -> Tables {
    Tables(vec![[0; 4]; 1 + object_count * OBJECT_TEXELS as usize])
}

/// `sketches` has a place for each material, and `first_emitters` one for each member.
pub fn fill(
    tables: &mut Tables,
    members: &[Member],
    (materials, space): (&[Material], Space),
    sketches: &[u32],
    first_emitters: &[u32],
) {
    let (mut runs, mut positions) = (FxHashMap::default(), FxHashMap::default());
    for (number, member) in members.iter().enumerate() {
        let object = member.object;
        let runs = *runs.entry(object.shape()).or_insert_with(|| add_runs(tables, object));
        let add_positions = || tables.add(object.positions().iter().map(|position| floats(position.extend(1.0))));
        let positions = match object.projection {
            Some(_) => *positions.entry(object.shape()).or_insert_with(add_positions),
            None => 0,
        };
        let unit_in_world = (space.unit / member.local.unit) as f32;
        let sides = glowing_sides(object, &materials[object.material]);
        let (proxy, ray) = projector(object);
        let texels = [
            &[runs][..],
            &rows(member.tree_from_local.as_affine3a()),
            &rows(member.local_from_tree()),
            &[[first_emitters[number], sketches[object.material], unit_in_world.to_bits(), sides]],
            &[[proxy, ray, positions, 0]],
            &rows(object.projection.map_or(Affine3A::IDENTITY, |projection| projection.proxy_from_object)),
        ];
        tables.0[1 + number * OBJECT_TEXELS as usize..][..OBJECT_TEXELS as usize].copy_from_slice(&texels.concat());
    }
}

/// As its triangles are wound in the tree's space.
pub fn front_side(object: &Object) -> u32 {
    if object.is_mirrored() { SIDE_CLOCKWISE } else { SIDE_COUNTER_CLOCKWISE }
}

/// Those that are drawn.
pub fn glowing_sides(object: &Object, material: &Material) -> u32 {
    if object.shows_backs(material) { SIDE_CLOCKWISE | SIDE_COUNTER_CLOCKWISE } else { front_side(object) }
}

fn add_runs(tables: &mut Tables, object: &Object) -> Texel {
    let (mesh, tangents) = (&object.mesh, packed(object.tangents()));
    let uvs = |vertex: usize| {
        let [first, second] = [&mesh.uvs, &mesh.second_uvs].map(|uvs| uvs.get(vertex).copied().unwrap_or(Vec2::ZERO));
        floats(Vec4::new(first.x, first.y, second.x, second.y))
    };
    let tangent_and_color = |vertex: usize| {
        let tangent: [u16; 4] = bytemuck::cast(tangents.get(vertex).copied().unwrap_or_default());
        bytemuck::cast([tangent, mesh.colors.get(vertex).copied().unwrap_or([u16::MAX; 4])])
    };
    let vertices = 0..mesh.positions.len();
    [
        tables.add(mesh.triangles().iter().map(|&[a, b, c]| [a, b, c, 0])),
        tables.add(object.normals().iter().map(|normal| floats(normal.extend(0.0)))),
        if mesh.uvs.is_empty() && mesh.second_uvs.is_empty() { 0 } else { tables.add(vertices.clone().map(uvs)) },
        if tangents.is_empty() && mesh.colors.is_empty() { 0 } else { tables.add(vertices.map(tangent_and_color)) },
    ]
}
