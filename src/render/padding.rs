//! Giving texels that mean nothing the colour of the nearest ones that do, so that filtering mixes in nothing false.

use glam::{UVec2, Vec4};
use half::f16;
use rayon::prelude::*;

pub trait Texel: bytemuck::Pod + Send + Sync {
    /// With 1 for full.
    fn unpack(self) -> Vec4;
    fn pack(value: Vec4) -> Self;
}

impl Texel for [u8; 4] {
    fn unpack(self) -> Vec4 {
        Vec4::new(self[0].into(), self[1].into(), self[2].into(), self[3].into()) * (1.0 / 255.0)
    }

    fn pack(value: Vec4) -> Self {
        let codes = value * 255.0 + 0.5;
        [codes.x as u8, codes.y as u8, codes.z as u8, codes.w as u8]
    }
}

impl Texel for [f16; 4] {
    fn unpack(self) -> Vec4 {
        self.map(f32::from).into()
    }

    fn pack(value: Vec4) -> Self {
        value.clamp(Vec4::ZERO, Vec4::splat(65000.0)).to_array().map(f16::from_f32)
    }
}

impl Texel for u16 {
    fn unpack(self) -> Vec4 {
        Vec4::splat(f32::from(self) / 65535.0)
    }

    fn pack(value: Vec4) -> Self {
        (value.x * 65535.0 + 0.5) as u16
    }
}

/// Replaces each texel whose entry in `is_kept` is 0: by the mean of its kept neighbours, or else from a copy of half
/// the size that is padded in the same way. So at every scale a patch is surrounded by its own colours.
pub fn pad<T: Texel>(texels: &mut [T], is_kept: &[u8], size: UVec2) {
    if !is_kept.contains(&0) || size == UVec2::ONE {
        return;
    }
    let (width, height, half) = (size.x as usize, size.y as usize, (size + 1) / 2);
    let mean = |texels: &[T], columns: std::ops::Range<usize>, rows: std::ops::Range<usize>| {
        let (mut sum, mut count) = (Vec4::ZERO, 0.0);
        for row in rows.start..rows.end.min(height) {
            for at in (row * width + columns.start..row * width + columns.end.min(width)).filter(|&at| is_kept[at] != 0)
            {
                (sum, count) = (sum + texels[at].unpack(), count + 1.0);
            }
        }
        (count > 0.0).then(|| T::pack(sum / count))
    };

    let mut coarse = vec![T::zeroed(); half.element_product() as usize];
    let mut is_coarse_kept = vec![0; coarse.len()];
    let rows = coarse.par_chunks_mut(half.x as usize).zip(is_coarse_kept.par_chunks_mut(half.x as usize));
    rows.enumerate().for_each(|(y, (row, is_row_kept))| {
        for x in 0..row.len() {
            if let Some(texel) = mean(texels, 2 * x..2 * x + 2, 2 * y..2 * y + 2) {
                (row[x], is_row_kept[x]) = (texel, 1);
            }
        }
    });
    pad(&mut coarse, &is_coarse_kept, half);

    let rim_of_row = |y: usize| {
        let unkept = (0..width).filter(|x| is_kept[y * width + x] == 0);
        let around = |at: usize| at.saturating_sub(1)..at + 2;
        unkept.filter_map(|x| Some((x, mean(texels, around(x), around(y))?))).collect()
    };
    let rims: Vec<Vec<(usize, T)>> = (0..height).into_par_iter().map(rim_of_row).collect();
    texels.par_chunks_mut(width).zip(rims).enumerate().for_each(|(y, (row, rim))| {
        for x in (0..width).filter(|x| is_kept[y * width + x] == 0) {
            row[x] = coarse[y / 2 * half.x as usize + x / 2];
        }
        rim.into_iter().for_each(|(x, texel)| row[x] = texel);
    });
}
