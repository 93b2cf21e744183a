//! Noticing that a scene's files have changed.

use super::message::Message;
use crate::import::folder_of;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher, event::ModifyKind};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use winit::event_loop::EventLoopProxy;

/// Watches until it is dropped. The folders are watched, since an editor that saves by renaming leaves the
/// file itself untouched.
pub fn watch<'a>(
    files: impl Iterator<Item = &'a PathBuf>,
    proxy: EventLoopProxy<Message>,
) -> Option<RecommendedWatcher> {
    let in_real_folder = |file: &Path| Some(folder_of(file).canonicalize().ok()?.join(file.file_name()?));
    let files: HashSet<_> = files.flat_map(|file| [in_real_folder(file), file.canonicalize().ok()]).flatten().collect();
    let folders: HashSet<_> = files.iter().map(|file| folder_of(file).to_owned()).collect();
    let on_event = move |event: notify::Result<Event>| {
        let is_change = |kind| {
            matches!(
                kind,
                EventKind::Create(_) | EventKind::Modify(ModifyKind::Any | ModifyKind::Data(_) | ModifyKind::Name(_))
            )
        };
        if event.is_ok_and(|event| is_change(event.kind) && event.paths.iter().any(|path| files.contains(path))) {
            // This fails only once the window has closed.
            let _ = proxy.send_event(Message::FileChanged);
        }
    };
    let start = || {
        let mut watcher = notify::recommended_watcher(on_event)?;
        folders.iter().try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive)).map(|()| watcher)
    };
    start()
        .inspect_err(|error| {
            log::warn!("files will not reload when they are saved: {}", crate::error::printable(&error.to_string()))
        })
        .ok()
}
