//! Each shortcut and cache, for a mesh that deforms.

use super::*;
use crate::geometry::{Shift, Topology};
use crate::scene::{Clip, Interpolation, Motion, Property, Track};

/// A mesh whose one morph target takes each vertex to `place`, and a clip that goes there in a second.
fn morphing(mut mesh: Mesh, place: fn(Vec3) -> Vec3) -> Scene {
    for &point in &mesh.positions {
        mesh.rig.shifts.push(&[Shift {
            tangent: Vec3::ZERO,
            target: 0,
            position: place(point) - point,
            normal: Vec3::ZERO,
        }]);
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
            let mut picture = |scene: &Scene| {
                renderer.picture(&Shot::from_camera(scene, camera, SIZE), || Ok(())).unwrap().to_rgba8()
            };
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
            tangent: Vec3::ZERO,
            target: 0,
            position: normal.max(Vec3::ZERO) * Vec3::Y,
            normal: Vec3::ZERO,
        }]);
    }
    assert!(crate::geometry::Deformed::new(&lifted_lid, &[], &[1.0]).outside(&lifted_lid).is_none());
}
