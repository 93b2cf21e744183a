//! How a scene is to be drawn.

use super::Filter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Shading {
    Flat,
    Gouraud,
    Phong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ToneMap {
    Clamp,
    Reinhard,
    Gamma,
    Neutral,
    Aces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum View {
    Shaded,
    Albedo,
    Normals,
    Uv,
    MipLevel,
    Depth,
    Shadow,
    Clipped,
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
    pub shadows: bool,
    pub transparent: bool,
    pub edges: bool,
    pub grid: bool,
    /// The moment shown, in seconds.
    pub time: f32,
    /// With this, `render` writes a film.
    pub fps: Option<f32>,
}

impl Settings {
    pub const FPS: std::ops::RangeInclusive<f32> = 0.1..=240.0;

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
            shadows: true,
            transparent: false,
            edges: false,
            grid: false,
            time: 0.0,
            fps: None,
        }
    }
}
