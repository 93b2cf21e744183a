//! What every model reader returns.

use super::sniff::{self, Format, ModelFormat};
use super::{Loader, gltf, mend, obj, ply, stl};
use crate::geometry::{Bounds, Mesh, Substance};
use crate::scene::{Material, Object, linear_from_srgb};
use crate::{Error, Result, limits};
use glam::{Affine3A, DAffine3, DQuat, DVec3};
use std::f64::consts::FRAC_PI_2;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Up {
    X,
    Y,
    Z,
}

impl Up {
    /// Turns this axis to y.
    pub(super) fn rotation(self) -> DQuat {
        match self {
            Self::X => DQuat::from_rotation_z(FRAC_PI_2),
            Self::Y => DQuat::IDENTITY,
            Self::Z => DQuat::from_rotation_x(-FRAC_PI_2),
        }
    }
}

#[derive(Clone)]
pub struct Part {
    pub mesh: Arc<Mesh>,
    pub material: usize,
    /// Into the file's own coordinates.
    pub transform: DAffine3,
    pub substance: Substance,
}

impl Part {
    pub fn new(mesh: Arc<Mesh>, material: usize, transform: DAffine3) -> Self {
        Self { mesh, material, transform, substance: Substance::Whole }
    }

    pub fn moved(&self, by: DAffine3) -> Self {
        Self { transform: by * self.transform, ..self.clone() }
    }

    fn corners_of(&self, bounds: Bounds) -> [DVec3; 8] {
        bounds.corners().map(|corner| self.transform.transform_point3(corner.as_dvec3()))
    }
}

#[derive(Clone)]
pub struct Model {
    pub format: ModelFormat,
    pub parts: Vec<Part>,
    /// Their names differ.
    pub materials: Vec<Material>,
    pub up: Up,
}

/// The parts and the materials of a model.
pub type Contents = (Vec<Part>, Vec<Material>);

/// The least and the greatest corner of all that the parts hold.
pub fn whole_bounds(parts: &[Part]) -> [DVec3; 2] {
    bounds_of(parts.iter().flat_map(|part| part.corners_of(part.mesh.bounds)))
}

/// The same of their substance alone, if they have any.
pub fn substance_bounds(parts: &[Part]) -> [DVec3; 2] {
    let bounds = bounds_of(parts.iter().flat_map(|part| part.corners_of(part.substance.bounds(&part.mesh))));
    if bounds[0].is_finite() { bounds } else { whole_bounds(parts) }
}

/// Narrows parts to 32 bits. Also returns what was subtracted to bring far-off ones to the origin.
pub fn into_objects(parts: Vec<Part>) -> (Vec<Object>, DVec3) {
    let origin = origin_for(substance_bounds(&parts));
    let object = |part: Part| {
        let placement = narrowed(DAffine3::from_translation(-origin) * part.transform);
        Object { substance: part.substance, ..Object::new(part.mesh, part.material, placement) }
    };
    (parts.into_iter().map(object).collect(), origin)
}

impl Loader {
    pub(super) fn model(&mut self, path: &Path) -> Result<Model> {
        let bytes = self.read(path)?;
        match sniff::format(path, &bytes)? {
            Format::Model(format) => self.parse_model(path, format, bytes),
            Format::Scene => {
                Err(Error::input(path, "this is a scene file, and one scene cannot hold another; name a model"))
            }
        }
    }

    /// Takes the bytes, so that a reader can free them as soon as it is done with them.
    pub(super) fn parse_model(&mut self, path: &Path, format: ModelFormat, mut bytes: Vec<u8>) -> Result<Model> {
        let (mut parts, mut materials) = match format {
            ModelFormat::Obj => obj::read(self, path, std::mem::take(&mut bytes)),
            ModelFormat::TextStl => stl::read_text(self, path, &bytes),
            ModelFormat::BinaryStl => stl::read_binary(self, path, &bytes),
            ModelFormat::Ply => ply::read(self, path, &bytes),
            ModelFormat::Gltf => gltf::read(self, path, &bytes),
        }?;
        parts.retain(|part| !part.mesh.indices.is_empty());
        if parts.is_empty() {
            let why = self.report.warnings.iter().find(|warning| warning.file == path);
            return Err(Error::input_at(
                path,
                why.and_then(|it| it.line),
                match why {
                    Some(warning) => format!("there is no geometry that can be drawn ({})", warning.text),
                    None => "there is no geometry in it".into(),
                },
            ));
        }
        let mut taken = std::collections::HashSet::new();
        for (index, material) in materials.iter_mut().enumerate() {
            while !taken.insert(material.name.clone()) {
                material.name = format!("{} {index}", material.name);
            }
        }
        drop(bytes);
        if format != ModelFormat::Gltf {
            mend::drop_colors_under_textures(&mut parts, &materials, path, &mut self.report);
        }
        mend::part_twins(&mut parts, &materials, path, &mut self.report);
        mend::shade_clouds(&mut parts, &materials);
        mend::find_substance(&mut parts, &materials, path, &mut self.report);
        let is_stl = matches!(format, ModelFormat::TextStl | ModelFormat::BinaryStl);
        Ok(Model { format, parts, materials, up: self.options.up.unwrap_or(if is_stl { Up::Z } else { Up::Y }) })
    }
}

pub fn bounds_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points
        .filter(|&point| is_position(point))
        .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
}

/// Whether a point is finite, and stays so in 32 bits.
pub fn is_position(point: DVec3) -> bool {
    point.abs().cmplt(DVec3::splat(1e30)).all()
}

/// What to subtract before narrowing to 32 bits: the centre, if the model is far off for its size.
pub fn origin_for([min, max]: [DVec3; 2]) -> DVec3 {
    let center = min.midpoint(max);
    if center.length() > 10.0 * min.distance(max) { center } else { DVec3::ZERO }
}

/// The same for most of `count` points, so that a few at (0, 0, 0) do not cost a far-off scan its detail.
pub fn origin_among(count: usize, point: impl Fn(usize) -> DVec3) -> DVec3 {
    let sample: Vec<_> = (0..count).step_by((count / 500) | 1).map(point).filter(|&point| is_position(point)).collect();
    let quartiles = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        [values.len() / 4, values.len() * 3 / 4].map(|rank| values.get(rank).copied().unwrap_or(0.0))
    });
    origin_for([0, 1].map(|end| DVec3::from(quartiles.map(|axis| axis[end]))))
}

pub fn narrowed(transform: DAffine3) -> Affine3A {
    Affine3A::from_mat3_translation(transform.matrix3.as_mat3(), transform.translation.as_vec3())
}

/// A vertex colour as OBJ and PLY give it: sRGB and alpha, from 0 to 1.
pub fn vertex_color([r, g, b, alpha]: [f32; 4]) -> [u16; 4] {
    [linear_from_srgb(r), linear_from_srgb(g), linear_from_srgb(b), alpha].map(|value| (value * 65535.0).round() as u16)
}

pub fn mesh_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn check_size(path: &Path, vertices: u64, triangles: u64) -> Result<()> {
    match () {
        _ if vertices > limits::VERTICES => {
            Err(Error::input(path, limits::exceeded("vertices", vertices, limits::VERTICES)))
        }
        _ if triangles > limits::TRIANGLES => {
            Err(Error::input(path, limits::exceeded("triangles", triangles, limits::TRIANGLES)))
        }
        _ => Ok(()),
    }
}
