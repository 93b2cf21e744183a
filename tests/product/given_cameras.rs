//! Cameras from a `transforms.json` or a COLMAP model.

use crate::dataset_folder::*;
use crate::support::*;
use glam::{DMat3, DMat4, DQuat, DVec3};
use serde_json::{Value, json};

/// Rolled, and looking at the ball and the cube.
fn pose() -> DMat4 {
    DMat4::look_at_rh(DVec3::new(4.0, 4.0, 9.0), 1.5 * DVec3::X, DVec3::new(0.4, 1.0, 0.0)).inverse()
}

fn rows(pose: DMat4) -> Value {
    json!(pose.transpose().to_cols_array_2d())
}

fn lens(set: &Dataset, view: usize) -> [f64; 6] {
    ["w", "h", "fl_x", "fl_y", "cx", "cy"].map(|key| set.number(view, key))
}

#[test]
fn a_rolled_camera_off_centre_with_oblong_pixels_is_kept_in_every_pass_and_when_traced() {
    let sandbox = with_ball_and_cube();
    let own = json!({ "w": 60.0, "h": 90, "fl_x": 70, "cy": 30, "transform_matrix": rows(pose()) });
    let frames = json!([{ "file_path": "photos/a.jpg", "transform_matrix": rows(pose()) }, own]);
    let file = json!({ "w": 110, "h": 70, "fl_x": 150, "fl_y": 115, "cx": 44.5, "cy": 41, "k1": 0, "frames": frames });
    sandbox.write("c.json", file.to_string());
    for quality in ["", "--samples 8", "--trace --no-denoise --samples 16"] {
        let set = sandbox.dataset("m.toml", &format!("--cameras c.json {quality}"));
        assert_shows_ball_and_cube(&set, |point| point);
        assert_eq!(
            [lens(&set, 0), lens(&set, 1)],
            [[110.0, 70.0, 150.0, 115.0, 44.5, 41.0], [60.0, 90.0, 70.0, 115.0, 44.5, 30.0]]
        );
        assert!(set.pose(1).abs_diff_eq(pose(), 1e-12) && set.listing.get("fl_x").is_none());
        assert_eq!(set.value(0, "source_file_path"), "photos/a.jpg");
    }
    let halved = sandbox.dataset("m.toml", "--cameras c.json --size 55x70");
    assert_shows_ball_and_cube(&halved, |point| point);
    assert_eq!(lens(&halved, 0), [55.0, 70.0, 75.0, 115.0, 22.25, 41.0]);
}

#[test]
fn an_angle_alone_takes_the_size_that_is_given_and_a_rounded_scaled_pose_is_made_rigid() {
    let sandbox = with_ball_and_cube();
    let scaled = (pose() * DMat4::from_scale(DVec3::splat(2.0))).transpose().to_cols_array_2d();
    let rounded = scaled.map(|row| row.map(|value| (100.0 * value).round() / 100.0));
    let file = json!({ "camera_angle_x": 2.0 * 0.4f64.atan(), "frames": [{ "transform_matrix": rounded[..3] }] });
    let set =
        sandbox.write("c/transforms.json", format!("\u{feff}{file}")).dataset("m.toml", "--cameras c --size 80x60");
    assert_shows_ball_and_cube(&set, |point| point);
    assert!(lens(&set, 0).iter().zip([80.0, 60.0, 100.0, 100.0, 40.0, 30.0]).all(|(a, b)| (a - b).abs() < 1e-9));
}

#[test]
fn cameras_that_see_nothing_get_a_warning() {
    let sandbox = with_ball_and_cube();
    let away = rows(pose() * DMat4::from_rotation_y(std::f64::consts::PI));
    for (pose, is_blank) in [(away, true), (rows(pose()), false)] {
        sandbox.write("c.json", json!({ "camera_angle_x": 1, "frames": [{ "transform_matrix": pose }] }).to_string());
        let run = sandbox.dataset_run("m.toml -o out --cameras c.json --size 16x16").success();
        assert_eq!(stderr(&run).contains("m.toml: no view shows anything"), is_blank);
    }
}

/// COLMAP projects a point X to (fx x / z + cx, fy y / z + cy), where (x, y, z) = R X + t.
#[test]
fn a_colmap_model_projects_each_point_to_its_own_pixel() {
    let sandbox = with_ball_and_cube();
    let rotation = DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)) * DMat3::from_mat4(pose()).transpose();
    let (q, t) = (DQuat::from_mat3(&rotation), -(rotation * pose().w_axis.truncate()));
    let place = format!("{} {} {} {} {} {} {}", q.w, q.x, q.y, q.z, t.x, t.y, t.z);
    let lenses = "# Cameras\r\n7 OPENCV 110 70 150 115 44.5 41 0 0 0 0\r\n2 SIMPLE_PINHOLE 64 64 90 30 35\r\n9 FOV 8 8 9 9 4 4 1\r\n";
    let poses = format!(
        "# Images\n5 {place} 7 my own a.jpg\n1.5 2 -1 3 4 8 1 1 1 2 2 2\n3 {place} 2 b.jpg\n\n4 {place} 2 c.jpg\n6 {place} 2 7"
    );
    sandbox.write("c/sparse/0/cameras.txt", lenses).write("c/sparse/0/images.txt", poses);
    let set = sandbox.dataset("m.toml", "--cameras c");
    assert_shows_ball_and_cube(&set, |point| point);
    assert_eq!(
        Vec::from_iter(set.views().map(|view| set.value(view, "source_file_path"))),
        ["my own a.jpg", "b.jpg", "c.jpg", "7"]
    );
    for (view, [fx, fy, cx, cy]) in [(0, [150.0, 115.0, 44.5, 41.0]), (1, [90.0, 90.0, 30.0, 35.0])] {
        for hit in set.hits(view) {
            let DVec3 { x, y, z } = rotation * hit.point + t;
            assert!(hit.pixel.distance([fx * x / z + cx, fy * y / z + cy].into()) < 1e-6);
        }
    }
    let by_file = sandbox.dataset("m.toml", "--cameras c/sparse/0/cameras.txt");
    assert!(files_below(&by_file.folder) == files_below(&set.folder));
}

#[test]
fn a_camera_that_cannot_be_drawn_is_refused_by_its_file_and_its_fault() {
    let sandbox = with_ball_and_cube();
    let refuses = |file: &str, words: &[&str]| {
        assert_says(&sandbox.dataset_run(&format!("m.toml -o out --cameras {file}")).code(1), words);
        assert!(!sandbox.path("out").exists());
    };
    let mirrored = rows(pose() * DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0)));
    for (change, cause) in [
        (json!({ "p2": 0.01 }), "OPENCV lens has distortion (p2 = 0.01)"),
        (json!({ "distortion_params": [0, 0.2] }), "distortion_params = 0.2"),
        (json!({ "camera_model": "OPENCV_FISHEYE" }), "OPENCV_FISHEYE"),
        (json!({ "is_fisheye": 1 }), "fisheye"),
        (json!({ "camera_model": 5 }), "`camera_model` must be"),
        (json!({ "fl_x": -3 }), "focal lengths of -3.0"),
        (json!({ "fl_x": null }), "no `fl_x`"),
        (json!({ "cx": "middle" }), "`cx` must be a number"),
        (json!({ "cy": 1e30 }), "principal point"),
        (json!({ "w": 0 }), "0x8"),
        (json!({ "w": 1e12 }), "`w` must be a count"),
        (json!({ "transform_matrix": mirrored }), "mirrors"),
        (json!({ "transform_matrix": pose().to_cols_array_2d() }), "by columns"),
        (json!({ "transform_matrix": [1, 0, 0] }), "`transform_matrix` must be"),
    ] {
        let mut frame = json!({ "w": 8, "h": 8, "fl_x": 9, "transform_matrix": rows(pose()) });
        frame.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
        sandbox.write("c.json", json!({ "frames": [frame] }).to_string());
        refuses("c.json", &["c.json", "frames[0]", cause]);
    }
    for (text, cause) in [("{\n,", "c.json:2"), ("[]", "no list of `frames`"), (r#"{"frames": []}"#, "no view")] {
        sandbox.write("c.json", text);
        refuses("c.json", &[cause]);
    }
    for (lens, image, words) in [
        (
            "1 SIMPLE_RADIAL 8 8 9 4 4 0.1",
            "1 1 0 0 0 0 0 5 1 a",
            ["cameras.txt:1", "SIMPLE_RADIAL lens has distortion"],
        ),
        ("1 OPENCV_FISHEYE 8 8 9 9 4 4 0 0 0 0", "1 1 0 0 0 0 0 5 1 a", ["cameras.txt:1", "OPENCV_FISHEYE"]),
        ("1 PINHOLE 8 8 9 4 4", "1 1 0 0 0 0 0 5 1 a", ["cameras.txt:1", "4 parameters, not 3"]),
        ("1 PINHOLE 8 8 9 9 4 4", "\n1 1 0 0 0 0 0 5 2 a", ["images.txt:2", "camera 2"]),
        ("1 PINHOLE 8 8 9 9 4 4", "1 0 0 0 0 0 0 5 1 a", ["images.txt:1", "quaternion"]),
        ("1 PINHOLE 8 8 9 9 4 4", "1 1 0 0 0 0 nan 5 1 a", ["images.txt:1", "finite"]),
        ("1 PINHOLE 8 8 9 9 4 4", "1 1 0 0 0 0 0 5 1 a\n\n2 0.5 0.5 0.5 0.5 0.1", ["images.txt:3", "an image needs"]),
    ] {
        sandbox.write("model/cameras.txt", lens).write("model/images.txt", image);
        refuses("model", &words);
    }
    sandbox.write("binary/images.bin", "");
    refuses("binary", &["images.bin", "model_converter"]);
}
