//! A plane across one of the world's axes, beyond which all is cut away.

use crate::geometry::Bounds;
use crate::geometry::section::Plane;
use crate::limits;
use glam::DVec3;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// Whether it is the lower values that go.
    pub is_flipped: bool,
    pub depth: Depth,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    /// Before the scene's origin is subtracted.
    Coordinate(f64),
    /// Of the way from the least coordinate of the parts that show to their greatest.
    Percent(f64),
}

impl Section {
    pub const AXES: [&str; 3] = ["x", "y", "z"];

    /// `shown` is the box around the scene, whose `origin` has been subtracted. It is asked for only by a percentage.
    pub fn plane(self, origin: DVec3, shown: impl FnOnce() -> Bounds) -> Plane {
        let place = match self.depth {
            Depth::Coordinate(coordinate) => coordinate - origin[self.axis],
            Depth::Percent(percent) => {
                let Bounds { min, max } = shown();
                let (least, greatest) = (f64::from(min[self.axis]), f64::from(max[self.axis]));
                least + (greatest - least) * percent / 100.0
            }
        };
        let sign = if self.is_flipped { -1.0 } else { 1.0 };
        Plane { normal: sign * DVec3::AXES[self.axis], offset: sign * place }
    }
}

impl std::str::FromStr for Section {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (axis, value) = text.split_once('=').map(|(axis, value)| (axis.trim(), value.trim()))?;
            let letter = axis.strip_prefix(['-', '+']).unwrap_or(axis);
            let number: f64 = value.strip_suffix('%').unwrap_or(value).trim().parse().ok()?;
            let depth = if value.ends_with('%') { Depth::Percent(number) } else { Depth::Coordinate(number) };
            let is_flipped = axis.starts_with('-');
            let axis = Self::AXES.iter().position(|name| name.eq_ignore_ascii_case(letter))?;
            (number.abs() < limits::COORDINATE.into()).then_some(Self { axis, is_flipped, depth })
        };
        parse().ok_or("give an axis and a coordinate or a percentage, as in x=0.5 or -y=40%")
    }
}

impl fmt::Display for Section {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}=", if self.is_flipped { "-" } else { "" }, Self::AXES[self.axis])?;
        match self.depth {
            Depth::Coordinate(coordinate) => write!(out, "{coordinate}"),
            Depth::Percent(percent) => write!(out, "{percent}%"),
        }
    }
}
