//! A Vulkan renderer that opens a 3D model and lights it, with no need for a display or a GPU.
//!
//! ```
//! use shadelight::{RenderOptions, Renderer, Scene};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! # std::fs::write("model.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
//! let scene = Scene::load("model.obj")?;
//! scene.warnings().for_each(|warning| eprintln!("{warning}"));
//!
//! let mut options = RenderOptions::default();
//! (options.width, options.height, options.samples) = (320, 240, Some(16));
//!
//! let picture = Renderer::new()?.render(&scene, &options)?;
//! picture.save("model.png")?;
//! assert_eq!(picture.to_rgba8().len(), 320 * 240 * 4);
//! # Ok::<(), shadelight::Error>(())
//! ```
//!
//! A [`Scene`] can also be built from [`Mesh`]es, posed, lit and seen through a [`CalibratedCamera`].
//! [`Renderer::render_passes`] gives depth, normals, albedo and part masks beside the colour.
//!
//! Inside, data flows one way: `import` → `scene` → `render` (on `gpu`) → `viewer` or `export`.

mod api;
mod builtin;
mod cli;
mod document;
mod error;
mod export;
mod geometry;
mod gpu;
mod import;
mod limits;
mod names;
mod render;
mod scene;
mod scene_file;
mod viewer;

pub use api::{
    Animation, DeviceOptions, Light, LoadOptions, Material, Mesh, Part, Progress, RenderOptions, Renderer, Scene, Sky,
    Texture,
};
pub use cli::run_command_line;
pub use error::{Error, Result};
pub use export::{Frame, Pass, Picture};
pub use scene::{CalibratedCamera, Filter, Reflection, Shading, Side, Spread, ToneMap, Up, View};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct ManualPage;

/// Property tests try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
