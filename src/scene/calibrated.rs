//! A camera as computer vision states it: a pose, and intrinsics in pixels.

use super::Camera;
use crate::geometry::Bounds;
use crate::geometry::precision::Similarity;
use crate::limits;
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

/// A camera by its pose and intrinsics, with no distortion.
///
/// Drawn at another size than its own, its picture is stretched to that size.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CalibratedCamera {
    /// By rows. The camera has x to the right and y up, and looks along −z.
    pub world_from_camera: [[f64; 4]; 4],
    /// The width and the height, in pixels.
    pub size: [u32; 2],
    /// Along x and y, in pixels. Without perspective, they are pixels for each unit of length.
    pub focal_length: [f64; 2],
    /// In pixels from the picture's top left corner, so that the first pixel's centre is (0.5, 0.5).
    pub principal_point: [f64; 2],
    /// Whether it has no perspective. It then also sees what is behind it, at a depth below 0.
    pub orthographic: bool,
}

/// A pose within this of a rigid one is kept as it is, as one in 32 bits would be.
const EXACT: f64 = 1e-6;
/// Within this, its numbers were only rounded.
const ROUNDED: f64 = 2e-2;
/// How far the principal point may lie from the picture's centre, in widths or heights.
const MOST_SHIFT: f64 = 100.0;

impl CalibratedCamera {
    /// One with perspective.
    pub fn new(
        world_from_camera: [[f64; 4]; 4],
        size: [u32; 2],
        focal_length: [f64; 2],
        principal_point: [f64; 2],
    ) -> Self {
        Self { world_from_camera, size, focal_length, principal_point, orthographic: false }
    }

    /// The axes are right, up and back.
    pub(crate) fn pose(axes: DMat3, position: DVec3) -> [[f64; 4]; 4] {
        DMat4::from_mat3_translation(axes, position).transpose().to_cols_array_2d()
    }

    fn matrix(&self) -> DMat4 {
        DMat4::from_cols_array_2d(&self.world_from_camera).transpose()
    }

    fn pixels(&self) -> DVec2 {
        UVec2::from(self.size).as_dvec2()
    }

    /// The width and height of the view; under perspective, at distance 1.
    fn extent(&self) -> DVec2 {
        self.pixels() / DVec2::from(self.focal_length)
    }

    fn shift(&self) -> DVec2 {
        DVec2::from(self.principal_point) / self.pixels() - 0.5
    }

    /// Across and down.
    pub(crate) fn fov_radians(&self) -> [f64; 2] {
        self.extent().to_array().map(|extent| 2.0 * (0.5 * extent).atan())
    }

    /// The same view, with other pixels.
    pub(crate) fn resized(&self, size: UVec2) -> Self {
        let scaled = |pair: [f64; 2]| (DVec2::from(pair) * (size.as_dvec2() / self.pixels())).into();
        let (focal_length, principal_point) = (scaled(self.focal_length), scaled(self.principal_point));
        Self { size: size.into(), focal_length, principal_point, ..self.clone() }
    }

    /// The camera that will be drawn with, whose pose has lost any even scale and any rounding.
    pub(crate) fn checked(&self) -> Result<Self, String> {
        self.check_lens()?;
        let matrix = self.matrix();
        let (stated, position) = (DMat3::from_mat4(matrix), matrix.w_axis.truncate());
        if !matrix.is_finite() || position.abs().max_element() >= limits::COORDINATE.into() {
            return Err(format!("a camera's pose must have finite numbers, below {:e}", limits::COORDINATE));
        }
        if !matrix.row(3).abs_diff_eq(DVec4::W, EXACT) {
            return Err("the last row of a camera's pose must be 0, 0, 0, 1; it may be given by columns".into());
        }
        let back = stated.z_axis.normalize_or_zero();
        let right = stated.y_axis.cross(back).normalize_or_zero();
        let rigid = DMat3::from_cols(right, back.cross(right), back);
        if right == DVec3::ZERO || !rigid.abs_diff_eq(stated / stated.z_axis.length(), ROUNDED) {
            return Err("a camera's pose must be a rotation and a shift, but it mirrors, shears or stretches".into());
        }
        let axes = if rigid.abs_diff_eq(stated, EXACT) { stated } else { rigid };
        Ok(Self { world_from_camera: Self::pose(axes, position), ..self.clone() })
    }

    fn check_lens(&self) -> Result<(), String> {
        let [width, height] = self.size;
        limits::check_picture_size(width, height, limits::OUTPUT_SIDE)?;
        let is_sound = |axis: usize| match self.orthographic {
            true => (1e-15..limits::COORDINATE.into()).contains(&self.extent()[axis]),
            false => (1e-4..=179.9).contains(&self.fov_radians()[axis].to_degrees()),
        };
        if !(is_sound(0) && is_sound(1)) {
            let [x, y] = self.focal_length;
            return Err(format!("focal lengths of {x:?} and {y:?} give no view for a picture of {width}x{height}"));
        }
        if !self.shift().abs().cmple(DVec2::splat(MOST_SHIFT)).all() {
            let [x, y] = self.principal_point;
            return Err(format!("a principal point at {x:?}, {y:?} is too far from a picture of {width}x{height}"));
        }
        Ok(())
    }

    pub(crate) fn of(camera: &Camera, size: UVec2, world_from_scene: Similarity) -> Self {
        let pixels = size.as_dvec2();
        let height = match camera.ortho_height {
            Some(height) => f64::from(height) * world_from_scene.scale,
            None => 2.0 * f64::from(camera.half_fov_tangent()),
        };
        let focal_y = pixels.y / height;
        let focal_x = camera.aspect.map_or(focal_y, |aspect| pixels.x / (height * f64::from(aspect)));
        let position = world_from_scene.apply(camera.position);
        Self {
            world_from_camera: Self::pose(camera.world_from_view().as_dmat3(), position),
            size: size.into(),
            focal_length: [focal_x, focal_y],
            principal_point: (pixels * (0.5 + camera.shift.as_dvec2())).into(),
            orthographic: camera.ortho_height.is_some(),
        }
    }

    /// Its target is as far away as the middle of `seen`, which keeps its direction precise in 32 bits.
    pub(crate) fn in_scene(&self, world_from_scene: Similarity, seen: Bounds) -> Camera {
        let (matrix, extent) = (self.matrix(), self.extent());
        let position = world_from_scene.undo(matrix.w_axis.truncate());
        let distance = position.distance(seen.center()).max(seen.radius());
        let usual = Camera::default();
        Camera {
            position,
            target: position - distance * matrix.z_axis.truncate().as_vec3(),
            up: matrix.y_axis.truncate().as_vec3(),
            fov_degrees: if self.orthographic { usual.fov_degrees } else { self.fov_radians()[1].to_degrees() as f32 },
            ortho_height: self.orthographic.then(|| (extent.y / world_from_scene.scale) as f32),
            shift: self.shift().as_vec2(),
            aspect: Some((extent.x / extent.y) as f32),
            is_framing: false,
        }
    }
}
