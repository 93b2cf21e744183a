//! Reading a composed prim. What is missing or cannot be read is absent.

use super::respell::ascii_name;
use super::values::{self, Samples};
use crate::names::name_or;
use crate::scene::Clip;
use openusd::sdf::{Path, Value};
use openusd::usd::{self, Stage, TimeCode};
use std::collections::BTreeSet;

/// The stage's time codes, as seconds of its clip.
#[derive(Clone, Copy)]
pub struct Clock {
    start: f64,
    /// The time code at 0 seconds.
    origin: f64,
    per_second: f64,
    /// If the stage says where it ends.
    pub seconds: Option<f64>,
}

impl Clock {
    pub fn of(stage: &Stage) -> Self {
        let per_second = Some(stage.time_codes_per_second()).filter(|&it| it.is_normal() && it > 0.0).unwrap_or(24.0);
        let start = Some(stage.start_time_code()).filter(|it| it.is_finite()).unwrap_or(0.0);
        let origin = per_second * Clip::origin(start / per_second, stage.end_time_code() / per_second, true);
        let seconds = (stage.end_time_code() - origin) / per_second;
        Self { start, origin, per_second, seconds: Some(seconds).filter(|&it| it > 0.0 && (it as f32).is_normal()) }
    }
}

pub struct Prim {
    pub inner: usd::Prim,
    pub kind: String,
    /// Asking for these once is quicker than asking for each that it may have.
    pub properties: BTreeSet<String>,
    clock: Clock,
}

impl Prim {
    pub fn new(inner: usd::Prim, clock: Clock) -> Self {
        let kind = inner.type_name().ok().flatten().map(String::from).unwrap_or_default();
        let properties = inner.property_names().unwrap_or_default().into_iter().map(String::from).collect();
        Self { inner, kind, properties, clock }
    }

    /// Another of the same stage.
    pub fn other(&self, path: &Path) -> Self {
        Self::new(self.inner.stage().prim(path.prim_path()), self.clock)
    }

    /// From its parent up.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        self.path().strict_ancestors().filter(|path| !path.is_abs_root()).map(|path| self.other(&path))
    }

    /// Itself, or the nearest above it that has a property which is handed down.
    pub fn holder_of(&self, name: &str) -> Option<Self> {
        [self.other(self.path())].into_iter().chain(self.ancestors()).find(|it| it.properties.contains(name))
    }

    /// Where the stage stands when its clip does not play.
    pub fn start_seconds(&self) -> f64 {
        (self.clock.start - self.clock.origin) / self.clock.per_second
    }

    /// Those that are active and defined.
    pub fn children(&self) -> impl Iterator<Item = Self> {
        let is_defined = |it: &usd::Prim| matches!(it.specifier(), Ok(Some(openusd::sdf::Specifier::Def)));
        let children = self.inner.children().unwrap_or_default().into_iter();
        children.filter(move |it| is_defined(it) && it.is_active().unwrap_or(false)).map(|it| Self::new(it, self.clock))
    }

    pub fn path(&self) -> &Path {
        self.inner.path()
    }

    pub fn name(&self) -> String {
        name_or(self.path().name(), "prim", 0)
    }

    fn attribute(&self, name: &str) -> Option<usd::Attribute> {
        self.properties.contains(name).then(|| self.inner.attribute(name))
    }

    /// The property of a primvar that it has.
    pub fn primvar(&self, name: &str) -> Option<String> {
        [name.into(), ascii_name(name)]
            .map(|it| format!("primvars:{it}"))
            .into_iter()
            .find(|it| self.properties.contains(it))
    }

    /// At the stage's start.
    pub fn value(&self, name: &str) -> Option<Value> {
        let time = (!self.is_fixed(name)).then(|| TimeCode::from(self.clock.start));
        self.attribute(name)?.get_at(time).ok()?.filter(|value| !matches!(value, Value::ValueBlock))
    }

    /// Whether its strongest opinion is a plain value. openusd would let a weaker sublayer's time samples win.
    fn is_fixed(&self, name: &str) -> bool {
        self.strongest_of(name, &["timeSamples", "default"])
            .is_some_and(|(field, opinions)| field == "default" && opinions > 1)
    }

    /// The first of these fields in the strongest opinion of a property that has any, and how many opinions there are.
    pub fn strongest_of<'a>(&self, name: &str, fields: &[&'a str]) -> Option<(&'a str, usize)> {
        let opinions = self.attribute(name)?.property_stack().ok()?;
        let field = opinions.iter().find_map(|(layer, path)| {
            let layer = self.inner.stage().layer(layer)?;
            fields.iter().copied().find(|field| layer.data().has_field(path, field))
        });
        Some((field?, opinions.len()))
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.value(name).map(values::numbers).unwrap_or_default()
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name).first().copied().filter(|it| it.is_finite())
    }

    pub fn indices(&self, name: &str) -> Vec<u32> {
        self.value(name).map(values::indices).unwrap_or_default()
    }

    pub fn text(&self, name: &str) -> Option<String> {
        values::text(self.value(name)?)
    }

    pub fn texts(&self, name: &str) -> Vec<String> {
        self.value(name).map(values::texts).unwrap_or_default()
    }

    /// Of a property, or with no name of the prim.
    pub fn metadata(&self, name: &str, key: &str) -> Option<Value> {
        let holder =
            if name.is_empty() { self.inner.stage().attribute(self.path().clone()) } else { self.attribute(name)? };
        holder.get_metadata(key).ok()?
    }

    pub fn targets(&self, name: &str) -> Vec<Path> {
        self.properties
            .contains(name)
            .then(|| self.inner.relationship(name).targets().ok())
            .flatten()
            .unwrap_or_default()
    }

    pub fn target(&self, name: &str) -> Option<Path> {
        self.targets(name).into_iter().next()
    }

    pub fn connection(&self, name: &str) -> Option<Path> {
        self.attribute(name)?.connections().ok()?.into_iter().next()
    }

    /// By seconds. Empty if it has no time samples.
    pub fn timed_values(&self, name: &str) -> Vec<(f64, Value)> {
        let Some(attribute) = self.attribute(name).filter(|_| !self.is_fixed(name)) else { return Vec::new() };
        let times = attribute.time_sample_times().unwrap_or_default();
        // Each `get_at` decodes all the samples of a binary layer, but only it looks into value clips.
        let stored = (!times.is_empty()).then(|| attribute.time_samples().ok().flatten()).flatten();
        let mut all = stored.filter(|all| all.len() == times.len()).unwrap_or_else(|| {
            times.into_iter().filter_map(|time| Some((time, attribute.get_at(TimeCode::from(time)).ok()??))).collect()
        });
        all.iter_mut().for_each(|(time, _)| *time = (*time - self.clock.origin) / self.clock.per_second);
        all.retain(|(time, _)| time.is_finite());
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all
    }

    pub fn samples(&self, name: &str) -> Samples {
        let mut all = self.timed_values(name);
        if all.is_empty() {
            all.extend(self.value(name).map(|value| (0.0, value)));
        }
        let all = all.into_iter().map(|(time, it)| (time, values::numbers(it))).filter(|(_, it)| !it.is_empty());
        Samples { all: all.collect(), start: self.start_seconds() }
    }
}
