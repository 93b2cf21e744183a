//! Starting, steering and ending a walk.

use super::State;
use crate::viewer::player::Stopwatch;
use crate::viewer::walking::{self, Walk};
use glam::Vec3;

/// Each step of the wheel multiplies the speed by this.
const WHEEL_FACTOR: f32 = 1.25;
const SPEEDS: [f32; 2] = [0.05, 20.0];

impl State {
    pub(super) fn toggle_walking(&mut self) -> Option<()> {
        let scene = &mut self.document.as_mut()?.scene;
        if self.walk.is_some() {
            self.walk = None;
            return None;
        }
        scene.release_camera();
        scene.camera = walking::begin(scene.camera, scene);
        self.orbit.set_running(false);
        self.walk = Some(Walk { way: Vec3::ZERO, speed: 1.0, watch: Stopwatch::default() });
        self.tell("Walking: W, A, S and D move, R and Q rise and sink, and a drag looks around. V ends it".into());
        self.forget_pointed();
        Some(())
    }

    /// A key that is tapped between two slow frames still moves the camera.
    pub(super) fn steer(&mut self, way: Vec3) -> Option<()> {
        if self.walk.is_none() && way != Vec3::ZERO {
            self.toggle_walking();
        }
        // A key that is held repeats.
        self.walk.as_ref().filter(|walk| walk.way != way)?;
        self.walk_on();
        let walk = self.walk.as_mut()?;
        walk.way = way;
        walk.watch.set_running(way != Vec3::ZERO);
        self.forget_pointed();
        Some(())
    }

    pub(super) fn change_speed(&mut self, steps: f32) -> Option<()> {
        let speed = &mut self.walk.as_mut()?.speed;
        *speed = (*speed * WHEEL_FACTOR.powf(steps)).clamp(SPEEDS[0], SPEEDS[1]);
        let notice = format!("Walking at {speed:.2} times the usual speed");
        self.tell(notice);
        None
    }

    /// Moves on to the present, if a key is held.
    pub(super) fn walk_on(&mut self) -> Option<()> {
        let (walk, scene) = (self.walk.as_mut()?, &mut self.document.as_mut()?.scene);
        scene.camera = walking::advance(scene.camera, walk.way * walk.speed, walk.watch.lap()?, scene, self.vertical);
        scene.release_camera();
        log::debug!("walked to {}", scene.camera.position);
        Some(())
    }
}
