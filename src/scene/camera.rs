//! The camera, and framing a scene with it.

use crate::geometry::Bounds;
use glam::{DVec3, Mat3, Quat, Vec2, Vec3, Vec3Swizzles};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub position: Vec3,
    pub target: Vec3,
    pub up: Vec3,
    /// Vertical.
    pub fov_degrees: f32,
    /// The height of the view, for an orthographic camera.
    pub ortho_height: Option<f32>,
    /// From the picture's centre to where the view's axis meets it, as shares of its width and height, with y down.
    pub shift: Vec2,
    /// The view's width over its height. With `None` it is the picture's, so that pixels are square.
    pub aspect: Option<f32>,
    /// Whether only the direction counts, and the rest is to be fitted to the scene and the picture's shape.
    pub is_framing: bool,
}

/// A side to see a scene from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Side {
    /// From +z.
    Front,
    /// From -z.
    Back,
    /// From -x.
    Left,
    /// From +x.
    Right,
    /// From +y.
    Top,
    /// From -y.
    Bottom,
    /// From a corner, between +x, +y and +z.
    Iso,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            position: Vec3::new(0.55, 0.36, 1.0),
            target: Vec3::ZERO,
            up: Vec3::Y,
            fov_degrees: 30.0,
            ortho_height: None,
            shift: Vec2::ZERO,
            aspect: None,
            is_framing: true,
        }
    }
}

impl Camera {
    pub const FOV: std::ops::RangeInclusive<f32> = 0.01..=179.0;

    pub fn check_fov(degrees: f32) -> Result<(), String> {
        match Self::FOV.contains(&degrees) {
            true => Ok(()),
            false => {
                Err(format!("the field of view must be from {} to {} degrees", Self::FOV.start(), Self::FOV.end()))
            }
        }
    }

    pub fn seen_from(self, side: Side) -> Self {
        let (position, up) = match side {
            Side::Front => (Vec3::Z, Vec3::Y),
            Side::Back => (Vec3::NEG_Z, Vec3::Y),
            Side::Left => (Vec3::NEG_X, Vec3::Y),
            Side::Right => (Vec3::X, Vec3::Y),
            Side::Top => (Vec3::Y, Vec3::NEG_Z),
            Side::Bottom => (Vec3::NEG_Y, Vec3::Z),
            Side::Iso => (Vec3::ONE, Vec3::Y),
        };
        Self { position, target: Vec3::ZERO, up, is_framing: true, ..self }
    }

    pub fn distance(&self) -> f32 {
        self.position.distance(self.target)
    }

    /// The columns are right, up and back. Looking along `up` itself, −z takes its place.
    pub fn world_from_view(&self) -> Mat3 {
        let back = (self.position - self.target).normalize_or(Vec3::Z);
        let right = self.up.cross(back).try_normalize().or(back.cross(Vec3::Z).try_normalize()).unwrap_or(Vec3::X);
        Mat3::from_cols(right, back.cross(right), back)
    }

    pub fn half_fov_tangent(&self) -> f32 {
        (0.5 * self.fov_degrees.to_radians()).tan()
    }

    /// The height of the view at this depth along its axis.
    pub fn view_height_at(&self, depth: f32) -> f32 {
        self.ortho_height.unwrap_or(2.0 * depth * self.half_fov_tangent())
    }

    /// The same at the target.
    pub fn view_height(&self) -> f32 {
        self.view_height_at(self.distance())
    }

    /// Where a point is seen, from the picture's centre, in heights of the picture and with y down.
    pub fn offset_of(&self, point: DVec3) -> Option<Vec2> {
        let seen = self.world_from_view().transpose() * (point - self.position.as_dvec3()).as_vec3();
        let height = self.view_height_at(-seen.z);
        Some(Vec2::new(seen.x, -seen.y) / height).filter(|offset| height > 0.0 && offset.length() < 1e3)
    }

    /// Switches the projection, keeping the size of what is at the target.
    pub fn with_ortho(self, is_ortho: bool) -> Self {
        let distance = self.view_height() / (2.0 * self.half_fov_tangent());
        match is_ortho {
            true => Self { ortho_height: Some(self.view_height()), ..self },
            false => {
                Self { ortho_height: None, position: self.target + self.world_from_view().z_axis * distance, ..self }
            }
        }
    }

    /// From the same place, seeing `factor` times as far to each side.
    pub fn widened(self, factor: f32) -> Self {
        let fov_degrees = (2.0 * (factor * self.half_fov_tangent()).atan()).to_degrees().min(120.0);
        Self { fov_degrees, ortho_height: self.ortho_height.map(|height| factor * height), ..self }
    }

    /// The angle about the vertical from which it looks; 0 is the front.
    pub fn bearing(&self) -> f32 {
        let right = self.world_from_view().x_axis;
        (-right.z).atan2(right.x)
    }

    pub fn turned(self, turn: Quat, pivot: Vec3) -> Self {
        let [position, target] = [self.position, self.target].map(|point| pivot + turn * (point - pivot));
        Self { position, target, up: turn * self.world_from_view().y_axis, ..self }
    }

    /// Turned about the vertical line through `pivot`.
    pub fn orbited(self, radians: f32, pivot: Vec3) -> Self {
        self.turned(Quat::from_rotation_y(radians), pivot)
    }

    /// Looks the same way, from where `points` fill the picture with a margin.
    pub fn framing<I: Iterator<Item = Vec3>>(self, points: impl Fn() -> I, aspect: f32) -> Self {
        const FILL: f32 = 0.8;
        let world_from_view = self.world_from_view();
        let view_from_world = world_from_view.transpose();
        let tangents = Vec2::new(aspect, 1.0) * self.half_fov_tangent() * FILL;
        let slopes = if self.ortho_height.is_some() { Vec2::ZERO } else { tangents };
        // Slide each side of the view inward until it touches a point.
        let nothing = (Vec2::INFINITY, Vec2::NEG_INFINITY, Bounds::default());
        let (low, high, seen) = points().fold(nothing, |(low, high, seen), point| {
            let point = view_from_world * point;
            let slide = slopes * point.z;
            (low.min(point.xy() - slide), high.max(point.xy() + slide), seen.union(Bounds { min: point, max: point }))
        });
        if seen.is_empty() || seen.min == seen.max {
            let around = seen.or_unit().corners().map(|corner| world_from_view * corner);
            return self.framing_corners(&around, aspect);
        }
        let middle = 0.5 * (low + high);
        let apex = (0.5 * (high - low) / tangents).max_element();
        let eye_depth = if self.ortho_height.is_some() { seen.center().z + apex } else { apex };
        let eye_depth = eye_depth.max(seen.max.z + 0.1 * seen.radius());
        let height = ((high - low) / Vec2::new(aspect, 1.0)).max_element().max(0.01 * seen.radius()) / FILL;
        Self {
            position: world_from_view * middle.extend(eye_depth),
            target: world_from_view * middle.extend(seen.center().z),
            ortho_height: self.ortho_height.map(|_| height),
            is_framing: false,
            ..self
        }
    }

    pub fn framing_corners(self, corners: &[Vec3], aspect: f32) -> Self {
        self.framing(|| corners.iter().copied(), aspect)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_framed_square_fills_four_fifths_of_the_height() {
        let square = [Vec3::new(10.0, 0.0, 0.0), Vec3::new(12.0, 2.0, 0.0)];
        let camera =
            Camera { fov_degrees: 90.0, ..Camera::default() }.seen_from(Side::Front).framing_corners(&square, 2.0);
        assert!(camera.position.abs_diff_eq(Vec3::new(11.0, 1.0, 1.25), 1e-5), "{camera:?}");
    }

    #[test]
    fn looking_straight_down_still_has_axes() {
        let camera = Camera { position: Vec3::Y, ..Camera::default() };
        assert_eq!(camera.world_from_view(), Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y));
    }
}
