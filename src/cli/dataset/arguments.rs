//! The flags of `shadelight dataset`.

use crate::cli::batch::BatchFlags;
use crate::cli::flags::Flags;
use crate::export::Pass;
use crate::limits;
use crate::scene::Spread;
use glam::UVec2;
use std::path::PathBuf;

/// Each of these gives the one camera.
const PLACING: [&str; 4] = ["side", "position", "target", "use_camera"];

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("stated_size", |it| it.help("The size of each picture [default: 512x512, or the given cameras' own]")))]
#[command(mut_arg("fps", |it| it.help("Frames a second: takes every view at each frame of the clip")))]
pub struct Arguments {
    /// Each model gets a folder in this one, with its pictures and a transforms.json
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub output: PathBuf,
    /// How many views to spread evenly around each model [default: 24]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::VIEWS)))]
    #[arg(conflicts_with_all = PLACING)]
    views: Option<u32>,
    /// Keep the views between these angles above the horizon [default: -90,90]
    #[arg(long, value_name = "MIN,MAX", value_parser = band, allow_hyphen_values = true, conflicts_with_all = PLACING)]
    elevation: Option<[f64; 2]>,
    /// Turns the set of views
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Take the views from a transforms.json, or from a COLMAP text model
    #[arg(long, value_name = "FILE", conflicts_with_all = PLACING)]
    #[arg(conflicts_with_all = ["views", "elevation", "fov", "ortho"])]
    pub cameras: Option<PathBuf>,
    /// What to write of each view, with commas between [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    passes: Vec<Pass>,
    /// First centre the model in a cube of side 1
    #[arg(long)]
    pub normalize: bool,
    #[command(flatten)]
    pub flags: Flags,
    #[command(flatten)]
    pub batch: BatchFlags,
}

impl Arguments {
    /// Each once.
    pub fn passes(&self) -> Vec<Pass> {
        Pass::ALL.iter().copied().filter(|pass| self.passes.is_empty() || self.passes.contains(pass)).collect()
    }

    pub fn size(&self) -> UVec2 {
        self.flags.camera.stated_size.unwrap_or(Spread::default().size.into())
    }

    pub fn spread(&self) -> Spread {
        let usual = Spread::default();
        Spread {
            count: self.views.unwrap_or(usual.count),
            elevation_degrees: self.elevation.unwrap_or(usual.elevation_degrees),
            seed: self.seed,
            size: self.size().into(),
            fov_degrees: self.flags.camera.fov.unwrap_or(usual.fov_degrees),
            orthographic: self.flags.camera.ortho,
        }
    }

    pub fn places_one_camera(&self) -> bool {
        let camera = &self.flags.camera;
        camera.side.is_some() || camera.position.or(camera.target).is_some() || camera.use_camera.is_some()
    }
}

fn band(text: &str) -> Result<[f64; 2], &'static str> {
    let parse = || {
        let (least, greatest) = text.split_once(',')?;
        Some([least.trim().parse().ok()?, greatest.trim().parse().ok()?]).filter(|&band| Spread::is_band(band))
    };
    parse().ok_or("give two angles from -90 to 90, the least first, as in 0,60")
}
