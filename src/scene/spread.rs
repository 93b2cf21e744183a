//! Cameras spread evenly around a scene.

use super::{CalibratedCamera, Camera};
use crate::limits;
use glam::{DMat3, DQuat, DVec3, EulerRot};
use std::f64::consts::TAU;

/// Views from all around, at one distance, each with the whole scene in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// How many; 24 by default.
    pub count: u32,
    /// The least and the greatest angle above the horizon; −90 and 90 by default.
    pub elevation_degrees: [f64; 2],
    /// Any but 0 turns the set: any way if it covers the sphere, and else about the vertical.
    pub seed: u64,
    /// The width and the height in pixels; 512 by default.
    pub size: [u32; 2],
    /// The vertical field of view; 30 by default.
    pub fov_degrees: f32,
    /// Whether the cameras have no perspective.
    pub orthographic: bool,
}

const WHOLE_SPHERE: [f64; 2] = [-90.0, 90.0];

impl Default for Spread {
    fn default() -> Self {
        Self {
            count: 24,
            elevation_degrees: WHOLE_SPHERE,
            seed: 0,
            size: [512; 2],
            fov_degrees: Camera::default().fov_degrees,
            orthographic: false,
        }
    }
}

impl Spread {
    /// Around this ball.
    pub(crate) fn cameras(&self, center: DVec3, radius: f64) -> Result<Vec<CalibratedCamera>, String> {
        /// Of the picture. The rest leaves room for the width of lines and points.
        const FILL: f64 = 0.95;
        self.check()?;
        let [half_width, half_height] = self.size.map(|side| 0.5 * f64::from(side));
        let half_side = half_width.min(half_height);
        let radius_in_pixels = (FILL * half_side - 1.0).max(0.5 * half_side);
        let focal_length = half_height / (0.5 * f64::from(self.fov_degrees).to_radians()).tan();
        let distance = radius / (radius_in_pixels / focal_length).atan().sin();
        let camera = |(azimuth, elevation): (f64, f64)| {
            let axes = DMat3::from_euler(EulerRot::YXZ, azimuth, -elevation, 0.0);
            CalibratedCamera {
                world_from_camera: CalibratedCamera::pose(axes, center + distance * axes.z_axis),
                size: self.size,
                focal_length: [if self.orthographic { radius_in_pixels / radius } else { focal_length }; 2],
                principal_point: [half_width, half_height],
                orthographic: self.orthographic,
            }
        };
        Ok(self.angles().into_iter().map(camera).collect())
    }

    pub(crate) fn is_band([least, greatest]: [f64; 2]) -> bool {
        -90.0 <= least && least <= greatest && greatest <= 90.0
    }

    fn check(&self) -> Result<(), String> {
        if !(1..=limits::VIEWS).contains(&self.count) {
            return Err(format!("the count of views must be from 1 to {}", limits::VIEWS));
        }
        if !Self::is_band(self.elevation_degrees) {
            return Err("elevations must be from -90 to 90 degrees, the least first".into());
        }
        Camera::check_fov(self.fov_degrees)?;
        limits::check_picture_size(self.size[0], self.size[1], limits::OUTPUT_SIDE)
    }

    /// Azimuths and elevations of a Fibonacci lattice. Equal steps in height give each view an equal area, and taking
    /// the azimuths by their rank makes their steps equal too, so that a band with no height is an even ring.
    fn angles(&self) -> Vec<(f64, f64)> {
        let (count, golden_turn) = (f64::from(self.count), 0.5 * (5f64.sqrt() - 1.0));
        let [low, high] = self.elevation_degrees.map(|degrees| degrees.to_radians().sin());
        let mut rows: Vec<_> = (0..self.count).map(f64::from).collect();
        rows.sort_by(|a, b| (a * golden_turn).fract().total_cmp(&(b * golden_turn).fract()));
        let angles = |(rank, row): (u32, f64)| {
            let height = high - (high - low) * (row + 0.5) / count;
            self.turned(TAU * f64::from(rank) / count, height.asin())
        };
        (0..).zip(rows).map(angles).collect()
    }

    fn turned(&self, azimuth: f64, elevation: f64) -> (f64, f64) {
        if self.seed == 0 {
            return (azimuth, elevation);
        }
        let [before, tilt, after] = [1, 2, 3].map(|draw| chance(self.seed, draw));
        if self.elevation_degrees != WHOLE_SPHERE {
            return (azimuth + TAU * before, elevation);
        }
        // With these angles, every rotation is as likely as any other.
        let turn = DQuat::from_euler(EulerRot::YXY, TAU * after, (1.0 - 2.0 * tilt).acos(), TAU * before);
        let side = turn * DQuat::from_euler(EulerRot::YXZ, azimuth, -elevation, 0.0) * DVec3::Z;
        (side.x.atan2(side.z), side.y.clamp(-1.0, 1.0).asin())
    }
}

/// From 0 to 1.
fn chance(seed: u64, draw: u8) -> f64 {
    crate::names::stable_hash(&[&seed.to_le_bytes()[..], &[draw]].concat()) as f64 / 2f64.powi(64)
}
