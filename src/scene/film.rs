//! A scene frame by frame: its clips as they play, one full turn around it, or both.

use super::{Camera, Scene};
use crate::geometry::Bounds;
use glam::{Quat, Vec3, Vec3Swizzles};
use std::f32::consts::TAU;

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub frame_count: u32,
    pub fps: f32,
}

pub struct Film {
    pub timing: Timing,
    scene: Scene,
    /// Of each frame; or one, if time stands still.
    times: Vec<f32>,
    turn: Option<Turn>,
}

#[derive(Clone, Copy)]
struct Turn {
    pivot: Vec3,
    turns_lights: bool,
}

impl Film {
    /// If it `plays`, it begins at the scene's time. The ground is held under all its frames.
    fn new(scene: &Scene, timing: Timing, plays: bool) -> Self {
        let mut scene = scene.clone();
        let frames = 0..if plays { timing.frame_count } else { 1 };
        let times: Vec<_> = frames.map(|frame| scene.settings.time + frame as f32 / timing.fps).collect();
        if plays {
            scene.hold_ground(&times);
        }
        Self { timing, scene, times, turn: None }
    }

    /// From one place, where the camera frames all that happens, unless the scene has placed it.
    pub fn playing(scene: &Scene, timing: Timing, aspect: f32) -> Self {
        let mut film = Self::new(scene, timing, true);
        if scene.camera.is_framing {
            film.scene.camera = scene.camera.framing(|| scene.outline_over(&film.times), aspect);
        }
        film
    }

    /// Where the lights turn with the camera, the model seems to turn under them.
    pub fn turning(scene: &Scene, timing: Timing, aspect: f32, plays: bool, turns_lights: bool) -> Self {
        const STEPS: u16 = 48;
        let (mut film, mut pivot) = (Self::new(scene, timing, plays), scene.camera.target);
        film.scene.release_camera();
        if scene.camera.is_framing {
            // Frame the cylinder that the scene sweeps, so that no frame cuts it.
            let bounds = scene.outline_over(&film.times).collect::<Bounds>().or_unit();
            pivot = bounds.center();
            let radius = scene.outline_over(&film.times).map(|point| (point - pivot).xz().length()).fold(0.0, f32::max);
            let rim = (0..STEPS)
                .map(|step| pivot + Quat::from_rotation_y(TAU * f32::from(step) / f32::from(STEPS)) * Vec3::X * radius);
            let cylinder: Vec<_> =
                rim.flat_map(|point| [point.with_y(bounds.min.y), point.with_y(bounds.max.y)]).collect();
            film.scene.camera = scene.camera.framing_corners(&cylinder, aspect);
        }
        Self { turn: Some(Turn { pivot, turns_lights }), ..film }
    }

    /// Some from all around, if nothing else moves.
    pub fn cameras(&self) -> Option<Vec<Camera>> {
        let turn = self.turn.filter(|_| self.times.len() == 1)?;
        Some((0..16u8).map(|step| self.scene.camera.orbited(TAU * f32::from(step) / 16.0, turn.pivot)).collect())
    }

    pub fn frame(&self, index: u32) -> Scene {
        let mut scene = self.scene.clone();
        scene.set_time(self.times[index as usize % self.times.len()]);
        if let Some(Turn { pivot, turns_lights }) = self.turn {
            let radians = -TAU * (index as f32 / self.timing.frame_count as f32);
            scene.camera = scene.camera.orbited(radians, pivot);
            if turns_lights {
                scene.turn_lights(radians, pivot);
            }
        }
        scene
    }
}
