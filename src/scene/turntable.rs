//! One full turn around a scene.

use super::{Camera, Scene};
use crate::geometry::Bounds;
use glam::{Quat, Vec3, Vec3Swizzles};
use std::f32::consts::TAU;

pub struct Turntable {
    scene: Scene,
    pivot: Vec3,
    turns_lights: bool,
}

impl Turntable {
    /// Where the lights turn with the camera, the model seems to turn under them.
    pub fn new(scene: &Scene, aspect: f32, turns_lights: bool) -> Self {
        const STEPS: u16 = 48;
        let (mut scene, mut pivot) = (scene.clone(), scene.camera.target);
        if scene.camera.is_framing {
            // Frame the cylinder that the scene sweeps, so that no frame cuts it.
            let bounds = scene.outline().collect::<Bounds>().or_unit();
            pivot = bounds.center();
            let radius = scene.outline().map(|point| (point - pivot).xz().length()).fold(0.0, f32::max);
            let rim = (0..STEPS)
                .map(|step| pivot + Quat::from_rotation_y(TAU * f32::from(step) / f32::from(STEPS)) * Vec3::X * radius);
            let cylinder: Vec<_> =
                rim.flat_map(|point| [point.with_y(bounds.min.y), point.with_y(bounds.max.y)]).collect();
            scene.camera = scene.camera.framing_corners(&cylinder, aspect);
        }
        Self { scene, pivot, turns_lights }
    }

    /// Some from all around.
    pub fn cameras(&self) -> Vec<Camera> {
        (0..16u8).map(|step| self.scene.camera.orbited(TAU * f32::from(step) / 16.0, self.pivot)).collect()
    }

    /// The scene at this share of the turn.
    pub fn at(&self, share: f32) -> Scene {
        let camera: Camera = self.scene.camera.orbited(-TAU * share, self.pivot);
        let mut scene = Scene { camera, ..self.scene.clone() };
        if self.turns_lights {
            scene.turn_lights(-TAU * share, self.pivot);
        }
        scene
    }
}
