//! Values over time, by the interpolations of glTF 2.0, appendix C.

use glam::{DQuat, DVec4};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interpolation {
    Step,
    Linear,
    /// A Hermite spline. Each key has three values: the slope into it, its own, and the slope out of it.
    Cubic,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

#[derive(Debug)]
pub struct Track {
    pub interpolation: Interpolation,
    /// In seconds: at least one, and in order.
    pub times: Vec<f32>,
    /// Key after key.
    pub numbers: Vec<f32>,
}

/// The keys before and after a moment, and how far it is from the one to the other.
struct Span {
    from: usize,
    to: usize,
    share: f64,
}

impl Track {
    /// How many numbers make a value.
    pub fn width(&self) -> usize {
        self.numbers.len() / (self.times.len() * self.interpolation.values_per_key())
    }

    /// The first value holds before the first key, and the last after the last.
    pub fn at(&self, seconds: f32) -> Vec<f64> {
        let (Span { from, to, share: t }, width) = (self.span(seconds), self.width());
        let duration = f64::from(self.times[to] - self.times[from]);
        let component = |offset: usize| {
            let value = |index: usize| f64::from(self.numbers[index * width + offset]);
            match self.interpolation {
                Interpolation::Step => value(from),
                Interpolation::Linear => (1.0 - t) * value(from) + t * value(to),
                Interpolation::Cubic => {
                    let (start, slope_out) = (value(3 * from + 1), duration * value(3 * from + 2));
                    let (slope_in, end) = (duration * value(3 * to), value(3 * to + 1));
                    let ease = t * t * (3.0 - 2.0 * t);
                    (1.0 - ease) * start + ease * end + t * (1.0 - t) * ((1.0 - t) * slope_out - t * slope_in)
                }
            }
        };
        (0..width).map(component).collect()
    }

    /// For a width of 4. A linear track turns at an even rate, the short way round.
    pub fn rotation_at(&self, seconds: f32) -> DQuat {
        let unit = |value: DVec4| DQuat::from_vec4(value.normalize_or(DVec4::W));
        if self.interpolation != Interpolation::Linear {
            return unit(DVec4::from_slice(&self.at(seconds)));
        }
        let key = |index: usize| unit(glam::Vec4::from_slice(&self.numbers[4 * index..]).as_dvec4());
        let span = self.span(seconds);
        key(span.from).slerp(key(span.to), span.share).normalize()
    }

    fn span(&self, seconds: f32) -> Span {
        let passed = self.times.partition_point(|&time| time <= seconds);
        let (from, to) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let [start, end, now] = [self.times[from], self.times[to], seconds].map(f64::from);
        Span { from, to, share: if from == to { 0.0 } else { (now - start) / (end - start) } }
    }
}
