//! From keys and the pointer to what the user means.

use crate::scene::Side;
use glam::Vec2;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// Drags are in pixels.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Orbit(Vec2),
    Pan(Vec2),
    MoveLight(Vec2),
    Zoom(f32),
    SetPivot,
    Reframe,
    LookFrom(Side),
    Toggle(Switch),
    Step(isize),
    Open(PathBuf),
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
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    Ortho,
    Spin,
    Play,
    Edges,
    Grid,
    Trace,
    Timings,
    Panel,
    Help,
}

pub const HELP: [(&str, &str); 19] = [
    ("Drag", "orbit"),
    ("Shift-drag, middle drag", "pan"),
    ("Wheel", "zoom toward the pointer"),
    ("Double click", "set the pivot"),
    ("Ctrl-drag", "move the key light"),
    ("Enter", "reframe"),
    ("1, 3, 7", "front, right, top; with Ctrl, their opposites"),
    ("5", "orthographic"),
    ("Left, Right", "previous and next file"),
    ("Space", "spin"),
    ("P", "play or pause"),
    ("T", "trace light that bounces"),
    ("E, G", "edges, grid"),
    ("Z", "timings"),
    ("Tab, H", "panel, help"),
    ("F12", "screenshot"),
    ("Ctrl-S", "save the scene"),
    ("C", "RenderDoc capture"),
    ("Esc", "quit"),
];

#[derive(Default)]
pub struct Input {
    /// In the window's pixels.
    pub pointer: Option<Vec2>,
    /// The button that went down on the picture, and is still down.
    pub held: Option<MouseButton>,
    modifiers: ModifiersState,
    last_click: Option<(Instant, Vec2)>,
}

impl Input {
    pub fn action(&mut self, event: &WindowEvent, is_on_picture: bool, is_typing: bool) -> Option<Action> {
        match event {
            WindowEvent::CloseRequested => return Some(Action::Quit),
            WindowEvent::DroppedFile(path) => return Some(Action::Open(path.clone())),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() && !is_typing => {
                return self.key(event);
            }
            WindowEvent::CursorMoved { position, .. } => {
                return self.move_to(Vec2::new(position.x as f32, position.y as f32));
            }
            WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } if is_on_picture => {
                return self.press(*button);
            }
            WindowEvent::MouseWheel { delta, .. } if is_on_picture => {
                return Some(Action::Zoom(match *delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / 40.0,
                }));
            }
            WindowEvent::PinchGesture { delta, .. } if is_on_picture && delta.is_finite() => {
                return Some(Action::Zoom(6.0 * *delta as f32));
            }
            WindowEvent::MouseInput { state: ElementState::Released, .. } | WindowEvent::Focused(false) => {
                self.held = None
            }
            WindowEvent::CursorLeft { .. } if self.held.is_none() => self.pointer = None,
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            _ => {}
        }
        None
    }

    fn move_to(&mut self, pointer: Vec2) -> Option<Action> {
        let drag = pointer - self.pointer.replace(pointer)?;
        Some(match self.held.filter(|_| drag != Vec2::ZERO)? {
            MouseButton::Left if self.modifiers.control_key() => Action::MoveLight(drag),
            MouseButton::Left if !self.modifiers.shift_key() => Action::Orbit(drag),
            _ => Action::Pan(drag),
        })
    }

    fn press(&mut self, button: MouseButton) -> Option<Action> {
        self.held = Some(button);
        let pointer = self.pointer.filter(|_| button == MouseButton::Left)?;
        let (then, there) = self.last_click.replace((Instant::now(), pointer))?;
        (then.elapsed() < DOUBLE_CLICK && there.distance(pointer) < 5.0).then_some(Action::SetPivot)
    }

    fn key(&self, event: &KeyEvent) -> Option<Action> {
        let has_control = self.modifiers.control_key() || self.modifiers.super_key();
        let side = |plain, opposite| Action::LookFrom(if has_control { opposite } else { plain });
        let letter = event.logical_key.to_text().map(str::to_ascii_lowercase);
        // Digits go by their place, so that they need neither Num Lock nor, on a French keyboard, Shift.
        let action = match (event.physical_key, &event.logical_key, letter.as_deref()) {
            (PhysicalKey::Code(KeyCode::Digit1 | KeyCode::Numpad1), ..) => side(Side::Front, Side::Back),
            (PhysicalKey::Code(KeyCode::Digit3 | KeyCode::Numpad3), ..) => side(Side::Right, Side::Left),
            (PhysicalKey::Code(KeyCode::Digit7 | KeyCode::Numpad7), ..) => side(Side::Top, Side::Bottom),
            (PhysicalKey::Code(KeyCode::Digit5 | KeyCode::Numpad5), ..) => Action::Toggle(Switch::Ortho),
            (_, Key::Named(NamedKey::Enter), _) => Action::Reframe,
            (_, Key::Named(NamedKey::ArrowLeft), _) => Action::Step(-1),
            (_, Key::Named(NamedKey::ArrowRight), _) => Action::Step(1),
            (_, Key::Named(NamedKey::Space), _) => Action::Toggle(Switch::Spin),
            (_, Key::Named(NamedKey::Tab), _) if !self.modifiers.alt_key() => Action::Toggle(Switch::Panel),
            (_, Key::Named(NamedKey::F12), _) => Action::Screenshot,
            (_, Key::Named(NamedKey::Escape), _) => Action::Quit,
            (.., Some("s")) if has_control => Action::SaveScene,
            (.., Some("c")) if !has_control => Action::Capture,
            (.., Some("p")) => Action::Toggle(Switch::Play),
            (.., Some("t")) => Action::Toggle(Switch::Trace),
            (.., Some("e")) => Action::Toggle(Switch::Edges),
            (.., Some("g")) => Action::Toggle(Switch::Grid),
            (.., Some("z")) => Action::Toggle(Switch::Timings),
            (.., Some("h" | "?")) => Action::Toggle(Switch::Help),
            _ => return None,
        };
        (!event.repeat || matches!(action, Action::Step(_))).then_some(action)
    }
}
