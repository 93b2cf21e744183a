//! Easing.

pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// `smoothstep` over a range that has a name: from 0 at its first value to 1 at its second.
pub fn ramp([from, to]: [f32; 2], value: f32) -> f32 {
    smoothstep(from, to, value)
}
