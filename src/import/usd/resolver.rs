//! What openusd has in the place of a file system: the layers that we have read, and no more.

use super::layers::{Layers, without_dots};
use crate::import::archive::Shared;
use openusd::ar::{self, Asset, ResolvedPath};
use std::collections::HashMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

/// Any other asset gets the id of the layer that names it, this, its name, and this again.
const MARK: char = '\u{1f}';

pub struct Resolver {
    /// By a layer's id and a path that it names.
    ids: HashMap<(String, String), String>,
    contents: HashMap<String, Shared>,
}

/// The name as it was written.
pub fn asset_in(id: &str) -> &str {
    id.split(MARK).nth(1).unwrap_or(id)
}

impl Resolver {
    pub fn new(layers: &Layers) -> Self {
        let mut resolver = Self { ids: HashMap::new(), contents: HashMap::new() };
        for (number, layer) in layers.all.iter().enumerate() {
            resolver.contents.insert(layers.id(number), layer.bytes.clone());
            let found = layer.links.iter().filter_map(|(name, link)| Some((name, *link.as_ref().ok()?)));
            resolver.ids.extend(found.map(|(name, target)| ((layers.id(number), name.clone()), layers.id(target))));
        }
        resolver
    }
}

impl ar::Resolver for Resolver {
    fn create_identifier(&self, name: &str, anchor: Option<&ResolvedPath>) -> String {
        if name.is_empty() || name.contains(MARK) || (anchor.is_none() && self.contents.contains_key(name)) {
            return name.into();
        }
        let key = (anchor.map(ToString::to_string).unwrap_or_default(), without_dots(name));
        self.ids.get(&key).cloned().unwrap_or_else(|| format!("{}{MARK}{name}{MARK}", key.0))
    }

    fn resolve(&self, id: &str) -> Option<ResolvedPath> {
        Some(ResolvedPath::new(id))
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, id: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let bytes = self.contents.get(&id.to_string()).ok_or(io::ErrorKind::NotFound)?;
        Ok(Box::new(InMemory(Cursor::new(bytes.clone()))))
    }

    fn get_modification_timestamp(&self, _: &str, _: &ResolvedPath) -> Option<std::time::SystemTime> {
        None
    }
}

struct InMemory(Cursor<Shared>);

impl Read for InMemory {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into)
    }
}

impl Seek for InMemory {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl Asset for InMemory {
    fn size(&self) -> io::Result<u64> {
        Ok(self.0.get_ref().len() as u64)
    }
}
