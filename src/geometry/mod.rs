//! Meshes, and what is computed from them. It knows no materials.

mod bounds;
pub mod cloud;
pub mod cube;
mod detail;
mod mesh;
pub mod normals;
mod outside;
pub mod precision;
mod sets;
pub mod shapes;
pub mod simplify;
pub mod strays;
mod substance;
pub mod triangulate;
pub mod twins;
mod weld;

pub use bounds::Bounds;
pub use detail::Detail;
pub use mesh::{Mesh, Topology};
pub use outside::Outside;
pub use substance::Substance;
pub use weld::welded;
