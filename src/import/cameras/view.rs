//! One camera of a list, and the lenses that are refused.

use crate::scene::CalibratedCamera;

#[derive(Clone, Debug)]
pub struct View {
    pub camera: CalibratedCamera,
    /// Of the photograph that it stands for.
    pub name: Option<String>,
}

const ADVICE: &str =
    "only lenses with no distortion are drawn; undistort the cameras first, as `colmap image_undistorter` does";

/// For a model that is no pinhole even when all its coefficients are 0, or that we do not know.
pub fn unknown_lens(model: &str) -> String {
    format!("its lens is {model}, and {ADVICE}")
}

pub fn check_no_distortion<'a>(
    model: &str,
    coefficients: impl IntoIterator<Item = (&'a str, f64)>,
) -> Result<(), String> {
    match coefficients.into_iter().find(|&(_, value)| value != 0.0) {
        Some((name, value)) => Err(format!("its {model} lens has distortion ({name} = {value:?}), and {ADVICE}")),
        None => Ok(()),
    }
}
