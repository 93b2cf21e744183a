//! What to draw.

use super::extra_lights::ExtraLights;
use super::survey::Survey;
use crate::limits;
use crate::scene::{Camera, Light, Scene};
use ash::vk;
use glam::UVec2;
use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub struct Shot<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    /// Of what is drawn, which may be one tile of the picture.
    pub size: UVec2,
    pub tile: Option<Tile>,
    pub output: Output,
    /// `None` for an ordinary frame.
    pub sample: Option<Sample>,
    /// Only what a traced picture lacks: lines, points, edges and the grid.
    pub is_over_trace: bool,
    /// Gives up MSAA and soft shadows, for a slow device while the camera moves.
    pub is_draft: bool,
    /// Draws no mesh in a simplified form.
    pub is_exact: bool,
    /// Off only in tests, which compare the shortcuts with the plain path.
    pub takes_shortcuts: bool,
    /// Its samples share it, so another camera needs a new shot.
    pub survey: Rc<OnceCell<Survey>>,
}

impl<'a> Shot<'a> {
    pub fn new(scene: &'a Scene, size: UVec2) -> Self {
        Self::from_camera(scene, scene.camera_for(size.x as f32 / size.y.max(1) as f32), size)
    }

    pub fn from_camera(scene: &'a Scene, camera: Camera, size: UVec2) -> Self {
        Self {
            scene,
            camera,
            size,
            tile: None,
            output: Output::Display,
            sample: None,
            is_over_trace: false,
            is_draft: false,
            is_exact: false,
            takes_shortcuts: true,
            survey: Rc::default(),
        }
    }

    pub(super) fn picture_size(&self) -> UVec2 {
        self.tile.as_ref().map_or(self.size, |tile| tile.picture)
    }

    pub(super) fn corner(&self) -> UVec2 {
        self.tile.as_ref().map_or(UVec2::ZERO, |tile| tile.corner)
    }

    pub(super) fn behind_glass(&self) -> Option<&BehindGlass> {
        self.tile.as_ref()?.behind.as_deref()
    }

    /// The whole picture, at a size that has about its shape.
    pub(super) fn shrunk_to(&self, size: UVec2) -> Self {
        let camera = Camera { aspect: self.camera.aspect.or(Some(self.aspect())), ..self.camera };
        let sample = self.sample.clone().map(|sample| Sample { rows: 0..size.y, ..sample });
        Self { camera, size, tile: None, sample, ..self.clone() }
    }

    fn aspect(&self) -> f32 {
        self.picture_size().x as f32 / self.picture_size().y as f32
    }

    pub(super) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(self.scene, &self.camera, self.aspect()))
    }

    pub(super) fn extra_lights(&self, is_traced: bool) -> ExtraLights<'_> {
        ExtraLights { scene: self.scene, camera: &self.camera, survey: self.survey(), is_traced }
    }

    /// The scene's and the extra ones, with those that cast shadows first.
    pub(super) fn lights(&self, is_traced: bool) -> Vec<Light> {
        let mut lights: Vec<_> = self.scene.all_lights().copied().collect();
        self.extra_lights(is_traced).add_to(&mut lights);
        lights.truncate(limits::LIGHTS);
        lights.sort_by_key(|light| !light.shadows);
        lights
    }

    /// An ordinary frame is rasterized even so, as the viewer's are while it moves.
    pub fn is_traced(&self) -> bool {
        self.sample.is_some() && self.scene.settings.is_traced()
    }
}

/// A shot's place in a larger picture. See `tiles.rs`.
#[derive(Clone)]
pub struct Tile {
    pub corner: UVec2,
    pub picture: UVec2,
    pub behind: Option<Rc<BehindGlass>>,
}

/// Glass that bends or blurs may show what lies in any tile. So all look into one picture of the whole view.
pub struct BehindGlass {
    pub size: UVec2,
    /// That it was last drawn for.
    pub sample: Cell<Option<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// Tone mapped and encoded, with straight alpha.
    Display,
    /// Radiance, with premultiplied alpha.
    Linear,
    /// No light, but what each pixel's centre meets. See `raster/gbuffer.rs`.
    GBuffer,
}

impl Output {
    pub(super) fn format(self) -> vk::Format {
        match self {
            // The shaders encode: an sRGB format is slower on a CPU, and would spoil the views that show data.
            Self::Display => vk::Format::R8G8B8A8_UNORM,
            Self::Linear | Self::GBuffer => vk::Format::R32G32B32A32_SFLOAT,
        }
    }
}

/// One of the frames that refinement averages.
#[derive(Clone, Debug)]
pub struct Sample {
    pub index: u32,
    pub count: u32,
    /// A sample can be drawn in bands, from the top down, so that none keeps the device for long. See `SampleRows`.
    pub rows: Range<u32>,
    /// Whether the mean so far replaces the picture.
    pub is_shown: bool,
}

/// How many rows one sample has. A rasterized one has the picture's. A traced one has more, which stand for its photons
/// and its filter, and are each about as much work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleRows {
    pub unshown: u32,
    pub shown: u32,
}

impl SampleRows {
    pub fn of(self, is_shown: bool) -> u32 {
        if is_shown { self.shown } else { self.unshown }
    }
}
