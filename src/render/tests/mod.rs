//! What only the inside can show: layouts, leaks, and each shortcut beside the plain path.

mod cpu_shortcuts;
mod deforming;
mod lobe_map;
mod lobes;
mod shortcuts;
mod surveying;
mod tiles;

use super::plan::Plan;
use super::*;
use crate::geometry::Mesh;
use crate::geometry::shapes::Shape;
use crate::gpu::with_gpu;
use crate::scene::{Camera, Instance, Material, Model, Node, Object, Piece, View, studio};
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

/// A demo as it was first released. Its plain shapes stay as they are, so a test may count its pixels.
fn released_demo(name: &str) -> Scene {
    let path = format!("{}/tests/released/version-1/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    crate::document::load(path.as_ref(), Default::default()).unwrap().scene
}

fn with_renderer(work: impl FnOnce(&mut Renderer)) {
    with_gpu(|gpu, _| work(&mut Renderer::new(gpu.clone()).unwrap()));
}

/// With the shortcuts, and without.
fn both_paths(renderer: &mut Renderer, shot: &Shot) -> [Vec<u8>; 2] {
    [true, false].map(|takes_shortcuts| {
        renderer.picture(&Shot { takes_shortcuts, ..shot.clone() }, || Ok(())).unwrap().to_rgba8()
    })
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
    for shader in [&shared::FORWARD_FRAG, &shared::DEVELOP_FRAG, &shared::PHOTON_RAYS_COMP] {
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

#[test]
fn what_is_not_a_number_is_black_and_infinite_light_is_white() {
    let mut scene = in_studio(Shape::Sphere.mesh(Some(8)));
    with_renderer(|renderer| {
        for (samples, (light, code)) in
            [1, 2].into_iter().flat_map(|it| [(it, (f32::NAN, 0)), (it, (f32::INFINITY, 255))])
        {
            (scene.materials[0].emission, scene.settings.samples) = (Vec3::splat(light), Some(samples));
            let picture = renderer.picture(&Shot::new(&scene, SIZE), || Ok(())).unwrap().to_rgba8();
            let middle = 4 * (SIZE.y / 2 * SIZE.x + SIZE.x / 2) as usize;
            assert_eq!(picture[middle..middle + 4], [code, code, code, 255], "{light} in {samples} samples");
        }
    });
}

#[test]
fn pipelines_do_not_pile_up_over_many_kinds_of_model() {
    use crate::scene::{Reflection, Shading};
    use clap::ValueEnum;
    with_renderer(|renderer| {
        let mut counts = Vec::new();
        for view in [View::Albedo, View::Normals, View::Depth] {
            for &reflection in Reflection::value_variants() {
                for &shading in Shading::value_variants() {
                    let mut scene = in_studio(Shape::Cube.mesh(None));
                    (scene.settings.view, scene.settings.shading) = (view, shading);
                    scene.set_reflection(reflection);
                    renderer.picture(&Shot::new(&scene, UVec2::splat(4)), || Ok(())).unwrap();
                    counts.push(renderer.gpu.live_objects());
                }
            }
        }
        // Over fifty of the 63 differ.
        assert!((20..=Pipelines::KEPT).contains(&(counts[counts.len() - 1] - counts[1])), "{counts:?}");
    });
}
