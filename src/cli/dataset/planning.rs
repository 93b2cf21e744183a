//! The views of one model.

use super::arguments::Arguments;
use crate::api::Scene;
use crate::export::{Entry, Listing, Pass};
use crate::import::cameras::View;
use crate::{Error, Result, limits};

/// With `--normalize`, this also changes the scene's world.
pub fn plan(scene: &mut Scene, arguments: &Arguments, given: Option<&[View]>) -> Result<Listing> {
    let times = times(scene, arguments.flags.fps)?;
    if arguments.normalize {
        scene.normalize_over(&times);
        if let Some(section) = arguments.flags.pose.section {
            scene.cut(Some(section));
        }
    }
    let entries = match given {
        Some(views) => each_at_each(scene, views, &times)?,
        None if arguments.places_one_camera() => from_one_camera(scene.clone(), arguments, &times)?,
        None => {
            let cameras = scene.cameras_around_all(&arguments.spread(), &times)?;
            each_at_each(scene, &Vec::from_iter(cameras.into_iter().map(|camera| View { camera, name: None })), &times)?
        }
    };
    let is_played = arguments.flags.fps.is_some();
    let (world, origin) = (scene.world_from_scene, scene.document.scene.origin);
    Ok(Listing {
        entries: entries
            .into_iter()
            .map(|(view, seconds)| Entry { view, seconds: is_played.then_some(seconds) })
            .collect(),
        passes: arguments.passes(),
        part_names: part_names(scene, arguments.passes().contains(&Pass::Mask))?,
        metres_per_unit: scene.metres_per_unit(),
        normalization: arguments
            .normalize
            .then(|| ((origin + world.undo_precisely(glam::DVec3::ZERO)).into(), world.scale)),
    })
}

/// A model that does not move has one, so that a batch may mix both kinds.
fn times(scene: &Scene, fps: Option<f32>) -> Result<Vec<f32>> {
    let Some(fps) = fps else { return Ok(vec![scene.time()]) };
    let count = (scene.document.scene.duration() * fps).round().max(1.0) as u64;
    check_count(scene, count)?;
    Ok((0..count).map(|frame| scene.time() + frame as f32 / fps).collect())
}

fn check_count(scene: &Scene, views: u64) -> Result<()> {
    if views > limits::VIEWS.into() {
        let cause = limits::exceeded("views", views, limits::VIEWS) + "; lower --fps";
        return Err(Error::input(&scene.document.input, cause));
    }
    Ok(())
}

fn each_at_each(scene: &Scene, views: &[View], times: &[f32]) -> Result<Vec<(View, f32)>> {
    check_count(scene, views.len() as u64 * times.len() as u64)?;
    Ok(times.iter().flat_map(|&seconds| views.iter().map(move |view| (view.clone(), seconds))).collect())
}

/// It is placed in a copy of the scene, whose lights may turn with it.
fn from_one_camera(mut scene: Scene, arguments: &Arguments, times: &[f32]) -> Result<Vec<(View, f32)>> {
    let size = arguments.size();
    arguments.flags.camera.place(&mut scene, size)?;
    let drawn = &mut scene.document.scene;
    if drawn.camera.is_framing && times.len() > 1 {
        drawn.camera = drawn.camera.framing(|| drawn.outline_over(times), size.x as f32 / size.y as f32);
    }
    let view_at = |&seconds: &f32| {
        scene.document.scene.set_time(seconds);
        Ok((View { camera: scene.camera(size.x, size.y)?, name: None }, seconds))
    };
    times.iter().map(view_at).collect()
}

fn part_names(scene: &Scene, has_mask: bool) -> Result<Vec<String>> {
    let names: Vec<_> = scene.parts().into_iter().filter(|part| part.number.is_some()).map(|part| part.name).collect();
    if has_mask && names.len() > u16::MAX.into() {
        let cause = limits::exceeded("parts in a 16-bit mask", names.len(), u16::MAX) + "; leave mask out of --passes";
        return Err(Error::input(&scene.document.input, cause));
    }
    Ok(names)
}
