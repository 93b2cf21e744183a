//! Buffers, views and accessors.

use super::checked::{Checked, item};
use crate::import::Loader;
use crate::limits;
use base64::Engine;
use gltf::json::accessor::ComponentType;
use gltf::json::validation::{Checked::Valid, USize64};
use gltf::json::{Accessor, Root};
use std::borrow::Cow;
use std::cell::Cell;
use std::path::Path;

pub struct Buffers<'a> {
    root: &'a Root,
    data: Vec<Cow<'a, [u8]>>,
    /// Accessors may overlap or have no data, so a small file could otherwise ask for any amount.
    allowed_values: u64,
    values_read: Cell<u64>,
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
    pub fn load(loader: &mut Loader, path: &Path, root: &'a Root, binary: Option<&'a [u8]>) -> Checked<Self> {
        let mut total = 0;
        let load = |buffer: &gltf::json::Buffer| {
            let Some(uri) = &buffer.uri else {
                return binary.map(Cow::Borrowed).ok_or_else(|| "a buffer has no data".to_owned());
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
        let allowed_values = (1 << 22) + 16 * (total + binary.map_or(0, |bytes| bytes.len() as u64));
        Ok(Self { root, data, allowed_values, values_read: Cell::new(0) })
    }

    /// The view's bytes, and its stride if it has one.
    pub fn view(&self, index: usize) -> Checked<(&[u8], Option<usize>)> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let after_offset =
            item(&self.data, view.buffer.value(), "buffer")?.get(view.byte_offset.unwrap_or_default().0 as usize..);
        let bytes = after_offset.and_then(|bytes| bytes.get(..view.byte_length.0 as usize));
        Ok((
            bytes.ok_or_else(|| format!("buffer view {index} reaches past its buffer, which may be cut short"))?,
            view.byte_stride.map(|it| it.0).filter(|&it| it > 0),
        ))
    }

    /// Counts work against what the file's size can justify.
    pub fn spend(&self, values: u64) -> Checked<()> {
        self.values_read.set(self.values_read.get().saturating_add(values));
        match self.values_read.get() {
            read if read > self.allowed_values => Err(limits::exceeded(
                "accessor values",
                read,
                format_args!("{} for a file of this size", self.allowed_values),
            )),
            _ => Ok(()),
        }
    }

    /// Each element's first `N` components, as `convert` makes them. Those that it lacks are 1.
    pub fn read<const N: usize, T: Clone>(&self, index: usize, convert: impl Fn([f64; N]) -> T) -> Checked<Vec<T>> {
        let accessor: &Accessor = item(&self.root.accessors, index, "accessor")?;
        let (Valid(component), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            return Err(format!("accessor {index} has an unknown type"));
        };
        if accessor.count.0 > 3 * limits::TRIANGLES {
            return Err(limits::exceeded("elements in an accessor", accessor.count.0, 3 * limits::TRIANGLES));
        }
        self.spend(accessor.count.0.saturating_mul(N as u64))?;
        let (component, width) = (component.0, shape.multiplicity());
        let decode = |element: &[u8]| {
            convert(std::array::from_fn(|i| {
                if i < width { number(component, &element[i * component.size()..], accessor.normalized) } else { 1.0 }
            }))
        };
        let (count, size) = (accessor.count.0 as usize, width * component.size());
        let mut values = match accessor.buffer_view {
            Some(view) => self
                .elements(view.value(), accessor.byte_offset.unwrap_or_default(), size, count)?
                .map(decode)
                .collect(),
            None => vec![decode(&vec![0; size]); count],
        };
        if let Some(sparse) = &accessor.sparse {
            let Valid(kind) = sparse.indices.component_type else {
                return Err(format!("accessor {index} has an unknown type"));
            };
            let changed = (sparse.count.0 as usize).min(count);
            let places =
                self.elements(sparse.indices.buffer_view.value(), sparse.indices.byte_offset, kind.0.size(), changed)?;
            for (place, element) in places.zip(self.elements(
                sparse.values.buffer_view.value(),
                sparse.values.byte_offset,
                size,
                changed,
            )?) {
                *values
                    .get_mut(number(kind.0, place, false) as usize)
                    .ok_or_else(|| format!("accessor {index} has a sparse index past its end"))? = decode(element);
            }
        }
        Ok(values)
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

fn number(kind: ComponentType, bytes: &[u8], is_normalized: bool) -> f64 {
    let (value, full) = match kind {
        ComponentType::I8 => (f64::from(bytes[0] as i8), 127.0),
        ComponentType::U8 => (f64::from(bytes[0]), 255.0),
        ComponentType::I16 => (f64::from(i16::from_le_bytes([bytes[0], bytes[1]])), 32767.0),
        ComponentType::U16 => (f64::from(u16::from_le_bytes([bytes[0], bytes[1]])), 65535.0),
        ComponentType::U32 => return f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
        ComponentType::F32 => return f64::from(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])),
    };
    if is_normalized { (value / full).max(-1.0) } else { value }
}
