//! Opening the model in a ZIP archive, whatever else is in there.

use super::archive::{self, Archive, choice};
use super::files::has_extension;
use super::format::Format;
use super::sniff::{Kind, has_model_extension, kind_of, unread_format_of};
use super::{Loader, has_sky_extension, usd};
use crate::scene::Model;
use crate::{Error, Result};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many models are tried, where the likelier ones are damaged or empty.
const ATTEMPTS: usize = 8;

/// All that lies in an archive, and in those within it.
#[derive(Default)]
struct Contents {
    /// Each with its size.
    files: Vec<(PathBuf, u64)>,
    /// Of the inner archives that cannot be opened.
    faults: Vec<Error>,
}

impl Loader {
    pub(super) fn model_in_archive(&mut self, path: &Path, bytes: Vec<u8>) -> Result<(&'static Format, Model)> {
        let archive = self.files.mount(path, bytes).map_err(|cause| Error::input(path, cause))?;
        let mut contents = Contents::default();
        self.explore(&archive, &mut contents);
        let models = match self.named_by_manifest(&archive) {
            Some(named) => vec![named],
            None => self.models_among(&contents.files),
        };
        let mut failures = Vec::new();
        for candidate in models.iter().take(ATTEMPTS) {
            let report_before = self.report.clone();
            match self.model_in_entry(candidate) {
                Ok(found) => {
                    for failure in contents.faults.iter().chain(&failures) {
                        self.report.warn((path, None), "a file in the archive cannot be opened", failure);
                    }
                    self.name_others(path, candidate, &models[failures.len() + 1..]);
                    return Ok(found);
                }
                Err(error) => failures.push(error),
            }
            self.report = report_before;
        }
        let unread = contents.files.iter().find_map(|(file, _)| Some(Error::input(file, unread_format_of(file)?)));
        let first_cause = failures.into_iter().chain(contents.faults).chain(unread).next();
        Err(first_cause.unwrap_or_else(|| Error::input(path, "there is no model in this archive")))
    }

    fn explore(&mut self, archive: &Arc<Archive>, contents: &mut Contents) {
        for file in &archive.files {
            if !has_extension(file, archive::EXTENSIONS) {
                contents.files.push((file.clone(), archive.size(file).unwrap_or_default()));
                continue;
            }
            match archive.read(file).and_then(|bytes| self.files.mount(file, bytes)) {
                Ok(inner) => self.explore(&inner, contents),
                Err(cause) => contents.faults.push(Error::input(file, cause)),
            }
        }
    }

    /// The likeliest first. They go by their extensions, and where none has one, by their content.
    fn models_among(&mut self, files: &[(PathBuf, u64)]) -> Vec<PathBuf> {
        const MOST_UNPACKED_TO_TELL: usize = 32;
        let mut models: Vec<_> = files.iter().filter(|(file, _)| has_model_extension(file)).cloned().collect();
        if models.is_empty() {
            let is_model = |(file, _): &&(PathBuf, u64)| {
                self.files.read(file).is_ok_and(|bytes| matches!(kind_of(file, &bytes), Ok(Kind::Model(_))))
            };
            let unknown = files.iter().filter(|(file, _)| !has_sky_extension(file) && unread_format_of(file).is_none());
            models = unknown.take(MOST_UNPACKED_TO_TELL).filter(is_model).cloned().collect();
        }
        let layers: Vec<_> = models.iter().map(|(file, _)| file.clone()).filter(|it| usd::is_layer(it)).collect();
        let parts = if layers.len() > 1 { self.layers_named_by(&layers) } else { HashSet::new() };
        let mut ranked = choice::rank(models);
        ranked.sort_by_key(|model| parts.contains(model));
        ranked
    }

    /// These are parts of a scene, and not the scene.
    fn layers_named_by(&mut self, layers: &[PathBuf]) -> HashSet<PathBuf> {
        let mut named = HashSet::new();
        for layer in layers {
            let names = usd::named_by(self, layer);
            named.extend(names.iter().map(|name| self.files.identity(&layer.with_file_name(name))));
        }
        named
    }

    /// A `.zae` file says which of its documents is the root.
    fn named_by_manifest(&mut self, archive: &Archive) -> Option<PathBuf> {
        let manifest = archive.root.join("manifest.xml");
        let name = super::collada::root_in_manifest(&archive.read(&manifest).ok()?)?;
        self.find_as_written(&name, &[&archive.root], (&manifest, None))
    }

    fn model_in_entry(&mut self, file: &Path) -> Result<(&'static Format, Model)> {
        let bytes = self.read(file)?;
        match kind_of(file, &bytes)? {
            Kind::Model(format) => Ok((format, self.read_as(format, file, bytes)?)),
            Kind::Archive => self.model_in_archive(file, bytes),
            Kind::Scene => Err(Error::input(file, "this is a scene file, and not a model")),
        }
    }

    fn name_others(&mut self, archive: &Path, chosen: &Path, others: &[PathBuf]) {
        const MOST_NAMED: usize = 8;
        let was_read: HashSet<_> = self.report.files.iter().collect();
        let others: Vec<_> = others.iter().filter(|other| !was_read.contains(other)).collect();
        let Some(first) = others.first() else { return };
        let quoted = |file: &Path| format!("`{}`", file.strip_prefix(archive).unwrap_or(file).display());
        let mut names: Vec<_> = others.iter().take(MOST_NAMED).map(|other| quoted(other)).collect();
        names.extend(others.get(MOST_NAMED).map(|_| format!("{} more", others.len() - MOST_NAMED)));
        let advice = format!(
            "showing {}, and not {}; to choose, name it as if the archive were a folder: {}",
            quoted(chosen),
            names.join(", "),
            first.display()
        );
        self.report.warn((archive, None), "the archive holds several models", advice);
    }
}
