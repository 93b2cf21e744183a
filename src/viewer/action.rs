//! What the user means, whether by a key, the pointer or the panel.

use crate::scene::{Hiding, Part, Section, Side};
use glam::{Vec2, Vec3};
use std::path::PathBuf;

/// Drags are in pixels.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Orbit(Vec2),
    Pan(Vec2),
    MoveLight(Vec2),
    Zoom(f32),
    /// To the right, up and ahead, until the next of its kind.
    Walk(Vec3),
    SetPivot,
    Reframe,
    /// Selects, or measures.
    Click,
    Select(Option<Part>),
    FrameSelection,
    HideSelection,
    IsolateSelection,
    ChangeParts(Hiding),
    Cut(Section),
    /// While the slider is held.
    DraftCut(Section),
    LookFrom(Side),
    Toggle(Switch),
    Step(isize),
    Open(PathBuf),
    AskForFile,
    TypePath,
    SetSky(String),
    /// `None` is the file's own pose.
    ChooseClip(Option<String>),
    /// `None` is the file's own materials.
    ChooseVariant(Option<String>),
    UseCamera(String),
    UseLights(bool),
    Screenshot,
    SaveScene,
    Capture,
    /// Leaves a tool, or else quits.
    Escape,
    Quit,
}

impl Action {
    /// Whether more of its kind are likely to follow at once.
    pub fn is_gradual(&self) -> bool {
        matches!(self, Self::Orbit(_) | Self::Pan(_) | Self::MoveLight(_) | Self::Zoom(_) | Self::Walk(_))
    }

    /// Whether it belongs to orbiting, and so ends a walk.
    pub fn needs_a_pivot(&self) -> bool {
        let is_switch = matches!(self, Self::Toggle(Switch::Ortho | Switch::Spin));
        is_switch || matches!(self, Self::SetPivot | Self::Reframe | Self::FrameSelection | Self::LookFrom(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    Ortho,
    Walk,
    Spin,
    Play,
    Edges,
    Grid,
    Trace,
    Measure,
    Section,
    Timings,
    Panel,
    Help,
}
