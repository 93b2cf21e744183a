//! Whether an input becomes a film, and of how many frames.

use crate::document::Document;
use crate::scene::{Film, Settings, Timing};
use crate::{Error, Result, limits};

/// A GIF plays this rate evenly, and it suits the others too.
const DEFAULT_FPS: f32 = 25.0;
/// A turn takes about this long, within the rates that browsers play as stated.
const TURN_SECONDS: f32 = 4.0;
const TURN_FPS: [f32; 2] = [5.0, 50.0];

/// What an output can hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Picture,
    /// A film only if a rate or a turntable is given.
    MostlyPicture,
    /// A film also if a clip is chosen, and no moment of it.
    MostlyFilm,
    Film,
}

#[derive(Clone, Copy)]
pub struct Filming {
    pub holds: Holds,
    pub turntable: Option<u32>,
}

impl Filming {
    /// A film that needs a clip, where none is chosen, takes the first.
    pub fn film_of(self, document: &mut Document, aspect: f32) -> Result<Option<Film>> {
        let (fps, scene) = (document.scene.settings.fps, &mut document.scene);
        let is_running = scene.has_clip() && !document.is_paused;
        let plays = match (self.holds, self.turntable) {
            (Holds::Picture, _) => return Ok(None),
            (Holds::Film, None) => true,
            (Holds::MostlyPicture, None) => fps.is_some(),
            _ => fps.is_some() || is_running,
        };
        if plays && !scene.moves() {
            scene.choose_first_clips();
            scene.settle();
        }
        let seconds = if plays { scene.duration() } else { 0.0 };
        if let Some(frame_count) = self.turntable {
            let timing = Timing { frame_count, fps: fps.unwrap_or_else(|| turning_rate(frame_count, seconds)) };
            return Ok(Some(Film::turning(scene, timing, aspect, plays && scene.moves(), document.is_studio)));
        }
        if !plays {
            return Ok(None);
        }
        if !scene.moves() {
            return Err(Error::input(
                &document.input,
                "it has no animation to film; --turntable N makes a film of a turn around it",
            ));
        }
        let fps = fps.unwrap_or(DEFAULT_FPS);
        let frames = (seconds * fps).round().max(1.0);
        if frames > limits::FILM_FRAMES as f32 {
            return Err(Error::input(
                &document.input,
                limits::exceeded("frames", frames, limits::FILM_FRAMES) + "; lower --fps",
            ));
        }
        Ok(Some(Film::playing(scene, Timing { frame_count: frames as u32, fps }, aspect)))
    }
}

/// A clip is to play a whole number of times in the turn, so that the film loops with no jump.
fn turning_rate(frame_count: u32, clip_seconds: f32) -> f32 {
    let [least, most] = TURN_FPS;
    let fps = (frame_count as f32 / TURN_SECONDS).clamp(least, most);
    if clip_seconds == 0.0 {
        return fps;
    }
    let repeats = (frame_count as f32 / fps / clip_seconds).round().max(1.0);
    (frame_count as f32 / (repeats * clip_seconds)).clamp(*Settings::FPS.start(), *Settings::FPS.end())
}
