//! What the panel is told, and what it answers.

use crate::gpu::Capabilities;
use crate::render::Quality;
use crate::viewer::action::Action;
use std::time::Instant;

/// What the panel shows and cannot change.
pub struct Status<'a> {
    pub device: &'a Capabilities,
    pub quality: Option<Quality>,
    /// Those in the mean, of how many.
    pub samples: (u32, u32),
    pub loading: Option<&'a (String, Instant)>,
}

/// What the user did in the panel.
#[derive(Default)]
pub struct Edits {
    pub changed_scene: bool,
    pub is_dragging: bool,
    pub actions: Vec<Action>,
}
