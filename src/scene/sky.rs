//! The sky.

use super::SkyCube;
use super::sky_sampler::SkySampler;
use glam::Vec3;
use std::sync::OnceLock;

pub struct Sky {
    /// A built-in name or a path.
    pub source: String,
    pub cube: SkyCube,
    sampler: OnceLock<SkySampler>,
}

impl Sky {
    /// `radiance` is given unit directions.
    pub fn from_fn(source: &str, size: u32, radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        Self { source: source.into(), cube: SkyCube::from_fn(size, radiance), sampler: OnceLock::new() }
    }

    pub fn sampler(&self) -> &SkySampler {
        self.sampler.get_or_init(|| SkySampler::new(&self.cube))
    }
}
