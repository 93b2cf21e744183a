//! The passes that rasterize the scene, one file each.

pub mod forward;
pub mod gbuffer;
pub mod ground;
mod late_light;
mod lean_msaa;
pub mod outline;
pub mod over_trace;
pub mod overlay;
mod peeling;
pub mod probe;
pub mod refraction;
pub mod shadow;
mod sky;
pub mod sky_light;
pub mod surfaces;
