//! Whole pictures, with all their samples and tiles, read back to the host.

use super::{GBuffer, Output, Renderer, Sample, Shot, Stride, tiles};
use crate::{Error, Picture, Result, limits};
use std::time::{Duration, Instant};

/// Of a traced picture on a GPU: far within its time-out.
const BAND_TIME: Duration = Duration::from_millis(100);

impl Renderer {
    /// Draws `shot` in full, with as many samples as its scene asks for. `after_sample` is called once for each.
    pub fn picture(&mut self, shot: &Shot, after_sample: impl FnMut() -> Result<()>) -> Result<Picture> {
        match self.tile_side(shot)? {
            Some(side) => self.picture_in_tiles(shot, side, after_sample),
            None => self.picture_at_once(shot, after_sample),
        }
    }

    /// What the centre of each pixel of `shot` meets.
    pub fn gbuffer(&mut self, shot: &Shot) -> Result<GBuffer> {
        let shot = &Shot { output: Output::GBuffer, is_exact: true, ..shot.clone() };
        match self.tile_side(shot)? {
            Some(side) => self.gbuffer_in_tiles(shot, side),
            None => self.with_state(|state, tools| state.gbuffer(tools, shot)),
        }
    }

    fn tile_side(&self, shot: &Shot) -> Result<Option<u32>> {
        limits::check_picture_size(shot.size.x, shot.size.y, limits::OUTPUT_SIDE).map_err(Error::InvalidOption)?;
        Ok(tiles::side_for(shot, &self.gpu.capabilities))
    }

    pub(super) fn picture_in_tiles(
        &mut self,
        shot: &Shot,
        side: u32,
        mut after_sample: impl FnMut() -> Result<()>,
    ) -> Result<Picture> {
        let pieces = tiles::cut(shot, side, &self.gpu.capabilities);
        let (mut codes, mut light, mut steps) = (Vec::new(), Vec::new(), 0);
        for piece in &pieces {
            let drawn = self.picture_at_once(&piece.shot, || {
                steps += 1;
                if steps % pieces.len() == 0 { after_sample() } else { Ok(()) }
            })?;
            if let Some(drawn) = drawn.as_rgba8() {
                piece.paste(drawn, &mut codes);
            }
            if let Some(drawn) = drawn.as_rgba32f() {
                piece.paste(drawn, &mut light);
            }
        }
        Ok(if light.is_empty() { Picture::display(shot.size, codes) } else { Picture::linear(shot.size, light) })
    }

    pub(super) fn gbuffer_in_tiles(&mut self, shot: &Shot, side: u32) -> Result<GBuffer> {
        let mut whole = GBuffer::default();
        for piece in tiles::cut(shot, side, &self.gpu.capabilities) {
            let drawn = self.with_state(|state, tools| state.gbuffer(tools, &piece.shot))?;
            piece.paste(&drawn.normals_and_depths, &mut whole.normals_and_depths);
            piece.paste(&drawn.albedo, &mut whole.albedo);
            piece.paste(&drawn.part_numbers, &mut whole.part_numbers);
        }
        Ok(whole)
    }

    fn picture_at_once(&mut self, shot: &Shot, mut after_sample: impl FnMut() -> Result<()>) -> Result<Picture> {
        let (count, rows) = (shot.scene.settings.sample_count(), self.sample_rows(shot)?);
        let is_one_frame = count == 1 && !shot.scene.settings.is_traced();
        let has_time_out = self.gpu.capabilities.work_limit < u64::MAX;
        let mut stride = (has_time_out && shot.scene.settings.is_traced()).then(|| Stride::new(8, BAND_TIME));
        for index in 0..count {
            let is_shown = index + 1 == count;
            let sample = Sample { index, count, rows: 0..rows.of(is_shown), is_shown };
            match &mut stride {
                Some(stride) => self.draw_in_bands(shot, sample, stride)?,
                None => _ = self.draw(&Shot { sample: Some(sample).filter(|_| !is_one_frame), ..shot.clone() })?,
            }
            after_sample()?;
        }
        if log::log_enabled!(log::Level::Debug) {
            log::debug!("milliseconds by pass: {:.1?}", self.pass_times()?);
        }
        self.read_picture()
    }

    /// What a path costs cannot be counted beforehand, so each band is timed.
    fn draw_in_bands(&mut self, shot: &Shot, sample: Sample, stride: &mut Stride) -> Result<()> {
        let mut rows = 0..0;
        while rows.end < sample.rows.end {
            rows = rows.end..sample.rows.end.min(rows.end + stride.rows);
            let (band, started) = (Sample { rows: rows.clone(), ..sample }, Instant::now());
            let submission = self.draw(&Shot { sample: Some(band), ..shot.clone() })?;
            self.gpu.wait(submission)?;
            stride.took(rows.len() as u32, started.elapsed());
        }
        Ok(())
    }
}
