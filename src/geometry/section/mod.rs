//! Cutting meshes with a plane, and closing the solids that it opens.
//!
//! `clip` keeps one side of a mesh, `shells` tells which surfaces are closed, `loops` strings the cut edges of those
//! together, and `fill` makes flat faces of the loops.

mod clip;
mod fill;
mod loops;
mod shells;

pub use clip::{Plane, Posed, clip};
pub use fill::{Face, Outline, fill};
pub use loops::link;
pub use shells::{Shells, Solids};
