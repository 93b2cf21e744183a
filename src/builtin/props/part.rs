//! What props are made of: plain materials, and meshes that are joined.

use crate::geometry::Mesh;
use crate::scene::{Material, Reflection};

/// A part has its material's name.
pub type Part = (Material, Mesh);

pub fn opaque(name: &str, color: [f32; 3], roughness: f32) -> Material {
    Material { name: name.into(), reflection: Reflection::Ggx, diffuse: color.into(), roughness, ..Material::default() }
}

pub fn metal(name: &str, color: [f32; 3], roughness: f32) -> Material {
    Material { metallic: 1.0, ..opaque(name, color, roughness) }
}

pub fn clear(name: &str, tint: [f32; 3]) -> Material {
    Material { transmission: 1.0, ..opaque(name, tint, 0.0) }
}

/// One mesh of several, which all have the same attributes.
pub fn joined(meshes: impl IntoIterator<Item = Mesh>) -> Mesh {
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
