//! Finding, reading and checking every layer that a stage may need, before openusd sees any.

use super::arcs::{field, named_layers};
use super::crate_check;
use super::respell::respelled;
use crate::import::archive::Shared;
use crate::import::checked::Checked;
use crate::import::files::has_extension;
use crate::import::guard::{guarded, on_a_deep_stack};
use crate::import::{Loader, archive, text};
use crate::{Error, Result};
use openusd::sdf::{self, AbstractData, Value};
use openusd::{usda, usdc};
use std::collections::HashMap;
use std::io::Cursor;
use std::path::{Path, PathBuf};

pub const EXTENSIONS: &[&str] = &["usd", "usda", "usdc", "usdz"];

/// The root comes first.
#[derive(Default)]
pub struct Layers {
    pub all: Vec<Layer>,
    numbers: HashMap<PathBuf, usize>,
}

pub struct Layer {
    pub file: PathBuf,
    pub bytes: Shared,
    /// Text that names nothing is not parsed twice, and has none.
    pub data: Option<Box<dyn AbstractData>>,
    /// For each path that it names, the layer's number or why there is none.
    pub links: HashMap<String, Checked<usize>>,
}

/// By its extension. A package is none.
pub fn is_layer(path: &Path) -> bool {
    has_extension(path, &["usd", "usda", "usdc"])
}

/// A package's first file is its root layer, and is not compressed. An archive of loose layers may begin with any.
pub fn is_package(path: &Path, bytes: &[u8]) -> bool {
    let is_stored = bytes.get(8..10) == Some(&[0, 0]);
    let names = if archive::is_zip(bytes) { archive::names_in(Cursor::new(bytes)) } else { Vec::new() };
    let is_layer = |name: &String| is_layer(name.as_ref());
    (is_stored && names.first().is_some_and(is_layer)) || (has_extension(path, &["usdz"]) && names.iter().any(is_layer))
}

/// `a.usdz[b.usd]` is `a.usdz/b.usd`, once the package is mounted.
pub fn unbracketed(loader: &mut Loader, name: &str, asker: &Path) -> String {
    if !name.ends_with(']') {
        return name.into();
    }
    let name = name.replace('[', "/").replace(']', "");
    let path = asker.with_file_name("").join(&name);
    if !loader.leaves_download(asker, &path) {
        // A package that cannot be mounted leaves the file missing.
        let _ = loader.files.enter(&path);
    }
    name
}

/// openusd asks for a layer both with and without its `./`.
pub fn without_dots(name: &str) -> String {
    name.split('/').filter(|&part| part != ".").collect::<Vec<_>>().join("/")
}

impl Layer {
    pub fn link(&self, name: &str) -> Option<usize> {
        self.links.get(&without_dots(name))?.as_ref().ok().copied()
    }
}

impl Layers {
    pub fn gather(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut layers = Self::default();
        layers.add(loader, path, bytes)?;
        let mut next = 0;
        while let Some(layer) = layers.all.get(next) {
            let (asker, names) = (layer.file.clone(), layer.data.as_deref().map(named_layers).unwrap_or_default());
            for name in names {
                let link = layers.follow(loader, &name, &asker, path);
                layers.all[next].links.insert(without_dots(&name), link);
            }
            next += 1;
        }
        Ok(layers)
    }

    fn follow(&mut self, loader: &mut Loader, name: &str, asker: &Path, root: &Path) -> Checked<usize> {
        let (name, folders) = (unbracketed(loader, name, asker), [asker, root].map(|it| it.parent().unwrap_or(it)));
        let missing = || format!("{name} is missing; put it beside the model");
        // A layer of the same name in another folder is as likely to be another layer, or the asker itself.
        let file = loader.find_as_written(&name, &folders[..1], (asker, None)).or_else(|| {
            loader
                .find(&name, &folders, (asker, None))
                .ok()
                .filter(|it| !self.numbers.contains_key(&loader.files.identity(it)))
        });
        let file = file.ok_or_else(missing)?;
        if let Some(&known) = self.numbers.get(&loader.files.identity(&file)) {
            return Ok(known);
        }
        let added = loader.read(&file).and_then(|bytes| self.add(loader, &file, bytes));
        added.map_err(|error| error.to_string())
    }

    fn add(&mut self, loader: &mut Loader, file: &Path, bytes: Vec<u8>) -> Result<usize> {
        let failure = |cause| Error::input(file, cause);
        let number = self.all.len();
        if archive::is_zip(&bytes) {
            let package = loader.files.mount(file, bytes).map_err(failure)?;
            let root = package.files.iter().find(|it| has_extension(it, EXTENSIONS));
            let root = root.ok_or_else(|| failure("there is no layer in this package".into()))?;
            let bytes = loader.read(root)?;
            self.add(loader, root, bytes)?;
        } else if bytes.starts_with(usdc::MAGIC) {
            let bytes = Shared(crate_check::checked(bytes).map_err(failure)?.into());
            let data =
                guarded(|| usdc::CrateData::open(Cursor::new(bytes.clone()), true).map_err(crate_check::damaged));
            self.all.push(Layer {
                file: file.into(),
                bytes,
                data: Some(Box::new(data.map_err(failure)?)),
                links: HashMap::new(),
            });
        } else {
            let text = respelled(text::with_plain_line_ends(loader.decode(file, &bytes)).trim_matches(text::is_blank));
            let text = text.map_err(failure)?;
            drop(bytes);
            let words = ["references", "payload", "inherits", "specializes", "subLayers", "clips"];
            let data = words.iter().any(|word| text.contains(word)).then(|| parse(file, &text)).transpose()?;
            self.all.push(Layer {
                file: file.into(),
                bytes: Shared(Vec::from(text).into()),
                data,
                links: HashMap::new(),
            });
        }
        self.numbers.insert(loader.files.identity(file), number);
        Ok(number)
    }

    /// What openusd knows a layer by. It goes by the extension.
    pub fn id(&self, number: usize) -> String {
        format!("<{number}>.{}", if self.all[number].bytes.starts_with(usdc::MAGIC) { "usdc" } else { "usda" })
    }

    pub fn file_of(&self, id: &str) -> Option<&Path> {
        Some(&self.all[self.number_in(id)?].file)
    }

    fn number_in(&self, id: &str) -> Option<usize> {
        id.strip_prefix('<')?.split_once('>')?.0.parse().ok().filter(|&number| number < self.all.len())
    }

    pub fn with_file_names(&self, message: &str) -> String {
        let word = |word| self.file_of(word).map_or(word.into(), |file| file.to_string_lossy());
        message.split('@').map(word).collect::<Vec<_>>().join("@")
    }

    pub fn forget_data(&mut self) {
        self.all.iter_mut().for_each(|layer| layer.data = None);
    }

    /// Why a text layer does not parse, with the line.
    pub fn explain(&self, number: usize) -> Option<Error> {
        let layer = Some(&self.all[number]).filter(|layer| !layer.bytes.starts_with(usdc::MAGIC))?;
        parse(&layer.file, std::str::from_utf8(&layer.bytes).ok()?).err()
    }

    /// From the name that a layer was asked for by, or its id.
    pub fn why_unread(&self, name: &str) -> String {
        let cause = self.all.iter().find_map(|layer| match layer.links.get(&without_dots(name))? {
            Ok(number) => Some(self.explain(*number)?.to_string()),
            Err(cause) => Some(cause.clone()),
        });
        let of_id = || Some(self.explain(self.number_in(name)?)?.to_string());
        cause.or_else(of_id).unwrap_or_else(|| self.with_file_names(name))
    }

    pub fn note_images(&self, loader: &mut Loader, root: &Path) {
        for layer in &self.all {
            let parsed = || parse(&layer.file, std::str::from_utf8(&layer.bytes).ok()?).ok();
            let parsed = layer.data.is_none().then(parsed).flatten();
            let Some(data) = layer.data.as_deref().or(parsed.as_deref()) else { continue };
            for path in data.spec_paths().iter().filter(|path| path.as_str().contains(".inputs:")) {
                if let Some(Value::AssetPath(name)) = field(data, path, "default") {
                    loader.note_image(name.as_str(), &layer.file, root);
                }
            }
        }
    }
}

fn parse(file: &Path, text: &str) -> Result<Box<dyn AbstractData>> {
    let mut parser = usda::parser::Parser::new(text);
    match guarded(|| parser.parse().map_err(|error| format!("it cannot be parsed: {error:#}"))) {
        Ok(specs) => Ok(Box::new(sdf::Data::from_specs(specs))),
        Err(cause) => Err(Error::input_at(file, parser.last_error_highlight().map(|it| it.line), cause)),
    }
}

/// The paths of the layers that one names. Empty if it is none, or is damaged.
pub fn named_by(loader: &mut Loader, file: &Path) -> Vec<String> {
    let names = || {
        let (mut layers, bytes) = (Layers::default(), loader.files.read(file)?);
        layers.add(loader, file, bytes).map_err(|error| error.to_string())?;
        Ok(layers.all[0].data.as_deref().map(named_layers).unwrap_or_default())
    };
    on_a_deep_stack(names).unwrap_or_default()
}
