//! The desktop viewer. This file is its event loop; `session/` is what happens in it.

mod action;
mod dialog;
mod fonts;
mod input;
mod launch;
mod loading;
mod message;
mod navigation;
mod pacing;
mod panel;
mod player;
mod preferences;
mod saving;
mod screen;
mod session;
mod state;
mod steering;
mod tools;
mod walking;
mod watching;

pub use launch::Launch;

use crate::{Error, Result};
use message::Message;
use preferences::Preferences;
use session::Session;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

struct Application {
    launch: Option<(Launch, EventLoopProxy<Message>)>,
    session: Option<Session>,
    outcome: Result<()>,
}

pub fn run(launch: Launch) -> Result<()> {
    let no_display = |error| {
        log::debug!("{error}");
        Error::Device(
            "there is no display to open a window on; `shadelight render INPUT -o picture.png` needs none".into(),
        )
    };
    let events = EventLoop::with_user_event().build().map_err(no_display)?;
    let mut application = Application { launch: Some((launch, events.create_proxy())), session: None, outcome: Ok(()) };
    events.run_app(&mut application).map_err(|error| Error::Device(format!("the display was lost: {error}")))?;
    application.outcome
}

impl Application {
    fn with_session(&mut self, events: &ActiveEventLoop, work: impl FnOnce(&mut Session) -> Result<()>) {
        let Some(session) = self.session.as_mut().filter(|_| !events.exiting()) else { return };
        self.outcome = work(session).or_else(|error| session.recover(error));
        if self.outcome.is_err() || session.is_over() {
            events.exit();
        }
    }
}

/// The window's last size, or the usual one, as far as the screen has room.
fn fitting(last: Option<[u32; 2]>, events: &ActiveEventLoop) -> [u32; 2] {
    let [width, height] = last.unwrap_or([1280, 720]);
    let monitors = events.available_monitors().map(|it| it.size().to_logical::<u32>(it.scale_factor()));
    let fit = |side: u32, room: u32| if side > room && room > 0 { room * 9 / 10 } else { side };
    monitors.max_by_key(|it| it.width).map_or([width, height], |it| [fit(width, it.width), fit(height, it.height)])
}

impl ApplicationHandler<Message> for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some((launch, proxy)) = self.launch.take() else { return };
        let preferences = Preferences::load();
        let size = launch.size.map_or_else(|| fitting(preferences.window_size, events), Into::into);
        let attributes = Window::default_attributes()
            .with_title("shadelight")
            .with_maximized(preferences.is_maximized && launch.size.is_none())
            .with_inner_size(LogicalSize::<u32>::from(size));
        // The name that the desktop entry goes by, on X11 too.
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "shadelight", "shadelight");
        let window =
            events.create_window(attributes).map_err(|error| Error::Device(format!("cannot open a window: {error}")));
        match window.and_then(|window| Session::new(launch, preferences, window.into(), proxy)) {
            Ok(session) => self.session = Some(session),
            Err(error) => {
                self.outcome = Err(error);
                events.exit();
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.with_session(events, |session| session.handle(&event));
    }

    fn user_event(&mut self, events: &ActiveEventLoop, message: Message) {
        self.with_session(events, |session| session.receive(message));
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.with_session(events, |session| {
            events.set_control_flow(ControlFlow::Poll);
            events.set_control_flow(session.work_between_events()?.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            Ok(())
        });
    }

    /// The surface must go while its display is still there.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(session) = self.session.take() {
            session.close();
        }
        log::debug!("closed the window");
    }
}
