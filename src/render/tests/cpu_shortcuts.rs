//! Carried uniforms, lean MSAA and late light, each beside the plain path.

use super::*;
use crate::render::area::Area;
use crate::render::cpu_shortcuts::CpuShortcuts;
use crate::scene::{Light, LightKind, Map, Reflection, Shading, Slot, Texture};

fn passes(renderer: &mut Renderer, shot: &Shot) -> Vec<&'static str> {
    renderer.draw(shot).unwrap();
    renderer.pass_times().unwrap().into_iter().map(|(name, _)| name).collect()
}

/// For each pixel, the largest difference of a channel.
fn differences([quick, plain]: &[Vec<u8>; 2]) -> Vec<u8> {
    let largest = |(a, b): (&[u8], &[u8])| a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    quick.chunks(4).zip(plain.chunks(4)).map(largest).collect()
}

/// Whether a pixel of this picture differs much from one beside it.
fn is_on_an_edge(picture: &[u8], index: usize) -> bool {
    let width = SIZE.x as usize;
    let mut around = [1, width - 1, width, width + 1].into_iter().flat_map(|it| [index.wrapping_sub(it), index + it]);
    around.any(|other| {
        let beside = picture.chunks(4).nth(other).unwrap_or_default();
        beside.iter().zip(&picture[4 * index..]).any(|(a, b)| a.abs_diff(*b) > 12)
    })
}

/// Two fine balls of different materials that cut into each other, and a cube of the first one's material in front.
fn balls_and_cube() -> Scene {
    let mut ball = Shape::Sphere.mesh(Some(64));
    let tint = |normal: &Vec3| (0.55 + 0.4 * normal).extend(1.0).to_array().map(|it| (65535.0 * it) as u16);
    let mut scene = in_studio(ball.clone());
    ball.colors = ball.normals.iter().map(tint).collect();
    scene.materials[0].two_sided = false;
    scene.materials.push(Material { diffuse: Vec3::new(0.8, 0.3, 0.1), ..scene.materials[0].clone() });
    let placed = |mesh: Mesh, material, at: [f32; 3], scale| Object {
        mesh: mesh.finish(),
        material,
        world_from_object: Affine3A::from_translation(at.into()) * Affine3A::from_scale(Vec3::splat(scale)),
        ..scene.objects[0].clone()
    };
    let others = [placed(ball, 1, [0.9, 0.0, 0.4], 0.8), placed(Shape::Cube.mesh(Some(1)), 0, [-0.3, -0.5, 1.3], 0.4)];
    scene.objects.extend(others);
    scene.camera = Camera { position: Vec3::new(1.0, 2.5, 5.0), target: Vec3::ZERO, is_framing: false, ..scene.camera };
    scene.settings.shadow_size = Some(256);
    scene
}

#[test]
fn a_gpu_takes_none_of_them() {
    let scene = balls_and_cube();
    with_renderer(|renderer| {
        let mut device = renderer.gpu.capabilities.clone();
        let taken = Plan::new(&Shot::new(&scene, SIZE), &device, None).cpu;
        assert!(taken.sifts_triangles && taken.may_carry_uniforms && taken.has_lean_msaa && taken.may_light_late);
        device.is_cpu = false;
        assert_eq!(Plan::new(&Shot::new(&scene, SIZE), &device, None).cpu, CpuShortcuts::default());
    });
}

#[test]
fn carried_uniforms_keep_the_picture() {
    let lamp = Light { kind: LightKind::Point, position: Vec3::new(2.0, 3.0, 2.0), size: 0.2, ..Light::default() };
    let mut scene = balls_and_cube();
    scene.objects.iter_mut().for_each(|object| object.mesh = Shape::Cube.mesh(Some(1)).finish());
    (scene.settings.msaa, scene.environment.ambient) = (Some(1), Vec3::new(0.02, 0.05, 0.1));
    scene.settings.exposure_stops = -0.5;
    let [key, fill] = scene.lights[..] else { panic!("the studio has two lights") };
    with_renderer(|renderer| {
        // Two lights and one shadow are carried. Any more are read as ever.
        for (lights, reflection) in [
            (vec![key, fill], Reflection::Ggx),
            (vec![lamp], Reflection::BlinnPhong),
            (vec![key, lamp, fill], Reflection::Phong),
        ] {
            scene.lights = lights;
            scene.set_reflection(reflection);
            let (largest, _) = error_of_shortcuts(renderer, &Shot::new(&scene, SIZE));
            assert!(largest <= 1, "{largest} with {} lights", scene.lights.len());
        }
    });
}

#[test]
fn lean_msaa_changes_only_the_edges() {
    let mut scene = balls_and_cube();
    scene.objects.iter_mut().for_each(|object| object.mesh = Shape::Cube.mesh(Some(1)).finish());
    with_renderer(|renderer| {
        for shows_sky in [false, true] {
            scene.environment.show_sky = shows_sky;
            let shot = Shot::new(&scene, SIZE);
            assert!(passes(renderer, &shot).ends_with(&["forward", "background", "resolve"]));
            let pictures = both_paths(renderer, &shot);
            // The plain path takes the mean of light there, and this one the mean of codes.
            let differing = differences(&pictures).into_iter().enumerate().filter(|&(_, codes)| codes > 2);
            assert_eq!(differing.filter(|&(index, _)| !is_on_an_edge(&pictures[1], index)).count(), 0);
        }
    });
}

#[test]
fn late_light_keeps_the_picture() {
    type Change = fn(&mut Scene);
    let changes: [(&str, Change); 5] = [
        ("as it is", |_| ()),
        ("without perspective", |scene| scene.camera.ortho_height = Some(3.5)),
        ("flat", |scene| scene.settings.shading = Shading::Flat),
        ("metal", |scene| {
            scene.set_reflection(Reflection::Ggx);
            (scene.materials[1].metallic, scene.materials[1].roughness) = (1.0, 0.5);
        }),
        ("with a map", |scene| {
            let ramp = image::RgbImage::from_fn(16, 16, |x, y| [200, 16 * x.abs_diff(8) as u8, 15 * y as u8].into());
            scene.materials[0].maps.insert(Slot::Diffuse, Map::new(Texture::new("ramp", ramp.into()).into()));
        }),
    ];
    with_renderer(|renderer| {
        for ((name, change), msaa) in changes.into_iter().flat_map(|it| [(it, 1), (it, 4)]) {
            let mut scene = balls_and_cube();
            scene.settings.msaa = Some(msaa);
            change(&mut scene);
            let shot = Shot::new(&scene, SIZE);
            assert!(passes(renderer, &shot).contains(&"late light"), "{name}");
            let pictures = both_paths(renderer, &shot);
            let all = differences(&pictures);
            // A soft shadow's taps follow the smooth surface here, and the facet there. Under MSAA edges differ anyway.
            let counts = |&(index, _): &(usize, &u8)| msaa == 1 || !is_on_an_edge(&pictures[1], index);
            let wrong = all.iter().enumerate().filter(counts).filter(|(_, codes)| **codes > 3).count();
            let mean = all.iter().map(|&codes| f32::from(codes)).sum::<f32>() / all.len() as f32;
            assert!(wrong < all.len() / 200 && mean < 0.5, "{wrong} and {mean}: {name}, {msaa} samples");
        }
    });
}

#[test]
fn late_light_gives_each_surface_its_share_of_a_pixel() {
    // Surfaces that only glow have the same code everywhere, so each pixel's code counts its samples.
    let mut scene = balls_and_cube();
    for (material, glow) in scene.materials.iter_mut().zip([Vec3::X, Vec3::Y]) {
        *material =
            Material { reflection: Reflection::Lambert, diffuse: Vec3::ZERO, emission: glow, ..material.clone() };
    }
    scene.environment = crate::scene::Environment { background: Vec3::Z, ..Default::default() };
    (scene.settings.tone_map, scene.lights) = (crate::scene::ToneMap::Clamp, Vec::new());
    scene.environment.ambient = Vec3::ZERO;
    with_renderer(|renderer| {
        let shot = Shot::new(&scene, SIZE);
        assert!(passes(renderer, &shot).ends_with(&["late light", "resolve"]));
        let [quick, plain] = both_paths(renderer, &shot);
        let share = |code: u8| 255.0 * crate::scene::linear_from_srgb(f32::from(code) / 255.0);
        assert!(quick.iter().any(|code| code.abs_diff(64) <= 1));
        assert!(quick.iter().zip(plain).all(|(&quick, plain)| (f32::from(quick) - share(plain)).abs() < 3.0));
    });
}

#[test]
fn strips_hold_a_ball_and_little_more() {
    let mut scene = in_studio(Shape::Sphere.mesh(Some(64)));
    scene.camera = Camera { position: 9.0 * Vec3::Z, ortho_height: Some(4.0), is_framing: false, ..scene.camera };
    let (shot, radius) = (Shot::new(&scene, UVec2::splat(1200)), 300.0);
    with_renderer(|renderer| {
        let plan = Plan::new(&shot, &renderer.gpu.capabilities, None);
        let count: usize = Area::strips(&plan, &plan.draws.opaque).into_iter().map(Area::pixel_count).sum();
        let ratio = count as f32 / (std::f32::consts::PI * radius * radius);
        assert!((1.0..1.15).contains(&ratio), "{ratio}");
    });
}
