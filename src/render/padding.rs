//! Giving texels that mean nothing the colour of the nearest ones that do, so that filtering mixes in nothing false.

use glam::{UVec2, Vec4};
use half::f16;
use rayon::prelude::*;
use std::ops::Range;

pub trait Texel: bytemuck::Pod + Send + Sync {
    /// With 1 for full.
    fn unpack(self) -> Vec4;
    fn pack(value: Vec4) -> Self;

    fn halfway(self, other: Self) -> Self {
        Self::pack(self.unpack().midpoint(other.unpack()))
    }
}

impl Texel for [u8; 4] {
    fn unpack(self) -> Vec4 {
        Vec4::new(self[0].into(), self[1].into(), self[2].into(), self[3].into()) * (1.0 / 255.0)
    }

    fn pack(value: Vec4) -> Self {
        let codes = value * 255.0 + 0.5;
        [codes.x as u8, codes.y as u8, codes.z as u8, codes.w as u8]
    }

    /// All four channels at once: the bits that both have, and half of those that one has.
    fn halfway(self, other: Self) -> Self {
        let (a, b) = (u32::from_ne_bytes(self), u32::from_ne_bytes(other));
        ((a & b) + (((a ^ b) & 0xfefe_fefe) >> 1)).to_ne_bytes()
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

/// `is_kept` holds 0 or 1 for each texel. One that is not kept is replaced by a kept neighbour, or else from a copy of
/// half the size that is padded in the same way. So at every scale a patch is surrounded by its own colours.
pub fn pad<T: Texel>(texels: &mut [T], is_kept: &[u8], size: UVec2) {
    if !is_kept.contains(&0) || size == UVec2::ONE {
        return;
    }
    let (width, half) = (size.x as usize, (size + 1) / 2);
    let (mut coarse, is_coarse_kept) = halved(texels, is_kept, width);
    pad(&mut coarse, &is_coarse_kept, half);

    let rims: Vec<_> = (0..size.y as usize).into_par_iter().map(|y| rim_of_row(texels, is_kept, width, y)).collect();
    let rows = texels.par_chunks_mut(width).zip(is_kept.par_chunks(width)).zip(rims);
    rows.enumerate().for_each(|(y, ((row, is_row_kept), rim))| {
        let coarse_row = &coarse[y / 2 * half.x as usize..];
        gaps(is_row_kept).flatten().for_each(|x| row[x] = coarse_row[x / 2]);
        rim.into_iter().for_each(|(x, texel)| row[x] = texel);
    });
}

/// The mean of the kept texels of each 2 × 2, and whether there are any.
fn halved<T: Texel>(texels: &[T], is_kept: &[u8], width: usize) -> (Vec<T>, Vec<u8>) {
    let join = |(a, has_a): (T, u8), (b, has_b): (T, u8)| {
        ((if has_a != 0 { a } else { b }).halfway(if has_b != 0 { b } else { a }), has_a | has_b)
    };
    let half_width = width.div_ceil(2);
    let count = half_width * (texels.len() / width).div_ceil(2);
    let (mut coarse, mut is_coarse_kept) = (vec![T::zeroed(); count], vec![0; count]);
    let sources = texels.par_chunks(2 * width).zip(is_kept.par_chunks(2 * width));
    let targets = coarse.par_chunks_mut(half_width).zip(is_coarse_kept.par_chunks_mut(half_width));
    sources.zip(targets).for_each(|((texels, is_kept), (row, is_row_kept))| {
        // An odd image's last row stands for two.
        let lower = texels.len() - width;
        let upper = texels[..width].iter().copied().zip(is_kept[..width].iter().copied());
        let lower = texels[lower..].iter().copied().zip(is_kept[lower..].iter().copied());
        let (means, flags): (Vec<T>, Vec<u8>) = upper.zip(lower).map(|(a, b)| join(a, b)).unzip();
        for (x, (texel, flag)) in row.iter_mut().zip(is_row_kept).enumerate() {
            let right = (2 * x + 1).min(width - 1);
            (*texel, *flag) = join((means[2 * x], flags[2 * x]), (means[right], flags[right]));
        }
    });
    (coarse, is_coarse_kept)
}

/// The runs of zeros.
fn gaps(row: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + memchr::memchr(0, &row[end..])?;
        end = memchr::memchr(1, &row[start..]).map_or(row.len(), |length| start + length);
        Some(start..end)
    })
}

/// The columns of a row that are not kept and touch a texel that is, each with such a texel.
fn rim_of_row<T: Texel>(texels: &[T], is_kept: &[u8], width: usize, y: usize) -> Vec<(usize, T)> {
    let last_row = texels.len() / width - 1;
    let rows = [y, y.saturating_sub(1), (y + 1).min(last_row)].map(|row| row * width);
    let mut rim = Vec::new();
    for gap in gaps(&is_kept[rows[0]..][..width]) {
        let around = gap.start.saturating_sub(1)..(gap.end + 1).min(width);
        // The nearest are written last: diagonal neighbours, those above and below, and those in the row.
        for (row, reach) in [(rows[1], 1), (rows[2], 1), (rows[1], 0), (rows[2], 0), (rows[0], 1)] {
            for x in memchr::memchr_iter(1, &is_kept[row..][around.clone()]).map(|at| around.start + at) {
                let touched = x.saturating_sub(reach).max(gap.start)..(x + reach + 1).min(gap.end);
                rim.extend(touched.map(|column| (column, texels[row + x])));
            }
        }
    }
    rim
}
