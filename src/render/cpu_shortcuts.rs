//! The shortcuts that help only a CPU driver. On a GPU, a frame takes none of them.

use super::Shot;
use super::quality::Quality;
use super::shared::{VIEW_SHADED, VIEW_WIREFRAME};
use crate::gpu::Capabilities;

/// The 27 locations that `carried.glsl` reaches, and two for the position and the point size.
const CARRYING_VARYINGS: u32 = 4 * 29;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CpuShortcuts {
    /// See `sieve.rs`.
    pub sifts_triangles: bool,
    /// See `shaders/include/frame/carried.glsl`.
    pub may_carry_uniforms: bool,
    /// See `raster/lean_msaa.rs`.
    pub has_lean_msaa: bool,
    /// See `raster/late_light.rs`.
    pub may_light_late: bool,
}

impl CpuShortcuts {
    pub fn choose(shot: &Shot, device: &Capabilities, quality: &Quality, view: u32, is_direct: bool) -> Self {
        if !(device.is_cpu && shot.takes_shortcuts) {
            return Self::default();
        }
        let has_overlay = shot.scene.settings.edges || shot.scene.settings.grid || view == VIEW_WIREFRAME;
        let has_lean_msaa = is_direct && quality.msaa == 4 && !has_overlay;
        // The next two answer lavapipe's costs. And the depths that SwiftShader stores are not those of its samples.
        let can_carry = device.is_lavapipe && device.max_varyings >= CARRYING_VARYINGS;
        let may_carry_uniforms = can_carry && view == VIEW_SHADED && shot.sample.is_none();
        let can_store = is_direct && device.has_float_depth() && (has_lean_msaa || quality.msaa == 1);
        Self {
            sifts_triangles: true,
            may_carry_uniforms,
            has_lean_msaa,
            may_light_late: may_carry_uniforms && can_store,
        }
    }
}
