//! The passes that turn light into a picture, one file each.

pub mod accumulate;
pub mod develop;
pub mod lay_over;
pub mod window;
