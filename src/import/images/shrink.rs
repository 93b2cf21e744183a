//! Keeping only as much of a huge image as a picture needs.

use super::sample::Sample;
use crate::scene::{Histogram, Texture, linear_from_srgb, srgb_from_linear};
use glam::{UVec2, Vec3, Vec4};
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub struct Reduction {
    /// An image whose longer side is past this is halved until it is at most `side`.
    pub threshold: u32,
    pub side: u32,
    /// Colours are averaged as light, and by their opacity.
    pub is_color: bool,
}

impl Reduction {
    pub const NONE: Self = Self { threshold: u32::MAX, side: u32::MAX, is_color: false };

    /// Halving keeps the texels of the whole image's mip levels.
    pub fn size_for(self, full: UVec2) -> UVec2 {
        let mut size = full;
        while full.max_element() > self.threshold && size.max_element() > self.side {
            size = (size / 2).max(UVec2::ONE);
        }
        size
    }

    pub fn apply(self, texture: Texture) -> Texture {
        let (full, image) = (texture.size(), &texture.image);
        if self.size_for(full) == full {
            return texture;
        }
        let channels = image.color().channel_count().into();
        let mut shrunk = match (image.as_flat_samples_u16(), image.as_flat_samples_f32()) {
            (Some(flat), _) => Shrinker::new(self, full, channels).finish_from(flat.samples),
            (_, Some(flat)) => {
                let is_color = self.is_color && !texture.is_premultiplied;
                Shrinker::new(Self { is_color, ..self }, full, channels).finish_from(flat.samples)
            }
            _ => Shrinker::new(self, full, channels).finish_from(image.as_bytes()),
        };
        shrunk.is_premultiplied = texture.is_premultiplied;
        shrunk
    }
}

/// Lets a block that is wholly clear keep its colour.
const LEAST_WEIGHT: f32 = 1e-6;

/// A box filter that takes an image row by row.
#[derive(Clone)]
pub struct Shrinker<T> {
    full: UVec2,
    size: UVec2,
    channels: usize,
    is_color: bool,
    /// What each code stands for, in alpha and in the other channels.
    alphas: Vec<f32>,
    lights: Vec<f32>,
    /// For each texel of the row that is being made: its last column of the image, and the sums so far.
    blocks: Vec<(usize, Sums)>,
    rows_taken: u32,
    rows_made: u32,
    alpha_counts: Histogram,
    samples: Vec<T>,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    /// With the weight in w.
    weighted_color: Vec4,
    alpha: f32,
    count: f32,
}

impl<T: Sample> Shrinker<T> {
    pub fn new(reduction: Reduction, full: UVec2, channels: usize) -> Self {
        let (size, is_color) = (reduction.size_for(full), reduction.is_color);
        let alphas: Vec<_> = (0..=T::FULL).map(|code| code as f32 / T::FULL as f32).collect();
        Self {
            full,
            size,
            channels,
            is_color,
            lights: alphas.iter().map(|&code| if is_color { linear_from_srgb(code) } else { code }).collect(),
            alphas,
            blocks: (1..=size.x).map(|next| ((next * full.x / size.x) as usize, Sums::default())).collect(),
            rows_taken: 0,
            rows_made: 0,
            alpha_counts: [0; 256],
            samples: Vec::with_capacity(size.element_product() as usize * channels),
        }
    }

    pub fn add_row(&mut self, row: &[T]) {
        match self.channels {
            1 => self.add_texels::<1>(row.as_chunks().0),
            2 => self.add_texels::<2>(row.as_chunks().0),
            3 => self.add_texels::<3>(row.as_chunks().0),
            _ => self.add_texels::<4>(row.as_chunks().0),
        }
        self.rows_taken += 1;
        if self.rows_taken == (self.rows_made + 1) * self.full.y / self.size.y {
            self.make_row();
        }
    }

    fn add_texels<const CHANNELS: usize>(&mut self, texels: &[[T; CHANNELS]]) {
        let (alphas, lights) = (&self.alphas[..=T::FULL as usize], &self.lights[..=T::FULL as usize]);
        let mut start = 0;
        for (end, total) in &mut self.blocks {
            let mut sums = *total;
            for texel in &texels[start..*end] {
                let light = |channel: usize| texel[if CHANNELS < 3 { 0 } else { channel }].value(lights);
                let mut color = Vec4::new(light(0), light(1), light(2), 1.0);
                if CHANNELS.is_multiple_of(2) {
                    let alpha = texel[CHANNELS - 1].value(alphas);
                    self.alpha_counts[usize::from(u8::from_share(alpha))] += 1;
                    sums.alpha += alpha;
                    color *= if self.is_color { alpha.max(LEAST_WEIGHT) } else { 1.0 };
                }
                sums.weighted_color += color;
            }
            *total = Sums { count: sums.count + (*end - start) as f32, ..sums };
            start = *end;
        }
    }

    fn make_row(&mut self) {
        let is_encoded = self.is_color && T::FULL > 0;
        for (_, sums) in &mut self.blocks {
            let Sums { weighted_color, alpha, count } = std::mem::take(sums);
            let mean: Vec3 = weighted_color.truncate() / weighted_color.w;
            let color = if is_encoded { mean.map(srgb_from_linear) } else { mean };
            self.samples.extend(&color.to_array().map(T::from_share)[..if self.channels < 3 { 1 } else { 3 }]);
            self.samples.extend(self.channels.is_multiple_of(2).then(|| T::from_share(alpha / count)));
        }
        self.rows_made += 1;
    }

    /// Takes a whole image, in bands side by side.
    fn finish_from(mut self, image: &[T]) -> Texture {
        const BANDS: u32 = 16;
        let shrink_band = |band: u32| {
            let [first, end] = [band, band + 1].map(|band| band * self.size.y / BANDS);
            let rows = first * self.full.y / self.size.y..end * self.full.y / self.size.y;
            let mut part = Self { rows_made: first, rows_taken: rows.start, ..self.clone() };
            let band = image.chunks(self.full.x as usize * self.channels).skip(rows.start as usize).take(rows.len());
            band.for_each(|row| part.add_row(row));
            part
        };
        for part in (0..BANDS).into_par_iter().map(shrink_band).collect::<Vec<_>>() {
            self.samples.extend(part.samples);
            self.alpha_counts.iter_mut().zip(part.alpha_counts).for_each(|(total, count)| *total += count);
        }
        self.finish()
    }

    /// After the last row.
    pub fn finish(mut self) -> Texture {
        if !self.channels.is_multiple_of(2) {
            self.alpha_counts[255] = self.full.as_u64vec2().element_product();
        }
        let image = T::image(self.size, self.channels, self.samples).expect("every row was added");
        Texture::standing_for(image, self.full, self.alpha_counts)
    }
}
