//! Asking for a file: by the desktop's own dialog, or as a typed path.

use super::message::Message;
use crate::import;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use winit::event_loop::EventLoopProxy;
use winit::window::Window;

/// rfd answers alike when the user cancels and when there is no dialog service, but nobody cancels this soon.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

/// Returns at once. The answer comes as a message.
pub fn ask(window: &Window, folder: Option<&Path>, proxy: EventLoopProxy<Message>) {
    // Some dialogs mind the letter case.
    let endings: Vec<_> = import::input_extensions().flat_map(|it| [it.to_owned(), it.to_uppercase()]).collect();
    let mut dialog = rfd::AsyncFileDialog::new()
        .set_title("Open a model, a scene file or a sky")
        .set_parent(window)
        .add_filter("Models and scenes", &endings)
        .add_filter("All files", &["*"]);
    if let Some(folder) = folder.and_then(|folder| std::path::absolute(folder).ok()).filter(|it| it.is_dir()) {
        dialog = dialog.set_directory(folder);
    }
    // macOS wants the dialog made on this thread.
    let (answer, started) = (dialog.pick_file(), Instant::now());
    std::thread::spawn(move || {
        let message = match pollster::block_on(answer) {
            None if started.elapsed() < QUICKEST_CANCEL => Message::NoDialog,
            file => Message::Picked(file.map(PathBuf::from)),
        };
        // This fails only once the window has closed.
        let _ = proxy.send_event(message);
    });
}

/// Reads a path as shells and file managers copy it.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim();
    let unquoted = ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text);
    if let Some(address) = unquoted.strip_prefix("file://") {
        return percent_encoding::percent_decode_str(address).decode_utf8_lossy().into_owned().into();
    }
    match (Path::new(unquoted).strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => unquoted.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_path_may_be_quoted_or_an_address() {
        for text in [" /a b/ü.obj\n", "\"/a b/ü.obj\"", "'/a b/ü.obj'", "file:///a%20b/%C3%BC.obj"] {
            assert_eq!(typed_path(text), Path::new("/a b/ü.obj"));
        }
        assert_eq!(typed_path("~/m.obj"), dirs::home_dir().unwrap().join("m.obj"));
    }
}
