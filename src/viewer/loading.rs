//! Loading off the window's thread, and knowing which file comes next.

use super::launch::Open;
use super::message::{Loaded, Message, Ticket};
use super::watching;
use crate::document::{self, Document};
use crate::scene_file::demos;
use crate::{Result, import};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use winit::event_loop::EventLoopProxy;

/// An editor writes a file in several steps.
const QUIET_BEFORE_RELOAD: Duration = Duration::from_millis(150);

enum Request {
    Document(PathBuf),
    Sky(String),
}

pub struct Loader {
    /// The input that was last asked for, whether or not it opened.
    pub input: PathBuf,
    /// What is loading, and since when.
    pub busy: Option<(String, Instant)>,
    pub reload_at: Option<Instant>,
    /// Whether the input was named, and not merely stepped to or read again.
    pub is_chosen: bool,
    /// From the command line, if it gave several.
    listed: Vec<PathBuf>,
    latest: Arc<AtomicU64>,
    requests: mpsc::Sender<(Ticket, Request)>,
    watcher: Option<notify::RecommendedWatcher>,
    proxy: EventLoopProxy<Message>,
}

impl Loader {
    pub fn new(listed: Vec<PathBuf>, open: Open, proxy: EventLoopProxy<Message>) -> Self {
        let (requests, queue) = mpsc::channel();
        let mut loader = Self {
            input: PathBuf::new(),
            busy: None,
            reload_at: None,
            is_chosen: false,
            listed,
            latest: Arc::default(),
            requests,
            watcher: None,
            proxy,
        };
        let (latest, proxy) = (loader.latest.clone(), loader.proxy.clone());
        std::thread::spawn(move || serve(queue, &latest, &open, &proxy));
        loader.open(loader.listed[0].clone());
        loader
    }

    fn ask(&mut self, name: &Path, request: Request) {
        let name = name.file_name().unwrap_or(name.as_os_str()).to_string_lossy();
        self.busy = Some((crate::error::printable(&name), Instant::now()));
        // The thread lives as long as this sender.
        let _ = self.requests.send((self.latest.fetch_add(1, Ordering::Relaxed) + 1, request));
    }

    /// An image, or a folder with no models, is taken for a sky.
    pub fn open(&mut self, path: PathBuf) {
        let inside = if path.is_dir() { import::inputs_in(&path, usize::MAX) } else { Vec::new() };
        if let Some(first) = inside.first().cloned() {
            self.listed = inside;
            self.open(first);
        } else if (path.is_dir() || import::has_sky_extension(&path)) && self.latest.load(Ordering::Relaxed) > 0 {
            self.open_sky(path.to_string_lossy().into_owned());
        } else {
            (self.reload_at, self.is_chosen) = (None, true);
            let is_another = self.input != path;
            self.input.clone_from(&path);
            if is_another {
                // Already, or a save during the load would go unnoticed.
                self.watch(None);
            }
            self.ask(&path, Request::Document(path.clone()));
        }
    }

    pub fn open_sky(&mut self, name: String) {
        self.ask(name.clone().as_ref(), Request::Sky(name));
    }

    /// Opens a neighbour: among the inputs that were given, the demos, or the files of this one's folder.
    pub fn step(&mut self, by: isize) {
        let neighbours = match demos::name_in(&self.input) {
            _ if self.listed.len() > 1 && self.listed.contains(&self.input) => self.listed.clone(),
            Some(_) => demos::ALL.iter().map(demos::Demo::input).collect(),
            None => import::inputs_in(import::folder_of(import::file_on_disk(&self.input)), 1),
        };
        let here = neighbours
            .iter()
            .position(|path| *path == self.input)
            .or_else(|| neighbours.iter().position(|path| path.file_name() == self.input.file_name()));
        let next = here.map_or(0, |here| (here as isize + by).rem_euclid(neighbours.len() as isize) as usize);
        if let Some(path) = neighbours.into_iter().nth(next) {
            self.open(path);
            self.is_chosen = false;
        }
    }

    /// Whether this answer is the one that we wait for.
    pub fn accept(&mut self, ticket: Ticket) -> bool {
        let is_latest = ticket == self.latest.load(Ordering::Relaxed);
        if is_latest {
            self.busy = None;
        }
        is_latest
    }

    /// Watches the input, and all that `shown` read or missed if it is of that input.
    pub fn watch(&mut self, shown: Option<&Document>) {
        let report = shown.filter(|shown| shown.input == self.input).map(|shown| &shown.report);
        let files = report.into_iter().flat_map(|report| report.files.iter().chain(&report.missing));
        let input = import::file_on_disk(&self.input).to_owned();
        // What lies in an archive changes with it.
        let on_disk = files.filter(|file| import::file_on_disk(file) == *file);
        self.watcher = watching::watch(on_disk.chain([&input]), self.proxy.clone());
    }

    pub fn note_change(&mut self) {
        self.reload_at = Some(Instant::now() + QUIET_BEFORE_RELOAD);
    }

    pub fn reload_if_due(&mut self) -> bool {
        let is_due = self.reload_at.take_if(|due| *due <= Instant::now()).is_some();
        if is_due {
            self.open(self.input.clone());
            self.is_chosen = false;
        }
        is_due
    }
}

/// One load at a time, so that holding an arrow key cannot fill the memory.
fn serve(queue: mpsc::Receiver<(Ticket, Request)>, latest: &AtomicU64, open: &Open, proxy: &EventLoopProxy<Message>) {
    let shown = Arc::new(AtomicU64::new(0));
    for (ticket, request) in queue.iter().filter(|(ticket, _)| *ticket == latest.load(Ordering::Relaxed)) {
        let answer: Result<_> = match request {
            Request::Document(path) => open(&path).map(|document| Loaded::Document(document.into())),
            Request::Sky(name) => document::load_sky(&name).map(|(sky, _)| Loaded::Sky(sky)),
        };
        if let Ok(Loaded::Document(document)) = &answer {
            let (scene, shown) = (document.scene.clone(), shown.clone());
            shown.store(ticket, Ordering::Relaxed);
            std::thread::spawn(move || scene.build_detail(|| shown.load(Ordering::Relaxed) == ticket));
        }
        // This fails only once the window has closed.
        let _ = proxy.send_event(Message::Loaded(ticket, answer));
    }
}
