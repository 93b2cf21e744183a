//! One window's life. This file answers events; `drawing.rs` redraws, and `idle.rs` works between them.

mod drawing;
mod idle;

use super::input::{Action, Input};
use super::loading::Loader;
use super::message::{Loaded, Message};
use super::pacing::{Goal, Pacing};
use super::screen::Screen;
use super::state::State;
use super::{Launch, saving};
use crate::render::Shot;
use crate::{Error, Result};
use glam::UVec2;
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;
use winit::window::Window;

/// Between looks at the event queue, while the device works.
const PATIENCE: Duration = Duration::from_millis(2);
const MOST_FAILURES_IN_A_ROW: u32 = 3;

pub struct Session {
    launch: Launch,
    state: State,
    input: Input,
    loader: Loader,
    pacing: Pacing,
    repaint_at: Option<Instant>,
    wants_capture: bool,
    is_hidden: bool,
    is_over: bool,
    failures: u32,
    /// `None` only while it is being replaced.
    screen: Option<Screen>,
    window: Arc<Window>,
}

fn live(screen: &mut Option<Screen>) -> Result<&mut Screen> {
    screen.as_mut().ok_or(Error::DeviceLost)
}

impl Session {
    pub fn new(launch: Launch, window: Arc<Window>, proxy: EventLoopProxy<Message>) -> Result<Self> {
        Ok(Self {
            // First, so that the model loads while the device comes up.
            loader: Loader::new(launch.files.clone(), launch.open.clone(), proxy),
            screen: Some(Screen::new(&launch.gpu, &window)?),
            state: State::default(),
            input: Input::default(),
            pacing: Pacing::new(),
            repaint_at: None,
            wants_capture: launch.capture.is_some(),
            is_hidden: false,
            is_over: false,
            failures: 0,
            launch,
            window,
        })
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Shows a failed output in the window, and answers a failed device with a new one.
    pub fn recover(&mut self, error: Error) -> Result<()> {
        match error {
            Error::DeviceLost | Error::OutOfMemory if self.failures < MOST_FAILURES_IN_A_ROW => {
                log::warn!("{error}");
                (self.screen, self.failures) = (None, self.failures + 1);
                self.pacing.forget_work();
                self.pacing.invalidate(false);
                self.state.tell("The device failed, and was started again".into());
                self.screen = Some(Screen::new(&self.launch.gpu, &self.window)?);
            }
            Error::Output { .. } => self.show_error(&error),
            _ => return Err(error),
        }
        self.window.request_redraw();
        Ok(())
    }

    fn show_error(&mut self, error: &Error) {
        log::error!("{error}");
        self.state.error = Some(error.to_string());
    }

    pub fn receive(&mut self, message: Message) -> Result<()> {
        match message {
            Message::FileChanged => self.loader.note_change(),
            Message::Loaded(ticket, answer) if self.loader.accept(ticket) => {
                match answer {
                    Ok(Loaded::Document(document)) => {
                        self.window.set_title(&format!("{} - shadelight", document.title()));
                        live(&mut self.screen)?
                            .renderer
                            .shortfalls(&document.scene)
                            .iter()
                            .for_each(|shortfall| log::warn!("{shortfall}"));
                        log::debug!("showing {}", document.title());
                        self.state.show(*document);
                    }
                    Ok(Loaded::Sky(sky)) => {
                        self.state.document.iter_mut().for_each(|document| document.set_sky(sky.clone()))
                    }
                    Err(error) if self.launch.is_strict && self.state.document.is_none() => return Err(error),
                    Err(error) => self.show_error(&error),
                }
                self.loader.watch(self.state.document.as_ref());
                self.pacing.invalidate(false);
                self.window.request_redraw();
            }
            Message::Loaded(..) => {}
        }
        Ok(())
    }

    /// The picture's pixel under the pointer, unless the panel or a menu is there.
    fn pointed_pixel(&self) -> Option<UVec2> {
        let pointer = self
            .input
            .pointer
            .filter(|&pointer| self.screen.as_ref().is_some_and(|screen| !screen.is_covered_at(pointer)))?;
        let (pixel, size) = (pointer - self.state.area.corner.as_vec2(), self.state.area.size.as_vec2());
        (pixel.min_element() >= 0.0 && pixel.cmplt(size).all()).then(|| pixel.as_uvec2())
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::Occluded(is_hidden) => self.is_hidden = *is_hidden,
            _ => {}
        }
        let is_on_picture = self.pointed_pixel().is_some();
        let egui = &mut live(&mut self.screen)?.egui;
        let is_typing = egui.egui_ctx().text_edit_focused() || egui::Popup::is_any_open(egui.egui_ctx());
        let action = self.input.action(event, is_on_picture, is_typing);
        let is_our_key = action.is_some() && matches!(event, WindowEvent::KeyboardInput { .. });
        if is_our_key || egui.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
        action.map_or(Ok(()), |action| self.perform(action))
    }

    fn perform(&mut self, action: Action) -> Result<()> {
        log::trace!("{action:?}");
        self.window.request_redraw();
        if matches!(action, Action::Zoom(_) | Action::SetPivot) {
            self.probe()?;
        }
        match (action, &self.state.document) {
            (Action::Quit, _) => self.is_over = true,
            (Action::Step(by), _) => self.loader.step(by),
            (Action::Open(path), _) => self.loader.open(path),
            (Action::SetSky(name), _) => self.loader.open_sky(name),
            (Action::Capture, _) => self.wants_capture = true,
            (Action::SaveScene, Some(document)) => {
                self.state.tell(saving::scene(document, self.state.area.size, self.goal().count)?)
            }
            (Action::Screenshot, Some(document)) => {
                let renderer = &mut live(&mut self.screen)?.renderer;
                if !self.pacing.is_full() {
                    renderer.draw(&Shot::new(&document.scene, self.state.area.size))?;
                }
                self.state.tell(saving::screenshot(document, &renderer.read_picture()?)?);
            }
            (action, _) => {
                if self.state.apply(&action, self.pointed_pixel()) {
                    self.pacing.invalidate(matches!(
                        action,
                        Action::Orbit(_) | Action::Pan(_) | Action::MoveLight(_) | Action::Zoom(_)
                    ));
                }
            }
        }
        Ok(())
    }

    fn goal(&self) -> Goal {
        let is_cpu = self.screen.as_ref().is_some_and(|screen| screen.renderer.gpu.capabilities.is_cpu);
        let Some(settings) = self.state.scene().map(|scene| scene.settings) else {
            return Goal { count: 1, is_traced: false };
        };
        let is_traced = settings.is_traced();
        let refined = match (is_cpu, is_traced) {
            (true, true) => settings.sample_count(),
            (true, false) => 64,
            (false, _) => 256,
        };
        // The views of data are meant to show one plain frame.
        let is_refined = is_traced || settings.view == crate::scene::View::Shaded;
        Goal { count: settings.samples.unwrap_or(if is_refined { refined } else { 1 }), is_traced }
    }

    fn is_visible(&self) -> bool {
        !self.is_hidden && self.window.inner_size().width > 0 && self.window.inner_size().height > 0
    }
}
