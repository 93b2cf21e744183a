//! Reading the values of flags. Each error says what to give.

use crate::limits;
use glam::{DVec3, UVec2};
use std::ops::RangeInclusive;

pub fn size(text: &str) -> Result<UVec2, String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(width.parse().ok()?, height.parse().ok()?)));
    match sides.filter(|size| size.min_element() > 0) {
        None => Err("give a width and a height in pixels, as in 1280x720".into()),
        Some(size) if size.max_element() > limits::OUTPUT_SIDE => {
            Err(limits::exceeded("pixels a side", size.max_element(), limits::OUTPUT_SIDE))
        }
        Some(size) => Ok(size),
    }
}

pub fn point(text: &str) -> Result<DVec3, String> {
    let is_usable = |value: &f64| value.abs() < limits::COORDINATE.into();
    let values: Option<Vec<f64>> = text.split(',').map(|word| word.trim().parse().ok().filter(is_usable)).collect();
    values
        .and_then(|values| values.try_into().ok())
        .map(DVec3::from_array)
        .ok_or_else(|| "give three finite numbers, as in 0,2,-6".into())
}

/// For what is lowered to the device's limit.
pub fn at_least(least: u32) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        text.parse().ok().filter(|&value| value >= least).ok_or_else(|| format!("give a whole number, {least} or more"))
    }
}

pub fn number(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|value| range.contains(value))
            .ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}
