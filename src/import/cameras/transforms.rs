//! A `transforms.json`, as NeRF, Instant NGP and nerfstudio write it.

use super::view::{View, check_no_distortion, unknown_lens};
use crate::import::checked::Checked;
use crate::scene::CalibratedCamera;
use crate::{Error, Result};
use glam::UVec2;
use serde::Deserialize;
use serde_json::Value;
use std::path::Path;

/// Those that are pinholes when their coefficients are 0.
const PERSPECTIVE_MODELS: [&str; 6] = ["PINHOLE", "SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL", "OPENCV", "FULL_OPENCV"];
const COEFFICIENTS: [&str; 8] = ["k1", "k2", "k3", "k4", "k5", "k6", "p1", "p2"];

/// A frame's own values, and behind them the file's.
#[derive(Clone, Copy)]
struct Keys<'a>([&'a Value; 2]);

pub fn read(path: &Path, text: &str, size: UVec2) -> Result<Vec<View>> {
    let root: Value = serde_json::from_str(text).map_err(|error| {
        let advice = "cameras come from a transforms.json, or from COLMAP's cameras.txt and images.txt";
        Error::input_at(path, Some(error.line()), format!("it is not JSON ({error}); {advice}"))
    })?;
    let frames = root["frames"].as_array().ok_or_else(|| Error::input(path, "it has no list of `frames`"))?;
    let view = |(index, frame): (usize, &Value)| {
        let camera = Keys([frame, &root]).camera(size);
        let name = frame["source_file_path"].as_str().or(frame["file_path"].as_str()).map(str::to_owned);
        Ok(View { camera: camera.map_err(|cause| Error::input(path, format!("in frames[{index}], {cause}")))?, name })
    };
    frames.iter().enumerate().map(view).collect()
}

fn number_in(table: &Value, key: &str) -> Checked<Option<f64>> {
    Option::deserialize(&table[key]).map_err(|_| format!("`{key}` must be a number"))
}

impl<'a> Keys<'a> {
    fn get(self, key: &str) -> &'a Value {
        let [frame, root] = self.0;
        if frame[key].is_null() { &root[key] } else { &frame[key] }
    }

    fn number(self, key: &str) -> Checked<Option<f64>> {
        Ok(number_in(self.0[0], key)?.or(number_in(self.0[1], key)?))
    }

    fn camera(self, size: UVec2) -> Checked<CalibratedCamera> {
        let orthographic = self.is_orthographic()?;
        let (width, height) = match (self.side("w")?, self.side("h")?) {
            (Some(width), Some(height)) => (width, height),
            (None, None) => size.into(),
            _ => return Err("there must be both `w` and `h`, or neither".into()),
        };
        if orthographic && self.get("fl_x").is_null() {
            return Err("an ORTHOGRAPHIC camera needs `fl_x`, in pixels for each unit".into());
        }
        let across = self.focal_length("fl_x", "camera_angle_x", width)?;
        let down = self.focal_length("fl_y", "camera_angle_y", height)?;
        let either = across.or(down).ok_or("there is no `fl_x` and no `camera_angle_x`")?;
        let [cx, cy] = [(self.number("cx")?, width), (self.number("cy")?, height)]
            .map(|(stated, side)| stated.unwrap_or(0.5 * f64::from(side)));
        let camera = CalibratedCamera::new(self.pose()?, [width, height], [either, down.unwrap_or(either)], [cx, cy]);
        CalibratedCamera { orthographic, ..camera }.checked()
    }

    /// Refuses any lens with distortion.
    fn is_orthographic(self) -> Checked<bool> {
        let model = Option::<&str>::deserialize(self.get("camera_model"));
        let model = model.map_err(|_| "`camera_model` must be a name, such as PINHOLE")?.unwrap_or("OPENCV");
        if ![Value::Null, false.into(), 0.into()].contains(self.get("is_fisheye")) {
            return Err(unknown_lens("a fisheye"));
        }
        if model != "ORTHOGRAPHIC" && !PERSPECTIVE_MODELS.contains(&model) {
            return Err(unknown_lens(model));
        }
        let listed = Option::<Vec<f64>>::deserialize(self.get("distortion_params"));
        let listed = listed.map_err(|_| "`distortion_params` must be a list of numbers")?.unwrap_or_default();
        check_no_distortion(model, listed.into_iter().map(|value| ("distortion_params", value)))?;
        for key in COEFFICIENTS {
            check_no_distortion(model, self.number(key)?.map(|value| (key, value)))?;
        }
        Ok(model == "ORTHOGRAPHIC")
    }

    /// Instant NGP writes `1920.0`.
    fn side(self, key: &str) -> Checked<Option<u32>> {
        let whole = |side: f64| Some(side as u32).filter(|&whole| f64::from(whole) == side);
        self.number(key)?.map(|side| whole(side).ok_or(format!("`{key}` must be a count of pixels"))).transpose()
    }

    /// A frame's angle comes before the file's focal length.
    fn focal_length(self, key: &str, angle_key: &str, side: u32) -> Checked<Option<f64>> {
        for table in self.0 {
            if let Some(focal_length) = number_in(table, key)? {
                return Ok(Some(focal_length));
            }
            match number_in(table, angle_key)? {
                Some(angle) if angle > 0.0 && angle < std::f64::consts::PI => {
                    return Ok(Some(0.5 * f64::from(side) / (0.5 * angle).tan()));
                }
                Some(_) => return Err(format!("`{angle_key}` must be in radians, between 0 and π")),
                None => {}
            }
        }
        Ok(None)
    }

    fn pose(self) -> Checked<[[f64; 4]; 4]> {
        match Vec::<[f64; 4]>::deserialize(&self.0[0]["transform_matrix"]).as_deref() {
            Ok(&[x, y, z]) => Ok([x, y, z, [0.0, 0.0, 0.0, 1.0]]),
            Ok(&[x, y, z, w]) => Ok([x, y, z, w]),
            _ => Err("`transform_matrix` must be three or four rows of four numbers".into()),
        }
    }
}
