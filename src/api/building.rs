//! A scene from a program's own meshes.

use super::checks::{AMOUNT, within, wrong};
use super::scene::Scene;
use crate::error::printable;
use crate::geometry::normals::{self, Smoothing};
use crate::names::name_or;
use crate::scene::{self, Alpha, Map, Model, Piece, Reflection, Slot, Transform};
use crate::{Result, document, geometry, limits};
use glam::{DAffine3, DMat4, DVec4, Vec3};
use image::RgbaImage;
use std::collections::HashMap;
use std::sync::Arc;

/// Triangles with one material. Each list after `triangles` is empty, or has a value for each position.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// Of its part.
    pub name: String,
    /// Before `transform`.
    pub positions: Vec<[f32; 3]>,
    /// Indices of positions, counter-clockwise as seen from the front.
    pub triangles: Vec<[u32; 3]>,
    /// With none, faces that meet at less than 60° are smoothed.
    pub normals: Vec<[f32; 3]>,
    /// Texture coordinates, with (0, 0) at an image's bottom left.
    pub uvs: Vec<[f32; 2]>,
    /// Linear, with alpha, from 0 to 1. They multiply the material's colour.
    pub colors: Vec<[f32; 4]>,
    /// Into the world, by rows.
    pub transform: [[f64; 4]; 4],
    /// A pale grey plastic by default.
    pub material: Material,
}

/// A metallic-roughness material, as glTF's. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The base colour; 0.8 by default.
    pub color: [f32; 3],
    /// Multiplies `color`, and its alpha `opacity`. It is in sRGB, and repeats.
    pub color_map: Option<Texture>,
    /// In tangent space, with green up.
    pub normal_map: Option<Texture>,
    /// From 0, the default, to 1.
    pub metallic: f32,
    /// From 0 to 1; 0.5 by default.
    pub roughness: f32,
    /// The light that it gives off.
    pub emission: [f32; 3],
    /// From 0 to 1, the default.
    pub opacity: f32,
    /// With this, it is cut out where its opacity is lower, and solid elsewhere.
    pub cutoff: Option<f32>,
    /// How much of it is glass, from 0, the default, to 1.
    pub transmission: f32,
    /// The index of refraction; 1.5 by default.
    pub ior: f32,
    /// Whether its back shows, as it does by default.
    pub two_sided: bool,
}

/// An image for a material. Its clones share the texels.
#[derive(Clone)]
pub struct Texture(Arc<RgbaImage>);

/// Each image once, however many materials have it.
type Textures = HashMap<*const RgbaImage, Arc<scene::Texture>>;

impl Scene {
    /// Puts meshes in the studio, each as a part. A mask gives the first one the number 1.
    pub fn from_meshes(meshes: &[Mesh]) -> Result<Self> {
        if meshes.is_empty() {
            return Err(wrong("a scene needs a mesh"));
        }
        let (mut model, mut textures, mut last_material) = (Model::default(), Textures::new(), None);
        for (index, mesh) in meshes.iter().enumerate() {
            let name = name_or(Some(&mesh.name), "mesh", index);
            mesh.check().map_err(|cause| wrong(format!("in `{}`, {cause}", printable(&name))))?;
            if last_material != Some(&mesh.material) {
                model.materials.push(mesh.material.in_scene(&name, &mut textures));
                last_material = Some(&mesh.material);
            }
            let piece = Piece::new(mesh.in_scene(&name), model.materials.len() - 1, DAffine3::IDENTITY);
            let transform = Transform::Matrix(DAffine3::from_mat4(mesh.matrix()));
            let node = model.add_node(name, None, transform).map_err(wrong)?;
            model.pieces.push(Piece { node, ..piece });
        }
        document::from_model("meshes".as_ref(), model).map(Self::of)
    }
}

impl Mesh {
    /// One with no name, that stays where it is. [`Scene::from_meshes`] checks it.
    pub fn new(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Self {
        Self {
            name: String::new(),
            positions: positions.into(),
            triangles: triangles.into(),
            normals: Vec::new(),
            uvs: Vec::new(),
            colors: Vec::new(),
            transform: DMat4::IDENTITY.to_cols_array_2d(),
            material: Material::default(),
        }
    }

    fn matrix(&self) -> DMat4 {
        DMat4::from_cols_array_2d(&self.transform).transpose()
    }

    fn check(&self) -> Result<()> {
        let (count, most) = (self.positions.len(), limits::COORDINATE);
        within("the count of triangles", [self.triangles.len() as u64], 1..=limits::TRIANGLES)?;
        within("the count of positions", [count as u64], 1..=limits::VERTICES)?;
        within("each index", self.triangles.iter().flatten().map(|&index| index as usize), 0..=count - 1)?;
        for (name, length) in [("normals", self.normals.len()), ("uvs", self.uvs.len()), ("colors", self.colors.len())]
        {
            if length != 0 && length != count {
                return Err(wrong(format!("there are {length} {name} for {count} positions")));
            }
        }
        within("each position", self.positions.iter().flatten(), &-most..=&most)?;
        within("each normal", self.normals.iter().flatten(), &-most..=&most)?;
        within("each texture coordinate", self.uvs.iter().flatten(), &-most..=&most)?;
        within("each colour", self.colors.iter().flatten(), &0.0..=&1.0)?;
        within("the transform", self.transform.iter().flatten().map(|&value| value as f32), -most..=most)?;
        if self.matrix().row(3) != DVec4::W {
            return Err(wrong("the transform's last row must be 0, 0, 0, 1; it may be given by columns"));
        }
        if self.uvs.is_empty() && (self.material.color_map.is_some() || self.material.normal_map.is_some()) {
            return Err(wrong("the material's maps need uvs"));
        }
        self.material.check()
    }

    fn in_scene(&self, name: &str) -> Arc<geometry::Mesh> {
        let mut mesh = geometry::Mesh {
            name: name.into(),
            positions: bytemuck::cast_slice(&self.positions).to_vec(),
            normals: bytemuck::cast_slice(&self.normals).to_vec(),
            uvs: bytemuck::cast_slice(&self.uvs).to_vec(),
            colors: self.colors.iter().map(|color| color.map(|value| (value * 65535.0).round() as u16)).collect(),
            indices: self.triangles.as_flattened().into(),
            ..Default::default()
        };
        normals::fill(&mut mesh, Smoothing::BelowDegrees(60.0));
        mesh.finish()
    }
}

impl Default for Material {
    fn default() -> Self {
        Self {
            color: [0.8; 3],
            color_map: None,
            normal_map: None,
            metallic: 0.0,
            roughness: 0.5,
            emission: [0.0; 3],
            opacity: 1.0,
            cutoff: None,
            transmission: 0.0,
            ior: 1.5,
            two_sided: true,
        }
    }
}

impl Material {
    fn check(&self) -> Result<()> {
        within("the colour and the emission", self.color.into_iter().chain(self.emission), AMOUNT)?;
        within("ior", [self.ior], 1.0..=scene::Material::GREATEST_IOR)?;
        within("cutoff", self.cutoff, 0.0..=1.0)?;
        let shares = [self.metallic, self.roughness, self.opacity, self.transmission];
        within("metallic, roughness, opacity and transmission", shares, 0.0..=1.0)
    }

    fn in_scene(&self, name: &str, textures: &mut Textures) -> scene::Material {
        let mut material = scene::Material {
            name: name.into(),
            reflection: Reflection::Ggx,
            diffuse: Vec3::from(self.color),
            emission: Vec3::from(self.emission),
            metallic: self.metallic,
            roughness: self.roughness,
            opacity: self.opacity,
            transmission: self.transmission,
            ior: self.ior,
            two_sided: self.two_sided,
            ..Default::default()
        };
        for (slot, texture) in [(Slot::Diffuse, &self.color_map), (Slot::Normal, &self.normal_map)] {
            let Some(Texture(image)) = texture else { continue };
            // A copy for this scene, which marks on it the texels that its own meshes use.
            let copy = || Arc::new(scene::Texture::new(name, (**image).clone().into()));
            material.maps.insert(slot, Map::new(textures.entry(Arc::as_ptr(image)).or_insert_with(copy).clone()));
        }
        material.infer_alpha();
        material.alpha = self.cutoff.map_or(material.alpha, Alpha::Cutout);
        material
    }
}

impl Texture {
    /// From rows of red, green, blue and straight alpha, from the top down.
    pub fn from_rgba8(width: u32, height: u32, texels: &[u8]) -> Result<Self> {
        within("a texture's sides", [width, height], 1..=limits::IMAGE_SIDE)?;
        let needed = 4 * u64::from(width) * u64::from(height);
        if texels.len() as u64 != needed {
            return Err(wrong(format!("a texture of {width}x{height} needs {needed} bytes, not {}", texels.len())));
        }
        Ok(Self(RgbaImage::from_raw(width, height, texels.into()).expect("its length is checked").into()))
    }
}

/// One equals only itself and its clones.
impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for Texture {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Texture({}x{})", self.0.width(), self.0.height())
    }
}
