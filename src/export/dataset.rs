//! Writing one model's dataset: each view is encoded while the next is drawn.

use super::file::{remove, write_whole};
use super::frame::Frame;
use super::listing::{Entry, Listing};
use super::passes;
use crate::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::{self, ScopedJoinHandle};

impl Listing {
    /// All the pictures, for a listing at `path`.
    pub fn files(&self, path: &Path) -> impl Iterator<Item = PathBuf> {
        let of_entry = move |entry| self.passes.iter().map(move |&pass| path.with_file_name(self.file_of(entry, pass)));
        (0..self.entries.len()).flat_map(of_entry)
    }

    /// The listing goes to `path` last, and an old one is removed first. So it is there only beside a whole result.
    pub fn write(&self, path: &Path, mut draw: impl FnMut(&Entry) -> Result<Frame>) -> Result<()> {
        thread::scope(|scope| {
            // No queue: at most two views are in memory.
            let (sender, frames) = mpsc::sync_channel(0);
            let writer = scope.spawn(move || {
                frames.iter().enumerate().try_for_each(|(entry, frame)| self.write_view(path, entry, &frame))
            });
            for entry in &self.entries {
                let frame = draw(entry)?;
                // A writer that has stopped says why when it is joined.
                let Ok(()) = sender.send(frame) else { break };
            }
            drop(sender);
            outcome(writer)
        })?;
        write_whole(path, self.to_json().as_bytes())
    }

    /// On threads of their own, since the drawing would wait for rayon's.
    fn write_view(&self, path: &Path, entry: usize, frame: &Frame) -> Result<()> {
        if entry == 0 {
            remove(path)?;
        }
        let write = |pass| {
            let file = path.with_file_name(self.file_of(entry, pass));
            write_whole(&file, &passes::encode(frame, pass).map_err(|error| Error::output(&file, error))?)
        };
        thread::scope(|scope| {
            let writers: Vec<_> = self.passes.iter().map(|&pass| scope.spawn(move || write(pass))).collect();
            writers.into_iter().try_for_each(outcome)
        })
    }
}

fn outcome(thread: ScopedJoinHandle<Result<()>>) -> Result<()> {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
