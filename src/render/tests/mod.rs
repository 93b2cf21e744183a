//! What only the inside can show: layouts, leaks, and each shortcut beside the plain path.

use super::plan::Plan;
use super::*;
use crate::geometry::Mesh;
use crate::geometry::shapes::Shape;
use crate::geometry::{Shift, Topology};
use crate::gpu::with_gpu;
use crate::scene::{Camera, Instance, Material, Model, Node, Object, Piece, View, studio};
use crate::scene::{Clip, Interpolation, Motion, Property, Track};
use glam::{Affine3A, Vec3};
use rspirv::dr::Operand::{Decoration, IdRef, LiteralBit32};
use rspirv::spirv::Decoration::Offset;

const SIZE: UVec2 = UVec2::new(160, 120);

fn in_studio(mesh: Mesh) -> Scene {
    let (piece, materials) = (Piece::new(mesh.finish(), 0, glam::DAffine3::IDENTITY), vec![Material::neutral(false)]);
    let mut scene = Scene { materials: materials.clone(), ..Scene::default() };
    scene.assemble(vec![Instance::new(Model::still(vec![Node::new("mesh", None)], vec![piece], materials))]);
    studio::surround(&mut scene);
    scene
}

fn demo(name: &str) -> Scene {
    crate::document::load(format!("demo:{name}").as_ref(), Default::default()).unwrap().scene
}

fn with_renderer(work: impl FnOnce(&mut Renderer)) {
    with_gpu(|gpu, _| work(&mut Renderer::new(gpu.clone()).unwrap()));
}

/// With the shortcuts, and without.
fn both_paths(renderer: &mut Renderer, shot: &Shot) -> [Vec<u8>; 2] {
    [true, false]
        .map(|takes_shortcuts| renderer.picture(&Shot { takes_shortcuts, ..shot.clone() }, || ()).unwrap().to_rgba8())
}

/// The largest and the mean difference from the plain path, in 8-bit codes.
fn error_of_shortcuts(renderer: &mut Renderer, shot: &Shot) -> (u8, f32) {
    let [quick, plain] = both_paths(renderer, shot);
    let errors = || quick.iter().zip(&plain).map(|(a, b)| a.abs_diff(*b));
    (errors().max().unwrap(), errors().map(f32::from).sum::<f32>() / quick.len() as f32)
}

#[test]
fn rust_lays_out_each_shared_struct_as_the_spirv_does() {
    let mut structs = std::collections::HashMap::<_, Vec<usize>>::new();
    for shader in [&shared::FORWARD_FRAG, &shared::DEVELOP_FRAG] {
        let words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
        for annotation in rspirv::dr::load_words(words).unwrap().annotations {
            if let [IdRef(id), _, Decoration(Offset), LiteralBit32(offset)] = annotation.operands[..] {
                structs.entry((shader.name, id)).or_default().push(offset as usize);
            }
        }
    }
    let found: Vec<_> = structs.into_values().collect();
    // Optimized SPIR-V has no names, so a struct is known by its offsets.
    for fields in shared::OFFSETS.chunk_by(|a, b| a.0 == b.0) {
        assert!(
            found.contains(&fields.iter().map(|field| field.2).collect()),
            "{} is not among {found:?}",
            fields[0].0
        );
    }
}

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
            let mut scene = demo(name);
            scene.materials.iter_mut().for_each(|material| material.two_sided = false);
            scene.settings.shadows = false;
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
            let kept = renderer.picture(&Shot::new(&scene, SIZE), || ()).unwrap().to_rgba8();
            assert_eq!(renderer.pass_times().unwrap().iter().any(|(pass, _)| *pass == "shadow"), is_redrawn);
            renderer.forget_shadows();
            assert!(kept == renderer.picture(&Shot::new(&scene, SIZE), || ()).unwrap().to_rgba8());
        }
    });
}

#[test]
fn the_probe_finds_the_position_normal_and_coordinates_of_an_untextured_surface() {
    let scene = in_studio(Shape::Cube.mesh(None));
    let camera = Camera { position: 9.0 * Vec3::Z, ortho_height: Some(4.0), is_framing: false, ..scene.camera };
    let shot = Shot::from_camera(&scene, camera, UVec2::splat(8));
    with_renderer(|renderer| {
        let probe = renderer.probe(&shot, UVec2::new(5, 4)).unwrap().unwrap();
        assert!(
            probe.position.abs_diff_eq(Vec3::new(0.75, -0.25, 1.0), 1e-3) && probe.normal.abs_diff_eq(Vec3::Z, 1e-3),
            "{probe:?}"
        );
        assert!(probe.uv.abs_diff_eq([0.875, 0.375].into(), 1e-3), "{probe:?}");
        assert!(renderer.probe(&shot, UVec2::ZERO).unwrap().is_none());
    });
}

#[test]
fn two_hundred_reloads_and_resizes_leak_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let text = "version = 1\nrender.shadow_size = 64\nlights = [{ type = 'point', position = [1, 2, 3] }]
        materials.m.diffuse_map = 'builtin:ramp'\nobjects = [{ shape = 'cube', material = 'm' }]";
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    with_renderer(|renderer| {
        let mut live_after = |count| {
            for step in 0..count {
                let scene = crate::document::load(&folder.path().join("scene.toml"), Default::default()).unwrap().scene;
                renderer.draw(&Shot::new(&scene, UVec2::new(8 + step, 16))).unwrap();
            }
            renderer.gpu.wait_idle().unwrap();
            renderer.gpu.live_objects()
        };
        assert_eq!(live_after(4), live_after(200));
    });
}

/// A mesh whose one morph target takes each vertex to `place`, and a clip that goes there in a second.
fn morphing(mut mesh: Mesh, place: fn(Vec3) -> Vec3) -> Scene {
    for &point in &mesh.positions {
        mesh.rig.shifts.push(&[Shift { target: 0, position: place(point) - point, normal: Vec3::ZERO }]);
    }
    let mut scene = in_studio(mesh);
    let mut model = Model::clone(&scene.instances[0].model);
    let track = Track { interpolation: Interpolation::Linear, times: vec![0.0, 1.0], numbers: vec![0.0, 1.0] }.into();
    model.clips.push(Clip::new("morph".into(), vec![Motion { node: 0, property: Property::Weights(0), track }]));
    model.nodes[0].state.weights = vec![0.0];
    let mut instance = Instance::new(model);
    instance.clip = Some(0);
    scene.assemble(vec![instance]);
    (scene.settings.msaa, scene.settings.shadow_size) = (Some(1), Some(256));
    scene
}

#[test]
fn a_deformed_mesh_is_drawn_as_the_same_mesh_would_be_at_rest_whatever_was_drawn_before() {
    type Change = fn(&mut Scene);
    let lines = Mesh { topology: Topology::Lines, ..Shape::Cube.mesh(None) };
    let points = Mesh { topology: Topology::Points, ..Shape::Sphere.mesh(Some(100)) };
    let cases: [(Mesh, Change); 5] = [
        (Shape::Knot.mesh(Some(24)), |_| ()),
        (Shape::Knot.mesh(Some(24)), |scene| scene.materials[0].opacity = 0.5),
        (Shape::Cube.mesh(None), |scene| scene.settings.edges = true),
        (lines, |_| ()),
        (points, |_| ()),
    ];
    // Inside out, and far from where it was.
    let place = |point: Vec3| Vec3::new(10.0 - point.x, point.y + 0.5 * point.x * point.x, point.z);
    with_renderer(|renderer| {
        for (mesh, change) in cases {
            let mut still = morphing(
                Mesh { positions: mesh.positions.iter().copied().map(place).collect(), ..mesh.clone() },
                |it| it,
            );
            let mut moving = morphing(mesh, place);
            change(&mut still);
            change(&mut moving);
            let camera = Shot::new(&still, SIZE).camera;
            let mut picture =
                |scene: &Scene| renderer.picture(&Shot::from_camera(scene, camera, SIZE), || ()).unwrap().to_rgba8();
            for seconds in [0.0, 0.99] {
                moving.set_time(seconds);
                picture(&moving);
            }
            moving.set_time(1.0);
            let (found, expected) = (picture(&moving), picture(&still));
            let wrong = found.iter().zip(&expected).filter(|(a, b)| a.abs_diff(**b) > 2).count();
            assert!(wrong < found.len() / 1000, "{wrong} values differ for {:?}", still.objects[0].mesh.topology);
        }
    });
}

#[test]
fn a_shadow_follows_a_mesh_that_deforms_within_the_same_box() {
    let mut scene = morphing(Shape::Torus.mesh(Some(32)), |point| {
        if point.y.abs() < 0.1 && point.length() < 0.5 { 0.5 * point } else { point }
    });
    with_renderer(|renderer| {
        for (seconds, is_redrawn) in [(0.5, true), (0.5, false), (1.0, true)] {
            scene.set_time(seconds);
            renderer.draw(&Shot::new(&scene, SIZE)).unwrap();
            assert_eq!(renderer.pass_times().unwrap().iter().any(|(pass, _)| *pass == "shadow"), is_redrawn);
        }
    });
}

#[test]
fn levels_of_detail_keep_the_vertices_that_a_morph_or_a_skin_needs() {
    let mut rippling = morphing(Shape::Plane.mesh(Some(100)), |point| point.with_y(0.3 * (4.0 * point.x).sin()));
    let mut waving = demo("octopus");
    (rippling.settings.view, waving.settings.view) = (View::Depth, View::Depth);
    with_renderer(|renderer| {
        for scene in [&mut rippling, &mut waving] {
            scene.build_detail(|| true);
            assert!(Plan::new(&Shot::new(scene, SIZE), &renderer.gpu.capabilities, None).draws.is_simplified);
            scene.set_time(1.0);
            let (_, mean) = error_of_shortcuts(renderer, &Shot::new(scene, SIZE));
            assert!(mean < 0.5, "{mean}");
        }
    });
}

#[test]
fn playing_leaks_nothing() {
    let mut scene = morphing(Shape::Cube.mesh(None), |point| 2.0 * point);
    with_renderer(|renderer| {
        let mut live_after = |count: u8| {
            for step in 1..=count {
                scene.set_time(f32::from(step) / f32::from(count));
                renderer.draw(&Shot::new(&scene, UVec2::splat(16))).unwrap();
            }
            renderer.gpu.wait_idle().unwrap();
            renderer.gpu.live_objects()
        };
        assert_eq!(live_after(4), live_after(50));
    });
}

#[test]
fn back_faces_show_once_a_morph_opens_a_seam_or_turns_a_mesh_inside_out() {
    let has_outside = |scene: &mut Scene| {
        [0.0, 1.0].map(|seconds| {
            scene.set_time(seconds);
            scene.objects[0].outside().is_some()
        })
    };
    assert_eq!(has_outside(&mut morphing(Shape::Cube.mesh(None), |point| 2.0 * point)), [true, true]);
    assert_eq!(has_outside(&mut morphing(Shape::Cube.mesh(None), |point| -point)), [true, false]);
    let mut lifted_lid = Shape::Cube.mesh(None);
    for &normal in &lifted_lid.normals {
        lifted_lid.rig.shifts.push(&[Shift {
            target: 0,
            position: normal.max(Vec3::ZERO) * Vec3::Y,
            normal: Vec3::ZERO,
        }]);
    }
    assert!(crate::geometry::Deformed::new(&lifted_lid, &[], &[1.0]).outside(&lifted_lid).is_none());
}
