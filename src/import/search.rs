//! Finding the file that a model names, when the name was written on another machine.

use super::Loader;
use super::files::is_network_path;
use super::report::At;
use std::path::{Path, PathBuf};

impl Loader {
    /// Looks from each of `folders`: first for the path as it is written, give or take its spelling, then
    /// for its last part there and in the folders just below. The error lists where it looked.
    pub fn find(&mut self, name: &str, folders: &[&Path], at: At) -> Result<PathBuf, Vec<PathBuf>> {
        if let Some(path) = self.find_as_written(name, folders, at) {
            return Ok(path);
        }
        let spellings = spellings(name);
        let mut looked_in: Vec<PathBuf> = folders.iter().map(|&folder| folder.into()).collect();
        looked_in.dedup();
        looked_in.extend(looked_in.clone().iter().flat_map(|folder| self.files.subfolders(folder)));
        let last_parts: Vec<_> = spellings.iter().filter_map(|name| name.rsplit('/').next()).collect();
        match looked_in.iter().find_map(|folder| last_parts.iter().find_map(|name| self.follow(folder, name))) {
            Some(path) => {
                self.report.warn(
                    at,
                    "found a file by its name alone",
                    format_args!("using {} for {name}", path.display()),
                );
                Ok(path)
            }
            None => {
                self.report
                    .missing
                    .extend(folders.first().zip(spellings.first()).map(|(folder, name)| folder.join(name)));
                Err(looked_in)
            }
        }
    }

    /// The first half of `find`, which guesses nothing.
    pub fn find_as_written(&mut self, name: &str, folders: &[&Path], at: At) -> Option<PathBuf> {
        let exact = folders
            .iter()
            .map(|folder| folder.join(name).components().collect::<PathBuf>())
            .find(|path| !is_network_path(Path::new(name)) && path.is_file());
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
            _ => self.files.list(&path).get(&super::text::folded(part)).cloned(),
        };
        name.split('/').try_fold(folder.to_owned(), step).filter(|path| !name.starts_with('/') && path.is_file())
    }
}

/// What a name may have been meant as, with forward slashes.
fn spellings(name: &str) -> Vec<String> {
    use encoding_rs::*;
    let mut names = vec![name.to_owned(), super::text::without_comment(name).to_owned()];
    names.push(name.replace("\\ ", " "));
    names.push(percent_encoding::percent_decode_str(name).decode_utf8_lossy().into_owned());
    // Text that is not UTF-8 was read as Windows-1252, which may not have been its code page.
    if let (bytes, _, false) = WINDOWS_1252.encode(name) {
        let pages = [WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, SHIFT_JIS, GBK, BIG5, EUC_KR, MACINTOSH];
        names.extend(pages.iter().filter(|_| !name.is_ascii()).map(|page| page.decode(&bytes).0.into_owned()));
    }
    names.dedup();
    names.iter().map(|name| name.trim_matches(['"', '\'']).replace('\\', "/")).collect()
}
