//! The keys that walk. They go by their place, so that they lie under one hand in any layout.

use glam::Vec3;
use winit::keyboard::{KeyCode, PhysicalKey};

/// While Shift is held.
const HASTE: f32 = 3.0;

#[derive(Default)]
pub struct Steering {
    held: Vec<PhysicalKey>,
}

impl Steering {
    /// Returns whether it is one of them.
    pub fn press(&mut self, key: PhysicalKey) -> bool {
        if way_of(key).is_some() && !self.held.contains(&key) {
            self.held.push(key);
        }
        way_of(key).is_some()
    }

    /// Returns whether it was held.
    pub fn release(&mut self, key: PhysicalKey) -> bool {
        self.held.extract_if(.., |held| *held == key).count() > 0
    }

    pub fn is_held(&self) -> bool {
        !self.held.is_empty()
    }

    /// To the right, up and ahead.
    pub fn way(&self, is_hasty: bool) -> Vec3 {
        self.held.iter().copied().filter_map(way_of).sum::<Vec3>().normalize_or_zero()
            * if is_hasty { HASTE } else { 1.0 }
    }
}

fn way_of(key: PhysicalKey) -> Option<Vec3> {
    let PhysicalKey::Code(code) = key else { return None };
    Some(match code {
        KeyCode::KeyW => Vec3::Z,
        KeyCode::KeyS => Vec3::NEG_Z,
        KeyCode::KeyA => Vec3::NEG_X,
        KeyCode::KeyD => Vec3::X,
        KeyCode::KeyR => Vec3::Y,
        KeyCode::KeyQ => Vec3::NEG_Y,
        _ => return None,
    })
}
