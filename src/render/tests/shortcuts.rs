//! Culling, sifting, detail, kept shadow maps and shared lookups, each beside the plain path.

use super::*;

#[test]
fn culling_and_sifting_keep_the_picture() {
    let mut holed = Shape::Sphere.mesh(None);
    holed.indices.drain(..holed.indices.len() / 9 * 3);
    let mut inside_out = Shape::Torus.mesh(None);
    inside_out.indices.reverse();
    with_renderer(|renderer| {
        for mesh in [Shape::Knot.mesh(None), holed, inside_out] {
            let mut scene = in_studio(mesh);
            let mirrored = Affine3A::from_translation(2.0 * Vec3::X) * Affine3A::from_scale(Vec3::new(-1.0, 0.5, 1.0));
            scene.objects.push(Object { world_from_object: mirrored, ..scene.objects[0].clone() });
            scene.settings.shadow_size = Some(256);
            // In a view of data, samples are averaged alike on both paths.
            for (view, msaa) in [(View::Shaded, 1), (View::Normals, 4)] {
                (scene.settings.view, scene.settings.msaa) = (view, Some(msaa));
                for position in [[1.0, 2.0, 7.0], [2.0, -6.0, -2.0], [0.0, 0.3, 0.1], [0.0, 9.0, 60.0]].map(Vec3::from)
                {
                    let camera = Camera { position, is_framing: false, ..scene.camera };
                    let mut error = |draws_backs| {
                        (scene.materials[0].two_sided, scene.settings.shadows) = (draws_backs, draws_backs);
                        error_of_shortcuts(renderer, &Shot::from_camera(&scene, camera, SIZE))
                    };
                    // On an outline a back face ties with a front one, and on the plain path may win a sample.
                    let ((largest, _), (_, mean)) = (error(false), error(true));
                    assert!(largest <= 1 && mean < 0.1, "{largest} and {mean} from {position} in {view:?}");
                }
            }
        }
    });
}

#[test]
fn sifting_a_dense_cloud_keeps_the_picture() {
    let ball = Shape::Sphere.mesh(Some(400));
    let indices = (0..ball.positions.len() as u32).collect();
    let mut scene = in_studio(Mesh { topology: crate::geometry::Topology::Points, indices, ..ball });
    scene.settings.view = View::Normals;
    assert!(scene.objects[0].mesh.indices.len() > sieve::fewest_points(SIZE));
    with_renderer(|renderer| {
        let [quick, plain] = both_paths(renderer, &Shot::new(&scene, SIZE));
        let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 12);
        // The outline may move by a pixel, around a ball that fills four fifths of the height.
        let count = quick.chunks(4).zip(plain.chunks(4)).filter(differs).count() as f32;
        assert!(quick != plain && count < 1.5 * std::f32::consts::PI * 0.8 * SIZE.y as f32, "{count}");
    });
}

#[test]
fn tone_mapping_in_the_forward_pass_differs_only_at_edges() {
    with_renderer(|renderer| {
        for name in ["gold", "lights"] {
            let mut scene = released_demo(name);
            scene.materials.iter_mut().for_each(|material| material.two_sided = false);
            // Gouraud shading is never lit late, which would move each pixel's point a little.
            (scene.settings.shadows, scene.settings.shading) = (false, crate::scene::Shading::Gouraud);
            scene.settings.msaa = Some(1);
            assert!(error_of_shortcuts(renderer, &Shot::new(&scene, SIZE)).0 <= 1, "{name}");
            // This curve is concave, so the mean of a pixel's codes is at most the code of its mean.
            (scene.settings.msaa, scene.settings.tone_map) = (Some(4), crate::scene::ToneMap::Reinhard);
            let [quick, plain] = both_paths(renderer, &Shot::new(&scene, SIZE));
            let darkening: Vec<_> = quick.iter().zip(plain).map(|(&a, b)| i32::from(b) - i32::from(a)).collect();
            assert!(darkening.iter().all(|&codes| codes >= -1), "{name}");
            assert!(darkening.iter().filter(|&&codes| codes > 1).count() < darkening.len() / 10, "{name}");
        }
    });
}

#[test]
fn a_level_of_detail_keeps_the_picture_and_refinement_never_uses_one() {
    let mut scene = in_studio(Shape::Knot.mesh(Some(160)));
    scene.build_detail(|| true);
    scene.settings.msaa = Some(1);
    with_renderer(|renderer| {
        let shot = Shot::new(&scene, SIZE);
        let refined =
            Shot { sample: Some(Sample { index: 0, count: 2, rows: 0..SIZE.y, is_shown: true }), ..shot.clone() };
        let is_simplified = |shot| Plan::new(shot, &renderer.gpu.capabilities, None).draws.is_simplified;
        assert!(is_simplified(&shot) && !is_simplified(&refined));
        let (_, mean) = error_of_shortcuts(renderer, &shot);
        assert!(mean < 0.5, "{mean}");
    });
}

#[test]
fn a_shadow_map_is_kept_until_its_light_or_a_caster_changes() {
    type Change = fn(&mut Scene);
    let changes: [(Change, bool); 5] = [
        (|scene| scene.camera = scene.camera.orbited(1.0, Vec3::ZERO), false),
        (|scene| scene.turn_lights(1.0, Vec3::ZERO), true),
        (|scene| scene.objects[0].world_from_object *= Affine3A::from_rotation_y(std::f32::consts::PI), true),
        (|scene| scene.objects[0].mesh = Shape::Torus.mesh(None).finish(), true),
        (|scene| scene.materials[0].opacity = 0.5, true),
    ];
    let mut scene = in_studio(Shape::Knot.mesh(Some(24)));
    scene.settings.msaa = Some(1);
    with_renderer(|renderer| {
        for (change, is_redrawn) in changes {
            renderer.draw(&Shot::new(&scene, SIZE)).unwrap();
            change(&mut scene);
            let kept = renderer.picture(&Shot::new(&scene, SIZE), || Ok(())).unwrap().to_rgba8();
            assert_eq!(renderer.pass_times().unwrap().iter().any(|(pass, _)| *pass == "shadow"), is_redrawn);
            renderer.forget_shadows();
            assert!(kept == renderer.picture(&Shot::new(&scene, SIZE), || Ok(())).unwrap().to_rgba8());
        }
    });
}

#[test]
fn maps_that_share_a_lookup_keep_the_picture() {
    use crate::scene::{Channel, Map, Reflection, Slot, Texture};
    let ramps = image::RgbImage::from_fn(16, 16, |x, y| [16 * x, 16 * y, 255 - 16 * x].map(|it| it as u8).into());
    let map = Map::new(Texture::new("ramps", ramps.into()).into());
    let mut scene = in_studio(Shape::Plane.mesh(Some(1)));
    scene.set_reflection(Reflection::Ggx);
    (scene.settings.msaa, scene.settings.shadows) = (Some(1), false);
    (scene.materials[0].metallic, scene.materials[0].roughness) = (1.0, 1.0);
    with_renderer(|renderer| {
        // A map that is moved needs a lookup of its own.
        let [packed, moved] = [0.0, 0.3].map(|shift| {
            let transform = glam::Affine2::from_translation(glam::Vec2::splat(shift));
            scene.materials[0].maps.extend([
                (Slot::Occlusion, Map { channel: Channel::Red, ..map.clone() }),
                (Slot::Roughness, Map { channel: Channel::Green, ..map.clone() }),
                (Slot::Metallic, Map { channel: Channel::Blue, transform, ..map.clone() }),
            ]);
            let (largest, _) = error_of_shortcuts(renderer, &Shot::new(&scene, SIZE));
            assert!(largest <= 1, "{largest} with a shift of {shift}");
            both_paths(renderer, &Shot::new(&scene, SIZE))
        });
        assert!(packed != moved, "the maps do not show");
    });
}
