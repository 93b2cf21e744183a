//! The filter, and putting the picture together from its channels.

use super::recorder::Recorder;
use crate::Result;
use crate::gpu::Commands;
use crate::render::shared::*;

pub fn measure_noise(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let images = [&recorder.film.channels[wave.channel as usize], &recorder.film.filtered[0]];
    commands.pass("denoise", |commands| recorder.filter(commands, &MEASURE_NOISE_COMP, wave, &images))
}

/// The levels are even in number, so the last leaves its light where the first found it.
pub fn wavelet(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let level = wave.step.checked_ilog2().map_or(0, |exponent| exponent as usize + 1);
    let images = [level % 2, 1 - level % 2].map(|place| &recorder.film.filtered[place]);
    commands.pass("denoise", |commands| recorder.filter(commands, &WAVELET_COMP, wave, &images))
}

pub fn merge(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let (film, course) = (recorder.film, recorder.course);
    let channel = if course.has(TRACE_DENOISED) { &film.filtered[0] } else { &film.channels[wave.channel as usize] };
    let so_far = if course.channels().next() == Some(wave.channel) { &film.glow } else { film.light() };
    commands.pass("merge", |commands| recorder.filter(commands, &MERGE_COMP, wave, &[channel, film.light(), so_far]))
}
