//! What the viewer is started with.

use crate::Result;
use crate::document::Document;
use crate::gpu::GpuOptions;
use glam::UVec2;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Loads an input as the command line asks.
pub type Open = Arc<dyn Fn(&Path) -> Result<Document> + Send + Sync>;

pub struct Launch {
    /// The first is opened. With only one, the arrow keys step through its folder.
    pub files: Vec<PathBuf>,
    pub open: Open,
    /// By default the window has the size at which it was left.
    pub size: Option<UVec2>,
    pub gpu: GpuOptions,
    /// Where a capture of the first frame goes.
    pub capture: Option<PathBuf>,
    /// Whether an input that fails to open ends the viewer.
    pub is_strict: bool,
}
