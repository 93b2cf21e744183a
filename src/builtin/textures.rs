//! Generated textures. Each is a function of (u, v), with v up.

use super::finishes;
use super::noise::{fractal, hash, tiling};
use crate::geometry::smoothstep;
use crate::scene::srgb_from_linear;
use glam::{Vec2, Vec3};
use image::{DynamicImage, ImageBuffer, Pixel};
use rayon::prelude::*;
use std::f32::consts::{PI, TAU};

type Maker = fn() -> DynamicImage;

pub const ALL: &[(&str, Maker)] = &[
    ("checker", || {
        colors([256, 256], |uv| Vec3::splat(if (uv * 8.0).floor().element_sum() % 2.0 == 0.0 { 0.85 } else { 0.03 }))
    }),
    ("chart", || colors([512, 512], chart)),
    ("lattice", || greys([256, 256], |uv| smoothstep(0.3, 0.34, ((uv * 4.0).fract() - 0.5).length()))),
    ("ramp", || colors([4, 1], |uv| Vec3::new(0.25, 0.12, 0.35).lerp(Vec3::new(1.15, 1.1, 0.95), uv.x))),
    ("tiles", || colors([1024, 1024], tile_color)),
    ("tiles-normal", || normals([1024, 1024], Vec2::splat(0.006), tile_height)),
    ("bricks", || colors([512, 512], brick_color)),
    ("bricks-height", || greys([512, 512], brick_height)),
    ("bricks-normal", || normals([512, 512], Vec2::splat(0.04), brick_height)),
    ("dice", || {
        colors([768, 512], |uv| {
            Vec3::new(0.86, 0.83, 0.76).lerp(Vec3::splat(0.012), smoothstep(1.0, 0.92, pip_distance(uv)))
        })
    }),
    ("dice-height", || greys([768, 512], |uv| pip_distance(uv).min(1.0).powi(2))),
    ("planet", || colors([1024, 512], planet_color)),
    ("planet-height", || greys([1024, 512], |uv| 3.5 * planet_altitude(uv).max(0.0))),
    ("planet-normal", || normals([1024, 512], Vec2::new(0.012, 0.024), |uv| planet_altitude(uv).max(0.0))),
    ("planet-specular", || greys([1024, 512], |uv| smoothstep(0.004, -0.004, planet_altitude(uv)))),
    ("wood", || colors([512, 1024], finishes::wood)),
    ("planks", || colors([512, 1024], finishes::planks)),
    ("chessboard", || colors([1024, 1024], finishes::chessboard)),
    ("marble", || colors([512, 512], finishes::marble)),
    ("plaster", || colors([256, 256], finishes::plaster)),
    ("faience", || colors([256, 256], finishes::faience)),
    ("seascape", || colors([512, 512], finishes::seascape)),
];

fn paint<P: Pixel<Subpixel: Send + Sync>>(
    [width, height]: [u32; 2],
    texel: impl Fn(Vec2) -> P + Sync,
) -> ImageBuffer<P, Vec<P::Subpixel>> {
    let (mut image, channels) = (ImageBuffer::new(width, height), usize::from(P::CHANNEL_COUNT));
    image.par_chunks_mut(channels).enumerate().for_each(|(index, values)| {
        let (x, y) = (index as u32 % width, index as u32 / width);
        values.copy_from_slice(
            texel(Vec2::new((x as f32 + 0.5) / width as f32, 1.0 - (y as f32 + 0.5) / height as f32)).channels(),
        );
    });
    image
}

fn colors(size: [u32; 2], color: impl Fn(Vec2) -> Vec3 + Sync) -> DynamicImage {
    paint(size, |uv| image::Rgb(color(uv).to_array().map(|light| (255.0 * srgb_from_linear(light)).round() as u8)))
        .into()
}

fn greys(size: [u32; 2], value: impl Fn(Vec2) -> f32 + Sync) -> DynamicImage {
    paint(size, |uv| image::Luma([(65535.0 * value(uv)) as u16])).into()
}

/// `relief` is the height of 1 as a share of the texture's width and of its height.
fn normals(size: [u32; 2], relief: Vec2, height: impl Fn(Vec2) -> f32 + Sync) -> DynamicImage {
    let (heights, [width, rows]) = (paint(size, |uv| image::Luma([height(uv)])), size);
    let at = |x: u32, y: u32| heights[(x % width, y % rows)][0];
    let normal = |x, y| {
        let rise = Vec2::new(at(x + 1, y) - at(x + width - 1, y), at(x, y + rows - 1) - at(x, y + 1));
        let normal = (-0.5 * rise * relief * Vec2::new(width as f32, rows as f32)).extend(1.0).normalize();
        image::Rgb(normal.to_array().map(|part| (127.5 * (part + 1.0)).round() as u8))
    };
    ImageBuffer::from_fn(width, rows, normal).into()
}

/// Hue follows u and lightness follows v, and each cell has an arrow that points up.
fn chart(uv: Vec2) -> Vec3 {
    let (cell, within) = ((uv * 8.0).floor(), (uv * 8.0).fract() - 0.5);
    let hue =
        Vec3::new(0.0, 1.0 / 3.0, 2.0 / 3.0).map(|phase| (0.55 + 0.45 * (TAU * (cell.x / 8.0 - phase)).cos()).powi(2));
    let color = hue * (0.35 + 0.08 * cell.y) * if cell.element_sum() % 2.0 == 0.0 { 1.0 } else { 0.6 };
    let arrow = smoothstep(0.015, -0.015, (1.6 * within.x.abs() + within.y - 0.26).max(-0.18 - within.y));
    color.lerp(Vec3::splat(0.9), arrow).lerp(Vec3::splat(0.02), smoothstep(0.45, 0.48, within.abs().max_element()))
}

/// The distance to the nearest joint, in tiles.
fn tile_inset(uv: Vec2) -> f32 {
    0.5 - ((uv * 4.0).fract() - 0.5).abs().max_element()
}

pub fn tile_color(uv: Vec2) -> Vec3 {
    let cell = (uv * 4.0).floor();
    let luck = hash(cell.extend(3.0).as_ivec3());
    // Each tile is cut from another place in the stone.
    let grain = fractal((uv * 9.0).extend(40.0 * luck), 5);
    let vein = 1.0 - smoothstep(0.0, 0.035, (grain - 0.5).abs());
    let stone = match cell.element_sum() % 2.0 == 0.0 {
        true => Vec3::new(0.64, 0.57, 0.47).lerp(Vec3::new(0.4, 0.31, 0.22), 0.4 * vein),
        false => Vec3::new(0.13, 0.17, 0.19).lerp(Vec3::new(0.28, 0.31, 0.32), 0.4 * vein),
    };
    Vec3::splat(0.05).lerp(stone * (0.62 + 0.2 * luck + 0.55 * grain), smoothstep(0.008, 0.018, tile_inset(uv)))
}

fn tile_height(uv: Vec2) -> f32 {
    0.6 * smoothstep(0.004, 0.045, tile_inset(uv)) + 0.5 * tiling(uv, 22.0, 4)
}

/// A brick's own random number, and the distance to its edge in brick heights.
fn brick(uv: Vec2) -> (f32, f32) {
    let row = (uv.y * 8.0).floor();
    let at = Vec2::new((uv.x * 4.0 + 0.5 * row) % 4.0, uv.y * 8.0);
    let inset = (0.5 - (at.fract() - 0.5).abs()) * Vec2::new(2.0, 1.0);
    (hash(at.floor().extend(1.0).as_ivec3()), inset.min_element() + 0.05 * (tiling(uv, 40.0, 2) - 0.5))
}

fn brick_height(uv: Vec2) -> f32 {
    let (luck, inset) = brick(uv);
    smoothstep(0.03, 0.2, inset) * (0.65 + 0.2 * luck) + 0.15 * tiling(uv, 50.0, 3)
}

fn brick_color(uv: Vec2) -> Vec3 {
    let (luck, inset) = brick(uv);
    let clay = Vec3::new(0.42, 0.1, 0.05).lerp(Vec3::new(0.56, 0.23, 0.11), luck);
    Vec3::new(0.42, 0.39, 0.34).lerp(clay, smoothstep(0.05, 0.09, inset)) * (0.6 + 0.8 * tiling(uv, 60.0, 3))
}

/// The distance to the nearest pip, in pip radii. Opposite faces add up to seven.
fn pip_distance(uv: Vec2) -> f32 {
    // Bit 3y + x of a face is set where it has a pip.
    const FACES: [u32; 6] = [0o020, 0o555, 0o401, 0o525, 0o421, 0o505];
    let at = uv * Vec2::new(3.0, 2.0);
    let pips = (0..9).filter(|bit| FACES[(at.x as usize + 3 * at.y as usize).min(5)] >> bit & 1 == 1);
    pips.map(|bit| at.fract().distance(0.27 + 0.23 * Vec2::new((bit % 3) as f32, (bit / 3) as f32)) / 0.088)
        .fold(f32::MAX, f32::min)
}

fn globe_point(uv: Vec2) -> Vec3 {
    (Vec2::from_angle(TAU * uv.x) * (PI * uv.y).sin()).extend((PI * uv.y).cos())
}

/// Above 0 is land.
fn planet_altitude(uv: Vec2) -> f32 {
    fractal(globe_point(uv) * 1.9 + 11.3, 7) - 0.52
}

fn planet_color(uv: Vec2) -> Vec3 {
    let (altitude, climate) = (planet_altitude(uv), fractal(globe_point(uv) * 3.0 + 5.0, 3));
    let sea = Vec3::new(0.005, 0.035, 0.17).lerp(Vec3::new(0.02, 0.24, 0.36), smoothstep(-0.06, 0.0, altitude));
    let lowland = Vec3::new(0.05, 0.2, 0.035).lerp(Vec3::new(0.52, 0.4, 0.17), smoothstep(0.48, 0.62, climate));
    let land = Vec3::new(0.6, 0.52, 0.3)
        .lerp(lowland, smoothstep(0.0, 0.015, altitude))
        .lerp(Vec3::new(0.22, 0.16, 0.11), smoothstep(0.08, 0.16, altitude));
    let cold = smoothstep(0.19, 0.22, altitude).max(smoothstep(0.39, 0.4, (uv.y - 0.5).abs() + 0.25 * altitude));
    sea.lerp(land, smoothstep(-0.002, 0.002, altitude)).lerp(Vec3::splat(0.85), cold)
}
