//! The public library, as another crate sees it.

use crate::dataset_folder::*;
use crate::support::{self, Sandbox, TRIANGLE};
use glam::{DMat4, DVec3};
use shadelight::*;
use std::path::Path;

const SQUARE: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
const UP: [f64; 3] = [0.0, 1.0, 0.0];

fn checked_renderer() -> Renderer {
    let mut options = DeviceOptions::default();
    (options.device, options.validate) = (Some("llvmpipe".into()), true);
    Renderer::with_options(&options).unwrap()
}

fn sized(side: u32) -> RenderOptions {
    let mut options = RenderOptions::default();
    (options.width, options.height) = (side, side);
    options
}

fn square() -> Mesh {
    Mesh::new(&SQUARE, &[[0, 1, 2], [0, 2, 3]])
}

fn sample(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

#[test]
fn a_scene_is_shared_among_threads() {
    fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(Scene, Sky, Mesh, Light, Frame, RenderOptions, CalibratedCamera, Error)>();
    let scene = Scene::from_meshes(&[square()]).unwrap();
    let draw = || checked_renderer().render(&scene, &sized(16)).unwrap().to_rgba8();
    let [a, b] = std::thread::scope(|scope| [scope.spawn(draw), scope.spawn(draw)].map(|it| it.join().unwrap()));
    assert!(a == b && a.len() == 16 * 16 * 4);
}

#[test]
fn built_meshes_give_each_pass_by_its_formula() {
    let (mut wall, mut tile) = (square(), square());
    wall.uvs = SQUARE.map(|[x, y, _]| [0.5 * x + 0.5, 0.5 * y + 0.5]).into();
    let red_over_green = [[255, 0, 0, 255], [0, 255, 0, 255]].concat();
    (wall.material.color, wall.material.color_map) =
        ([1.0; 3], Some(Texture::from_rgba8(1, 2, &red_over_green).unwrap()));
    tile.transform = [[0.25, 0.0, 0.0, 0.5], [0.0, 0.25, 0.0, 0.0], [0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 0.0, 1.0]];
    (tile.name, tile.colors, tile.material.color) = ("tile".into(), vec![[0.0, 0.0, 1.0, 1.0]; 4], [1.0; 3]);
    let mut scene = Scene::from_meshes(&[wall, tile]).unwrap();
    assert_eq!(scene.bounds(), Some([[-1.0, -1.0, 0.0], [1.0, 1.0, 1.0]]));

    // The wall reaches 12 pixels to each side of (14, 16).
    let pose = DMat4::from_translation(4.0 * DVec3::Z).transpose().to_cols_array_2d();
    scene.set_camera(&CalibratedCamera::new(pose, [32, 32], [48.0; 2], [14.0, 16.0])).unwrap();
    scene.set_sky(&Sky::load("none").unwrap());
    let mut lamp = Light::point([0.0, 0.0, 4.0]);
    (lamp.intensity, lamp.shadows) = (8.0, false);
    scene.set_lights(&[lamp]).unwrap();
    let mut options = sized(32);
    (options.linear, options.reflection, options.filter) = (true, Some(Reflection::Lambert), Some(Filter::Nearest));
    let frame = checked_renderer().render_passes(&scene, &options, Pass::ALL).unwrap();
    let (albedo, light) =
        (frame.albedo.as_ref().unwrap().as_rgba8().unwrap(), frame.color.as_ref().unwrap().as_rgba32f().unwrap());
    for (x, y, depth, number, channel) in [(6, 8, 4.0, 1, 0), (6, 24, 4.0, 1, 1), (22, 16, 3.0, 2, 2)] {
        let at = 32 * y + x;
        assert!((frame.depth.as_ref().unwrap()[at] - depth).abs() < 1e-5);
        assert_eq!((frame.mask.as_ref().unwrap()[at], frame.normals.as_ref().unwrap()[at]), (number, [0.0, 0.0, 1.0]));
        assert_eq!(albedo[4 * at..][..3], [0, 1, 2].map(|it| if it == channel { 255 } else { 0 }));
        let distance = depth * glam::vec3(x as f32 + 0.5 - 14.0, y as f32 + 0.5 - 16.0, 48.0).length() / 48.0;
        assert!((light[4 * at + channel] - 8.0 * depth / distance.powi(3)).abs() < 5e-3);
    }
    assert_eq!((frame.depth.unwrap()[31], frame.mask.unwrap()[31]), (0.0, 0));
}

#[test]
fn the_library_draws_what_the_command_line_does() {
    let (sandbox, mut renderer, mut options) = (Sandbox::new(), checked_renderer(), sized(64));
    let mut load = LoadOptions::default();
    load.up = Some(Up::Z);
    let mut scene = Scene::load_with(&sample("puppet.glb"), &load).unwrap();
    scene.set_animation(Some(&scene.animations()[0].name)).unwrap();
    scene.set_time(0.25).unwrap();
    scene.set_section(Some("x=80%")).unwrap();
    scene.look_from(Side::Left);
    scene.look_at([3.0, 4.0, -5.0], [0.0; 3], UP, 40.0).unwrap();
    scene.set_sky(&Sky::load("day").unwrap());
    (options.tone_map, options.exposure, options.edges) = (Some(ToneMap::Aces), Some(0.5), Some(true));
    renderer.render(&scene, &options).unwrap().save(sandbox.path("library.png")).unwrap();
    let flags = "--up z --animation 0 --time 0.25 --section x=80% --camera-position 3,4,-5 --camera-target 0,0,0 --fov 40 \
        --sky day --tone-map aces --exposure 0.5 --edges";
    let by_command =
        sandbox.write("m.glb", std::fs::read(sample("puppet.glb")).unwrap()).picture("m.glb", "m.png", flags);
    assert!(by_command.distance(&support::Picture::open(&sandbox.path("library.png"))) < 1e-4);

    let set = sandbox
        .write("m.toml", ball_and_cube(DVec3::ONE))
        .dataset("m.toml", "--views 3 --seed 2 --size 64x64 --normalize");
    let (mut scene, mut spread) = (Scene::load(sandbox.path("m.toml")).unwrap(), Spread::default());
    (spread.count, spread.seed, spread.size) = (3, 2, [64; 2]);
    scene.normalize();
    scene.set_camera(&scene.cameras_around(&spread).unwrap()[2]).unwrap();
    let mask = renderer.render_passes(&scene, &sized(64), &[Pass::Mask]).unwrap().mask.unwrap();
    assert!(image::open(set.file(2, "mask_path")).unwrap().into_luma16().iter().map(|&it| u32::from(it)).eq(mask));
    assert!(
        DMat4::from_cols_array_2d(&scene.camera(64, 64).unwrap().world_from_camera)
            .transpose()
            .abs_diff_eq(set.pose(2), 1e-5)
    );
}

#[test]
fn bytes_load_as_their_file_does_and_read_no_other() {
    for name in ["cart.usda", "cart.usdc", "flag.ply", "flap.fbx", "kit.zip", "packed.glb", "shed.dae", "wedge.stl"] {
        let from_bytes =
            Scene::from_bytes(name, &std::fs::read(sample(name)).unwrap(), &LoadOptions::default()).unwrap();
        let from_file = Scene::load(sample(name)).unwrap();
        assert_eq!((from_bytes.parts(), from_bytes.bounds()), (from_file.parts(), from_file.bounds()), "{name}");
    }
    let (sandbox, options) = (Sandbox::new(), LoadOptions::default());
    let beside = sandbox.write("m.obj", TRIANGLE).write("m.mtl", "newmtl m\nKd 1 0 0").path("m.obj");
    let model = format!("mtllib {}\nusemtl m\n{TRIANGLE}", sandbox.path("m.mtl").display());
    assert!(
        Scene::from_bytes(beside.to_str().unwrap(), model.as_bytes(), &options)
            .unwrap()
            .warnings()
            .any(|it| it.contains("m.mtl"))
    );
    let scene_file = format!("version = 1\n[[objects]]\nmesh = '{}'", beside.display());
    assert!(
        Scene::from_bytes("s.toml", scene_file.as_bytes(), &options)
            .unwrap_err()
            .to_string()
            .contains("given as bytes")
    );
}

#[test]
fn parts_are_listed_hidden_and_shown_and_a_clone_keeps_its_own() {
    let meshes = ["bolt", "bolt", "nut"].map(|name| {
        let mut mesh = square();
        mesh.name = name.into();
        mesh
    });
    let mut scene = Scene::from_meshes(&meshes).unwrap();
    let shown =
        |scene: &Scene| Vec::from_iter(scene.parts().iter().filter(|it| it.visible).map(|it| it.number.unwrap()));
    let whole = scene.clone();
    scene.hide(&["bolt#2"]).unwrap();
    assert!(scene.hide(&["nut", "washer"]).unwrap_err().to_string().contains("`bolt`, `nut`"));
    assert_eq!((shown(&scene), scene.triangle_count()), (vec![1, 3], 4));
    scene.show_only(&["b*"]).unwrap();
    assert_eq!((shown(&scene), shown(&whole)), (vec![1], vec![1, 2, 3]));
    scene.hide(&["*"]).unwrap();
    let frame = checked_renderer().render_passes(&scene, &sized(8), Pass::ALL).unwrap();
    assert_eq!((scene.bounds(), frame.mask), (None, Some(vec![0; 64])));
    scene.show_all();
    assert_eq!(scene.parts(), whole.parts());
}

#[test]
fn progress_counts_up_and_a_cancelled_renderer_draws_the_same_afterwards() {
    let (scene, mut renderer, mut options) = (Scene::from_meshes(&[square()]).unwrap(), checked_renderer(), sized(24));
    for trace in [false, true] {
        (options.samples, options.trace) = (Some(4), trace);
        let mut steps = Vec::new();
        let whole = renderer.render_with_progress(&scene, &options, Pass::ALL, &mut |progress| {
            steps.push((progress.done, progress.total));
            true
        });
        assert!(steps.into_iter().eq((0..=5).map(|done| (done, 5))));
        let stopped = renderer.render_with_progress(&scene, &options, Pass::ALL, &mut |progress| progress.done < 2);
        assert!(matches!(stopped, Err(Error::Cancelled)));
        assert!(renderer.render(&scene, &options).unwrap().as_rgba8() == whole.unwrap().color.unwrap().as_rgba8());
    }
}

#[test]
fn wrong_meshes_and_options_are_errors_that_name_the_value() {
    let faults: [(fn(&mut Mesh), _); 9] = [
        (|mesh| mesh.triangles[1][2] = 4, "index"),
        (|mesh| mesh.triangles.clear(), "triangles"),
        (|mesh| mesh.positions.clear(), "positions"),
        (|mesh| mesh.positions[0][1] = f32::NAN, "position"),
        (|mesh| mesh.normals = vec![[0.0; 3]; 3], "3 normals for 4"),
        (|mesh| mesh.transform[3][0] = 2.0, "by columns"),
        (|mesh| mesh.transform[0][0] = f64::INFINITY, "transform"),
        (|mesh| mesh.material.roughness = -1.0, "roughness"),
        (|mesh| mesh.material.color_map = Texture::from_rgba8(1, 1, &[0; 4]).ok(), "uvs"),
    ];
    for (damage, word) in faults {
        let mut mesh = square();
        damage(&mut mesh);
        let said = Scene::from_meshes(&[square(), mesh]).unwrap_err().to_string();
        assert!(said.contains("mesh 1") && said.contains(word), "{said}");
    }
    assert!(Scene::from_meshes(&[]).is_err() && Texture::from_rgba8(2, 2, &[0; 15]).is_err() && Sky::load("").is_err());

    let (scene, mut renderer) = (Scene::from_meshes(&[square()]).unwrap(), checked_renderer());
    let faults: [(fn(&mut RenderOptions), _); 6] = [
        (|options| options.width = 0, "0x8"),
        (|options| options.height = u32::MAX, "limit"),
        (|options| options.samples = Some(u32::MAX), "samples"),
        (|options| options.exposure = Some(f32::NAN), "exposure"),
        (|options| options.msaa = Some(0), "msaa"),
        (|options| options.shadow_size = Some(0), "shadow_size"),
    ];
    for (damage, word) in faults {
        let mut options = sized(8);
        damage(&mut options);
        for passes in [Pass::ALL, &[Pass::Depth]] {
            assert!(renderer.render_passes(&scene, &options, passes).unwrap_err().to_string().contains(word), "{word}");
        }
    }
    assert!(renderer.render_passes(&scene, &sized(8), &[]).is_err());
}

/// Each number in turn takes each odd value. What is accepted must also draw.
#[test]
fn no_number_makes_a_call_panic() {
    let (plain, mut renderer, mut refusals) = (Scene::from_meshes(&[square()]).unwrap(), checked_renderer(), 0);
    let calls: [fn(&mut Scene, f64) -> Result<()>; 12] = [
        |scene, odd| scene.set_time(odd as f32),
        |scene, odd| scene.set_section(Some(&format!("x={odd}"))),
        |scene, odd| scene.look_at([0.0, 0.0, odd], [0.0; 3], UP, 30.0),
        |scene, odd| scene.look_at([0.0, 0.0, 3.0], [0.0; 3], [0.0, 0.0, odd], 30.0),
        |scene, odd| scene.look_at([0.0, 0.0, 3.0], [0.0; 3], UP, odd as f32),
        |scene, odd| scene.set_lights(&[Light::spot([0.0, odd, 1.0], [odd, 0.0, 0.0])]),
        |scene, odd| changed_camera(scene, |camera| camera.focal_length[0] = odd),
        |scene, odd| changed_camera(scene, |camera| camera.principal_point[1] = odd),
        |scene, odd| changed_camera(scene, |camera| camera.world_from_camera[1][3] = odd),
        |scene, odd| changed_camera(scene, |camera| (camera.orthographic, camera.focal_length) = (true, [odd; 2])),
        |scene, odd| {
            let mut spread = Spread::default();
            (spread.count, spread.elevation_degrees[0]) = ((odd as u32).max(1), odd.min(90.0));
            scene.set_camera(&scene.cameras_around(&spread)?[0])
        },
        |scene, odd| {
            let mut mesh = square();
            (mesh.transform[0][0], mesh.transform[1][1]) = (odd, odd);
            *scene = Scene::from_meshes(&[mesh])?;
            scene.normalize();
            Ok(())
        },
    ];
    for call in calls {
        for odd in [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e-300, 1e-30, 1e-9, 1e14, 1e300] {
            let mut scene = plain.clone();
            match call(&mut scene, odd) {
                Ok(()) => {
                    assert_eq!(renderer.render_passes(&scene, &sized(4), Pass::ALL).unwrap().depth.unwrap().len(), 16)
                }
                Err(_) => refusals += 1,
            }
        }
    }
    assert!((24..100).contains(&refusals), "{refusals}");
}

fn changed_camera(scene: &mut Scene, change: impl Fn(&mut CalibratedCamera)) -> Result<()> {
    let mut camera = scene.camera(4, 4)?;
    change(&mut camera);
    scene.set_camera(&camera)
}
