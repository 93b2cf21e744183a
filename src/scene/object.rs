//! A mesh with a material, posed and in its place.

use super::{Material, Part, Projection, Shading};
use crate::geometry::Detail;
use crate::geometry::{Bounds, Deformed, Mesh, Outside, Substance, greatest_scale};
use crate::limits;
use glam::{Affine3A, Vec3, Vec4};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Object {
    pub mesh: Arc<Mesh>,
    /// Where a skin or a morph has moved the mesh's vertices.
    pub deformed: Option<Arc<Deformed>>,
    pub material: usize,
    pub substance: Substance,
    pub world_from_object: Affine3A,
    /// `None` follows the scene.
    pub shading: Option<Shading>,
    pub projection: Option<Projection>,
    pub casts_shadow: bool,
    /// The mesh may give its vertices other nodes.
    pub part: Part,
}

impl Object {
    pub fn positions(&self) -> &[Vec3] {
        self.deformed.as_ref().map_or(&self.mesh.positions, |it| &it.positions)
    }

    pub fn normals(&self) -> &[Vec3] {
        self.deformed.as_ref().map(|it| &it.normals).filter(|it| !it.is_empty()).unwrap_or(&self.mesh.normals)
    }

    pub fn tangents(&self) -> &[Vec4] {
        self.deformed.as_ref().map(|it| &it.tangents).filter(|it| !it.is_empty()).unwrap_or(&self.mesh.tangents)
    }

    pub fn node_at(&self, vertex: u32) -> usize {
        self.mesh.nodes.get(vertex as usize).map_or(self.part.node, |&node| node as usize)
    }

    /// Whether its faces are seen from behind. A face that is stored twice has its twin for that.
    pub fn shows_backs(&self, material: &Material) -> bool {
        material.two_sided && !self.mesh.is_backed
    }

    pub fn is_mirrored(&self) -> bool {
        let axes = self.world_from_object.matrix3;
        axes.x_axis.normalize_or_zero().cross(axes.y_axis.normalize_or_zero()).dot(axes.z_axis) < 0.0
    }

    /// Around `positions`.
    pub fn own_bounds(&self) -> Bounds {
        self.deformed.as_ref().map_or(self.mesh.bounds, |it| it.bounds)
    }

    pub fn bounds(&self) -> Bounds {
        self.own_bounds().transformed(self.world_from_object)
    }

    /// Its identity, and its revision, which is 0 if it is not deformed.
    pub fn shape(&self) -> (*const Mesh, u64) {
        (Arc::as_ptr(&self.mesh), self.deformed.as_ref().map_or(0, |it| it.revision))
    }

    /// The most that a unit of the mesh's own length comes to in the world.
    pub fn stretch(&self) -> f32 {
        greatest_scale(self.world_from_object.matrix3) * self.deformed.as_ref().map_or(1.0, |it| it.stretch)
    }

    /// The coarsest level of its mesh's `detail` that strays no further than this in the world.
    pub fn level_within(&self, detail: &Detail, distance: f32) -> usize {
        let allowed = distance / greatest_scale(self.world_from_object.matrix3);
        let errors = self.deformed.as_ref().map(|deformed| deformed.level_errors(detail));
        let error = |level: usize| errors.map_or(detail.levels[level].error, |errors| errors[level]);
        (0..detail.levels.len()).rfind(|&level| error(level) <= allowed).unwrap_or(0)
    }

    pub fn outside(&self) -> Option<&Outside> {
        self.deformed.as_ref().map_or_else(|| self.mesh.outside(), |deformed| deformed.outside(&self.mesh))
    }

    pub fn is_within_limits(&self) -> bool {
        let corners = self.own_bounds().corners().map(|corner| self.world_from_object.transform_point3(corner));
        corners.iter().all(|corner| corner.length() < limits::COORDINATE)
    }
}
