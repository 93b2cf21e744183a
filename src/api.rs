//! The library's scene and renderer.

use crate::gpu::{Gpu, GpuOptions};
use crate::render::{self, Output, Shot};
use crate::{Error, Picture, Result, document, import, limits};
use std::path::Path;

/// A model in the studio, or what a scene file describes. Cheap to clone, and can be loaded on another thread.
#[derive(Clone)]
pub struct Scene(document::Document);

impl Scene {
    /// Loads a glTF, FBX, USD, OBJ, COLLADA, 3MF, STL or PLY model, a ZIP archive that holds one, a `.toml` scene
    /// file, or `demo:NAME`. A path may go on into an archive, as `kit.zip/parts/door.fbx` does. Needs no device.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        document::load(path.as_ref(), import::LoadOptions::default()).map(Self)
    }

    /// What had to be guessed or left out, each with its file and line.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.report.warnings.iter().map(ToString::to_string)
    }

    /// The number of triangles, counting every instance.
    pub fn triangle_count(&self) -> u64 {
        self.0.scene.triangle_count()
    }
}

/// How to draw a picture. All else comes from the scene.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RenderOptions {
    /// In pixels; 1280 by default.
    pub width: u32,
    /// In pixels; 720 by default.
    pub height: u32,
    /// How many frames to average toward the exact picture. `None` follows the scene.
    pub samples: Option<u32>,
    /// Traces light that bounces, whatever the scene says.
    pub trace: bool,
    /// The most surfaces at which a traced path may scatter, up to 255. `None` follows the scene.
    pub bounces: Option<u32>,
    /// Whether a traced picture is denoised. `None` follows the scene.
    pub denoise: Option<bool>,
    /// Leaves out the sky or backdrop, whatever the scene says.
    pub transparent: bool,
    /// Keeps linear radiance, before exposure and tone map, as an EXR file holds it.
    pub linear: bool,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self {
            width: 1280,
            height: 720,
            samples: None,
            trace: false,
            bounces: None,
            denoise: None,
            transparent: false,
            linear: false,
        }
    }
}

/// A Vulkan device with its pipelines. Keep one for many pictures; it stays on the thread that made it.
pub struct Renderer(render::Renderer);

impl Renderer {
    /// Opens the best device: a real GPU, or else a CPU driver.
    pub fn new() -> Result<Self> {
        render::Renderer::new(Gpu::new(&GpuOptions::default(), None)?).map(Self)
    }

    /// Draws `scene` and waits for the picture.
    pub fn render(&mut self, scene: &Scene, options: &RenderOptions) -> Result<Picture> {
        if options.samples.is_some_and(|count| !(1..=limits::SAMPLES).contains(&count)) {
            return Err(Error::InvalidOption(format!("samples must be from 1 to {}", limits::SAMPLES)));
        }
        if options.bounces.is_some_and(|count| count > limits::BOUNCES) {
            return Err(Error::InvalidOption(format!("bounces must be from 0 to {}", limits::BOUNCES)));
        }
        let mut scene = scene.0.scene.clone();
        scene.settings.samples = options.samples.or(scene.settings.samples);
        scene.settings.trace |= options.trace;
        scene.settings.bounces = options.bounces.unwrap_or(scene.settings.bounces);
        scene.settings.denoise = options.denoise.unwrap_or(scene.settings.denoise);
        scene.settings.transparent |= options.transparent;
        let output = if options.linear { Output::Linear } else { Output::Display };
        self.0.picture(&Shot { output, ..Shot::new(&scene, [options.width, options.height].into()) }, || Ok(()))
    }
}
