//! Meshes, and what is computed from them. It knows no materials.

mod bounds;
pub mod cloud;
mod clusters;
pub mod cube;
mod deform;
mod detail;
mod lists;
mod mesh;
pub mod morphs;
pub mod normals;
mod outside;
pub mod precision;
pub mod ray;
pub mod ray_tree;
mod rig;
pub mod section;
mod sets;
pub mod shapes;
pub mod simplify;
pub mod strays;
mod substance;
pub mod triangulate;
pub mod twins;
mod weld;
mod witness;

pub use bounds::Bounds;
pub use clusters::Clusters;
pub use deform::{Deformed, greatest_scale};
pub use detail::Detail;
pub use lists::Lists;
pub use mesh::{Mesh, Topology};
pub use outside::Outside;
pub use rig::{Influence, Rig, Shift};
pub use substance::Substance;
pub use weld::welded;
