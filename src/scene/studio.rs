//! The lights and backdrop that a bare model gets.

use super::{Environment, ExtraLight, Light, Scene, Sky};
use glam::{EulerRot, Quat, Vec2, Vec3};
use std::sync::{Arc, LazyLock};

/// A lamp behind a rectangle of cloth.
struct SoftBox {
    /// Into axes in which it stands on +z.
    from_world: Quat,
    /// Half its width and half its height, one unit away.
    reach: Vec2,
    light: Vec3,
}

const COOL: Vec3 = Vec3::new(0.96, 0.99, 1.05);
const WARM: Vec3 = Vec3::new(1.04, 1.0, 0.94);

impl SoftBox {
    /// As a photographer would set them: one overhead, a key, a fill, and two tall strips behind for the outline. Upright
    /// glass mirrors what is below the horizon to a camera that looks down, so all but the first reach that low.
    fn all() -> [Self; 5] {
        // In degrees. An azimuth turns from +z toward +x.
        let new = |azimuth: f32, elevation: f32, reach: [f32; 2], light| {
            let turn = Quat::from_euler(EulerRot::YXZ, azimuth.to_radians(), -elevation.to_radians(), 0.0);
            Self { from_world: turn.inverse(), reach: reach.into(), light }
        };
        [
            new(-30.0, 72.0, [0.55, 0.3], 1.35 * COOL),
            new(-38.0, 10.0, [0.15, 0.65], 2.2 * WARM),
            new(95.0, 5.0, [0.13, 0.6], 1.5 * COOL),
            new(165.0, 5.0, [0.08, 0.65], 2.8 * COOL),
            new(-105.0, 5.0, [0.06, 0.65], 2.8 * COOL),
        ]
    }

    fn light_along(&self, direction: Vec3) -> Vec3 {
        /// Of the edge, which is a little wider than a texel.
        const SOFTNESS: f32 = 0.05;
        let local = self.from_world * direction;
        let place = local.truncate().abs() / local.z.max(1e-3);
        let inside = ((self.reach - place) / SOFTNESS + 0.5).clamp(Vec2::ZERO, Vec2::ONE).element_product();
        // Cloth is brightest in front of its lamp.
        self.light * inside * (1.15 - 0.25 * (place / self.reach).length_squared().min(2.0))
    }
}

/// A room with a pale floor, two lit walls and soft boxes, for metal, lacquer and glass to reflect.
pub static SKY: LazyLock<Arc<Sky>> = LazyLock::new(|| {
    let boxes = SoftBox::all();
    Arc::new(Sky::from_fn("studio", 64, |direction| {
        let floor = 0.04 * (0.5 - 0.5 * (6.0 * (direction.y + 0.35)).tanh());
        let glow = |toward: [f32; 3], falloff: f32| (falloff * (direction.dot(toward.into()) - 1.0)).exp();
        // An outline mirrors what is right behind it, and flat metal what is behind the camera.
        let walls = 0.12 + 0.55 * glow([-0.3, -0.15, -0.94], 6.0) + 0.17 * glow([0.0, 0.0, 1.0], 6.0);
        let room = walls + floor + 0.17 * direction.y.max(0.0);
        room * COOL + boxes.iter().map(|it| it.light_along(direction)).sum::<Vec3>()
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
    let fill = Light { shadows: false, size: 6.0, ..light([1.0, 0.15, 0.55], [0.85, 0.92, 1.0], 0.12) };
    scene.lights = vec![key, fill];
    scene.environment = Environment {
        sky: Some(SKY.clone()),
        show_sky: false,
        background: Vec3::new(0.26, 0.275, 0.305),
        backdrop: true,
        ground: true,
        extra_light: ExtraLight::AsNeeded,
        ..Environment::default()
    };
}

/// Leaves only the backdrop and the ground, for a model that brings its own lights.
pub fn darken(scene: &mut Scene) {
    scene.lights.clear();
    scene.environment.extra_light = ExtraLight::None;
    (scene.environment.sky, scene.environment.ambient) = (None, Vec3::ZERO);
}

/// Puts the model under another sky, which then does most of the lighting. The key light stays for its shadow.
pub fn change_sky(scene: &mut Scene, sky: Option<Arc<Sky>>) {
    scene.lights.truncate(1);
    if let Some(key) = scene.lights.first_mut() {
        key.intensity = if sky.is_some() { 0.45 } else { 1.0 };
    }
    scene.environment.ambient = Vec3::splat(if sky.is_some() || scene.lights.is_empty() { 0.0 } else { 0.25 });
    (scene.environment.sky, scene.environment.show_sky) = (sky, true);
}
