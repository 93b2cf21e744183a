//! The filter, and putting the picture together from its channels.

use super::recorder::Recorder;
use crate::Result;
use crate::gpu::Commands;
use crate::render::shared::*;

pub fn measure_noise(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let images = [&recorder.film.channels[wave.channel as usize], &recorder.film.filtered[0]];
    commands.pass("denoise", |commands| recorder.filter(commands, &MEASURE_NOISE_COMP, wave, &images))
}

pub fn pool_noise(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let images = recorder.film.filtered.each_ref();
    commands.pass("denoise", |commands| recorder.filter(commands, &POOL_NOISE_COMP, wave, &images))
}

/// The levels are odd in number, so the last writes the first image.
pub fn wavelet(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let target = wave.step.ilog2() as usize % 2;
    let images = [1 - target, target].map(|place| &recorder.film.filtered[place]);
    commands.pass("denoise", |commands| recorder.filter(commands, &WAVELET_COMP, wave, &images))
}

pub fn merge(commands: &mut Commands, recorder: &Recorder, wave: WaveData) -> Result<()> {
    let (film, course) = (recorder.film, recorder.course);
    let unfiltered = &film.channels[wave.channel as usize];
    let channel = if course.has(TRACE_DENOISED) { &film.filtered[0] } else { unfiltered };
    let so_far = if course.channels().next() == Some(wave.channel) { &film.glow } else { film.light() };
    commands.pass("merge", |commands| {
        recorder.filter(commands, &MERGE_COMP, wave, &[channel, film.light(), so_far, unfiltered])
    })
}
