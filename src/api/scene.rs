//! The library's scene: loading it, and the space that it lies in.

use crate::document::{self, Document};
use crate::geometry::Bounds;
use crate::geometry::precision::Similarity;
use crate::scene::{Camera, Up};
use crate::{Result, import};
use std::path::Path;

/// A model in the studio, or what a scene file describes.
///
/// It is `Send` and `Sync`, and needs no device. A clone is cheap, since it shares the meshes and textures, and can be
/// changed by itself. A call that fails leaves the scene as it was.
///
/// Its world is right-handed, with y up, in the model's own units.
#[derive(Clone)]
pub struct Scene {
    pub(crate) document: Document,
    pub(crate) world_from_scene: Similarity,
    /// The bearing of the camera that the studio's lights are set up for.
    pub(super) lit_from: f32,
}

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The model's up axis. `None` follows the file, or else its format.
    pub up: Option<Up>,
    /// Reads nothing outside the input's folder, as suits other people's files.
    pub confine: bool,
}

impl LoadOptions {
    pub(crate) fn for_loader(&self) -> import::LoadOptions {
        import::LoadOptions { up: self.up, confine: self.confine, texture_side: None }
    }
}

impl Scene {
    /// Loads a glTF, FBX, USD, OBJ, COLLADA, 3MF, STL or PLY model, a ZIP archive that holds one, a `.toml` scene
    /// file, or `demo:NAME`. A path may go on into an archive, as `kit.zip/parts/door.fbx` does.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path.as_ref(), &LoadOptions::default())
    }

    /// As [`load`](Self::load), with options.
    pub fn load_with(path: &Path, options: &LoadOptions) -> Result<Self> {
        document::load(path, options.for_loader()).map(Self::of)
    }

    /// Loads a file that is in memory, and reads nothing else: a model that needs other files must come as a ZIP
    /// archive. `name` is for messages; its extension helps where the bytes do not tell their format.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &LoadOptions) -> Result<Self> {
        document::load_bytes(name.as_ref(), bytes.into(), options.for_loader()).map(Self::of)
    }

    pub(crate) fn of(document: Document) -> Self {
        let world_from_scene = Similarity { scale: 1.0, shift: document.scene.origin };
        Self { document, world_from_scene, lit_from: Camera::default().bearing() }
    }

    /// What had to be guessed or left out, each with its file and line.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.document.report.warnings.iter().map(ToString::to_string)
    }

    /// The number of triangles, counting every instance.
    pub fn triangle_count(&self) -> u64 {
        self.document.scene.triangle_count()
    }

    /// The length of the world's unit, if the model states one.
    pub fn metres_per_unit(&self) -> Option<f64> {
        Some(self.document.metres_per_unit()? / self.world_from_scene.scale)
    }

    /// The least and the greatest corner around what shows, as it is posed and before any section. Stray points far
    /// from the model do not count. It is `None` if all is hidden.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let Bounds { min, max } = Some(self.document.scene.bounds_over(&[self.time()])).filter(|it| !it.is_empty())?;
        Some([min, max].map(|corner| self.world_from_scene.apply(corner).into()))
    }

    /// Moves and scales the world, so that [`bounds`](Self::bounds) are centred on its origin and their longest side
    /// is 1. Lights and the camera go with the model, so only coordinates and depths change, and no picture does.
    pub fn normalize(&mut self) {
        self.normalize_over(&[self.time()]);
    }

    pub(crate) fn normalize_over(&mut self, times: &[f32]) {
        let bounds = self.document.scene.bounds_over(times).or_unit();
        let [min, max] = [bounds.min, bounds.max].map(|corner| corner.as_dvec3());
        let longest = (max - min).max_element();
        let scale = if longest > 0.0 { longest.recip() } else { 1.0 };
        self.world_from_scene = Similarity { scale, shift: -scale * min.midpoint(max) };
    }

    pub(crate) fn time(&self) -> f32 {
        self.document.scene.settings.time
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Scene({})", self.document.title())
    }
}
