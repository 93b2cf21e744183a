//! How small the frames are while anything moves. It follows the time that the last ones took.

use std::time::Duration;

/// The picture's scale in drafts, which also do without MSAA and soft shadows.
const DRAFT_SCALES: [f32; 4] = [1.0, 0.7, 0.5, 0.35];
pub(super) const TOO_SLOW: Duration = Duration::from_millis(70);
pub(super) const FAST: Duration = Duration::from_millis(35);
/// A smaller draft that takes more than this share of the time has not helped: the vertices are what is slow.
const NO_HELP: f32 = 0.9;

/// 0 is a full frame, and each level from 1 on has one of `DRAFT_SCALES`.
pub type Level = usize;

pub struct Drafts {
    /// It is 0 while the device keeps up with full frames.
    pub level: Level,
    /// Beyond this, smaller drafts have been no quicker.
    last_useful: Level,
    last_frame: (Level, Duration),
}

impl Drafts {
    pub fn new() -> Self {
        Self { level: 0, last_useful: DRAFT_SCALES.len(), last_frame: (0, Duration::ZERO) }
    }

    /// `None` for full frames.
    pub fn scale(&self) -> Option<f32> {
        Some(DRAFT_SCALES[self.level.checked_sub(1)?])
    }

    pub fn frame_took(&mut self, level: Level, time: Duration) {
        let (last_level, last_time) = std::mem::replace(&mut self.last_frame, (level, time));
        if level == 0 {
            self.level = if time > TOO_SLOW { self.level.max(1) } else { 0 };
            self.last_useful = DRAFT_SCALES.len();
        } else if level != self.level {
            // It was in flight before the last change of scale.
        } else if time > TOO_SLOW {
            let has_shrunk = last_level > 0 && last_level < level;
            if has_shrunk && time > last_time.mul_f32(NO_HELP) {
                self.last_useful = last_level;
            }
            self.level = (level + 1).min(self.last_useful);
        } else if time < FAST {
            self.level = (level - 1).max(1);
        }
    }
}
