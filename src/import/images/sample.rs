//! The types in which an image stores its channels.

use glam::UVec2;
use image::{DynamicImage, ImageBuffer};

/// One channel of one texel.
pub trait Sample: Copy + Send + Sync {
    /// The greatest code, or 0 for floats, which are linear.
    const FULL: u32;
    /// `values` has one for each code.
    fn value(self, values: &[f32]) -> f32;
    fn from_share(share: f32) -> Self;
    fn image(size: UVec2, channels: usize, samples: Vec<Self>) -> Option<DynamicImage>;
}

macro_rules! whole_number_sample {
    ($type:ty, $grey:ident, $grey_alpha:ident, $color:ident, $color_alpha:ident) => {
        impl Sample for $type {
            const FULL: u32 = <$type>::MAX as u32;

            fn value(self, values: &[f32]) -> f32 {
                values[usize::from(self)]
            }

            fn from_share(share: f32) -> Self {
                (share * Self::FULL as f32 + 0.5) as Self
            }

            fn image(UVec2 { x, y }: UVec2, channels: usize, samples: Vec<Self>) -> Option<DynamicImage> {
                match channels {
                    1 => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::$grey),
                    2 => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::$grey_alpha),
                    3 => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::$color),
                    _ => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::$color_alpha),
                }
            }
        }
    };
}

whole_number_sample!(u8, ImageLuma8, ImageLumaA8, ImageRgb8, ImageRgba8);
whole_number_sample!(u16, ImageLuma16, ImageLumaA16, ImageRgb16, ImageRgba16);

impl Sample for f32 {
    const FULL: u32 = 0;

    fn value(self, _: &[f32]) -> f32 {
        self
    }

    fn from_share(share: f32) -> Self {
        share
    }

    fn image(UVec2 { x, y }: UVec2, channels: usize, samples: Vec<Self>) -> Option<DynamicImage> {
        match channels {
            3 => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::ImageRgb32F),
            _ => ImageBuffer::from_raw(x, y, samples).map(DynamicImage::ImageRgba32F),
        }
    }
}
