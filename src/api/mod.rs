//! The public library. The command line is built on it, so a flag and its method are the same code.

mod building;
mod cameras;
mod checks;
mod contents;
mod lighting;
mod options;
mod renderer;
mod scene;

pub use building::{Material, Mesh, Texture};
pub(crate) use cameras::Placement;
pub use contents::{Animation, Part};
pub use lighting::{Light, Sky};
pub use options::RenderOptions;
pub use renderer::{DeviceOptions, Progress, Renderer};
pub use scene::{LoadOptions, Scene};
