//! Buffers, views and accessors.

use super::layout::{Layout, number};
use crate::import::Loader;
use crate::import::checked::{Checked, item};
use crate::limits;
use base64::Engine;
use gltf::json::Index;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::buffer::View;
use gltf::json::validation::{Checked::Valid, USize64};
use gltf::json::{Accessor, Root};
use std::borrow::Cow;
use std::cell::Cell;
use std::path::Path;

pub const MESHOPT_NAMES: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

pub struct Buffers<'a> {
    pub views: Vec<View>,
    pub accessors: Vec<Accessor>,
    data: Vec<Cow<'a, [u8]>>,
    /// Accessors may overlap or have no data, so a small file could otherwise ask for any amount.
    allowed_values: u64,
    values_read: Cell<u64>,
    allowed_unpacked: u64,
    unpacked: u64,
}

/// The bytes of a `data:` URI, or `None` if it is another kind.
pub fn data_uri(uri: &str) -> Option<Checked<Vec<u8>>> {
    let (kind, data) = uri.strip_prefix("data:")?.split_once(',')?;
    Some(match kind.ends_with(";base64") {
        true => base64::engine::general_purpose::STANDARD_NO_PAD
            .decode(data.trim_end_matches('='))
            .map_err(|error| format!("embedded data is damaged: {error}")),
        false => Ok(percent_encoding::percent_decode_str(data).collect()),
    })
}

pub fn file_name(uri: &str) -> String {
    percent_encoding::percent_decode_str(uri).decode_utf8_lossy().into_owned()
}

impl<'a> Buffers<'a> {
    pub fn load(loader: &mut Loader, path: &Path, root: &mut Root, binary: Option<&'a [u8]>) -> Checked<Self> {
        let mut total = 0;
        let load = |buffer: &gltf::json::Buffer| {
            let is_fallback = |name| {
                buffer
                    .extensions
                    .as_ref()
                    .is_some_and(|it| it.others.get(name).is_some_and(|it| it["fallback"] == true))
            };
            if MESHOPT_NAMES.into_iter().any(is_fallback) {
                return Ok(Cow::Borrowed(&[][..]));
            }
            let Some(uri) = &buffer.uri else {
                // One that stands for compressed views need not say so.
                return Ok(Cow::Borrowed(binary.unwrap_or_default()));
            };
            let bytes = data_uri(uri).unwrap_or_else(|| {
                let name = file_name(uri);
                let file = loader
                    .find(&name, &[path.parent().unwrap_or(path)], (path, None))
                    .map_err(|_| format!("its buffer {name} is missing; put it beside the model"))?;
                loader.report.files.push(file.clone());
                loader.files.read(&file).map_err(|cause| format!("its buffer {name} cannot be used: {cause}"))
            })?;
            total += bytes.len() as u64;
            if total > limits::FILE_BYTES {
                Err(limits::exceeded("bytes of buffers", total, limits::FILE_BYTES))
            } else {
                Ok(Cow::Owned(bytes))
            }
        };
        let data = root.buffers.iter().map(load).collect::<Checked<Vec<_>>>()?;
        let size = total + binary.map_or(0, |bytes| bytes.len() as u64);
        Ok(Self {
            views: std::mem::take(&mut root.buffer_views),
            accessors: std::mem::take(&mut root.accessors),
            data,
            allowed_values: (1 << 22) + 16 * size,
            values_read: Cell::new(0),
            allowed_unpacked: limits::unpacked(size as usize),
            unpacked: 0,
        })
    }

    pub fn slice(&self, buffer: usize, offset: usize, length: usize) -> Checked<Option<&[u8]>> {
        Ok(item(&self.data, buffer, "buffer")?.get(offset..).and_then(|rest| rest.get(..length)))
    }

    /// How many more bytes the file may unpack to.
    pub fn room_to_unpack(&self) -> u64 {
        self.allowed_unpacked - self.unpacked
    }

    pub fn reserve_unpacked(&mut self, bytes: u64) -> Checked<()> {
        if bytes > self.room_to_unpack() {
            let limit = format_args!("{} for a file of this size", self.allowed_unpacked);
            return Err(limits::exceeded("unpacked bytes", self.unpacked.saturating_add(bytes), limit));
        }
        self.unpacked += bytes;
        Ok(())
    }

    /// Keeps the bytes as a new buffer, and returns a view of all of it.
    pub fn adopt(&mut self, bytes: Vec<u8>) -> View {
        let (buffer, byte_length) = (Index::new(self.data.len() as u32), bytes.len().into());
        self.allowed_values += 2 * bytes.len() as u64;
        self.data.push(bytes.into());
        View {
            buffer,
            byte_length,
            byte_offset: None,
            byte_stride: None,
            name: None,
            target: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    /// The view's bytes, and its stride if it has one.
    pub fn view(&self, index: usize) -> Checked<(&[u8], Option<usize>)> {
        let view = item(&self.views, index, "buffer view")?;
        let bytes = self.slice(
            view.buffer.value(),
            view.byte_offset.unwrap_or_default().0 as usize,
            view.byte_length.0 as usize,
        )?;
        Ok((
            bytes.ok_or_else(|| format!("buffer view {index} reaches past its buffer, which may be cut short"))?,
            view.byte_stride.map(|it| it.0).filter(|&it| it > 0),
        ))
    }

    /// Counts work against what the file's size can justify.
    pub fn spend(&self, values: u64) -> Checked<()> {
        let read = self.values_read.get().saturating_add(values);
        if read > self.allowed_values {
            let limit = format_args!("{} for a file of this size", self.allowed_values);
            return Err(limits::exceeded("accessor values", read, limit));
        }
        self.values_read.set(read);
        Ok(())
    }

    /// Each element's first `N` components, as `convert` makes them. Those that it lacks are 1.
    pub fn read<const N: usize, T: Clone>(&self, index: usize, convert: impl Fn([f64; N]) -> T) -> Checked<Vec<T>> {
        let (accessor, layout) = self.accessor(index)?;
        self.spend(accessor.count.0 * N as u64)?;
        let (count, decode) = (accessor.count.0 as usize, |element: &[u8]| convert(layout.decode(element)));
        let mut values = match accessor.buffer_view {
            Some(view) => self
                .elements(view.value(), accessor.byte_offset.unwrap_or_default(), layout.size(), count)?
                .map(decode)
                .collect(),
            None => vec![decode(&vec![0; layout.size()]); count],
        };
        for (place, element) in self.sparse_elements(index)? {
            values[place as usize] = decode(element);
        }
        Ok(values)
    }

    /// As `read`, where there must be `count` of them.
    pub fn attribute<const N: usize, T: Clone>(
        &self,
        index: usize,
        count: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Checked<Vec<T>> {
        self.check_count(index, count)?;
        self.read(index, convert)
    }

    /// As `attribute`, but numbered, and perhaps without those that are 0. Most of a morph target often is.
    pub fn changes<const N: usize, T: Clone>(
        &self,
        index: usize,
        count: usize,
        convert: impl Fn([f64; N]) -> T,
    ) -> Checked<Vec<(u32, T)>> {
        self.check_count(index, count)?;
        let (accessor, layout) = self.accessor(index)?;
        if accessor.buffer_view.is_some() {
            return Ok((0..).zip(self.read(index, convert)?).collect());
        }
        Ok(self.sparse_elements(index)?.into_iter().map(|(place, it)| (place, convert(layout.decode(it)))).collect())
    }

    /// All the components of scalars or vectors, one after another.
    pub fn numbers(&self, index: usize) -> Checked<Vec<f32>> {
        let width = self.accessor(index)?.1.width;
        let elements = self.read(index, |element: [f64; 4]| element.map(|it| it as f32))?;
        Ok(elements.iter().flat_map(|element| element.iter().take(width)).copied().collect())
    }

    fn check_count(&self, index: usize, count: usize) -> Checked<()> {
        let found = self.accessor(index)?.0.count.0;
        if found == count as u64 {
            Ok(())
        } else {
            Err(format!("accessor {index} has {found} values for {count} vertices"))
        }
    }

    fn accessor(&self, index: usize) -> Checked<(&Accessor, Layout)> {
        let accessor = item(&self.accessors, index, "accessor")?;
        let (Valid(component), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            return Err(format!("accessor {index} has an unknown type"));
        };
        if accessor.count.0 > 3 * limits::TRIANGLES {
            return Err(limits::exceeded("elements in an accessor", accessor.count.0, 3 * limits::TRIANGLES));
        }
        Ok((
            accessor,
            Layout { component: component.0, width: shape.multiplicity(), is_normalized: accessor.normalized },
        ))
    }

    /// Each with its place, which is in range.
    fn sparse_elements(&self, index: usize) -> Checked<Vec<(u32, &[u8])>> {
        let (accessor, layout) = self.accessor(index)?;
        let Some(Sparse { count, indices, values, .. }) = &accessor.sparse else { return Ok(Vec::new()) };
        let Valid(kind) = indices.component_type else { return Err(format!("accessor {index} has an unknown type")) };
        let count = count.0.min(accessor.count.0) as usize;
        self.spend((count * layout.width) as u64)?;
        let places = self.elements(indices.buffer_view.value(), indices.byte_offset, kind.0.size(), count)?;
        let elements = self.elements(values.buffer_view.value(), values.byte_offset, layout.size(), count)?;
        let numbered: Vec<_> = places.map(|place| number(kind.0, place, false) as u32).zip(elements).collect();
        if numbered.iter().any(|&(place, _)| u64::from(place) >= accessor.count.0) {
            return Err(format!("accessor {index} has a sparse index past its end"));
        }
        Ok(numbered)
    }

    fn elements(
        &self,
        view: usize,
        offset: USize64,
        size: usize,
        count: usize,
    ) -> Checked<impl Iterator<Item = &[u8]>> {
        let (bytes, stride) = self.view(view)?;
        let (bytes, stride) = (bytes.get(offset.0 as usize..).unwrap_or_default(), stride.unwrap_or(size));
        if count > 0 && (count - 1).saturating_mul(stride).saturating_add(size) > bytes.len() {
            return Err(format!("an accessor reaches past buffer view {view}"));
        }
        Ok((0..count).map(move |index| &bytes[index * stride..][..size]))
    }
}
