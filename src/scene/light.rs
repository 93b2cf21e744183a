//! Lights.

use glam::{Quat, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum LightKind {
    Directional,
    Point,
    Spot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub kind: LightKind,
    pub position: Vec3,
    /// The way the light travels, as a unit vector.
    pub direction: Vec3,
    pub color: Vec3,
    pub specular: Vec3,
    pub ambient: Vec3,
    pub intensity: f32,
    /// Strength is divided by x + y·d + z·d² at distance d.
    pub attenuation: Vec3,
    /// It is also multiplied by 1 − (d / range)⁴, down to 0.
    pub range: Option<f32>,
    pub inner_degrees: f32,
    pub outer_degrees: f32,
    /// A radius; for a directional light, an angular radius in degrees.
    pub size: f32,
    pub shadows: bool,
    /// Multiplies the default depth bias and normal offset.
    pub shadow_bias: f32,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            kind: LightKind::Directional,
            position: Vec3::ZERO,
            direction: Vec3::NEG_Y,
            color: Vec3::ONE,
            specular: Vec3::ONE,
            ambient: Vec3::ZERO,
            intensity: 1.0,
            attenuation: Vec3::Z,
            range: None,
            inner_degrees: 20.0,
            outer_degrees: 35.0,
            size: 0.0,
            shadows: true,
            shadow_bias: 1.0,
        }
    }
}

impl Light {
    pub fn turn(&mut self, rotation: Quat, pivot: Vec3) {
        self.position = pivot + rotation * (self.position - pivot);
        self.direction = (rotation * self.direction).normalize();
    }
}
