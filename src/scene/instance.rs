//! A model in a scene: where it stands, how it looks, and what is chosen of it.

use super::parts::Selection;
use super::{Camera, Extent, Light, LightKind, Model, Object, Part, PartFilter, Piece, Pose, Projection, Shading};
use crate::geometry::Bounds;
use crate::geometry::precision::narrowed;
use glam::{DAffine3, DVec3, Vec3};
use std::sync::Arc;

#[derive(Clone)]
pub struct Instance {
    pub model: Arc<Model>,
    pub pose: Arc<Pose>,
    /// In place of the model's own, where a material displaces them.
    pub displaced: Option<Arc<[Piece]>>,
    /// At time 0, and before the scene's origin is subtracted.
    pub world_from_model: DAffine3,
    pub spin: Option<Spin>,
    pub materials: Materials,
    /// One for each piece, or none.
    pub projections: Arc<[Projection]>,
    pub shading: Option<Shading>,
    pub casts_shadow: bool,
    pub clip: Option<usize>,
    /// The one of the model's that the scene is seen through.
    pub camera: Option<usize>,
    pub variant: Option<usize>,
    pub uses_lights: bool,
    pub parts: PartFilter,
    selection: Arc<Selection>,
}

/// Places among the scene's materials.
#[derive(Clone, Copy)]
pub enum Materials {
    /// The model's own begin here.
    From(usize),
    Only(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Spin {
    pub pivot: DVec3,
    pub axis: DVec3,
    pub degrees_per_second: f32,
}

impl Instance {
    /// Upright, in the file's own pose, and with the scene's first materials for its own.
    pub fn new(model: Model) -> Self {
        Self {
            pose: Pose::new(&model, None).into(),
            displaced: None,
            world_from_model: DAffine3::from_quat(model.up.rotation()),
            spin: None,
            materials: Materials::From(0),
            projections: Arc::default(),
            shading: None,
            casts_shadow: true,
            clip: None,
            camera: None,
            variant: None,
            uses_lights: false,
            parts: PartFilter::default(),
            selection: Arc::default(),
            model: model.into(),
        }
    }

    pub fn pieces(&self) -> &[Piece] {
        self.displaced.as_deref().unwrap_or(&self.model.pieces)
    }

    pub fn clip_name(&self) -> Option<&str> {
        Some(&self.model.clips[self.clip?].name)
    }

    pub fn camera_name(&self) -> Option<&str> {
        Some(&self.model.cameras[self.camera?].name)
    }

    pub fn variant_name(&self) -> Option<&str> {
        Some(&self.model.variants[self.variant?])
    }

    /// All that a piece has in some variant.
    pub fn materials_of(&self, piece: &Piece) -> impl Iterator<Item = usize> {
        let others = piece.variant_materials.iter().map(|&(_, material)| material);
        others.chain([piece.material]).map(|own| self.place_of_material(own))
    }

    fn place_of_material(&self, own: usize) -> usize {
        match self.materials {
            Materials::From(first) => first + own,
            Materials::Only(material) => material,
        }
    }

    pub fn extent(&self, transform: DAffine3) -> Extent {
        self.pose.extent(self.pieces(), transform)
    }

    /// Hides what its own filter or the scene's does.
    pub fn select(&mut self, scenes: &PartFilter) {
        self.selection = Selection::new(&self.model.nodes, self.pieces(), [&self.parts, scenes]).into();
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// With its spin.
    pub fn world_from_model_at(&self, seconds: f32) -> DAffine3 {
        let Some(Spin { pivot, axis, degrees_per_second }) = self.spin else { return self.world_from_model };
        let turn = DAffine3::from_axis_angle(axis, (f64::from(degrees_per_second) * f64::from(seconds)).to_radians());
        DAffine3::from_translation(pivot) * turn * DAffine3::from_translation(-pivot) * self.world_from_model
    }

    /// `instance` is its own number in the scene.
    pub fn objects(&self, instance: usize, world_from_model: DAffine3) -> impl Iterator<Item = Object> {
        let object = move |(index, piece): (usize, &Piece)| {
            let piece = self.selection.shown(index, piece).filter(|piece| self.pose.is_visible[piece.node])?;
            let placing = self.pose.place(piece);
            Some(Object {
                mesh: piece.mesh.clone(),
                deformed: placing.deformed,
                material: self.place_of_material(piece.material_in(self.variant)),
                substance: placing.substance,
                world_from_object: narrowed(world_from_model * placing.model_from_mesh),
                shading: self.shading,
                projection: self.projections.get(index).copied(),
                casts_shadow: self.casts_shadow,
                part: Part { instance, node: piece.node },
            })
        };
        self.pieces().iter().enumerate().filter_map(object)
    }

    /// A model that is scaled is lit as it was, only larger.
    pub fn lights(&self, world_from_model: DAffine3) -> impl Iterator<Item = Light> {
        let scale = mean_scale(world_from_model);
        let is_on = |(node, _): &&(usize, Light)| {
            self.uses_lights && self.pose.is_visible[*node] && !self.selection.hides(*node)
        };
        let placed = move |&(node, light): &(usize, Light)| {
            let frame = narrowed(world_from_model * self.pose.model_from_node[node]);
            Light {
                position: frame.translation.into(),
                direction: frame.transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Y),
                intensity: light.intensity * if light.kind == LightKind::Directional { 1.0 } else { scale * scale },
                range: light.range.map(|range| range * scale),
                ..light
            }
        };
        self.model.lights.iter().filter(is_on).map(placed).filter(|light| is_near(light.position))
    }

    /// Its target, which a file does not give, lies as deep as the middle of `seen`.
    pub fn view(&self, world_from_model: DAffine3, seen: Bounds) -> Option<Camera> {
        let lens = &self.model.cameras[self.camera?];
        let frame = narrowed(world_from_model * self.pose.model_from_node[lens.node]);
        let position = Some(Vec3::from(frame.translation)).filter(|&position| is_near(position))?;
        let forward = frame.transform_vector3(Vec3::NEG_Z).normalize_or(Vec3::NEG_Z);
        let distance = (seen.center() - position).dot(forward).max(0.1 * seen.radius());
        Some(Camera {
            position,
            target: position + forward * distance,
            up: frame.transform_vector3(Vec3::Y).normalize_or(Vec3::Y),
            fov_degrees: lens.fov_degrees,
            ortho_height: lens.ortho_height.map(|height| height * mean_scale(world_from_model)),
            is_framing: false,
            ..Camera::default()
        })
    }
}

fn mean_scale(transform: DAffine3) -> f32 {
    transform.matrix3.determinant().abs().cbrt() as f32
}

fn is_near(point: Vec3) -> bool {
    point.length() < crate::limits::COORDINATE
}
