//! Painted skies. Their suns are faint, so that a scene can add a light there and get its shadow.

use super::noise::{fractal, hash};
use crate::geometry::smoothstep;
use glam::{Vec3, Vec3Swizzles};

struct Palette {
    to_sun: Vec3,
    zenith: Vec3,
    horizon: Vec3,
    /// Of the haze around the sun.
    glow: Vec3,
    cloud_lit: Vec3,
    cloud_shade: Vec3,
    ground: Vec3,
}

const DAY: Palette = Palette {
    to_sun: Vec3::new(-0.5, 0.7, 0.51),
    zenith: Vec3::new(0.1, 0.24, 0.62),
    horizon: Vec3::new(0.62, 0.72, 0.84),
    glow: Vec3::new(0.5, 0.45, 0.35),
    cloud_lit: Vec3::new(1.1, 1.08, 1.04),
    cloud_shade: Vec3::new(0.55, 0.6, 0.7),
    ground: Vec3::new(0.2, 0.19, 0.16),
};

const SUNSET: Palette = Palette {
    to_sun: Vec3::new(-0.8, 0.5, 0.332),
    zenith: Vec3::new(0.07, 0.17, 0.46),
    horizon: Vec3::new(1.05, 0.62, 0.36),
    glow: Vec3::new(1.5, 0.85, 0.35),
    cloud_lit: Vec3::new(1.3, 0.82, 0.56),
    cloud_shade: Vec3::new(0.36, 0.3, 0.4),
    ground: Vec3::new(0.17, 0.13, 0.11),
};

fn above(way: Vec3, palette: &Palette) -> Vec3 {
    let (height, nearness) = (way.y.max(0.0), way.dot(palette.to_sun).max(0.0));
    let pale = palette.zenith.lerp(Vec3::splat(0.75), 0.45 * (-4.0 * height).exp());
    let clear = pale.lerp(palette.horizon, (-11.0 * height).exp())
        + palette.glow * (0.25 * nearness.powi(4) + 0.6 * nearness.powi(48));
    // Clouds lie on a plane overhead, and are lit on the side where they thin toward the sun.
    let place = (way.xz() / (height + 0.16)).extend(0.0) * 1.3;
    let density = fractal(place, 6);
    let cover = smoothstep(0.5, 0.66, density) * smoothstep(0.0, 0.1, height);
    let lit = if cover > 0.0 {
        smoothstep(-0.08, 0.08, density - fractal(place + 0.18 * palette.to_sun.xz().extend(0.0), 3))
    } else {
        0.0
    };
    let sun = Vec3::new(1.0, 0.9, 0.75) * 14.0 * smoothstep(0.999, 0.9996, nearness);
    clear.lerp(palette.cloud_shade.lerp(palette.cloud_lit, lit), 0.9 * cover) + sun
}

fn landscape(way: Vec3, palette: &Palette, ground: impl Fn() -> Vec3) -> Vec3 {
    if way.y >= 0.0 {
        above(way, palette)
    } else {
        ground().lerp(above(way.with_y(0.0), palette), (14.0 * way.y).exp())
    }
}

pub fn day(way: Vec3) -> Vec3 {
    landscape(way, &DAY, || DAY.ground)
}

pub fn sunset(way: Vec3) -> Vec3 {
    landscape(way, &SUNSET, || SUNSET.ground)
}

/// The sunset over the `tiles` texture, so that a mirror on such a floor seems to reflect it.
pub fn terrace(way: Vec3) -> Vec3 {
    landscape(way, &SUNSET, || {
        let tiles = super::textures::tile_color((way.xz() / -way.y / 4.0).fract_gl());
        Vec3::new(1.0, 0.85, 0.75) * tiles.lerp(Vec3::new(0.4, 0.36, 0.32), smoothstep(-0.15, -0.04, way.y))
    })
}

pub fn night(way: Vec3) -> Vec3 {
    let band = (-9.0 * way.dot(Vec3::new(0.55, 0.75, 0.37)).powi(2)).exp();
    let dust = band * smoothstep(0.35, 0.8, fractal(way * 4.0, 5));
    let cell = (way * 170.0).floor();
    let luck = hash(cell.as_ivec3());
    let nearness = 1.0 - smoothstep(0.1, 0.45, (way * 170.0 - cell - 0.5).length());
    let star = nearness * smoothstep(0.96 - 0.05 * band, 1.0, luck).powi(4);
    Vec3::new(0.002, 0.003, 0.008) + Vec3::new(0.03, 0.026, 0.055) * dust + Vec3::new(0.9, 0.95, 1.1) * star
}
