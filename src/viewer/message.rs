//! What other threads tell the window's.

use crate::Result;
use crate::document::Document;
use crate::scene::Sky;
use std::path::PathBuf;
use std::sync::Arc;

pub enum Message {
    Loaded(Ticket, Result<Loaded>),
    FileChanged,
    /// `None` if the dialog was cancelled.
    Picked(Option<PathBuf>),
    NoDialog,
}

/// The number of a request. Only the latest one's answer counts.
pub type Ticket = u64;

pub enum Loaded {
    Document(Box<Document>),
    Sky(Option<Arc<Sky>>),
}
