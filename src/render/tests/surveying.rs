//! When cascades and the studio's extra lights come in, which needs no picture.

use super::*;
use crate::scene::{LightKind, Side};

/// Square, 2 wide and 2 high, from z = 0 down to −40, and open at both ends.
fn tunnel(scale: f32) -> Scene {
    let mut mesh = Shape::Cube.mesh(None);
    let walls = mesh.triangles().iter().filter(|corners| mesh.normals[corners[0] as usize].z.abs() < 0.5);
    mesh.indices = walls.flatten().copied().collect();
    mesh.positions.iter_mut().for_each(|it| *it = (*it - Vec3::Z) * Vec3::new(1.0, 1.0, 20.0) * scale);
    in_studio(mesh)
}

fn looking_in(scene: &Scene, position: Vec3) -> Shot<'_> {
    let target = position - position.length() * Vec3::Z;
    Shot::from_camera(scene, Camera { position, target, fov_degrees: 60.0, is_framing: false, ..scene.camera }, SIZE)
}

#[test]
fn a_model_that_is_seen_whole_gets_no_ray_no_cascade_and_no_lamp() {
    with_gpu(|gpu, _| {
        for mut scene in [in_studio(Shape::Knot.mesh(None)), in_studio(Shape::Sphere.mesh(None)), tunnel(1.0)] {
            for (side, is_ortho) in [(Side::Iso, false), (Side::Front, false), (Side::Top, true)] {
                scene.camera = scene.camera.seen_from(side).with_ortho(is_ortho);
                let shot = Shot::new(&scene, SIZE);
                let plan = Plan::new(&shot, &gpu.capabilities, None);
                assert!(plan.draws.shadows.len() == 1 && plan.lighting.lights == scene.lights, "{side:?}");
                assert!(scene.object_clusters.get().is_none(), "{side:?}");
            }
        }
    });
}

#[test]
fn the_lamp_comes_on_by_degrees_as_one_walks_into_a_tunnel_of_any_size() {
    for scale in [1e-3, 1.0, 1e4] {
        let scene = tunnel(scale);
        let lamp_at = |step: u16| {
            let position = Vec3::new(0.2, 0.3, 8.0 - 0.05 * f32::from(step)) * scale;
            let lamp = looking_in(&scene, position).lights(false).into_iter().find(|it| it.kind == LightKind::Point);
            assert!(lamp.is_none_or(|it| position.z > 0.0 || it.position.truncate().abs().max_element() < scale));
            lamp.map_or(0.0, |it| it.intensity)
        };
        let strengths: Vec<_> = (0..300).map(lamp_at).collect();
        let (outside, inside) = (strengths[0], strengths[299]);
        let jump = strengths.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
        assert!(outside == 0.0 && inside > 0.5 && jump < 0.15 * inside, "{outside} to {inside}, by {jump} at {scale}");
    }
}

#[test]
fn a_models_own_lights_get_nothing_added() {
    let mut scene = tunnel(1.0);
    studio::darken(&mut scene);
    assert!(looking_in(&scene, Vec3::NEG_Z).lights(false).is_empty());
}
