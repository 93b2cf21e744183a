//! The clock that plays a scene's clips and turns what spins.

use crate::scene::Scene;
use std::time::Instant;

/// After a pause as long as a pipeline takes to build, motion goes on from about where it was.
const LONGEST_STEP_SECONDS: f32 = 0.5;

#[derive(Default)]
pub struct Stopwatch(Option<Instant>);

impl Stopwatch {
    pub fn is_running(&self) -> bool {
        self.0.is_some()
    }

    pub fn set_running(&mut self, is_running: bool) {
        self.0 = is_running.then(Instant::now);
    }

    /// The seconds since the last lap, if it runs.
    pub fn lap(&mut self) -> Option<f32> {
        Some(std::mem::replace(self.0.as_mut()?, Instant::now()).elapsed().as_secs_f32().min(LONGEST_STEP_SECONDS))
    }
}

pub struct Player {
    pub watch: Stopwatch,
    pub speed: f32,
    pub loops: bool,
    /// Time that has passed, and does not yet make a whole frame of the scene's rate.
    pending: f32,
}

impl Default for Player {
    fn default() -> Self {
        Self { watch: Stopwatch::default(), speed: 1.0, loops: true, pending: 0.0 }
    }
}

impl Player {
    /// From the start, if the clip has ended.
    pub fn play(&mut self, scene: &mut Scene) {
        if scene.has_clip() && scene.settings.time >= scene.duration() && !scene.is_spinning() {
            scene.set_time(0.0);
        }
        self.watch.set_running(scene.moves());
    }

    /// Returns whether it was playing.
    pub fn step(&mut self, scene: &mut Scene) -> bool {
        let Some(seconds) = self.watch.lap() else { return false };
        self.advance(scene, seconds);
        true
    }

    fn advance(&mut self, scene: &mut Scene, seconds: f32) {
        self.pending += self.speed * seconds;
        let step = scene.settings.fps.map_or(self.pending, |fps| (self.pending * fps).floor() / fps);
        self.pending -= step;
        let (mut time, end) = (scene.settings.time + step, scene.duration());
        if time >= end && !(self.loops && end > 0.0) {
            time = end;
            self.watch.set_running(false);
        } else if time > end && !scene.is_spinning() {
            time %= end;
        }
        scene.set_time(time);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_loops_or_stops_at_its_speed_and_in_whole_frames() {
        // Its clip takes 4 seconds.
        let mut scene = crate::document::load("demo:octopus".as_ref(), Default::default()).unwrap().scene;
        let mut player = Player { speed: 2.0, ..Player::default() };
        player.play(&mut scene);
        player.advance(&mut scene, 2.5);
        assert_eq!(scene.settings.time, 1.0);
        scene.settings.fps = Some(2.0);
        let times = [0.125, 0.25].map(|seconds| {
            player.advance(&mut scene, seconds);
            scene.settings.time
        });
        assert_eq!(times, [1.0, 1.5]);
        player.loops = false;
        player.advance(&mut scene, 2.0);
        assert_eq!((scene.settings.time, player.watch.is_running()), (4.0, false));
        player.play(&mut scene);
        assert_eq!((scene.settings.time, player.watch.is_running()), (0.0, true));
    }
}
