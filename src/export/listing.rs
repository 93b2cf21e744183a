//! What a dataset holds, and its `transforms.json`. `docs/datasets.md` gives the conventions.

use super::frame::Pass;
use super::json::json_line;
use super::passes;
use crate::import::cameras::View;
use crate::names::{decimal, name_of};
use crate::scene::CalibratedCamera;
use serde_json::{Map, Value, json};

pub struct Listing {
    pub entries: Vec<Entry>,
    pub passes: Vec<Pass>,
    /// Of the parts, from number 1 on.
    pub part_names: Vec<String>,
    pub metres_per_unit: Option<f64>,
    /// The point of the model that has become the origin, and the scale.
    pub normalization: Option<([f64; 3], f64)>,
}

pub struct Entry {
    pub view: View,
    /// In a clip that is played.
    pub seconds: Option<f32>,
}

impl Listing {
    /// From the dataset's folder. Numbers are padded so that they sort.
    pub fn file_of(&self, entry: usize, pass: Pass) -> String {
        let digits = (self.entries.len() - 1).to_string().len().max(3);
        format!("{}/{entry:0digits$}.{}", name_of(&pass), passes::extension(pass))
    }

    /// With a line for each key and each frame.
    pub(super) fn to_json(&self) -> String {
        // nerfstudio ignores a frame's own intrinsics where the file has any.
        let first = lens(&self.entries[0].view.camera);
        let is_shared = self.entries.iter().all(|entry| lens(&entry.view.camera) == first);
        let mut keys = if is_shared { first } else { Map::new() };
        keys.insert(
            "parts".into(),
            (1..).zip(&self.part_names).map(|(number, name)| (number.to_string(), &**name)).collect(),
        );
        keys.insert("metres_per_unit".into(), self.metres_per_unit.into());
        if let Some((center, scale)) = self.normalization {
            keys.insert("normalization".into(), json!({ "center": center, "scale": scale }));
        }
        let keys: String = keys.iter().map(|(key, value)| format!("  \"{key}\": {},\n", json_line(value))).collect();
        let frames: Vec<_> = (0..self.entries.len()).map(|index| json_line(&self.frame(index, is_shared))).collect();
        format!("{{\n{keys}  \"frames\": [\n    {}\n  ]\n}}\n", frames.join(",\n    "))
    }

    fn frame(&self, index: usize, has_shared_lens: bool) -> Value {
        let Entry { view, seconds } = &self.entries[index];
        let mut frame = Value::from(if has_shared_lens { Map::new() } else { lens(&view.camera) });
        frame["transform_matrix"] = json!(view.camera.world_from_camera);
        for &pass in &self.passes {
            frame[key_of(pass)] = self.file_of(index, pass).into();
        }
        if let Some(name) = &view.name {
            frame["source_file_path"] = name.as_str().into();
        }
        let ends = self.entries[0].seconds.zip(self.entries[self.entries.len() - 1].seconds);
        if let Some((seconds, (first, last))) = seconds.zip(ends) {
            frame["seconds"] = decimal(seconds).into();
            frame["time"] = decimal(if last > first { (seconds - first) / (last - first) } else { 0.0 }).into();
        }
        frame
    }
}

fn key_of(pass: Pass) -> &'static str {
    match pass {
        Pass::Color => "file_path",
        Pass::Depth => "depth_file_path",
        Pass::Normals => "normal_file_path",
        Pass::Albedo => "albedo_file_path",
        Pass::Mask => "mask_path",
    }
}

fn lens(camera: &CalibratedCamera) -> Map<String, Value> {
    let CalibratedCamera { size: [w, h], focal_length: [fl_x, fl_y], principal_point: [cx, cy], .. } = *camera;
    let model = if camera.orthographic { "ORTHOGRAPHIC" } else { "PINHOLE" };
    let mut keys =
        Map::from_iter([("camera_model".into(), model.into()), ("w".into(), w.into()), ("h".into(), h.into())]);
    keys.extend(
        [("fl_x", fl_x), ("fl_y", fl_y), ("cx", cx), ("cy", cy)].map(|(key, value)| (key.into(), value.into())),
    );
    if !camera.orthographic {
        keys.insert("camera_angle_x".into(), camera.fov_radians()[0].into());
    }
    keys
}
