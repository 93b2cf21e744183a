//! One window's life. This file answers events; `actions.rs` does what they mean, `drawing.rs` redraws, and `idle.rs`
//! works between them.

mod actions;
mod drawing;
mod idle;
mod recovery;

use super::Launch;
use super::action::Action;
use super::input::Input;
use super::loading::Loader;
use super::message::{Loaded, Message};
use super::pacing::{Goal, Pacing};
use super::preferences::Preferences;
use super::screen::Screen;
use super::state::{Pointer, State};
use crate::document::Document;
use crate::gpu::Resets;
use crate::scene::Part;
use crate::scene_file::demos;
use crate::{Error, Result};
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;
use winit::window::Window;

/// Between looks at the event queue, while the device works.
const PATIENCE: Duration = Duration::from_millis(2);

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
    resets: Resets,
    /// Whether the file dialog is open.
    is_asking: bool,
    /// The part that the window has an outline of.
    outlined: Option<Part>,
    proxy: EventLoopProxy<Message>,
    /// `None` only while it is being replaced.
    screen: Option<Screen>,
    window: Arc<Window>,
}

fn live(screen: &mut Option<Screen>) -> Result<&mut Screen> {
    screen.as_mut().ok_or(Error::DeviceLost)
}

impl Session {
    pub fn new(
        launch: Launch,
        preferences: Preferences,
        window: Arc<Window>,
        proxy: EventLoopProxy<Message>,
    ) -> Result<Self> {
        let mut state = State::default();
        if preferences.hides_panel {
            state.tell("Tab shows the panel".into());
        }
        state.preferences = preferences;
        Ok(Self {
            // First, so that the model loads while the device comes up.
            loader: Loader::new(launch.files.clone(), launch.open.clone(), proxy.clone()),
            screen: Some(Screen::new(&launch.gpu, &window)?),
            state,
            input: Input::default(),
            pacing: Pacing::new(),
            repaint_at: None,
            wants_capture: launch.capture.is_some(),
            is_hidden: false,
            is_over: false,
            resets: Resets::default(),
            is_asking: false,
            outlined: None,
            proxy,
            launch,
            window,
        })
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// A size that a flag gave is not remembered.
    pub fn close(mut self) {
        let (preferences, window) = (&mut self.state.preferences, &self.window);
        let size = window.inner_size().to_logical::<u32>(window.scale_factor()).into();
        if Some(size) != self.launch.size.map(<[u32; 2]>::from) {
            preferences.is_maximized = window.is_maximized();
            if !preferences.is_maximized {
                preferences.window_size = Some(size);
            }
        }
        preferences.save(None);
    }

    pub fn receive(&mut self, message: Message) -> Result<()> {
        match message {
            Message::FileChanged => {
                self.loader.note_change();
                return Ok(());
            }
            Message::Picked(path) => {
                self.is_asking = false;
                if let Some(path) = path {
                    self.loader.open(path);
                }
            }
            Message::NoDialog => {
                log::debug!("there is no file dialog");
                self.is_asking = false;
                self.perform(Action::TypePath, false)?;
            }
            Message::Loaded(ticket, answer) if self.loader.accept(ticket) => {
                match answer {
                    Ok(Loaded::Document(document)) => self.show(*document)?,
                    Ok(Loaded::Sky(sky)) => {
                        if let Some(document) = &mut self.state.document {
                            document.set_sky(sky);
                        }
                    }
                    Err(error) if self.launch.is_strict && self.state.document.is_none() => return Err(error),
                    Err(error) => self.show_error(&error),
                }
                self.loader.watch(self.state.document.as_ref());
                self.pacing.invalidate(false);
            }
            Message::Loaded(..) => {}
        }
        self.window.request_redraw();
        Ok(())
    }

    fn show(&mut self, document: Document) -> Result<()> {
        self.window.set_title(&format!("{} - shadelight", document.title()));
        for shortfall in live(&mut self.screen)?.renderer.shortfalls(&document.scene) {
            log::warn!("{shortfall}");
        }
        if self.loader.is_chosen && demos::name_in(&document.input).is_none() {
            self.state.preferences.save(Some(&document.input));
        }
        log::debug!("showing {}", document.title());
        self.state.show(document);
        Ok(())
    }

    /// `None` where the panel or a menu is under it.
    fn pointer(&self) -> Option<Pointer> {
        let is_free = |&pointer: &glam::Vec2| self.screen.as_ref().is_some_and(|screen| !screen.is_covered_at(pointer));
        let place = self.input.pointer.filter(is_free)?.floor() + 0.5 - self.state.area.corner.as_vec2();
        let is_on_picture = place.min_element() > 0.0 && place.cmplt(self.state.area.size.as_vec2()).all();
        is_on_picture.then_some(Pointer { place, scale_factor: self.window.scale_factor() as f32 })
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.redraw(),
            WindowEvent::Occluded(is_hidden) => self.is_hidden = *is_hidden,
            _ => {}
        }
        let is_on_picture = self.pointer().is_some();
        let egui = &mut live(&mut self.screen)?.egui;
        let is_typing = egui.egui_ctx().text_edit_focused() || egui::Popup::is_any_open(egui.egui_ctx());
        self.input.is_walking = self.state.walk.is_some();
        let action = self.input.action(event, is_on_picture, is_typing);
        let is_our_key = action.is_some() && matches!(event, WindowEvent::KeyboardInput { .. });
        if is_our_key || egui.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
        let is_moving = action.as_ref().is_some_and(Action::is_gradual);
        action.map_or(Ok(()), |action| self.perform(action, is_moving))
    }

    fn goal(&self) -> Goal {
        let is_cpu = self.screen.as_ref().is_some_and(|screen| screen.renderer.gpu.capabilities.is_cpu);
        self.state.scene().map_or(Goal::ONE_FRAME, |scene| Goal::of(&scene.settings, is_cpu))
    }

    fn is_visible(&self) -> bool {
        !self.is_hidden && self.window.inner_size().width > 0 && self.window.inner_size().height > 0
    }
}
