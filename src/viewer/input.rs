//! From keys and the pointer to what the user means.

use super::action::{Action, Switch};
use super::steering::Steering;
use crate::scene::{Hiding, Side};
use glam::{Vec2, Vec3};
use std::time::{Duration, Instant};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// A hand moves the pointer by this many pixels while it clicks.
const TREMOR: f32 = 5.0;

pub const HELP: [(&str, &str); 27] = [
    ("Drag", "orbit"),
    ("Shift-drag, middle drag", "pan"),
    ("Wheel", "zoom toward the pointer"),
    ("V", "walk, or orbit again"),
    ("W, A, S, D, R, Q", "walk, rise, sink; Shift hurries"),
    ("Drag, wheel", "while walking: look, set the speed"),
    ("Click", "select a part"),
    ("Double click", "set the pivot"),
    ("Ctrl-drag", "move the key light"),
    ("F, Enter", "frame the selection, frame all"),
    ("Delete, I, U", "hide it, isolate it, show all"),
    ("M", "measure"),
    ("X", "cut a section"),
    ("1, 3, 7", "front, right, top; with Ctrl, their opposites"),
    ("5", "orthographic"),
    ("Ctrl-O", "open a file"),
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
    ("Esc", "stop measuring or walking, or quit"),
];

#[derive(Default)]
pub struct Input {
    /// In the window's pixels.
    pub pointer: Option<Vec2>,
    /// The button that went down on the picture, and is still down.
    pub held: Option<MouseButton>,
    /// Where the left button went down, until the pointer has left that place.
    pressed_at: Option<Vec2>,
    modifiers: ModifiersState,
    steering: Steering,
    /// Its keys then come before any other that a layout has in their place.
    pub is_walking: bool,
    last_click: Option<(Instant, Vec2)>,
}

impl Input {
    pub fn action(&mut self, event: &WindowEvent, is_on_picture: bool, is_typing: bool) -> Option<Action> {
        self.steer(event, is_typing).map(Action::Walk).or_else(|| self.other_action(event, is_on_picture, is_typing))
    }

    /// The way to walk, if the event has to do with that.
    fn steer(&mut self, event: &WindowEvent, is_typing: bool) -> Option<Vec3> {
        let is_ours = match event {
            WindowEvent::KeyboardInput { event, .. } if !event.state.is_pressed() => {
                self.steering.release(event.physical_key) && self.is_walking
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                let is_plain = (self.modifiers - ModifiersState::SHIFT).is_empty() && !is_typing;
                let may_start = || !event.repeat && self.key(event).is_none();
                is_plain && (self.is_walking || may_start()) && self.steering.press(event.physical_key)
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                self.is_walking && self.steering.is_held()
            }
            WindowEvent::Focused(false) => {
                (self.held, self.pressed_at) = (None, None);
                std::mem::take(&mut self.steering).is_held()
            }
            _ => false,
        };
        is_ours.then(|| self.steering.way(self.modifiers.shift_key()))
    }

    fn other_action(&mut self, event: &WindowEvent, is_on_picture: bool, is_typing: bool) -> Option<Action> {
        match event {
            WindowEvent::CloseRequested => return Some(Action::Quit),
            WindowEvent::DroppedFile(path) => return Some(Action::Open(path.clone())),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() => {
                let is_for_us = |action: &Action| {
                    !is_typing || matches!(action, Action::AskForFile | Action::SaveScene | Action::Screenshot)
                };
                return self.key(event).filter(is_for_us);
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
            WindowEvent::MouseInput { state: ElementState::Released, .. } => {
                self.held = None;
                return self.pressed_at.take().filter(|_| self.modifiers.is_empty()).map(|_| Action::Click);
            }
            WindowEvent::CursorLeft { .. } if self.held.is_none() => self.pointer = None,
            _ => {}
        }
        None
    }

    pub fn is_dragging(&self) -> bool {
        self.held.is_some() && self.pressed_at.is_none()
    }

    fn move_to(&mut self, pointer: Vec2) -> Option<Action> {
        let last = self.pointer.replace(pointer)?;
        if self.pressed_at.is_some_and(|start| start.distance(pointer) < TREMOR) {
            return None;
        }
        let drag = pointer - self.pressed_at.take().unwrap_or(last);
        Some(match self.held.filter(|_| drag != Vec2::ZERO)? {
            MouseButton::Left if self.modifiers.control_key() => Action::MoveLight(drag),
            MouseButton::Left if self.is_walking || !self.modifiers.shift_key() => Action::Orbit(drag),
            _ => Action::Pan(drag),
        })
    }

    fn press(&mut self, button: MouseButton) -> Option<Action> {
        self.held = Some(button);
        self.pressed_at = self.pointer.filter(|_| button == MouseButton::Left);
        let pointer = self.pressed_at?;
        let (then, there) = self.last_click.replace((Instant::now(), pointer))?;
        let is_double = then.elapsed() < DOUBLE_CLICK && there.distance(pointer) < TREMOR;
        // Its release is no click, since the picture moves under it.
        self.pressed_at.take_if(|_| is_double).map(|_| Action::SetPivot)
    }

    fn key(&self, event: &KeyEvent) -> Option<Action> {
        let has_control = self.modifiers.control_key() || self.modifiers.super_key();
        let side = |plain, opposite| Action::LookFrom(if has_control { opposite } else { plain });
        let letter = letter_of(&event.logical_key, event.physical_key);
        // Digits go by their place, so that they need neither Num Lock nor, on a French keyboard, Shift.
        let action = match (event.physical_key, &event.logical_key, letter) {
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
            (_, Key::Named(NamedKey::Escape), _) => Action::Escape,
            (_, Key::Named(NamedKey::Delete | NamedKey::Backspace), _) => Action::HideSelection,
            (.., Some('s')) if has_control => Action::SaveScene,
            (.., Some('c')) if !has_control => Action::Capture,
            (.., Some('o')) if has_control => Action::AskForFile,
            (.., Some('v')) if !has_control => Action::Toggle(Switch::Walk),
            (.., Some('f')) => Action::FrameSelection,
            (.., Some('i')) => Action::IsolateSelection,
            (.., Some('u')) => Action::ChangeParts(Hiding::ShowAll),
            (.., Some('m')) => Action::Toggle(Switch::Measure),
            (.., Some('x')) if !has_control => Action::Toggle(Switch::Section),
            (.., Some('p')) => Action::Toggle(Switch::Play),
            (.., Some('t')) => Action::Toggle(Switch::Trace),
            (.., Some('e')) => Action::Toggle(Switch::Edges),
            (.., Some('g')) => Action::Toggle(Switch::Grid),
            (.., Some('z')) => Action::Toggle(Switch::Timings),
            (.., Some('h' | '?')) => Action::Toggle(Switch::Help),
            _ => return None,
        };
        (!event.repeat || matches!(action, Action::Step(_))).then_some(action)
    }
}

/// The key's own character, or under a layout with no Latin letters, the one that it has on an American keyboard.
fn letter_of(key: &Key, place: PhysicalKey) -> Option<char> {
    use KeyCode::*;
    const LETTERS: [KeyCode; 26] = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ, KeyR,
        KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];
    let character = key.to_text()?.chars().next()?;
    // A Latin layout has its own keys for the plain letters, beside those with accents.
    if character < '\u{370}' {
        return Some(character.to_ascii_lowercase());
    }
    ('a'..='z').zip(LETTERS).find(|&(_, code)| place == code).map(|(letter, _)| letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_goes_by_its_place_only_where_the_layout_is_not_latin() {
        let letter = |text: &str, code: KeyCode| letter_of(&Key::Character(text.into()), code.into());
        assert_eq!(["ы", "σ", "ד", "ห", "S"].map(|text| letter(text, KeyCode::KeyS)), [Some('s'); 5]);
        assert_eq!([letter("z", KeyCode::KeyY), letter("ı", KeyCode::KeyI)], [Some('z'), Some('ı')]);
    }
}
