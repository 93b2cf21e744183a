//! How a scene is to be drawn.

use super::Filter;
use std::ops::RangeInclusive;

/// Where light is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Shading {
    /// With one normal for each face.
    Flat,
    /// At each vertex.
    Gouraud,
    /// At each fragment.
    Phong,
}

/// How light becomes a display's colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ToneMap {
    /// Cut off at 1.
    Clamp,
    /// x / (1 + x).
    Reinhard,
    /// A power of the light.
    Gamma,
    /// Khronos PBR Neutral, which keeps colours true.
    Neutral,
    /// A filmic curve.
    Aces,
}

/// What a picture shows, for the eye. For exact numbers, see [`Pass`](crate::Pass).
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum View {
    /// The lit scene.
    Shaded,
    /// Colours with no light.
    Albedo,
    /// Normals as colours.
    Normals,
    /// Texture coordinates.
    Uv,
    /// The mip level that is read.
    MipLevel,
    /// White where near, and black where far.
    Depth,
    /// How much of the light reaches each point.
    Shadow,
    /// The lit scene, marked where it is too bright.
    Clipped,
    /// The edges of triangles, on grey.
    Wireframe,
}

/// Where a quality is `None`, the renderer chooses what suits the device.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub shading: Shading,
    pub view: View,
    pub tone_map: ToneMap,
    pub exposure_stops: f32,
    pub gamma: f32,
    pub msaa: Option<u32>,
    pub anisotropy: Option<u32>,
    pub shadow_size: Option<u32>,
    pub samples: Option<u32>,
    /// Whether samples follow light that bounces.
    pub trace: bool,
    /// The most surfaces at which a traced path may scatter.
    pub bounces: u32,
    pub denoise: bool,
    /// Replaces the filter of every map.
    pub filter: Option<Filter>,
    /// Nothing is seen that is nearer than this along the view's axis. It still casts its shadow.
    pub near: Option<f32>,
    pub shadows: bool,
    /// Whether a parallel light may have finer maps for what is near.
    pub cascades: bool,
    pub transparent: bool,
    pub edges: bool,
    pub grid: bool,
    /// The moment shown, in seconds.
    pub time: f32,
    /// With this, `render` writes a film.
    pub fps: Option<f32>,
}

impl Settings {
    pub const FPS: RangeInclusive<f32> = 0.1..=240.0;
    pub const EXPOSURE: RangeInclusive<f32> = -64.0..=64.0;
    pub const NEAR: RangeInclusive<f32> = 0.0..=crate::limits::COORDINATE;
    pub const TIME: RangeInclusive<f32> = -1e9..=1e9;

    /// The views of data are always rasterized.
    pub fn is_traced(&self) -> bool {
        self.trace && matches!(self.view, View::Shaded | View::Clipped)
    }

    /// Of a finished picture.
    pub fn sample_count(&self) -> u32 {
        self.samples.unwrap_or(if self.is_traced() { 32 } else { 1 })
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            shading: Shading::Phong,
            view: View::Shaded,
            tone_map: ToneMap::Neutral,
            exposure_stops: 0.0,
            gamma: 0.7,
            msaa: None,
            anisotropy: None,
            shadow_size: None,
            samples: None,
            trace: false,
            bounces: 8,
            denoise: true,
            filter: None,
            near: None,
            shadows: true,
            cascades: true,
            transparent: false,
            edges: false,
            grid: false,
            time: 0.0,
            fps: None,
        }
    }
}
