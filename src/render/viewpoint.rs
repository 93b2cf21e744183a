//! A camera as the matrices and rays of one picture.

use super::Shot;
use crate::geometry::Bounds;
use glam::{Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};

#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub eye: Vec3,
    pub forward: Vec3,
    pub is_perspective: bool,
    /// Depth is reversed, and under perspective has no far plane.
    pub clip_from_eye: Mat4,
    /// Its height; under perspective, at distance 1.
    pub pixel_size: f32,
    /// The ray of a pixel is this matrix times (column, row, 1).
    pub ray_from_pixel: Mat3,
    /// The scene's nearest and farthest along `forward`.
    pub depth_range: Vec2,
    /// A length that is typical of what is seen.
    pub scale: f32,
    /// Along `forward`, where the view begins.
    pub near: f32,
}

impl Viewpoint {
    /// The picture is shifted by `pixel_offset`, for anti-aliasing.
    pub fn new(shot: &Shot, scene: Bounds, pixel_offset: Vec2) -> Self {
        let (camera, stated_near) = (&shot.camera, shot.scene.settings.near);
        let (size, world_from_view) = (shot.picture_size().as_vec2(), camera.world_from_view());
        let (eye, forward, tangent) = (camera.position, -world_from_view.z_axis, camera.half_fov_tangent());
        let (nearest, farthest) = scene.span_along(forward);
        let padding = 1e-3 * scene.radius();
        let depth_range = Vec2::new(nearest - padding, farthest + padding) - eye.dot(forward);
        // Reversed float depth is precise enough for a near plane that nobody ever meets.
        let unmet = (1e-4 * camera.distance()).max(0.02 * (scene.distance_to(eye) - 2.0 * scene.radius()));
        // Without perspective, what lies behind the camera shows too. There is room for the ground and the grid.
        let room = 8.0 * scene.radius();
        let least = if camera.ortho_height.is_some() { depth_range.x - room } else { unmet };
        let near = stated_near.map_or(least, |near| near.max(least));
        let pixel_shape = Vec2::new(camera.aspect.map_or(1.0, |aspect| aspect * size.y / size.x), 1.0);
        let (extent, pixel_offset) = (size * pixel_shape, pixel_offset - camera.shift * size);
        let clip_from_view = match camera.ortho_height {
            None => Mat4::perspective_infinite_reverse_rh(camera.fov_degrees.to_radians(), extent.x / extent.y, near),
            Some(height) => {
                let (half, far) = (0.5 * height * extent / extent.y, depth_range.y.max(near) + room);
                Mat4::orthographic_rh(-half.x, half.x, -half.y, half.y, far, near)
            }
        };
        // Vulkan's y runs down.
        let shift = Mat4::from_translation((-2.0 * pixel_offset / size).extend(0.0))
            * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0));
        let step = 2.0 * tangent / size.y * pixel_shape;
        let corner = step * (pixel_offset - 0.5 * size);
        let whole = Self {
            eye,
            forward,
            is_perspective: camera.ortho_height.is_none(),
            clip_from_eye: shift * clip_from_view * Mat4::from_mat3(world_from_view.transpose()),
            pixel_size: camera.ortho_height.map_or(step.y, |height| height / size.y),
            ray_from_pixel: world_from_view
                * Mat3::from_cols(Vec3::X * step.x, Vec3::NEG_Y * step.y, Vec3::new(corner.x, -corner.y, -1.0)),
            depth_range: match camera.ortho_height {
                None => depth_range.max(Vec2::new(stated_near.unwrap_or(0.0), near)),
                Some(_) => depth_range.max(Vec2::splat(near)),
            },
            scale: camera.view_height(),
            near,
        };
        shot.tile.as_ref().map_or(whole, |tile| whole.cropped(tile.corner, shot.size, tile.picture))
    }

    /// The same view, of only `size` pixels of the picture from `corner` on.
    pub fn cropped(self, corner: UVec2, size: UVec2, picture: UVec2) -> Self {
        let [corner, size, picture] = [corner, size, picture].map(|it| it.as_vec2());
        let zoom = Mat4::from_translation(((picture - 2.0 * corner - size) / size).extend(0.0))
            * Mat4::from_scale((picture / size).extend(1.0));
        Self {
            clip_from_eye: zoom * self.clip_from_eye,
            ray_from_pixel: self.ray_from_pixel * Mat3::from_translation(corner),
            ..self
        }
    }

    pub fn clip_from_world(&self) -> Mat4 {
        self.clip_from_eye * Mat4::from_translation(-self.eye)
    }

    /// From a column, a row and a stored depth, in a target of this size.
    pub fn eye_from_pixel(&self, size: UVec2) -> Mat4 {
        let clip_from_pixel =
            Mat4::from_translation(Vec3::new(-1.0, -1.0, 0.0)) * Mat4::from_scale((2.0 / size.as_vec2()).extend(1.0));
        // In 32 bits, the determinant of a very small or large view would be out of range.
        (self.clip_from_eye.as_dmat4().inverse() * clip_from_pixel.as_dmat4()).as_mat4()
    }

    /// The least depth in `bounds`.
    pub fn depth_of(&self, bounds: &Bounds) -> f32 {
        bounds.span_along(self.forward).0 - self.eye.dot(self.forward)
    }

    /// The size of a pixel at the nearest point of `bounds`.
    pub fn pixel_size_at(&self, bounds: &Bounds) -> f32 {
        self.pixel_size * if self.is_perspective { self.depth_of(bounds).max(0.0) } else { 1.0 }
    }
}

/// Whether any of `bounds` may lie within the four sides of a view.
pub fn may_see(clip_from_world: Mat4, bounds: &Bounds) -> bool {
    // The margin is for the width of lines and points.
    let [x, y, w] = [clip_from_world.row(0), clip_from_world.row(1), 1.02 * clip_from_world.row(3)];
    [w + x, w - x, w + y, w - y].iter().all(|side: &Vec4| bounds.span_along(side.truncate()).1 + side.w >= 0.0)
}
