//! The images that a load has decoded.

use super::faults::Decoded;
use crate::scene::Texture;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The real path of a `Source`, and whether alpha is stated.
pub type Key = (PathBuf, bool);

pub type Cache = HashMap<Key, Decoded<Arc<Texture>>>;
