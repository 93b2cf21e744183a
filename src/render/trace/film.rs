//! The images in which a traced picture builds up.

use super::course::Course;
use crate::Result;
use crate::gpu::{Gpu, Image, ImageDescription, Shape, Use};
use crate::render::shared::*;
use glam::UVec2;
use std::rc::Rc;

/// What a picture does without is one pixel.
pub struct Film {
    /// What is never filtered.
    pub glow: Image,
    /// By their numbers.
    pub channels: [Image; 4],
    pub guides: Image,
    /// The filter's levels write these in turn.
    pub filtered: [Image; 2],
    /// The glow with the channels.
    merged: Image,
    has_channels: bool,
    made_for: (UVec2, Vec<u32>),
}

impl Film {
    /// Keeps what is in `slot`, if it fits.
    pub fn keep_in<'a>(slot: &'a mut Option<Self>, gpu: &Rc<Gpu>, course: &Course) -> Result<&'a Self> {
        let made_for = (course.size, course.channels().collect::<Vec<_>>());
        let film = slot.take().filter(|film| film.made_for == made_for);
        Ok(slot.insert(film.map_or_else(|| Self::new(gpu, course, made_for), Ok)?))
    }

    fn new(gpu: &Rc<Gpu>, course: &Course, made_for: (UVec2, Vec<u32>)) -> Result<Self> {
        let description = |is_used| {
            let size = if is_used { course.size } else { UVec2::ONE };
            ImageDescription::new(size, ash::vk::Format::R32G32B32A32_SFLOAT, &[Use::Storage, Use::Sampled])
        };
        let image = |name, is_used| Image::new(gpu, name, description(is_used));
        let channel = |name, number| image(name, made_for.1.contains(&number));
        let (is_denoised, has_channels) = (course.has(TRACE_DENOISED), !made_for.1.is_empty());
        let layers = Shape::Layers(if course.has(TRACE_GLOSS) { 2 * GUIDE_LATER } else { GUIDE_LATER });
        Ok(Self {
            glow: image("traced glow", true)?,
            channels: [
                channel("traced direct light", CHANNEL_DIRECT)?,
                channel("traced bounced light", CHANNEL_BOUNCED)?,
                channel("traced glossy light", CHANNEL_GLOSSY)?,
                channel("traced page", CHANNEL_PAGE)?,
            ],
            guides: Image::new(gpu, "guides", ImageDescription { shape: layers, ..description(is_denoised) })?,
            filtered: [image("filtered light", is_denoised)?, image("filtered light", is_denoised)?],
            merged: image("traced light", has_channels)?,
            has_channels,
            made_for,
        })
    }

    /// The finished picture, in linear light.
    pub fn light(&self) -> &Image {
        if self.has_channels { &self.merged } else { &self.glow }
    }
}
