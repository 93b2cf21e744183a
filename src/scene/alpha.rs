//! Opacity, and the channels that hold it and other single values.

/// Which part of a texel holds a map's single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alpha {
    Opaque,
    /// Hidden where the opacity is below this, and solid elsewhere.
    Cutout(f32),
    Blend,
}
