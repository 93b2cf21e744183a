//! The lights and backdrop that a bare model gets.

use super::{Environment, Light, Scene, Sky};
use glam::Vec3;
use std::sync::{Arc, LazyLock};

/// A grey room with a broad light overhead and three soft boxes, for metal to reflect.
pub static SKY: LazyLock<Arc<Sky>> = LazyLock::new(|| {
    Arc::new(Sky::from_fn("studio", 64, |direction| {
        let soft_box = |toward: [f32; 3], edge: f32, strength: f32| {
            let nearness =
                ((direction.dot(Vec3::from(toward).normalize()) - edge) / (0.5 * (1.0 - edge))).clamp(0.0, 1.0);
            strength * nearness * nearness * (3.0 - 2.0 * nearness)
        };
        let room = 0.2 + 0.1 * (4.0 * direction.y).tanh();
        Vec3::new(0.96, 0.99, 1.05)
            * (room
                + soft_box([0.0, 1.0, 0.0], 0.75, 0.5)
                + soft_box([1.0, 0.3, 0.3], 0.9, 0.8)
                + soft_box([-0.4, 0.4, -1.0], 0.92, 1.4))
            + Vec3::new(1.04, 1.0, 0.94) * soft_box([-0.5, 0.7, 0.7], 0.92, 1.2)
    }))
});

pub fn surround(scene: &mut Scene) {
    let light = |from: [f32; 3], color: [f32; 3], intensity| Light {
        direction: -Vec3::from(from).normalize(),
        color: color.into(),
        specular: color.into(),
        intensity,
        ..Light::default()
    };
    let key = Light { size: 4.0, ..light([-0.42, 1.0, 0.62], [1.0, 0.96, 0.9], 0.85) };
    let fill = Light { shadows: false, ..light([1.0, 0.15, 0.55], [0.85, 0.92, 1.0], 0.12) };
    scene.lights = vec![key, fill];
    scene.environment = Environment {
        sky: Some(SKY.clone()),
        show_sky: false,
        background: Vec3::new(0.26, 0.275, 0.305),
        backdrop: true,
        ground: true,
        ..Environment::default()
    };
}

/// Leaves only the backdrop and the ground, for a model that brings its own lights.
pub fn darken(scene: &mut Scene) {
    scene.lights.clear();
    (scene.environment.sky, scene.environment.ambient) = (None, Vec3::ZERO);
}

/// Puts the model under another sky, which then does most of the lighting. The key light stays for its shadow.
pub fn change_sky(scene: &mut Scene, sky: Option<Arc<Sky>>) {
    scene.lights.truncate(1);
    scene.lights.iter_mut().for_each(|key| key.intensity = if sky.is_some() { 0.45 } else { 1.0 });
    scene.environment.ambient = Vec3::splat(if sky.is_some() || scene.lights.is_empty() { 0.0 } else { 0.25 });
    (scene.environment.sky, scene.environment.show_sky) = (sky, true);
}
