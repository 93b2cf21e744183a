//! Finding the file that a model names, when the name was written on another machine.

use super::Loader;
use super::files::{has_extension, has_sky_extension, is_network_path};
use super::report::At;
use super::text::{CODE_PAGES, folded};
use std::path::{Path, PathBuf};

impl Loader {
    /// Looks from each of `folders`: first for the path as it is written, give or take its spelling, then
    /// for its last part there and in the folders just below, and then anywhere in its archive. The error lists where
    /// it looked.
    pub fn find(&mut self, name: &str, folders: &[&Path], at: At) -> Result<PathBuf, Vec<PathBuf>> {
        if let Some(path) = self.find_as_written(name, folders, at) {
            return Ok(path);
        }
        let spellings = spellings(name);
        let mut looked_in: Vec<PathBuf> = folders.iter().map(|&folder| folder.into()).collect();
        looked_in.dedup();
        looked_in.extend(looked_in.clone().iter().flat_map(|folder| self.files.subfolders(folder)));
        looked_in.extend(folders.first().into_iter().flat_map(|folder| self.textures_beside_source(folder)));
        let last_parts: Vec<_> = spellings.iter().filter_map(|name| name.rsplit('/').next()).collect();
        let nearby = looked_in.iter().find_map(|folder| last_parts.iter().find_map(|name| self.follow(folder, name)));
        match nearby.or_else(|| self.anywhere_in_download(&last_parts, at.0)) {
            Some(path) => {
                self.report.warn(
                    at,
                    "found a file by its name alone",
                    format_args!("using {} for {name}", path.display()),
                );
                Ok(path)
            }
            None => {
                if folders.iter().all(|folder| self.leaves_download(at.0, &folder.join(name.replace('\\', "/")))) {
                    self.report.warn(at, "a path leaves the archive, and is not followed", name);
                }
                self.report
                    .missing
                    .extend(folders.first().zip(spellings.first()).map(|(folder, name)| folder.join(name)));
                Err(looked_in)
            }
        }
    }

    /// The first half of `find`, which guesses nothing.
    pub fn find_as_written(&mut self, name: &str, folders: &[&Path], at: At) -> Option<PathBuf> {
        // A USD package names its files from its top.
        let top = self.files.archive_around(at.0).map(|archive| archive.root.clone());
        let folders: Vec<_> = folders.iter().copied().chain(top.as_deref()).collect();
        let exact = folders.iter().map(|folder| folder.join(name).components().collect::<PathBuf>()).find(|path| {
            !is_network_path(Path::new(name)) && !self.leaves_download(at.0, path) && self.files.is_file(path)
        });
        if exact.is_some() {
            return exact;
        }
        let path =
            spellings(name).iter().find_map(|name| folders.iter().find_map(|folder| self.follow(folder, name)))?;
        self.report.repaired(at, "respelled a path", format_args!("{name} is {}", path.display()));
        Some(path)
    }

    /// Walks a relative path with no regard to letter case or Unicode normalization.
    fn follow(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let step = |path: PathBuf, part: &str| match part {
            "" | "." => Some(path),
            ".." => Some(path.join(part)),
            _ => self.files.list(&path).get(&folded(part)).cloned(),
        };
        name.split('/')
            .try_fold(folder.to_owned(), step)
            .filter(|path| !name.starts_with('/') && self.files.is_file(path))
    }

    /// Whether `asker` lies in an archive, and `path` outside it.
    pub(super) fn leaves_download(&self, asker: &Path, path: &Path) -> bool {
        let step =
            |depth: usize, part: &std::ffi::OsStr| if part == ".." { depth.checked_sub(1) } else { Some(depth + 1) };
        let stays_in = |root| path.strip_prefix(root).is_ok_and(|inner| inner.iter().try_fold(0, step).is_some());
        self.files.download_of(asker).is_some_and(|root| !stays_in(root))
    }

    /// An unpacked download often has its model in `source`, and `textures` beside that.
    fn textures_beside_source(&self, folder: &Path) -> Option<PathBuf> {
        let real = self.files.identity(&Path::new(".").join(folder));
        let is_source = real.file_name().is_some_and(|name| name.eq_ignore_ascii_case("source"));
        is_source.then(|| self.files.list(&folder.join("..")).get("textures").cloned())?
    }

    /// Stores convert a download's images and respell their names, and leave the model as it was.
    fn anywhere_in_download(&self, names: &[&str], asker: &Path) -> Option<PathBuf> {
        let files = self.files.all_in(self.files.download_of(asker)?);
        let whole = |path: &Path| folded(&path.file_name().unwrap_or_default().to_string_lossy());
        let loose = |path: &Path| whole(path).replace(' ', "_");
        let is_converted = |file: &Path, name: &Path| {
            let (stem, is_image) = (loose(&file.with_extension("")), has_sky_extension(file));
            let was_image = !has_extension(name, &["mtl", "bin", "usd", "usda", "usdc", "usdz", "mtlx"]);
            is_image && was_image && (stem == loose(name) || stem == loose(&name.with_extension("")))
        };
        let first = |fits: &dyn Fn(&Path, &Path) -> bool| {
            files.iter().find(|file| names.iter().any(|name| fits(file, name.as_ref()))).map(|&file| file.clone())
        };
        first(&|file, name| whole(file) == whole(name)).or_else(|| first(&is_converted))
    }
}

/// What a name may have been meant as, with forward slashes.
fn spellings(name: &str) -> Vec<String> {
    let mut names = vec![name.to_owned(), super::text::without_comment(name).to_owned()];
    names.push(name.replace("\\ ", " "));
    names.push(percent_encoding::percent_decode_str(name).decode_utf8_lossy().into_owned());
    // Text that is not UTF-8 was read as Windows-1252, which may not have been its code page.
    if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(name) {
        names.extend(CODE_PAGES.iter().filter(|_| !name.is_ascii()).map(|page| page.decode(&bytes).0.into_owned()));
    }
    names.dedup();
    names.iter().map(|name| name.trim_matches(['"', '\'']).replace('\\', "/")).collect()
}
