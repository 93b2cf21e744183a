//! The flags that the viewer, `render`, `dataset` and `bench` share.

use super::values::{at_least, number, point, size};
use crate::api::{DeviceOptions, LoadOptions, Placement, RenderOptions, Scene};
use crate::document::Arrangement;
use crate::gpu::{Faults, GpuOptions};
use crate::scene::{
    Camera, Choices, Filter, PartFilter, Pick, Reflection, Section, Settings, Shading, Side, ToneMap, Up, View,
};
use crate::{Result, import, limits};
use clap::{Args, value_parser};
use glam::{DVec3, UVec2};
use std::path::PathBuf;

/// A heading comes where its first flag does, so this one leads by `--size`.
const COMMON_HEADING: &str = "Common";
pub const MOTION_HEADING: &str = "Motion and parts (`shadelight info` lists the names)";

#[derive(Args, Clone)]
#[group(skip)]
pub struct Flags {
    #[command(flatten)]
    pub camera: CameraFlags,
    #[command(flatten)]
    pub look: LookFlags,
    #[command(flatten)]
    pub pose: PoseFlags,
    /// Frames a second: `render` writes the whole clip as a film
    #[arg(long, value_name = "N", value_parser = number(Settings::FPS), help_heading = MOTION_HEADING)]
    pub fps: Option<f32>,
    #[command(flatten)]
    pub quality: QualityFlags,
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub device: DeviceFlags,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Camera")]
pub struct CameraFlags {
    /// The picture's size in pixels [default: 1280x720, or the window's last size]
    #[arg(long = "size", value_name = "WxH", value_parser = size, help_heading = COMMON_HEADING)]
    pub stated_size: Option<UVec2>,
    /// Frame the scene from this side; front looks along -z
    #[arg(long = "camera", value_name = "SIDE", conflicts_with_all = ["position", "target"])]
    #[arg(help_heading = COMMON_HEADING)]
    pub side: Option<Side>,
    /// Where the camera is
    #[arg(long = "camera-position", value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub position: Option<DVec3>,
    /// What the camera looks at
    #[arg(long = "camera-target", value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub target: Option<DVec3>,
    /// The vertical field of view
    #[arg(long, value_name = "DEG", value_parser = number(Camera::FOV))]
    pub fov: Option<f32>,
    /// Draw without perspective
    #[arg(long)]
    pub ortho: bool,
    /// See nothing that is nearer than this; it still casts its shadow
    #[arg(long, value_name = "DISTANCE", value_parser = number(Settings::NEAR), allow_negative_numbers = true)]
    pub near: Option<f32>,
    /// Look through one of the model's own cameras
    #[arg(long, value_name = "NAME|INDEX", conflicts_with_all = ["side", "position", "target", "fov", "ortho"])]
    pub use_camera: Option<String>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Look (each overrides the scene file)")]
pub struct LookFlags {
    /// Where light is evaluated: for each face, vertex or fragment
    #[arg(long)]
    pub shading: Option<Shading>,
    /// The reflection model of every material
    #[arg(long, value_name = "MODEL")]
    pub reflection: Option<Reflection>,
    /// The filter of every texture; nearest suits pixel art
    #[arg(long)]
    pub filter: Option<Filter>,
    /// Show one ingredient of the picture
    #[arg(long)]
    pub view: Option<View>,
    /// How light becomes a display's colours [default: neutral]
    #[arg(long, value_name = "OPERATOR")]
    pub tone_map: Option<ToneMap>,
    /// Each stop doubles the light [default: 0]
    #[arg(long, value_name = "STOPS", value_parser = number(Settings::EXPOSURE), allow_negative_numbers = true)]
    pub exposure: Option<f32>,
    /// day, sunset, terrace, night, studio, none, a panorama, or a folder of six faces
    #[arg(long, value_name = "NAME|PATH", value_hint = clap::ValueHint::AnyPath, help_heading = COMMON_HEADING)]
    pub sky: Option<String>,
    /// Draw no shadows
    #[arg(long)]
    pub no_shadows: bool,
    /// Leave out the ground that catches a model's shadow
    #[arg(long)]
    pub no_ground: bool,
    /// Draw no sky or backdrop, and keep alpha
    #[arg(long, help_heading = COMMON_HEADING)]
    pub transparent: bool,
    /// Draw the edges of triangles
    #[arg(long)]
    pub edges: bool,
    /// Draw a grid with axes
    #[arg(long)]
    pub grid: bool,
    /// Light with the model's own lights, in place of the studio's lights and sky
    #[arg(long)]
    pub use_lights: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = MOTION_HEADING)]
pub struct PoseFlags {
    /// The clip to play [default: the file's own pose]
    #[arg(long, value_name = "NAME|INDEX")]
    pub animation: Option<String>,
    /// The moment shown of the clip, or of anything that spins; alone, it takes the first clip
    #[arg(long, value_name = "SECONDS", value_parser = number(Settings::TIME), allow_negative_numbers = true)]
    pub time: Option<f32>,
    /// One of a glTF file's sets of materials
    #[arg(long, value_name = "NAME|INDEX")]
    pub variant: Option<String>,
    /// Leave out this part, with all below it; takes * and may be repeated
    #[arg(long, value_name = "NAME")]
    pub hide: Vec<String>,
    /// Leave out all but this part; takes * and may be repeated
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Cut away all beyond a plane, and cap closed meshes: x=0.5, or -y=40% for all below that height
    #[arg(long, value_name = "AXIS=VALUE", allow_hyphen_values = true)]
    pub section: Option<Section>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Quality (the defaults suit the device)")]
pub struct QualityFlags {
    /// Average N frames, toward a path tracer's direct light [default: 1, or 32 traced; the viewer refines by itself]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(limits::SAMPLES)))]
    #[arg(help_heading = COMMON_HEADING)]
    pub samples: Option<u32>,
    /// Trace light that bounces: colour bleeding, mirrors, glass and caustics
    #[arg(long, help_heading = COMMON_HEADING)]
    pub trace: bool,
    /// The most surfaces at which a traced path may scatter [default: 8]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(0..=i64::from(limits::BOUNCES)))]
    pub bounces: Option<u32>,
    /// Leave a traced picture's noise in, and clamp nothing
    #[arg(long)]
    pub no_denoise: bool,
    /// Samples for each pixel at the edges of triangles
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=64))]
    pub msaa: Option<u32>,
    /// Keeps textures sharp at a grazing angle; 1 is off
    #[arg(long, value_name = "N", value_parser = at_least(1))]
    pub anisotropy: Option<u32>,
    /// The side of a shadow map, in texels
    #[arg(long, value_name = "N", value_parser = at_least(16))]
    pub shadow_size: Option<u32>,
    /// Give a directional light one shadow map, however close the view
    #[arg(long)]
    pub no_cascades: bool,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    /// The model's up axis [default: the file's own; else y, but z for STL and 3MF]
    #[arg(long, value_name = "AXIS")]
    pub up: Option<Up>,
    /// Fail on any warning about the input
    #[arg(long)]
    pub strict: bool,
    /// Read nothing outside the input's folder, as for other people's files
    #[arg(long)]
    pub confine: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Device")]
pub struct DeviceFlags {
    /// An index or part of a name, from `shadelight devices`
    #[arg(long, value_name = "INDEX|NAME")]
    pub device: Option<String>,
    /// Run under the Vulkan validation layer, and fail on any message
    #[arg(long)]
    pub validate: bool,
    /// Write a RenderDoc capture of one frame
    #[arg(long, value_name = "PATH")]
    pub capture: Option<PathBuf>,
}

impl Flags {
    pub fn render_options(&self) -> RenderOptions {
        let Self { camera, look, quality, .. } = self;
        RenderOptions {
            width: camera.size().x,
            height: camera.size().y,
            near: camera.near,
            samples: quality.samples,
            trace: quality.trace,
            bounces: quality.bounces,
            denoise: quality.no_denoise.then_some(false),
            transparent: look.transparent,
            linear: false,
            shading: look.shading,
            reflection: look.reflection,
            filter: look.filter,
            view: look.view,
            tone_map: look.tone_map,
            exposure: look.exposure,
            shadows: look.no_shadows.then_some(false),
            ground: look.no_ground.then_some(false),
            edges: look.edges.then_some(true),
            grid: look.grid.then_some(true),
            msaa: quality.msaa,
            anisotropy: quality.anisotropy,
            shadow_size: quality.shadow_size,
            cascades: quality.no_cascades.then_some(false),
        }
    }
}

impl CameraFlags {
    pub fn size(&self) -> UVec2 {
        let usual = RenderOptions::default();
        self.stated_size.unwrap_or(UVec2::new(usual.width, usual.height))
    }

    pub fn place(&self, scene: &mut Scene, size: UVec2) -> Result<()> {
        let Self { side, position, target, fov, ortho, .. } = *self;
        let placement = Placement { side, position, target, fov_degrees: fov, is_orthographic: ortho };
        scene.place_camera(placement, size.x as f32 / size.y as f32)
    }
}

impl PoseFlags {
    pub fn arrangement(&self) -> Arrangement {
        let parts = PartFilter { hide: self.hide.clone(), only: self.only.clone() };
        let [animation, variant] = [&self.animation, &self.variant].map(|name| name.clone().map(Pick::Text));
        let choices = Choices { animation, variant, parts, ..Choices::default() };
        Arrangement { choices, seconds: self.time, section: self.section, needs_clip: false }
    }
}

impl InputFlags {
    pub fn load_options(self) -> import::LoadOptions {
        LoadOptions { up: self.up, confine: self.confine }.for_loader()
    }
}

impl DeviceFlags {
    /// Runs `work`, which opens and closes a device. Then any validation message, a leak included, is a failure.
    pub fn with_options<T, E: From<crate::Error>>(
        &self,
        work: impl FnOnce(&GpuOptions) -> Result<T, E>,
    ) -> Result<T, E> {
        let options = GpuOptions {
            capture: self.capture.is_some(),
            faults: Faults::from_environment()?,
            ..DeviceOptions { device: self.device.clone(), validate: self.validate }.for_gpu()
        };
        let result = work(&options);
        options.check_validation()?;
        result
    }
}
