//! Reading TOML so that every mistake is given with its line, its key and what was expected.

use crate::names::{name_of, nearest};
use crate::scene::{Pick, linear_from_srgb};
use crate::{Error, Result};
use glam::{DVec3, Vec2, Vec3};
use std::ops::RangeInclusive;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub const ANY: RangeInclusive<f32> = f32::MIN..=f32::MAX;
pub const NOT_NEGATIVE: RangeInclusive<f32> = 0.0..=f32::MAX;
pub const POSITIVE: RangeInclusive<f32> = f32::MIN_POSITIVE..=f32::MAX;
pub const SHARE: RangeInclusive<f32> = 0.0..=1.0;

pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        Self { path, text, line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect() }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.line_ends.partition_point(|&end| end < offset) + 1
    }
}

#[derive(Clone, Copy)]
pub struct Table<'a> {
    pub source: &'a Source<'a>,
    entries: Option<&'a DeTable<'a>>,
    start: usize,
}

fn float(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => {
            i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|value| value as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok().filter(|value: &f64| (*value as f32).is_finite()),
        _ => None,
    }
}

fn floats<const N: usize>(value: &DeValue) -> Option<[f64; N]> {
    value.as_array()?.iter().map(|item| float(item.get_ref())).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn floats_or_one<const N: usize>(value: &DeValue) -> Option<[f64; N]> {
    floats(value).or(float(value).map(|one| [one; N]))
}

impl<'a> Table<'a> {
    pub fn root(source: &'a Source<'a>, entries: &'a DeTable<'a>) -> Self {
        Self { source, entries: Some(entries), start: 0 }
    }

    /// Refuses any key that is not one of `known`.
    pub fn only(self, known: &[&str]) -> Result<Self> {
        let unknown = self
            .entries
            .into_iter()
            .flatten()
            .map(|(key, _)| key)
            .filter(|key| !known.contains(&key.get_ref().as_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) => Err(self.error_at(
                key.span().start,
                format!(
                    "unknown key `{key}`; the nearest is `{}`",
                    nearest(key.get_ref(), known.iter().copied()).unwrap_or_default()
                ),
            )),
            None => Ok(self),
        }
    }

    fn value(&self, key: &str) -> Option<&'a Spanned<DeValue<'a>>> {
        self.entries?.get(key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.value(key).is_some()
    }

    /// The line of `key`, or of the table if it has none.
    pub fn line(&self, key: &str) -> usize {
        self.source.line_at(self.value(key).map_or(self.start, |value| value.span().start))
    }

    /// The place of `key`, for a remark.
    pub fn at(&self, key: &str) -> (&'a Path, Option<usize>) {
        (self.source.path, Some(self.line(key)))
    }

    fn error_at(&self, offset: usize, cause: impl std::fmt::Display) -> Error {
        Error::input_at(self.source.path, Some(self.source.line_at(offset)), cause)
    }

    pub fn error(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        Error::input_at(self.source.path, Some(self.line(key)), cause)
    }

    fn get<T>(
        &self,
        key: &str,
        expected: &str,
        convert: impl FnOnce(&'a DeValue<'a>) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.value(key) else { return Ok(None) };
        let found = || {
            self.source
                .text
                .get(value.span())
                .and_then(|text| text.lines().next())
                .unwrap_or_default()
                .chars()
                .take(60)
                .collect::<String>()
        };
        convert(value.get_ref())
            .map(Some)
            .ok_or_else(|| self.error(key, format!("`{key}` must be {expected}, not {}", found())))
    }

    fn child(&self, value: &'a Spanned<DeValue<'a>>) -> Option<Self> {
        Some(Self { source: self.source, entries: Some(value.get_ref().as_table()?), start: value.span().start })
    }

    /// An absent table reads as an empty one.
    pub fn table(&self, key: &str) -> Result<Self> {
        let table = self.get(key, &format!("a table, written [{key}]"), |_| self.child(self.value(key)?))?;
        Ok(table.unwrap_or(Self { entries: None, ..*self }))
    }

    pub fn list(&self, key: &str) -> Result<Vec<Self>> {
        let expected = format!("a list of tables, each written [[{key}]]");
        Ok(self
            .get(key, &expected, |value| value.as_array()?.iter().map(|item| self.child(item)).collect())?
            .unwrap_or_default())
    }

    /// The tables `[key.NAME]`, in the file's order.
    pub fn named_tables(&self, key: &str) -> Result<Vec<(&'a str, Self)>> {
        let group = self.table(key)?;
        let named = |(name, _): (&'a Spanned<std::borrow::Cow<str>>, _)| {
            Ok((name.get_ref().as_ref(), group.table(name.get_ref())?))
        };
        let mut tables = group.entries.into_iter().flatten().map(named).collect::<Result<Vec<_>>>()?;
        tables.sort_by_key(|(_, table)| table.start);
        Ok(tables)
    }

    pub fn text(&self, key: &str) -> Result<Option<&'a str>> {
        self.get(key, "text in quotes", |value| value.as_str())
    }

    /// One text stands for a list of one.
    pub fn texts(&self, key: &str) -> Result<Vec<String>> {
        let texts = self.get(key, "a name in quotes, or a list of them", |value| match value.as_array() {
            Some(items) => items.iter().map(|item| item.get_ref().as_str().map(String::from)).collect(),
            None => Some(vec![value.as_str()?.into()]),
        });
        Ok(texts?.unwrap_or_default())
    }

    pub fn pick(&self, key: &str) -> Result<Option<Pick>> {
        self.get(key, "a name in quotes, or a whole number from 0", |value| match value.as_str() {
            Some(text) => Some(Pick::Text(text.into())),
            None => float(value).filter(|&it| it == it as usize as f64).map(|it| Pick::Number(it as usize)),
        })
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false", |value| value.as_bool())
    }

    pub fn number(&self, key: &str, range: RangeInclusive<f32>) -> Result<Option<f32>> {
        let expected = if range == ANY {
            "a finite number".into()
        } else if range == NOT_NEGATIVE {
            "a number, 0 or more".into()
        } else if range == POSITIVE {
            "a number above 0".into()
        } else {
            format!("a number from {} to {}", range.start(), range.end())
        };
        self.get(key, &expected, |value| float(value).map(|value| value as f32).filter(|value| range.contains(value)))
    }

    pub fn whole(&self, key: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.get(key, &expected, |value| {
            float(value).filter(|&it| it == f64::from(it as u32)).map(|it| it as u32).filter(|it| range.contains(it))
        })
    }

    pub fn point(&self, key: &str) -> Result<Option<DVec3>> {
        self.get(key, "three finite numbers, as in [0, 1, 0]", |value| floats(value).map(DVec3::from))
    }

    pub fn direction(&self, key: &str) -> Result<Option<Vec3>> {
        self.get(key, "three finite numbers that are not all 0", |value| {
            DVec3::from(floats(value)?).try_normalize().map(|it| it.as_vec3())
        })
    }

    pub fn scale(&self, key: &str) -> Result<Option<DVec3>> {
        self.get(key, "one finite number or three, none of them 0", |value| {
            floats_or_one(value).filter(|it| !it.contains(&0.0)).map(DVec3::from)
        })
    }

    pub fn pair(&self, key: &str) -> Result<Option<Vec2>> {
        self.get(key, "one finite number or two", |value| {
            floats_or_one(value).map(|[x, y]| Vec2::new(x as f32, y as f32))
        })
    }

    /// Also for other triples that cannot be negative.
    pub fn color(&self, key: &str) -> Result<Option<Vec3>> {
        let from_hex = |text: &str| {
            let digits = text
                .strip_prefix('#')
                .filter(|digits| digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
            let [_, r, g, b] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
            Some(Vec3::from([r, g, b].map(|code| linear_from_srgb(f32::from(code) / 255.0))))
        };
        self.get(key, "three finite numbers of 0 or more, one such number, or \"#rrggbb\"", |value| {
            value.as_str().map_or_else(
                || floats_or_one(value).map(|it| DVec3::from(it).as_vec3()).filter(|it| it.min_element() >= 0.0),
                from_hex,
            )
        })
    }

    pub fn choice<T: clap::ValueEnum>(&self, key: &str) -> Result<Option<T>> {
        let names: Vec<_> = T::value_variants().iter().map(|choice| format!("\"{}\"", name_of(choice))).collect();
        self.get(key, &format!("one of {}", names.join(", ")), |value| T::from_str(value.as_str()?, true).ok())
    }
}

/// Lets a key that is present replace a default.
pub trait Update<T> {
    fn update(self, value: &mut T) -> Result<()>;
}

impl<T> Update<T> for Result<Option<T>> {
    fn update(self, value: &mut T) -> Result<()> {
        if let Some(stated) = self? {
            *value = stated;
        }
        Ok(())
    }
}
