//! Reading a dataset back by the conventions of its manual page, and a model whose surface has a formula.

use crate::support::*;
use glam::{DMat4, DVec2, DVec3, Vec3};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct Dataset {
    pub folder: PathBuf,
    pub listing: Value,
}

/// What one pixel meets.
#[derive(Debug)]
pub struct Hit {
    pub pixel: DVec2,
    pub point: DVec3,
    pub normal: DVec3,
    pub to_eye: DVec3,
    pub part: String,
    pub albedo: [u8; 4],
}

impl Sandbox {
    pub fn dataset_run(&self, words: &str) -> assert_cmd::assert::Assert {
        self.run(&format!("dataset {CHECKED} --shadow-size 64 {words}"))
    }

    /// Of one input, written to a new folder.
    pub fn dataset(&self, input: &str, flags: &str) -> Dataset {
        let output = (0..).map(|number| format!("set{number}")).find(|name| !self.path(name).exists()).unwrap();
        let run = self.dataset_run(&format!("{input} -o {output} {flags}")).success();
        let path = self.path(stdout(&run).trim());
        Dataset {
            listing: serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap(),
            folder: path.with_file_name(""),
        }
    }
}

/// All that lie below a folder, by their paths from it.
pub fn files_below(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap).filter(|it| it.file_type().is_file());
    entries.map(|it| (it.path().strip_prefix(folder).unwrap().into(), std::fs::read(it.path()).unwrap())).collect()
}

fn channels(path: &Path) -> BTreeMap<String, Vec<f32>> {
    let layer = exr::prelude::read_first_flat_layer_from_file(path).unwrap().layer_data;
    layer.channel_data.list.iter().map(|it| (it.name.to_string(), it.sample_data.values_as_f32().collect())).collect()
}

impl Dataset {
    pub fn views(&self) -> std::ops::Range<usize> {
        0..self.listing["frames"].as_array().unwrap().len()
    }

    /// The frame's own, or else the file's.
    pub fn value(&self, view: usize, key: &str) -> &Value {
        self.listing["frames"][view].get(key).unwrap_or(&self.listing[key])
    }

    pub fn number(&self, view: usize, key: &str) -> f64 {
        self.value(view, key).as_f64().unwrap()
    }

    pub fn file(&self, view: usize, key: &str) -> PathBuf {
        self.folder.join(self.value(view, key).as_str().unwrap())
    }

    pub fn pose(&self, view: usize) -> DMat4 {
        DMat4::from_cols_array_2d(&serde_json::from_value(self.value(view, "transform_matrix").clone()).unwrap())
            .transpose()
    }

    /// Where it starts, and its step for a unit of depth.
    pub fn ray(&self, view: usize, pixel: DVec2) -> [DVec3; 2] {
        let ([fx, fy, cx, cy], pose) =
            (["fl_x", "fl_y", "cx", "cy"].map(|key| self.number(view, key)), self.pose(view));
        let aside = DVec3::new((pixel.x - cx) / fx, (cy - pixel.y) / fy, 0.0);
        let is_parallel = self.value(view, "camera_model") == "ORTHOGRAPHIC";
        let [start, step] = if is_parallel { [aside, DVec3::NEG_Z] } else { [DVec3::ZERO, aside - DVec3::Z] };
        [pose.transform_point3(start), pose.transform_vector3(step)]
    }

    /// Also checks that all passes agree on where there is nothing.
    pub fn hits(&self, view: usize) -> Vec<Hit> {
        let [depths, normals] = ["depth_file_path", "normal_file_path"].map(|key| channels(&self.file(view, key)));
        let albedo = image::open(self.file(view, "albedo_file_path")).unwrap().into_rgba8();
        let image::DynamicImage::ImageLuma16(mask) = image::open(self.file(view, "mask_path")).unwrap() else {
            panic!("a mask is 16-bit grey");
        };
        assert_eq!([mask.width(), mask.height()].map(f64::from), ["w", "h"].map(|key| self.number(view, key)));
        assert_eq!(depths.len(), 1);
        let hit = |(index, (x, y, &image::Luma([number]))): (usize, (u32, u32, &image::Luma<u16>))| {
            let (depth, albedo) = (f64::from(depths["Y"][index]), albedo.get_pixel(x, y).0);
            let normal = Vec3::from(["R", "G", "B"].map(|name| normals[name][index])).as_dvec3();
            assert_eq!([depth != 0.0, normal != DVec3::ZERO, albedo[3] != 0], [number != 0; 3]);
            let pixel = DVec2::new(x.into(), y.into()) + 0.5;
            let part = self.listing["parts"][number.to_string()].as_str();
            (number != 0).then(|| {
                let [start, step] = self.ray(view, pixel);
                Hit {
                    pixel,
                    point: start + depth * step,
                    normal,
                    to_eye: -step.normalize(),
                    part: part.unwrap().into(),
                    albedo,
                }
            })
        };
        mask.enumerate_pixels().enumerate().filter_map(hit).collect()
    }

    pub fn all_hits(&self) -> Vec<Hit> {
        let hits: Vec<_> = self.views().flat_map(|view| self.hits(view)).collect();
        assert!(hits.len() > 100, "only {} pixels meet anything", hits.len());
        hits
    }

    /// The share of the model's pixels at which the colour's alpha and the mask disagree.
    pub fn disagreement(&self, view: usize) -> f64 {
        let color = image::open(self.file(view, "file_path")).unwrap().into_rgba8();
        let mask = image::open(self.file(view, "mask_path")).unwrap().into_luma16();
        let wrong = color.pixels().zip(mask.pixels()).filter(|(color, mask)| match mask[0] {
            0 => color[3] > 200,
            _ => color[3] < 55,
        });
        wrong.count() as f64 / mask.pixels().filter(|mask| mask[0] > 0).count() as f64
    }
}

/// A red ball of radius 1 at `center`, and 3 along x from it a mirrored blue cube of side 2.
pub fn ball_and_cube(center: DVec3) -> String {
    format!(
        "version = 1
        lights = [{{ type = 'directional', direction = [-1, -2, -3] }}]
        environment = {{ ground = true, sky = 'day' }}
        materials = {{ red.diffuse = [1, 0, 0], blue.diffuse = [0, 0, 0.5] }}
        objects = [
            {{ {BALL}, position = {center}, material = 'red' }},
            {{ shape = 'cube', position = {}, scale = [-1, 1, 1], material = 'blue' }},
        ]",
        center + 3.0 * DVec3::X
    )
}

pub fn with_ball_and_cube() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", ball_and_cube(DVec3::ZERO));
    sandbox
}

/// The hits' points are taken into the model by `model_from_world`.
#[track_caller]
pub fn assert_shows_ball_and_cube(set: &Dataset, model_from_world: impl Fn(DVec3) -> DVec3) {
    let hits = set.all_hits();
    for hit in &hits {
        let (in_ball, in_cube) = (model_from_world(hit.point), model_from_world(hit.point) - 3.0 * DVec3::X);
        let (off_surface, off_normal, albedo) = match hit.part.as_str() {
            "sphere" => (in_ball.length() - 1.0, hit.normal.distance(in_ball.normalize()), [255, 0, 0, 255]),
            // At an edge, either face will do.
            _ => (in_cube.abs().max_element() - 1.0, hit.normal.dot(in_cube) - 1.0, [0, 0, 188, 255]),
        };
        assert!(off_surface.abs() < 1e-3 && off_normal.abs() < 3e-3 && hit.albedo == albedo, "{hit:?}");
    }
    assert!(["sphere", "cube"].iter().all(|&part| hits.iter().any(|hit| hit.part == part)));
    assert!(set.views().all(|view| set.disagreement(view) < 0.01));
}
