//! Refusing wrong arguments by name.

use crate::{Error, Result, limits};
use glam::{DVec3, Vec3};
use std::fmt::Debug;
use std::ops::RangeInclusive;

/// Of a colour or a strength. The product of two still fits a 32-bit float.
pub const AMOUNT: RangeInclusive<f32> = 0.0..=limits::COORDINATE;

pub fn wrong(cause: impl Into<String>) -> Error {
    Error::InvalidOption(cause.into())
}

pub fn within<T: PartialOrd + Debug>(
    name: &str,
    values: impl IntoIterator<Item = T>,
    range: RangeInclusive<T>,
) -> Result<()> {
    match values.into_iter().all(|value| range.contains(&value)) {
        true => Ok(()),
        false => Err(wrong(format!("{name} must be from {:?} to {:?}", range.start(), range.end()))),
    }
}

pub fn point(name: &str, point: [f64; 3]) -> Result<DVec3> {
    let most = f64::from(limits::COORDINATE);
    within(name, point, -most..=most).map(|()| point.into())
}

/// As a unit vector.
pub fn direction(name: &str, direction: [f64; 3]) -> Result<Vec3> {
    let unit = DVec3::from(direction).try_normalize();
    unit.map(|it| it.as_vec3()).ok_or_else(|| wrong(format!("{name} must be finite, and not zero")))
}
