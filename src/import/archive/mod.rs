//! A ZIP archive as a folder. It lies in memory, and an entry is unpacked when it is read.

pub mod choice;
mod names;

use super::checked::Checked;
use super::text::folded;
use crate::limits;
use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use zip::ZipArchive;
use zip::result::ZipError;

pub const EXTENSIONS: &[&str] = &["zip", "zae"];

/// A folder's entries, by their folded names.
pub type Listing = BTreeMap<String, PathBuf>;

pub struct Archive {
    /// Its own path, with which those of its files begin.
    pub root: PathBuf,
    /// In the order in which they are stored.
    pub files: Vec<PathBuf>,
    zip: ZipArchive<Cursor<Shared>>,
    /// Each file's number and unpacked size.
    entries: HashMap<PathBuf, (usize, u64)>,
    listings: HashMap<PathBuf, Arc<Listing>>,
    /// 1, and one more for each archive around it.
    depth: usize,
    budget: Arc<Budget>,
}

/// Bytes that several cursors read.
#[derive(Clone)]
pub struct Shared(pub Arc<Vec<u8>>);

impl std::ops::Deref for Shared {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// In unpacked bytes, for an archive and all within it.
struct Budget {
    limit: u64,
    spent: AtomicU64,
}

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Of the files in an archive, if it is one, with no litter. Only its directory is read.
pub fn names_in(source: impl Read + Seek) -> Vec<String> {
    let Ok(zip) = ZipArchive::new(source) else { return Vec::new() };
    zip.file_names().filter(|name| !name.ends_with('/') && !names::is_litter(name)).map(Into::into).collect()
}

impl Archive {
    pub fn open(root: &Path, bytes: Vec<u8>, outer: Option<&Self>) -> Checked<Self> {
        let depth = outer.map_or(1, |outer| outer.depth + 1);
        if depth > limits::ARCHIVE_DEPTH {
            return Err(limits::exceeded("archives within each other", depth, limits::ARCHIVE_DEPTH));
        }
        let own_budget = Budget { limit: limits::unpacked(bytes.len()), spent: AtomicU64::new(0) };
        let budget = outer.map_or_else(|| Arc::new(own_budget), |outer| outer.budget.clone());
        let mut zip = ZipArchive::new(Cursor::new(Shared(Arc::new(bytes))))
            .map_err(|error| format!("the archive is cut short or damaged ({error}); download it again"))?;

        let (mut stored, mut sizes) = (Vec::new(), Vec::new());
        for number in 0..zip.len() {
            let entry = zip.by_index_raw(number).map_err(describe)?;
            stored.push((entry.name_raw().to_vec(), entry.name().to_owned()));
            sizes.push(entry.size());
        }
        let (mut files, mut entries, mut listings) = (Vec::new(), HashMap::new(), HashMap::<_, Listing>::new());
        for (number, spellings) in names::decode(&stored).into_iter().enumerate() {
            let Some(parts) = names::parts(&spellings)? else { continue };
            let mut path = root.to_owned();
            for spellings in parts {
                let listing = listings.entry(path.clone()).or_default();
                path = listing.get(&folded(&spellings[0])).cloned().unwrap_or_else(|| path.join(&spellings[0]));
                for spelling in spellings {
                    listing.entry(folded(&spelling)).or_insert_with(|| path.clone());
                }
            }
            let replaced = entries.insert(path.clone(), (number, sizes[number]));
            if replaced.is_none() {
                files.push(path);
            }
        }
        let listings = listings.into_iter().map(|(folder, listing)| (folder, Arc::new(listing))).collect();
        Ok(Self { root: root.into(), files, zip, entries, listings, depth, budget })
    }

    /// The one path of a file or a folder, however its name is spelled.
    pub fn resolve(&self, path: &Path) -> Option<PathBuf> {
        let step = |path: PathBuf, part: &std::ffi::OsStr| match part.to_str()? {
            ".." => path.parent().filter(|_| path != self.root).map(Path::to_owned),
            name => self.listings.get(&path)?.get(&folded(name)).cloned(),
        };
        path.strip_prefix(&self.root).ok()?.iter().try_fold(self.root.clone(), step)
    }

    /// Of a file, once unpacked.
    pub fn size(&self, path: &Path) -> Option<u64> {
        Some(self.entries.get(&self.resolve(path)?)?.1)
    }

    pub fn list(&self, folder: &Path) -> Option<Arc<Listing>> {
        self.listings.get(&self.resolve(folder)?).cloned()
    }

    pub fn read(&self, path: &Path) -> Checked<Vec<u8>> {
        self.stream(path, |entry, size| {
            let mut bytes = Vec::new();
            bytes
                .try_reserve_exact(size as usize)
                .map_err(|_| format!("there is not enough memory for its {size} bytes"))?;
            entry.read_to_end(&mut bytes).map_err(|error| describe(error.into()))?;
            Ok(bytes)
        })
    }

    /// Hands `consume` a file as it unpacks, and its size.
    pub fn stream<T>(&self, path: &Path, consume: impl FnOnce(&mut dyn Read, u64) -> Checked<T>) -> Checked<T> {
        let entry = self.resolve(path).and_then(|path| self.entries.get(&path));
        let &(number, size) = entry.ok_or("the archive has no such file")?;
        let Budget { limit, spent } = &*self.budget;
        let spend = |spent: u64| spent.checked_add(size).filter(|total| total <= limit);
        if let Err(spent) = spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend) {
            let cause = limits::exceeded("unpacked bytes", spent.saturating_add(size), limit);
            return Err(format!("{cause} for an archive of this size; unpack it, and open what is inside"));
        }
        let mut zip = self.zip.clone();
        let entry = zip.by_index(number).map_err(describe)?;
        consume(&mut AsStated { entry, left: size }, size)
    }
}

/// Fails once an entry gives more than it said that it would.
struct AsStated<R> {
    entry: R,
    left: u64,
}

impl<R: Read> Read for AsStated<R> {
    fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
        let count = self.entry.read(into)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| std::io::Error::other("it unpacks past its stated size"))?;
        Ok(count)
    }
}

fn describe(error: ZipError) -> String {
    match error {
        ZipError::UnsupportedArchive(cause) => {
            format!("it cannot be unpacked ({cause}); unpack it with another program")
        }
        ZipError::CompressionMethodNotSupported(_) => {
            "it is not packed by Deflate; unpack it with another program".into()
        }
        other => format!("the archive is damaged ({other}); download it again"),
    }
}
