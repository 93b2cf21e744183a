//! Finding a package's model parts, and reading them side by side.

use super::part::{self, Part, Placement};
use crate::import::archive::Archive;
use crate::import::blocks::Blocks;
use crate::import::checked::{Checked, Notes};
use crate::import::files::has_extension;
use crate::import::{text, xml};
use rayon::prelude::*;
use std::collections::HashMap;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

pub const RELATIONS: &str = "_rels/.rels";
pub const USUAL_ROOT: &str = "3D/3dmodel.model";

pub struct Package<'a> {
    pub archive: &'a Archive,
    /// The root comes first.
    pub parts: Vec<Part>,
    numbers: HashMap<PathBuf, usize>,
}

impl<'a> Package<'a> {
    pub fn read(archive: &'a Archive, notes: &mut Notes) -> Checked<Self> {
        let mut package = Self { archive, parts: Vec::new(), numbers: HashMap::new() };
        let any = || archive.files.iter().find(|file| has_extension(file, &["model"])).cloned();
        let root = package.stated_root().or_else(|| package.locate(USUAL_ROOT)).or_else(any);
        let mut wanted = vec![root.ok_or("it has no model part")?];
        while !wanted.is_empty() {
            let first = package.parts.len();
            let parts: Vec<_> = wanted.par_iter().map(|file| read_part(archive, file)).collect::<Checked<_>>()?;
            package.numbers.extend(wanted.into_iter().zip(first..));
            package.parts.extend(parts);
            let named = package.parts[first..].iter().flat_map(Part::placements);
            wanted = named.filter_map(|it| package.locate(it.part.as_ref()?)).collect();
            wanted.retain(|file| !package.numbers.contains_key(file));
            wanted.sort_unstable();
            wanted.dedup();
        }
        package.parts.iter().flat_map(|part| &part.losses).for_each(|(kind, detail)| notes.warn(kind, detail));
        Ok(package)
    }

    pub fn root(&self) -> &Part {
        &self.parts[0]
    }

    /// The number of the part in which a placement's object lies.
    pub fn part_of(&self, placement: &Placement, own: usize) -> Option<usize> {
        placement.part.as_ref().map_or(Some(own), |name| self.numbers.get(&self.locate(name)?).copied())
    }

    /// Names begin at the package's top, and may have percent escapes.
    pub fn locate(&self, name: &str) -> Option<PathBuf> {
        let unescaped = percent_encoding::percent_decode_str(name).decode_utf8_lossy();
        let file = |name: &str| self.archive.resolve(&self.archive.root.join(name.trim_start_matches('/')));
        file(name).or_else(|| file(&unescaped)).filter(|file| self.archive.size(file).is_some())
    }

    fn stated_root(&self) -> Option<PathBuf> {
        let bytes = self.archive.read(&self.locate(RELATIONS)?).ok()?;
        let text = text::decode(&bytes).0;
        let (relations, _) = xml::parse(&text).ok()?;
        let root = relations.children.iter().find(|it| it.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel")));
        self.locate(root?.get("Target")?)
    }
}

/// A large part is parsed as it unpacks, and never lies in memory whole.
fn read_part(archive: &Archive, file: &Path) -> Checked<Part> {
    const BLOCK_BYTES: u64 = 1 << 18;
    let parsed = archive.stream(file, |entry, size| {
        let mut next_block = |limit: u64| {
            let mut block = Vec::with_capacity(limit.min(BLOCK_BYTES) as usize);
            entry.take(limit).read_to_end(&mut block).map(|_| block).map_err(|error| format!("it is damaged: {error}"))
        };
        let mut block = next_block(BLOCK_BYTES)?;
        let is_wide = block.iter().take(4).any(|&byte| byte == 0);
        if size < BLOCK_BYTES || is_wide {
            block.extend(next_block(size)?);
            return part::parse(text::decode(&block).0.as_bytes());
        }
        let (sender, blocks) = std::sync::mpsc::sync_channel(16);
        std::thread::scope(|scope| {
            let parser = scope.spawn(|| part::parse(BufReader::with_capacity(1 << 16, Blocks::new(blocks))));
            let sender = sender;
            while !block.is_empty() {
                // A parser that has stopped says why when it is joined.
                let Ok(()) = sender.send(block) else { break };
                block = next_block(BLOCK_BYTES)?;
            }
            drop(sender);
            parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    });
    parsed.map_err(|cause| format!("in {}, {cause}", file.strip_prefix(&archive.root).unwrap_or(file).display()))
}
