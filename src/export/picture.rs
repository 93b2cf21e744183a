//! A finished picture.

use crate::scene::{linear_from_srgb, srgb_from_linear};
use glam::UVec2;
use std::borrow::Cow;

/// Rows of pixels from the top down, each red, green, blue and alpha.
#[derive(Clone)]
pub struct Picture {
    size: UVec2,
    pixels: Pixels,
}

#[derive(Clone)]
enum Pixels {
    /// sRGB, with straight alpha.
    Display(Vec<u8>),
    /// Radiance, with premultiplied alpha.
    Linear(Vec<f32>),
}

impl Picture {
    pub(crate) fn display(size: UVec2, codes: Vec<u8>) -> Self {
        Self { size, pixels: Pixels::Display(codes) }
    }

    pub(crate) fn linear(size: UVec2, light: Vec<f32>) -> Self {
        Self { size, pixels: Pixels::Linear(light) }
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.size.x
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.size.y
    }

    /// The pixels as they are held, unless the picture is linear: sRGB, with straight alpha.
    pub fn as_rgba8(&self) -> Option<&[u8]> {
        if let Pixels::Display(codes) = &self.pixels { Some(codes) } else { None }
    }

    /// The pixels as they are held, if the picture is linear: radiance, with premultiplied alpha.
    pub fn as_rgba32f(&self) -> Option<&[f32]> {
        if let Pixels::Linear(light) = &self.pixels { Some(light) } else { None }
    }

    /// The pixels in sRGB, with straight alpha. A linear picture is clipped at 1.
    pub fn to_rgba8(&self) -> Vec<u8> {
        let encode = |&[r, g, b, alpha]: &[f32; 4]| {
            let [r, g, b] = [r, g, b].map(|light| srgb_from_linear(light / alpha.max(1e-6)));
            [r, g, b, alpha].map(|value| (255.0 * value).round() as u8)
        };
        match &self.pixels {
            Pixels::Display(codes) => codes.clone(),
            Pixels::Linear(light) => light.as_chunks().0.iter().flat_map(encode).collect(),
        }
    }

    /// The pixels as linear light, with premultiplied alpha. Only a linear picture has it before the tone map.
    pub fn to_rgba32f(&self) -> Vec<f32> {
        let decode = |codes: &[u8; 4]| {
            let [r, g, b, alpha] = codes.map(|code| f32::from(code) / 255.0);
            [linear_from_srgb(r), linear_from_srgb(g), linear_from_srgb(b), 1.0].map(|value| value * alpha)
        };
        match &self.pixels {
            Pixels::Display(codes) => codes.as_chunks().0.iter().flat_map(decode).collect(),
            Pixels::Linear(light) => light.clone(),
        }
    }

    pub(super) fn size(&self) -> UVec2 {
        self.size
    }

    /// As `to_rgba8`, with no copy where none is needed.
    pub(super) fn codes(&self) -> Cow<'_, [u8]> {
        self.as_rgba8().map_or_else(|| self.to_rgba8().into(), Cow::from)
    }

    /// The same for `to_rgba32f`.
    pub(super) fn light(&self) -> Cow<'_, [f32]> {
        self.as_rgba32f().map_or_else(|| self.to_rgba32f().into(), Cow::from)
    }
}
