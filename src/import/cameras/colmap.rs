//! A COLMAP text model. Its cameras have y down and look along +z, and its poses take the world to the camera.

use super::view::{View, check_no_distortion, unknown_lens};
use crate::import::checked::Checked;
use crate::import::text::lines;
use crate::scene::CalibratedCamera;
use crate::{Error, Result};
use glam::{DMat3, DQuat, DVec3, DVec4};
use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

pub const LENSES: &str = "cameras.txt";
pub const POSES: &str = "images.txt";
pub const BINARY_ADVICE: &str =
    "this COLMAP model is binary; `colmap model_converter --output_type TXT` makes text of it";

/// Each with how many focal lengths it has, and the coefficients that follow its principal point.
const MODELS: [(&str, usize, &[&str]); 6] = [
    ("SIMPLE_PINHOLE", 1, &[]),
    ("PINHOLE", 2, &[]),
    ("SIMPLE_RADIAL", 1, &["k"]),
    ("RADIAL", 1, &["k1", "k2"]),
    ("OPENCV", 2, &["k1", "k2", "p1", "p2"]),
    ("FULL_OPENCV", 2, &["k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"]),
];

/// A lens is refused only once an image has it.
type Lenses<'a> = HashMap<&'a str, (usize, Checked<CalibratedCamera>)>;

pub fn read((lens_path, lens_text): (&Path, &str), (path, text): (&Path, &str)) -> Result<Vec<View>> {
    let lenses: Lenses = rows(lens_text).map(|(line, words)| (words[0], (line, lens(&words[1..])))).collect();
    let view = |(line, words): (usize, Vec<&str>)| {
        let at_line = |cause: String| Error::input_at(path, Some(line), cause);
        let [_, qw, qx, qy, qz, tx, ty, tz, id, ref name @ ..] = words[..] else {
            return Err(at_line("an image needs IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME".into()));
        };
        let (lens_line, lens) =
            lenses.get(id).ok_or_else(|| at_line(format!("it names camera {id}, which {LENSES} does not have")))?;
        let mut camera = lens.clone().map_err(|cause| Error::input_at(lens_path, Some(*lens_line), cause))?;
        camera.world_from_camera = pose([qx, qy, qz, qw], [tx, ty, tz]).map_err(at_line)?;
        Ok(View { camera: camera.checked().map_err(at_line)?, name: (!name.is_empty()).then(|| name.join(" ")) })
    };
    rows(text).filter(|(_, words)| !lists_points(words)).map(view).collect()
}

fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let rows = lines(text).map(|(number, line)| (number, line.split_whitespace().collect::<Vec<_>>()));
    rows.filter(|(_, words)| words.first().is_some_and(|first| !first.starts_with('#')))
}

/// Each image has a second line, of X Y POINT3D_ID. It is told by its content, since scripts often leave out an empty one.
fn lists_points(words: &[&str]) -> bool {
    let (points, rest) = words.as_chunks::<3>();
    let is_point =
        |[x, y, id]: &[&str; 3]| x.parse::<f64>().and(y.parse::<f64>()).is_ok() && id.parse::<i128>().is_ok();
    rest.is_empty() && points.iter().all(is_point)
}

fn numbers<T: FromStr>(words: &[&str], what: &str) -> Checked<Vec<T>> {
    words.iter().map(|word| word.parse().map_err(|_| format!("`{word}` is not {what}"))).collect()
}

fn lens(words: &[&str]) -> Checked<CalibratedCamera> {
    let [model, width, height, ref values @ ..] = *words else {
        return Err("a camera needs CAMERA_ID MODEL WIDTH HEIGHT and its parameters".into());
    };
    let &(_, focal_count, coefficients) = MODELS.iter().find(|it| it.0 == model).ok_or_else(|| unknown_lens(model))?;
    let (size, values) = (numbers(&[width, height], "a count of pixels")?, numbers::<f64>(values, "a number")?);
    let count = focal_count + 2 + coefficients.len();
    if values.len() != count {
        return Err(format!("a {model} camera has {count} parameters, not {}", values.len()));
    }
    let (focal, rest) = values.split_at(focal_count);
    check_no_distortion(model, coefficients.iter().copied().zip(rest[2..].iter().copied()))?;
    let pose = CalibratedCamera::pose(DMat3::IDENTITY, DVec3::ZERO);
    CalibratedCamera::new(pose, [size[0], size[1]], [focal[0], focal[focal_count - 1]], [rest[0], rest[1]]).checked()
}

fn pose(rotation: [&str; 4], translation: [&str; 3]) -> Checked<[[f64; 4]; 4]> {
    let rotation = DVec4::from_slice(&numbers(&rotation, "a number")?).try_normalize();
    let world_from_view =
        DMat3::from_quat(DQuat::from_vec4(rotation.ok_or("its quaternion is no rotation")?)).transpose();
    let position = -(world_from_view * DVec3::from_slice(&numbers(&translation, "a number")?));
    Ok(CalibratedCamera::pose(world_from_view * DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)), position))
}
