//! One window's life: events in, frames out.

use super::input::{Action, Input};
use super::loading::{Loaded, Loader};
use super::pacing::{Next, Pacing};
use super::screen::Screen;
use super::state::State;
use super::{Launch, Message, panel, saving};
use crate::error::Place;
use crate::gpu::{Capture, Submission};
use crate::render::{Quality, Shot};
use crate::{Error, Result, export};
use glam::UVec2;
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::event::WindowEvent;
use winit::event_loop::EventLoopProxy;
use winit::window::Window;

/// Between looks at the event queue, while the device works.
const PATIENCE: Duration = Duration::from_millis(2);
const MOST_FAILURES_IN_A_ROW: u32 = 3;

/// What the device is busy with.
enum Work {
    Frame,
    Band { rows: u32, is_shown: bool, since: Instant },
}

pub struct Session {
    launch: Launch,
    state: State,
    input: Input,
    loader: Loader,
    pacing: Pacing,
    work: Option<(Submission, Work)>,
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
            work: None,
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
                (self.screen, self.work, self.failures) = (None, None, self.failures + 1);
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
                self.state.tell(saving::scene(document, self.state.area.size, self.sample_count())?)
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

    /// How far the picture refines at rest.
    fn sample_count(&self) -> u32 {
        let is_cpu = self.screen.as_ref().is_some_and(|screen| screen.renderer.gpu.capabilities.is_cpu);
        let settings = self.state.scene().map(|scene| scene.settings);
        // The views of data are meant to show one plain frame.
        let by_itself = settings.map_or(1, |it| {
            if it.view != crate::scene::View::Shaded {
                1
            } else if is_cpu {
                64
            } else {
                256
            }
        });
        settings.and_then(|settings| settings.samples).unwrap_or(by_itself)
    }

    fn is_visible(&self) -> bool {
        !self.is_hidden && self.window.inner_size().width > 0 && self.window.inner_size().height > 0
    }

    fn redraw(&mut self) -> Result<()> {
        if !self.is_visible() {
            return Ok(());
        }
        let (samples, old_area) = ((self.pacing.samples_done(), self.sample_count()), self.state.area);
        let screen = live(&mut self.screen)?;
        let device = screen.renderer.gpu.capabilities.clone();
        let quality = self.state.scene().map(|scene| Quality::choose(scene, &device));
        let status = panel::Status { device: &device, quality, samples, loading: self.loader.busy.as_ref() };
        let mut edits = panel::Edits::default();
        let overlay = screen.lay_out(|ui| panel::show(ui, &mut self.state, &status, &mut edits))?;
        self.repaint_at = Instant::now().checked_add(overlay.repaint_after);
        edits.actions.into_iter().try_for_each(|action| self.perform(action))?;

        self.state.settle_camera();
        let is_moving =
            self.state.spin() || edits.is_dragging || (self.state.area != old_area && old_area.size != UVec2::ZERO);
        if edits.changed_scene || self.state.spun_at.is_some() || self.state.area != old_area {
            self.pacing.invalidate(is_moving);
            self.state.probe = None;
        }
        let capture = self.begin_capture()?;
        let (started, drew) = (Instant::now(), self.draw_scene()?);
        if !live(&mut self.screen)?.present(self.state.area, &overlay)? {
            self.repaint_at = Some(Instant::now() + 10 * PATIENCE);
        }
        if drew {
            let (kind, size) =
                (if self.pacing.draft_scale().is_some() { "draft" } else { "frame" }, self.state.area.size);
            log::debug!("showed a {kind} of {}x{} in {:.0?}", size.x, size.y, started.elapsed());
            self.pacing.frame_took(started.elapsed());
        }
        capture.map_or(Ok(()), |capture| self.end_capture(capture))?;
        self.launch.gpu.check_validation()
    }

    /// Returns whether there was anything to draw.
    fn draw_scene(&mut self) -> Result<bool> {
        let Some(scene) = self.state.scene().filter(|_| self.pacing.is_stale()) else { return Ok(false) };
        let (renderer, scale) = (&mut live(&mut self.screen)?.renderer, self.pacing.draft_scale());
        let size = (self.state.area.size.as_vec2() * scale.unwrap_or(1.0)).as_uvec2().max(UVec2::ONE);
        let most = UVec2::splat(renderer.gpu.capabilities.max_target_side);
        self.work = Some((
            renderer.draw(&Shot { is_draft: scale.is_some(), ..Shot::new(scene, size.min(most)) })?,
            Work::Frame,
        ));
        Ok(true)
    }

    fn begin_capture(&mut self) -> Result<Option<Capture>> {
        if self.state.document.is_none() || !std::mem::take(&mut self.wants_capture) {
            return Ok(None);
        }
        // One frame first, so that the capture holds every pass and no upload.
        self.pacing.invalidate(false);
        self.draw_scene()?;
        live(&mut self.screen)?.renderer.forget_shadows();
        Ok(Capture::begin().inspect_err(|error| self.show_error(error)).ok())
    }

    fn end_capture(&mut self, capture: Capture) -> Result<()> {
        let bytes = capture.end()?;
        let unasked =
            self.state.document.as_ref().map(|document| saving::file_name(document, ".rdc")).unwrap_or_default();
        let is_input = |path: &std::path::PathBuf| {
            self.state
                .document
                .iter()
                .flat_map(|it| &it.report.files)
                .any(|file| file.canonicalize().ok() == path.canonicalize().ok())
        };
        let path = match self.launch.capture.take().filter(|path| !is_input(path)) {
            Some(path) => export::write_whole(&path, &bytes).map(|()| path)?,
            None => export::write_new(&unasked, &bytes)?,
        };
        self.state.tell(format!("Saved {}", Place(&path, None)));
        self.window.request_redraw();
        Ok(())
    }

    /// Returns whether there is news.
    fn probe(&mut self) -> Result<bool> {
        let pixel = self.pointed_pixel().filter(|&pixel| self.state.probe.is_none_or(|(probed, _)| probed != pixel));
        let Some((pixel, scene)) = pixel.zip(self.state.scene()) else { return Ok(false) };
        let found = live(&mut self.screen)?.renderer.probe(&Shot::new(scene, self.state.area.size), pixel)?;
        log::debug!("probed {found:?}");
        // The probe has taken the frame's timer.
        self.work.take_if(|(_, work)| matches!(work, Work::Frame));
        self.state.probe = Some((pixel, found));
        Ok(true)
    }

    /// Does one short step of whatever waits. Returns when to be called again, if no event comes before.
    pub fn work_between_events(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        if self.loader.reload_if_due() | self.repaint_at.take_if(|due| *due <= now).is_some() {
            self.window.request_redraw();
        }
        let next_step = if self.finish_work()? { self.start_work()? } else { Some(now) };
        Ok([next_step, self.repaint_at, self.loader.reload_at].into_iter().flatten().min())
    }

    /// Returns whether the device is free.
    fn finish_work(&mut self) -> Result<bool> {
        let Some((submission, work)) = &self.work else { return Ok(true) };
        let renderer = &live(&mut self.screen)?.renderer;
        if self.state.spun_at.is_some() {
            self.window.request_redraw();
        }
        if !renderer.gpu.wait_for(*submission, PATIENCE)? {
            return Ok(false);
        }
        let has_news = match *work {
            Work::Frame => {
                self.state.pass_times = renderer.pass_times()?;
                !self.state.hides_panel || self.state.shows_timings
            }
            Work::Band { rows, is_shown, since } => {
                self.pacing.band_took(rows, since.elapsed());
                is_shown
            }
        };
        if has_news && self.input.held.is_none() {
            self.window.request_redraw();
        }
        if self.pacing.is_full()
            && self.pacing.samples_done() == if self.sample_count() > 1 { self.sample_count() } else { 0 }
        {
            log::debug!("at rest");
        }
        (self.work, self.failures) = (None, 0);
        Ok(true)
    }

    fn start_work(&mut self) -> Result<Option<Instant>> {
        if self.state.document.is_none() || !self.is_visible() || self.state.spun_at.is_some() {
            return Ok(None);
        }
        let is_held = self.input.held.is_some();
        if self.pacing.is_full() && !is_held && !self.state.hides_panel && self.probe()? {
            self.window.request_redraw();
        }
        let count = self.sample_count();
        let renderer = &mut live(&mut self.screen)?.renderer;
        let size = renderer.picture_size().unwrap_or_default();
        match (self.pacing.next(size.y, count, is_held), self.state.scene()) {
            (Next::Band(sample), Some(scene)) => {
                let work =
                    Work::Band { rows: sample.rows.len() as u32, is_shown: sample.is_shown, since: Instant::now() };
                self.work = Some((renderer.draw(&Shot { sample: Some(sample), ..Shot::new(scene, size) })?, work));
                return Ok(Some(Instant::now()));
            }
            (Next::WaitUntil(time), _) => return Ok(Some(time)),
            (Next::Frame, _) => self.window.request_redraw(),
            _ => {}
        }
        Ok(None)
    }
}
