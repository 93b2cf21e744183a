//! Clips, skins and morphs, against the formulas of glTF 2.0.

use super::gltf_file::{Gltf, SQUARE, square};
use super::*;
use crate::scene::{Choices, LightKind, Pick};
use glam::{Mat4, Quat};
use serde_json::{Value, json};
use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

impl Document {
    /// Where the first square's corner (1, 0, 0) is.
    fn corner(&self) -> Vec3 {
        Vec3::from(self.corners(Topology::Triangles)[0]) + self.scene.origin.as_vec3()
    }

    #[track_caller]
    fn assert_corner(&self, expected: [f32; 3]) {
        assert!(self.corner().abs_diff_eq(expected.into(), 2e-4), "{} is not {expected:?}", self.corner());
    }

    #[track_caller]
    fn assert_warns(&self, words: &str) {
        assert!(self.warnings().contains(words), "no {words:?} in: {}", self.warnings());
    }
}

fn node(path: &str) -> Value {
    json!({ "node": 0, "path": path })
}

fn pointer(pointer: &str) -> Value {
    json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": pointer } } })
}

fn animated<const N: usize>(target: Value, interpolation: &str, times: &[f32], values: &[[f32; N]]) -> Document {
    let mut file = Gltf::new();
    let (up, out) = (file.floats(&[[0.0, 1.0, 0.0]; 4]), file.floats(&[[0.0, 0.0, 1.0]; 4]));
    let mesh = square(json!({ "targets": [{ "POSITION": up }, { "POSITION": out }] }));
    let clip = file.clip(target, interpolation, times, values);
    open("a.glb", file.finish(json!({ "meshes": [mesh], "animations": [clip] })))
}

fn heights<const N: usize>(values: [f32; N]) -> [[f32; 3]; N] {
    values.map(|y| [0.0, y, 0.0])
}

#[test]
fn each_interpolation_follows_its_formula_holds_before_its_first_key_and_repeats() {
    let step = animated(node("translation"), "STEP", &[1.0, 2.0, 4.0], &heights([3.0, 5.0, 9.0]));
    let linear = animated(node("translation"), "LINEAR", &[1.0, 2.0, 4.0], &heights([3.0, 5.0, 9.0]));
    // y = t³ has these slopes and values, and a Hermite spline is exact for it.
    let cubic = animated(node("translation"), "CUBICSPLINE", &[1.0, 3.0], &heights([99.0, 1.0, 3.0, 27.0, 27.0, 99.0]));
    step.assert_corner([1.0, 0.0, 0.0]);
    for (document, seconds, height) in [
        (&step, 0.0, 3.0),
        (&step, 1.99, 3.0),
        (&step, 2.0, 5.0),
        (&step, 4.0, 9.0),
        (&linear, 3.5, 8.0),
        (&linear, 5.5, 4.0),
        (&linear, -1.0, 7.0),
        (&cubic, 1.5, 3.375),
        (&cubic, 3.0, 27.0),
    ] {
        document.clone().at(seconds).assert_corner([1.0, height, 0.0]);
    }
}

#[test]
fn a_rotation_turns_evenly_the_short_way_and_a_cubic_one_keeps_its_length() {
    let (none, quarter) = (Quat::IDENTITY.to_array(), Quat::from_rotation_z(FRAC_PI_2));
    let linear = animated(node("rotation"), "LINEAR", &[0.0, 3.0], &[none, (-quarter).to_array()]);
    linear.at(1.0).assert_corner([0.75f32.sqrt(), 0.5, 0.0]);
    let keys = [[0.0; 4], none, [0.0; 4], [0.0; 4], quarter.to_array(), [0.0; 4]];
    animated(node("rotation"), "CUBICSPLINE", &[0.0, 2.0], &keys).at(1.0).assert_corner([
        0.5f32.sqrt(),
        0.5f32.sqrt(),
        0.0,
    ]);
}

#[test]
fn weights_scale_and_visibility_play_also_through_pointers() {
    for target in [node("weights"), pointer("/nodes/0/weights")] {
        animated(target, "LINEAR", &[0.0, 1.0], &[[0.0], [0.0], [2.0], [-4.0]]).at(0.5).assert_corner([1.0, 1.0, -2.0]);
    }
    animated(pointer("/nodes/0/weights/1"), "STEP", &[0.0], &[[3.0]]).at(0.0).assert_corner([1.0, 0.0, 3.0]);
    animated(pointer("/nodes/0/scale"), "STEP", &[0.0], &[[2.0; 3]]).at(0.0).assert_corner([2.0, 0.0, 0.0]);
    let blinking =
        animated(pointer("/nodes/0/extensions/KHR_node_visibility/visible"), "STEP", &[0.0, 1.0], &[[0.0], [1.0]]);
    assert_eq!([0.5, 1.0].map(|seconds| blinking.clone().at(seconds).area()), [0.0, 1.0]);
    animated(pointer("/materials/0/alphaCutoff"), "STEP", &[0.0], &[[0.0]]).assert_warns("/materials/0/alphaCutoff");
}

#[test]
fn a_nodes_weights_come_before_its_meshs_and_a_sparse_target_moves_only_its_vertices() {
    let mut file = Gltf::new();
    let (indices, values) = (file.view(&[1]), file.view(bytemuck::bytes_of(&Vec3::Z)));
    let sparse = json!({ "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    let target = file.accessor(json!({ "componentType": 5126, "type": "VEC3", "count": 4, "sparse": sparse }));
    let mut mesh = square(json!({ "targets": [{ "POSITION": target }] }));
    mesh["weights"] = json!([0.5]);
    let document = open(
        "a.glb",
        file.finish(json!({ "meshes": [mesh], "nodes": [{ "mesh": 0 }, { "mesh": 0, "weights": [2] }] })),
    );
    let depths: Vec<_> = document.corners(Topology::Triangles).iter().map(|corner| corner[2]).collect();
    assert_eq!(depths, [0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}

/// Every vertex has these influences. The joints are the nodes after the first.
fn skinned(influences: &[(f32, f32)], joints: &[Value], skin: impl FnOnce(&mut Gltf) -> Value) -> Document {
    let mut file = Gltf::new();
    let mut attributes = json!({ "NORMAL": file.floats(&[[0.6, 0.8, 0.0]; 4]) });
    for (set, four) in influences.chunks(4).enumerate() {
        let padded =
            |pick: fn(&(f32, f32)) -> f32| [std::array::from_fn::<_, 4, _>(|it| four.get(it).map_or(0.0, pick)); 4];
        attributes[format!("JOINTS_{set}")] = file.floats(&padded(|it| it.0)).into();
        attributes[format!("WEIGHTS_{set}")] = file.floats(&padded(|it| it.1)).into();
    }
    let nodes = [&[json!({ "mesh": 0, "skin": 0, "translation": [9, 9, 9] })], joints].concat();
    let (mesh, skin) = (square(json!({ "attributes": attributes })), skin(&mut file));
    open(
        "a.glb",
        file.finish(json!({ "meshes": [mesh], "nodes": nodes, "skins": [skin], "scenes": [{ "nodes": [0] }] })),
    )
}

#[test]
fn a_skin_takes_any_number_of_influences_from_joints_outside_the_scene_too() {
    let joints: Vec<_> = (0..10).map(|joint| json!({ "translation": [0, joint * joint, 0] })).collect();
    let influences: Vec<_> = (0..10u8).map(|joint| (f32::from(joint), 0.1)).collect();
    skinned(&influences, &joints, |_| json!({ "joints": (1..=10).collect::<Vec<_>>() }))
        .assert_corner([1.0, 28.5, 0.0]);
}

#[test]
fn a_joint_undoes_its_binding_and_turns_normals_by_its_inverse_transpose() {
    let skin = |file: &mut Gltf| json!({ "joints": [1], "inverseBindMatrices": file.floats(&[Mat4::from_translation(Vec3::X).to_cols_array()]) });
    for sign in [1.0, -1.0] {
        let document = skinned(&[(0.0, 1.0)], &[json!({ "scale": [3.0 * sign, 4, 1] })], skin);
        document.assert_corner([6.0 * sign, 0.0, 0.0]);
        let object = &document.scene.objects[0];
        let normal = object.world_from_object.transform_vector3(object.deformed.as_ref().unwrap().normals[0]);
        assert!(normal.abs_diff_eq(Vec3::new(sign, 1.0, 0.0).normalize(), 1e-5), "{normal}");
        assert_eq!(object.world_from_object.matrix3.determinant(), sign, "a mirrored skin is wound the other way");
    }
}

#[test]
fn what_is_wrong_with_a_skin_is_a_warning_beside_the_rest() {
    let (joints, first) = ([json!({ "translation": [0, 2, 0] })], |_: &mut Gltf| json!({ "joints": [1] }));
    for (influences, words) in
        [([(0.0, 0.5), (7.0, 0.5)], "joint 7 of skin 0"), ([(0.0, 0.5), (0.0, f32::NAN)], "not finite")]
    {
        let document = skinned(&influences, &joints, first);
        document.assert_corner([1.0, 2.0, 0.0]);
        document.assert_warns(words);
    }
    let lost = skinned(&[(0.0, 1.0)], &joints, |_| json!({ "joints": [5] }));
    let not_finite = skinned(
        &[(0.0, 1.0)],
        &joints,
        |file| json!({ "joints": [1], "inverseBindMatrices": file.floats(&[[f32::NAN; 16]]) }),
    );
    for (document, words) in [(lost, "node 5"), (not_finite, "inverse bind matrix")] {
        assert_eq!(document.area(), 1.0);
        document.assert_warns(words);
    }
}

#[test]
fn what_is_wrong_with_a_clip_is_a_warning_beside_the_rest() {
    let moved = |times: &[f32], values: &[[f32; 3]]| animated(node("translation"), "LINEAR", times, values);
    for (document, words, height) in [
        (moved(&[2.0, 0.0], &heights([4.0, 0.0])), "out of order", 2.0),
        (moved(&[0.0, f32::NAN, 2.0], &heights([0.0, 9.0, 4.0])), "not finite", 2.0),
        (moved(&[0.0, 1.0, 2.0], &heights([0.0, f32::INFINITY, 4.0])), "not finite", 2.0),
        (moved(&[0.0, 2.0], &heights([1.0])), "3 numbers for 2 keys", 0.0),
        (animated(json!({ "node": 4, "path": "scale" }), "STEP", &[0.0], &[[2.0; 3]]), "node 4", 0.0),
        (animated(node("weights"), "STEP", &[0.0], &[[1.0]; 3]), "morph target 2", 0.0),
        (animated(node("rotation"), "STEP", &[0.0], &[[1.0; 3]]), "a rotation has 3", 0.0),
    ] {
        document.assert_warns(words);
        document.at(1.0).assert_corner([1.0, height, 0.0]);
    }
}

#[test]
fn the_ground_lies_under_the_whole_clip_and_what_grows_from_nothing_is_framed_once_it_is_there() {
    let jumping = animated(node("translation"), "LINEAR", &[0.0, 1.0, 2.0], &heights([5.0, -3.0, 5.0])).at(0.0);
    assert_eq!((jumping.scene.lowest_height(), jumping.scene.sweep.unwrap().lowest_height), (5.0, -3.0));

    let mut file = Gltf::new();
    let clip = file.clip(node("scale"), "LINEAR", &[0.0, 1.0], &[[0.0; 3], [1.0; 3]]);
    let nodes = json!([{ "mesh": 0, "scale": [0, 0, 0], "translation": [3, 0, 0] }, { "mesh": 0 }]);
    let growing = open("a.glb", file.finish(json!({ "nodes": nodes, "animations": [clip] })));
    assert_eq!([0.0, 1.0].map(|seconds| growing.clone().at(seconds).scene.bounds().max.x), [1.0, 4.0]);
}

#[test]
fn instances_are_placed_within_their_node_and_an_invisible_node_hides_all_below_it() {
    let mut file = Gltf::new();
    let attributes = json!({
        "TRANSLATION": file.floats(&[[0.0, 0.0, 1.0], [f32::NAN; 3]]),
        "ROTATION": file.floats(&[Quat::from_rotation_z(FRAC_PI_2).to_array(); 2]),
        "SCALE": file.floats(&[[3.0; 3]; 2]),
    });
    let nodes = json!([
        { "mesh": 0, "scale": [2, 2, 2], "extensions": { "EXT_mesh_gpu_instancing": { "attributes": attributes } } },
        { "children": [2], "extensions": { "KHR_node_visibility": { "visible": false } } },
        { "mesh": 0 },
    ]);
    let document = open("a.glb", file.finish(json!({ "nodes": nodes, "extensionsUsed": ["KHR_xmp_json_ld"] })));
    document.assert_corner([0.0, 6.0, 2.0]);
    assert_eq!((document.scene.objects.len(), document.report.warnings.len()), (1, 1));
    document.assert_warns("not finite");
}

#[test]
fn cameras_and_lights_move_with_their_nodes() {
    let mut file = Gltf::new();
    let clip = file.clip(node("translation"), "LINEAR", &[0.0, 2.0], &heights([0.0, 8.0]));
    let spot = json!({ "type": "spot", "intensity": 2.0 * PI, "range": 7, "spot": { "outerConeAngle": PI / 6.0 } });
    let holder = json!({ "name": "crane", "camera": 0, "rotation": Quat::from_rotation_x(-FRAC_PI_2).to_array(), "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    let mut document = open(
        "a.glb",
        file.finish(json!({
            "nodes": [holder, { "mesh": 0 }],
            "cameras": [{ "type": "orthographic", "orthographic": { "xmag": 1, "ymag": 1.5 } }],
            "extensions": { "KHR_lights_punctual": { "lights": [spot] } },
            "animations": [clip],
        })),
    );
    document.choose(&Choices { camera: Some(Pick::Text("crane".into())), lights: true, ..Choices::default() }).unwrap();
    let document = document.at(1.0);
    let (camera, lights) = (document.scene.camera, document.scene.all_lights().collect::<Vec<_>>());
    assert_eq!((camera.position, camera.ortho_height), (4.0 * Vec3::Y, Some(3.0)));
    assert!(camera.world_from_view().z_axis.abs_diff_eq(Vec3::Y, 1e-5) && document.scene.environment.sky.is_none());
    let [light] = lights[..] else { panic!("{lights:?}") };
    assert_eq!((light.kind, light.position, light.range), (LightKind::Spot, 4.0 * Vec3::Y, Some(7.0)));
    assert!(light.direction.abs_diff_eq(Vec3::NEG_Y, 1e-5));
    assert!((light.intensity - 2.0).abs() < 1e-5 && (light.outer_degrees - 30.0).abs() < 1e-4);
}

#[test]
fn instances_in_one_pose_share_it_and_a_still_one_keeps_its_revision() {
    let object = |keys: &str| format!("[[objects]]\nmesh = 'builtin:octopus'\nsegments = 8\nonly = 'arm 1'\n{keys}\n");
    let text = ["version = 1\n".into(), object("animation = 'swim'"), object("animation = 1"), object("")].concat();
    let mut scene = open("a.toml", text).scene;
    let before: Vec<_> = scene.objects.iter().map(|object| object.shape()).collect();
    scene.set_time(1.0);
    let after: Vec<_> = scene.objects.iter().map(|object| object.shape()).collect();
    assert!(after[0] == after[1] && after[0] != before[0] && after[2] == before[2]);
    assert!(Arc::ptr_eq(&scene.objects[0].mesh, &scene.objects[2].mesh));
}

#[test]
fn a_small_file_cannot_ask_for_a_huge_pose() {
    let mut file = Gltf::new();
    let points = file.floats(&[SQUARE; 2000].concat());
    let mesh = json!({ "primitives": [{ "mode": 0, "attributes": { "POSITION": points }, "targets": [{ "POSITION": points }] }], "weights": [1] });
    assert_refused(
        "a.glb",
        file.finish(json!({ "meshes": [mesh], "nodes": vec![json!({ "mesh": 0 }); 7000] })),
        &["deformed vertices"],
    );
}

#[test]
fn a_camera_is_picked_by_its_own_name_before_a_nodes_and_by_the_files_number() {
    let camera = |name: &str| json!({ "name": name, "type": "perspective", "perspective": { "yfov": 1 } });
    let holder = |name: &str, camera: u8| json!({ "name": name, "camera": camera, "translation": [camera, 0, 0] });
    let cameras = [camera("unused"), camera("a"), camera("b"), camera(&"long".repeat(9999))];
    let nodes = [holder("b", 1), holder("c", 2), holder("d", 3), json!({ "mesh": 0 })];
    let mut document = open("a.glb", Gltf::new().finish(json!({ "cameras": cameras, "nodes": nodes })));
    for (text, x) in [("b", 2.0), ("1", 1.0), ("d", 3.0)] {
        document.choose(&Choices { camera: Some(Pick::Text(text.into())), ..Choices::default() }).unwrap();
        document.scene.settle();
        assert_eq!(document.scene.camera.position.x, x, "{text}");
    }
    assert_eq!(document.scene.instances[0].camera_name().unwrap().len(), crate::limits::NAME_BYTES);
}

#[test]
fn what_is_invisible_makes_no_stray_of_the_rest() {
    let huge =
        json!({ "mesh": 0, "scale": [1e3, 1e3, 1e3], "extensions": { "KHR_node_visibility": { "visible": false } } });
    let file = Gltf::new().finish(json!({ "nodes": [huge, { "mesh": 0, "translation": [-5e3, 0, 0] }] }));
    let document = open("a.glb", file);
    assert_eq!((document.warnings(), document.scene.vertex_bounds().size()), (String::new(), Vec3::new(1.0, 1.0, 0.0)));
}
