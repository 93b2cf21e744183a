//! Writing lengths in the model's own unit.

use crate::scene::Scene;
use glam::{DVec3, Vec3};

const NAMES: [(f64, &str); 9] = [
    (1e-6, "µm"),
    (1e-3, "mm"),
    (1e-2, "cm"),
    (0.0254, "in"),
    (0.1, "dm"),
    (0.3048, "ft"),
    (0.9144, "yd"),
    (1.0, "m"),
    (1e3, "km"),
];

/// In metres, if it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit(Option<f64>);

impl Unit {
    /// A scene has one only if its models agree on it, and none is scaled.
    pub fn of(scene: &Scene) -> Self {
        let mut units = scene.instances.iter().map(|instance| {
            let axes = instance.world_from_model.matrix3;
            let is_scaled =
                [axes.x_axis, axes.y_axis, axes.z_axis].iter().any(|axis| (axis.length() - 1.0).abs() > 1e-6);
            instance.model.metres_per_unit.filter(|_| !is_scaled)
        });
        Self(units.next().flatten().filter(|&first| units.all(|other| other == Some(first))))
    }

    /// The unit's name with a space before it, and the factor that a length needs. One with no name gives way to metres.
    pub fn suffix(self) -> (String, f64) {
        let Some(metres) = self.0 else { return (String::new(), 1.0) };
        match NAMES.iter().find(|(known, _)| (metres / known - 1.0).abs() < 1e-5) {
            Some((_, name)) => (format!(" {name}"), 1.0),
            None => (" m".into(), metres),
        }
    }

    pub fn length(self, length: f64) -> String {
        self.lengths(&[length], "")
    }

    pub fn size(self, size: Vec3) -> String {
        self.lengths(&DVec3::from(size).to_array(), " × ")
    }

    /// To five digits of the greatest.
    pub fn lengths(self, lengths: &[f64], separator: &str) -> String {
        let (suffix, factor) = self.suffix();
        let greatest = lengths.iter().fold(0.0, |greatest, length| (factor * length).abs().max(greatest));
        let decimals = (4.0 - greatest.log10().floor()).clamp(0.0, 15.0) as usize;
        let number = |length: &f64| {
            let digits = format!("{:.decimals$}", factor * length);
            if decimals > 0 { digits.trim_end_matches('0').trim_end_matches('.').into() } else { digits }
        };
        lengths.iter().map(number).collect::<Vec<String>>().join(separator) + &suffix
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_has_five_digits_and_the_unit_s_name() {
        assert_eq!(Unit(Some(0.001)).size(Vec3::new(120.0, 0.256, 0.0)), "120 × 0.26 × 0 mm");
        assert_eq!(Unit(Some(0.025_400_001)).length(3f64.sqrt()), "1.7321 in");
        assert_eq!(Unit(Some(2.5)).length(2.0), "5 m");
        assert_eq!([0.0, 1e6].map(|length| Unit(None).length(length)), ["0", "1000000"]);
    }
}
